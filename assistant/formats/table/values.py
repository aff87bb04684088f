"""One cell's value, given its column. Each function raises ValueError with the cause."""

import re
from collections.abc import Collection, Iterator, Mapping
from typing import Any

from assistant.formats.table.grid import Cell, Clock, Dressed, Percentage, Unusable, plain
from assistant.model.duration import SECONDS_IN, NoUnitError, parse_duration
from assistant.model.fields import MOST_MONEY
from assistant.model.likelihood import GRADE_TRIANGLES
from assistant.model.numbers import normalised, parse_number
from assistant.support.text import id_key, quoted

NOTHING = {
    *("", "-", "--", "---", "—", "——", "–", "/", "－", "?", "n/a", "n.a.", "na", "none", "null"),
    *("tbd", "unknown", "not applicable", "无", "不适用", "未知", "k.a.", "entfällt", "s/o", "n/d"),
}
ANSWERS = {
    **dict.fromkeys(("yes", "y", "true", "1", "是", "有", "ja", "wahr", "oui", "sí", "si"), True),
    **dict.fromkeys(("no", "n", "false", "0", "否", "nein", "falsch", "non"), False),
}

_KINDS = {
    "or": "or, any, +, ∨, ≥1, >=1, 或, 或门, 逻辑或, oder, ou, o",
    "and": "and, all, *, ·, &, ∧, 与, 与门, 逻辑与, 且, und, et, y, inhibit, inh, 禁门, 禁止门",
    "not": "not, 非, 非门, nicht, non",
    "xor": "xor, 异或, 异或门",
    "atleast": "atleast, vote, voting, koon, kofn, k/n, 表决, 表决门",
    "top": "top, 顶, 顶事件",
    "gate": "gate, intermediate, 中间, 中间事件, 门",
    "event": (
        "event, basic, be, leaf, primary, undeveloped, conditioning, condition, conditional, 底, "
        "底事件, 基本, 基本事件, 事件, 未展开事件, 条件事件, basis, basisereignis, ereignis, base, "
        "debase, événementdebase, básico, eventobásico"
    ),
    "house": "house, 房形事件, 开关事件",
    "access": "access, 检修口盖, 口盖",
    "test": "test",
    "unit": "unit",
}
_LOGIC = ("or", "and", "not", "xor", "atleast")
_VOTE = re.compile(
    r"(?:atleast|vote|voting|vot|表决门?|>=|≥)?\(?(\d{1,6})(?:(?:of|oo|outof|/)(\d{1,6}))?\)?(?:vote|voting|表决门?)?"
)
_CHINESE_VOTE = re.compile(r"(\d{1,6})中?[取选](\d{1,6})(?:表决)?门?")
_LIST_ITEM = re.compile(r'"((?:[^"]|"")*)"|([^,;、，；|\n"]+)')
_SCALE = re.compile(r"[x×*]?(?:10\^?\(?|1?e)(-?\d{1,2})\)?")
_ODDS = re.compile(
    r"(\d[\d.,]*) ?(?:in|out of|/|:|sur|von|de cada|de|en) ?(\d[\d., ]*?) ?(million)?"
)
_ROUGHLY = re.compile(
    r"(?:[~≈<>≤≥]=?|about|approx(?:imately|\.)?|around|ca\.?|circa|etwa|env(?:iron|\.)?|aprox\.?"
    r"|up to|大?约) ?(.+)|(.+?) ?(?:左右|\(?(?:approx|est)\.?\)?)"
)
_RANGE = re.compile(r"(\d[\d.,]*) ?([^\d\s.,-]*?) ?(?:(?<!e)-|~|to|bis|à|至|到) ?(\d[\d.,]*)(\D*)")
_PER = re.compile(r"^(?:failures?|f|次|1)?(?:/|per|每)|\^?-1$|[/·*()]")

_CURRENCY = r"(?:[$€£¥₹元]|usd|eur|gbp|chf|cny|rmb|jpy|inr|cad|aud)"
_MONEY = re.compile(rf"{_CURRENCY}? ?(.*?) ?{_CURRENCY}?(?: ?(?:/ ?|per )(?:h|hr|hour))?")
_THOUSANDS = re.compile(rf"\b[kmt]{_CURRENCY}|{_CURRENCY}[km]\b|000|thousand|million|千|万")
_SHORTEST_HOURS = 1e-6
# The units that a probability may have.
_PARTS = {"%": 0.01, "percent": 0.01, "pct": 0.01, "‰": 0.001, "ppm": 1e-6}
_AS_IT_STANDS = ("", "-", "1", "p", "q", "0-1", "0..1", "0to1", "perdemand", "demand")
_NAMED_RATES = {"fit": "1e-9/h", "fpmh": "1e-6/h", "λ": ""}
# A comma parts two events, unless it is the decimal comma of a chance.
_DETECTION = re.compile(r'(?:"(?:[^"]|"")*+"|[=:：＝(（] ?\d{1,3},\d+|[^,;、，；|\n])+')
_WITH_CHANCE = re.compile(r'(.*)(?:[=:：＝]([^"]*)|[(（]([^"(（]*)[)）])', re.DOTALL)


_KIND_OF = {word: kind for kind, words in _KINDS.items() for word in words.split(", ")}


def is_nothing(cell: Cell) -> bool:
    return isinstance(cell, str) and cell[:20].lower() in NOTHING


def are_marks(cells: Collection[str]) -> bool:
    """Whether these are only crosses or ticks, as in a matrix."""
    return bool(cells) and all(
        cell.lower() in ("x", "×", "✓", "✔", "•", "●", "*") for cell in cells
    )


def without_doubt(cell: Cell, decimal_commas: bool = False) -> tuple[Cell, bool]:
    """`~10 min` as 10 min and `10-20 min` as 15 min, and whether the value is such an estimate."""
    if not isinstance(cell, str) or len(cell) > 100:
        return cell, False
    words = normalised(cell)
    if rough := _ROUGHLY.fullmatch(words):
        words = rough[1] or rough[2]
    span = _RANGE.fullmatch(words)
    if span and span[2] in ("", span[4].strip()):
        low, high = number(span[1], decimal_commas), number(span[3], decimal_commas)
        if low < high:
            # A fourth decimal keeps a middle of 1.125 from looking like 1125.
            return re.sub(r"\.\d{3}$", r"\g<0>0", repr((low + high) / 2)) + span[4], True
    return (words, True) if rough else (cell, False)


def text(cell: Cell) -> str:
    if isinstance(cell, Unusable):
        raise ValueError(cell.cause)
    if isinstance(cell, Clock):
        raise ValueError(
            "the spreadsheet has turned it into a time; format the cell as text and type it again"
        )
    return plain(cell)


def kind(cell: Cell) -> dict[str, Any]:
    """`type` for logic, or `marked` for a word such as "basic event"; a vote has `min` and `of`."""
    word = re.sub(r"[\s_-]", "", normalised(text(cell)))
    if word not in _KIND_OF:
        word = re.sub(r"^(porte|puerta|compuerta)|(gate|event|gatter)$", "", word)
    if found := _KIND_OF.get(word):
        return {"type" if found in _LOGIC else "marked": found}
    if vote := _CHINESE_VOTE.fullmatch(word):
        return {"type": "atleast", "min": int(vote[2]), "of": int(vote[1])}
    if not word.isdigit() and (vote := _VOTE.fullmatch(word)):
        return {"type": "atleast", "min": int(vote[1])} | ({"of": int(vote[2])} if vote[2] else {})
    raise ValueError(
        f"'{text(cell)}' is not a supported gate; those are or, and, 2 of 3, not and xor"
    )


def is_kind(cell: Cell) -> bool:
    try:
        return bool(kind(cell))
    except ValueError:
        return False


def is_logic(cell: Cell) -> bool:
    """Whether it names a gate, such as OR."""
    return is_kind(cell) and "type" in kind(cell)


def yes_or_no(cell: Cell) -> bool:
    if (word := text(cell).lower()) not in ANSWERS:
        raise ValueError(f"'{text(cell)}' is neither yes nor no")
    return ANSWERS[word]


def names(cell: Cell, known: Mapping[str, str], *, spaces: bool = True) -> list[str]:
    """Ids, separated by commas, semicolons or `spaces`. `known` is keyed by `id_key`."""
    whole = text(cell)
    if id_key(whole) in known:
        return [known[id_key(whole)]]
    found: list[str] = []
    for in_quotes, bare in _LIST_ITEM.findall(whole):
        if in_quotes:
            pieces = [in_quotes.replace('""', '"')]
        elif id_key(bare) in known or (bare.strip() and not spaces):
            pieces = [bare.strip()]
        else:
            pieces = bare.split()
        found += (known.get(id_key(piece), piece) for piece in pieces)
    return found


def number(cell: Cell, decimal_commas: bool = False) -> float:
    if isinstance(cell, float):
        return cell
    if isinstance(cell, Dressed):
        return cell.value
    _require_unambiguous(words := text(cell), decimal_commas)
    return parse_number(words)


def _require_unambiguous(words: str, decimal_commas: bool) -> None:
    if decimal_commas and (found := re.match(r"[1-9]\d{0,2}\.\d{3}(?![\d,.eE])", words)):
        raise ValueError(
            f"'{words}' may mean {found[0].replace('.', '')} or {float(found[0]):g} in a file "
            "with decimal commas or semicolons"
        )


def is_percentage(cell: Cell) -> bool:
    return isinstance(cell, Percentage) or (
        isinstance(cell, str) and normalised(cell).endswith(("%", "‰"))
    )


def probability(cell: Cell, unit: str) -> dict[str, Any]:
    if isinstance(cell, str) and cell.upper() in GRADE_TRIANGLES:
        return {"grade": cell.upper()}
    if isinstance(cell, str) and cell.isalpha():
        raise ValueError(f"'{cell}' is neither a number nor a grade from A (frequent) to E")
    if isinstance(cell, str) and (odds := _ODDS.fullmatch(normalised(cell[:100]))):
        # Nobody means a fraction by the 1,000 in "1 in 1,000".
        whole = parse_number(re.sub(r"[., ](?=\d{3}\b)", "", odds[2])) * (1e6 if odds[3] else 1)
        if not whole:
            raise ValueError(f"'{cell}' is not a probability")
        return {"probability": parse_number(odds[1]) / whole}
    written, unit = unit, unit.replace(" ", "")
    scale = _SCALE.fullmatch(unit)
    factor = 10.0 ** int(scale[1]) if scale else _PARTS.get(unit, 1)
    if factor == 1 and unit not in _AS_IT_STANDS:
        raise ValueError(f"the heading's unit '{written}' is not one of a probability")
    return {"probability": _scaled(number(cell), 1 if is_percentage(cell) else factor)}


def _scaled(value: float, factor: float) -> float:
    return value if factor == 1 else float(f"{value * factor:.15g}")


def rate(cell: Cell, unit: str, decimal_commas: bool) -> float:
    """Per hour, unless the heading or the cell says otherwise."""
    if is_percentage(cell):
        raise ValueError(
            "a percentage is not a rate per hour; if it is a probability, head the column "
            "'probability'"
        )
    if isinstance(cell, str) and (
        own := re.fullmatch(r"(.*\d) ?((?:/|per ).+|fit)", normalised(cell))
    ):
        cell, unit = own[1], own[2]
    words = _NAMED_RATES.get(unit, unit).replace(" ", "").strip("()")
    words = words.replace("million", "1e6").replace("百万", "1e6").replace("1000", "1e3")
    scale = _SCALE.search(words)
    per = _PER.sub("", _SCALE.sub("", words, 1)) or "h"
    # "per 10^6 h" and "10^-6 per h" are the same unit.
    if per not in SECONDS_IN or (
        scale
        and int(scale[1]) > 0
        and not re.search("/|per|每", words[: scale.start()])
        and words[scale.end() :] not in SECONDS_IN
    ):
        raise ValueError(
            f"the unit '{unit}' is not a known one of a rate, such as 1/h, per year or 10^-6/h"
        )
    factor = 10.0 ** -abs(int(scale[1]) if scale else 0) * 3600 / SECONDS_IN[per]
    return _scaled(number(cell, decimal_commas), factor)


def hours(cell: Cell, unit: str, decimal_commas: bool) -> float:
    written = plain(cell) if isinstance(cell, Clock) else text(cell)
    words, unit = normalised(written), unit.rstrip(".")
    if isinstance(cell, str):
        _require_unambiguous(words, decimal_commas and not isinstance(cell, Dressed))
    elif unit in ("mm:ss", "m:ss") and re.fullmatch(r"(?!0:)\d+:\d\d:00", words):
        words = words.removesuffix(":00")  # A spreadsheet takes a typed 25:30 for 25:30:00.
    if clock := re.fullmatch(r"(\d+):([0-5]\d)", words):
        if unit in ("mm:ss", "m:ss"):
            return parse_duration(f"{int(clock[1]) * 60 + int(clock[2])} s")
        if SECONDS_IN.get(unit, 3600) < 3600:
            raise ValueError(
                f"'{words}' may mean hours and minutes, or minutes and seconds; write its unit"
            )
    if unit in SECONDS_IN and re.fullmatch(r"[+-]?[\d.,' ]+(e[+-]?\d+)?", words):
        return parse_duration(f"{number(cell)!r} {unit}")
    try:
        return parse_duration(written)
    except NoUnitError as error:
        hint = "or put the unit in the heading's brackets: (min) or (h)"
        raise ValueError(f"{error}; {hint}") from None


def numbers(cell: Cell, count: int, meaning: str) -> list[float]:
    values = [parse_number(part) for part in re.split(r",? +|; *", text(cell).strip("()[] "))]
    if len(values) != count:
        raise ValueError(f"it needs {count} numbers, separated by spaces: {meaning}")
    return values


def chance(cell: Cell, unit: str) -> float:
    """As a probability, but never a grade."""
    if isinstance(cell, str) and cell.isalpha():
        raise ValueError(f"'{cell[:40]}' is not a chance such as 0.1 or 10%")
    value: float = probability(cell, unit)["probability"]
    if not 0 <= value <= 1:
        hint = f"; for a percentage, write {value:g}%" * (1 < value <= 100)
        raise ValueError(f"{value:g} is outside 0 to 1{hint}")
    # 1.1 / 100 is not quite 0.011.
    return float(f"{value:.15g}") if is_percentage(cell) else value


def money(cell: Cell, unit: str, decimal_commas: bool) -> float:
    """The currency is of no account, since a cost is only ever divided by the labour rate."""
    period = re.split("/|per ", unit)[-1].strip()
    if _THOUSANDS.search(unit) or SECONDS_IN.get(period, 3600) != 3600:
        raise ValueError(f"the unit '{unit}' is not plain money, or money per hour")
    if is_percentage(cell):
        raise ValueError("a percentage is not an amount of money")
    if isinstance(cell, str) and (found := _MONEY.fullmatch(normalised(cell[:101]))):
        cell = found[1] or cell
    value = number(cell, decimal_commas)
    if not 0 <= value <= MOST_MONEY:
        raise ValueError(f"{value:g} is not an amount of money from 0 to {MOST_MONEY:g}")
    return value


def positive_hours(cell: Cell, unit: str, decimal_commas: bool) -> float:
    is_zero = plain(cell) == "0"
    value = 0 if is_zero else hours(cell, unit, decimal_commas)
    if value < _SHORTEST_HOURS:
        raise ValueError(f"'{plain(cell)}' is not a time above 0")
    return value


def detections_in(cell: Cell, known: Mapping[str, str]) -> dict[str, float]:
    """What a test detects: `BATTERY = 90%, FUSE, "Relay, stuck" = 0.5`. No chance means 1."""
    whole = text(cell)
    found: dict[str, float] = {}
    for detection in [whole] if id_key(whole) in known else _DETECTION.findall(whole):
        for name, chance in _chances(detection.strip(), known):
            if found.setdefault(name, chance) != chance:
                raise ValueError(f"{quoted(name)} is listed twice, with different chances")
    return found


def _chances(detection: str, known: Mapping[str, str]) -> Iterator[tuple[str, float]]:
    is_name = id_key(detection) in known or detection.endswith('"')
    parts = None if is_name else _WITH_CHANCE.fullmatch(detection[-2000:])
    if parts is None:
        yield from ((name, 1.0) for name in _names(detection, known, spaces=True))
        return
    names = _names(parts[1].strip(), known, spaces=False)
    if len(names) != 1:
        raise ValueError(f"{quoted(detection)} is not one event and its chance, such as A = 90%")
    try:
        yield names[0], chance((parts[2] or parts[3] or "").strip(), "")
    except ValueError as error:
        raise ValueError(f"for {quoted(names[0])}, {error}") from None


def _names(text: str, known: Mapping[str, str], *, spaces: bool) -> list[str]:
    if re.fullmatch(r'"(?:[^"]|"")++"', text):
        name = text[1:-1].replace('""', '"')
        return [known.get(id_key(name), name)]
    return names(text, known, spaces=spaces)
