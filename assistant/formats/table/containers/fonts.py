"""What a font or a raised position makes of plain letters: in Symbol, "mA" is shown as "µA"."""

import re

UNKNOWN_SIGN = "\ufffd"

_SYMBOL = dict(
    zip(
        "\"$'*-@\\^~ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz"
        "\xa2\xa3\xa4\xa5\xa7\xa8\xab\xac\xad\xae\xaf\xb0\xb1\xb2\xb3\xb4\xb5\xb6\xb7\xb8\xb9\xba\xbb"
        "\xbc\xbe\xc6\xd0\xd2\xd3\xd4\xd6\xd7\xdb\xdc\xdd\xde\xdf\xe0\xe2\xe3\xe4\xe5",
        "∀∃∋*−≅∴⊥~ΑΒΧΔΕΦΓΗΙϑΚΛΜΝΟΠΘΡΣΤΥςΩΞΨΖαβχδεφγηιϕκλµνοπθρστυϖωξψζ"
        "′≤⁄∞♣♦↔←↑→↓°±″≥×∝∂•÷≠≡≈"
        "…—∅∠®©™√·⇔⇐⇑⇒⇓◊®©™∑",
        strict=True,
    )
)
# Only the signs that charts use. An empty box is as good as a blank.
_PICTURE_FONTS = {
    "wingdings2": {"O": "✗", "P": "✓", "Q": "✗", "R": "☑", "S": "✗", "T": "✗", "\x97": "•",
                   "\x98": "●", "\x99": "○", "\xa2": "■", "\xa3": "□"},
    "wingdings3": dict.fromkeys("u}\x84\x86", "►"),
    "wingdings": {"\xfc": "✓", "\xfb": "✗", "\xfe": "☑", "\xfd": "✗", "l": "●", "m": "○", "n": "■",
                  "o": "□", "p": "□", "q": "□", "r": "□", "\xa8": "□", "\xa1": "○", "\xa7": "▪",
                  "\x9f": "•", "\x9e": "•", "\xd8": "►", "F": "►", "s": "◆", "t": "◆", "u": "◆",
                  "v": "◆", "w": "◆", "\xdf": "←", "\xe0": "→", "\xe1": "↑", "\xe2": "↓",
                  "\xe8": "→", "\xf0": "→"},
    "webdings": {"a": "✓", "r": "✗", "n": "●", "g": "■", "4": "►", "=": "•"},
}  # fmt: skip
_RAISED = str.maketrans("0123456789-−+", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁻⁺")
_PRIVATE = range(0xF020, 0xF100)


def is_symbolic(font: str) -> bool:
    return bool(_signs_of(font))


def _signs_of(font: str) -> dict[str, str]:
    name = font.rpartition("+")[2].lower().replace(" ", "")
    if name.startswith("symbol") and not name.startswith("symbola"):
        return _SYMBOL
    return next((signs for start, signs in _PICTURE_FONTS.items() if name.startswith(start)), {})


def in_font(text: str, font: str) -> str:
    """Such a font's codes are stored as they are, or in Unicode's private area."""
    if not (signs := _signs_of(font)):
        return text

    def shown(character: str) -> str:
        code = chr(ord(character) - 0xF000) if ord(character) in _PRIVATE else character
        is_itself = code.isspace() or code > "\xff" or (signs is _SYMBOL and code.isascii())
        return signs.get(code) or (code if is_itself else UNKNOWN_SIGN)

    return "".join(map(shown, text))


def raised(text: str, before: str) -> str:
    """A superscript: a power, a footnote's mark, or a degree sign made of a letter."""
    if re.fullmatch(r"\s*[-−+]?[0-9]{1,3}\)?\s*", text):
        return text.replace(")", "").translate(_RAISED)
    return "°" if text in ("o", "O") and before.rstrip()[-1:].isdigit() else text
