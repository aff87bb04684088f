"""Numbers as people type them."""

import re
import unicodedata

from assistant.support.language import tr

_POWER = re.compile("(?<=[0-9])[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_TIMES_TEN = re.compile(r"\s*[x×*·]\s*10\s*\^\s*\(?([+-]?\d+)\)?$")
_GROUP_GAP = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))|(?<=[.,]\d{3}) (?=\d)")
_PLAIN = re.compile(r"[+-]?(\d++\.?\d*+|\.\d++)([eE][+-]?\d++)?", re.ASCII)
_COMMA_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_POINT_GROUPS = re.compile(r"[+-]?[1-9]\d{0,2}(\.\d{3})+,\d+")
_FRACTION = re.compile(r"(?:(\d{1,9}) )?(\d{1,3})[/⁄]([1-9]\d{0,2})")
_CURRENCY = r"(?:[a-z]{0,2}[$€£¥₹₩元]|usd|eur|gbp|chf|cny|rmb|jpy|aud|cad|nzd|inr|zar|kr\.?)?"
_MONEY = re.compile(rf"(-?){_CURRENCY} ?(-?[\d.,'’ ]*\d)(?:[.,]-)? ?{_CURRENCY}")
_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}(?:(?:,\d{3})+|(?:\.\d{3}){2,})")
_ONE_POINT_GROUP = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")
_MOST = 1e12


def plain_signs(text: str) -> str:
    """Full-width signs and odd spaces as their ASCII twins. A power stays one: 10⁶ is not 106."""
    raised = _POWER.sub(r"^\g<0>", text.replace("º", "°"))
    return unicodedata.normalize("NFKC", raised).replace("−", "-")


def normalised(text: str) -> str:
    """With plain signs and single spaces, in lower case."""
    return " ".join(plain_signs(text).replace("–", "-").lower().split())


def parse_number(text: str) -> float:
    """Read `0.05`, `0,05`, `5%`, `5E-2`, `5×10^-2` or `8 760`. Raises ValueError otherwise."""
    if _PLAIN.fullmatch(text):
        return float(text)
    if len(text) > 100:
        raise ValueError(tr("this text is too long for a number"))
    digits = normalised(text)
    divisor = {"%": 100, "‰": 1000}.get(digits[-1:], 1)
    if divisor > 1:
        digits = digits[:-1].strip()
    digits = _GROUP_GAP.sub("", _TIMES_TEN.sub(r"e\1", re.sub(r"^10\^", "1x10^", digits)))
    if _COMMA_GROUPS.fullmatch(digits):
        if digits.count(",") == 1 and "." not in digits:
            whole, decimal = digits.replace(",", ""), float(digits.replace(",", "."))
            raise ValueError(
                tr(
                    "'{text}' may mean {whole} or {decimal}; write the one you mean",
                    text=text,
                    whole=whole,
                    decimal=f"{decimal:g}",
                )
            )
        digits = digits.replace(",", "")
    elif _POINT_GROUPS.fullmatch(digits):
        digits = digits.replace(".", "")
    digits = digits.replace(",", ".")
    if not _PLAIN.fullmatch(digits):
        raise ValueError(tr("'{text}' is not a number", text=text))
    return float(digits) / divisor


def parse_quantity(text: str) -> float:
    """Read `2`, `5.5`, `0,5`, `1/2` or `1½`. Raises ValueError unless it is above 0."""
    words = normalised(re.sub("(?<=\\d)(?=[¼½¾])", " ", text[:200]))
    if found := _FRACTION.fullmatch(words):
        value = int(found[1] or 0) + int(found[2]) / int(found[3])
    else:
        value = parse_number(words)
    if not 0 < value < 1e9:
        raise ValueError(tr("'{text}' is not between 0 and a thousand million", text=text))
    return value


def parse_money(text: str, *, decimal_commas: bool = False) -> float:
    """Read `12`, `$1,200.50`, `1.200,50 €` or `(30)`, which is a credit. Raises ValueError.

    No price has three decimals after a comma, so `1,200` is 1200.
    """
    words = normalised(text[:200])
    if words.startswith("(") and words.endswith(")"):
        words = f"-{words[1:-1]}"
    if not (found := _MONEY.fullmatch(words)):
        raise ValueError(tr("'{text}' is not a number", text=text))
    digits = found[1] + found[2].strip()
    if _THOUSANDS.fullmatch(digits) or (decimal_commas and _ONE_POINT_GROUP.fullmatch(digits)):
        digits = re.sub("[.,]", "", digits)
    if abs(value := parse_number(digits)) >= _MOST:
        raise ValueError(tr("'{text}' is too large", text=text))
    return value
