"""Cells that hold a list: numbered, with bullets, or a line for each item."""

import re
from dataclasses import dataclass

from assistant.support.text import capitalised

_MARKER = (
    r"(?:[(（]?(?P<mark>\d{1,2}|[a-z]|[A-Z])(?:[)）、]|[.．](?=\s|[^\W\d_]{2}|[一-鿿])(?![a-z]\.))"
    r"|(?P<circled>[①-⑳])|(?P<bullet>[•●○◦▪■◼❑□·►▶▸➢➤◆]|[-–—*](?=\s)))\s*"
)
_AT_START = re.compile(_MARKER)
_ANYWHERE = re.compile(rf"(?:^|(?<=[\s;；。,，])|(?=[①-⑳•●]|（\d\d?）)){_MARKER}")
_OUTLINE_NUMBER = re.compile(
    r"(?:[Ss]tep|STEP|Schritt|步骤) ?\d{1,2}[.:：]\s*(?=\S)|\d{1,2}(?:\.\d{1,2}|[a-z])+[.)]\s+"
)
_DITTO = re.compile(
    r'["”“〃″]|\'\'|-"-|ditto|do\.|idem|ídem|dito|dto\.|(?:same )?as above|same|同上|wie oben'
    r"|s\. ?o\.",
    re.IGNORECASE,
)
_CONTINUED = re.compile(
    r"\s*(?:[(（](?:cont(?:inued|'?d|’d)?|con['’]t|续|fortsetzung|forts|suite|continuación|continuation|contd)\.?[)）]\.?"
    r"|[-–—,] ?cont(?:inued|'?d)\.?)$",
    re.IGNORECASE,
)
# A line that ends in one of these words goes on.
_LEADING_WORDS = (
    "or and of the a an to for with from by than below above is are not too "
    "des der die das und oder zu für von im ist de du la le les et ou del el y o"
)
_LEADS_ON = frozenset(_LEADING_WORDS.split())
# A sentence that begins so speaks of the one before it.
_REFERS_BACK = ("This ", "These ", "That ", "It ", "Dies ", "Cela ", "Esto ")
# And so does a line with one of these labels.
_REMARK = re.compile(
    r"(?i)(?:note|example|[aá]rea|location|hinweis|beispiel|bereich|ort|remarque|exemple|zone"
    r"|nota|ejemplo|exemplo|zona)s? ?:"
)
_MAKES_SAFE = re.compile(
    r"(?i)(?:isolate|disconnect|unplug|lock out|(?:switch|turn|shut) off)(?: the| all)?"
    r"(?: (?:power|supply|mains|machine|unit|equipment|appliance|battery)){0,2}\W*"
    r"|(?:切断|断开|关闭)电源\W*|断电\W*"
)
_COLONS = (":", "：")
_CHINESE = re.compile("[一-鿿]")
_CODE_RANGE = re.compile(r"([A-Za-z]{1,3}-?)(\d{1,5}) ?(?:[-–~～]|to) ?\1(\d{1,5})")
_MOST_IN_RANGE = 100
_LEADING_CODE = re.compile(
    r"([A-Z]{1,3}-?\d{1,5}[A-Z]?) ?[:：–—-] ?(?=\D)|.+[(\[]([A-Z]{1,3}-?\d{1,5})[)\]]$"
)


@dataclass(frozen=True)
class Item:
    """`mark` is its number or letter, if it has one."""

    text: str
    mark: str = ""


def is_ditto(text: str) -> bool:
    return bool(_DITTO.fullmatch(text) or _DITTO.fullmatch(text.rstrip(".。")))


def is_continued(text: str) -> bool:
    """Whether it ends in "(continued)", or the like."""
    return bool(_CONTINUED.search(text[-30:]))


def bare(text: str) -> str:
    """A single item, without its marker and without "(continued)"."""
    found = _OUTLINE_NUMBER.match(text) or _AT_START.match(text)
    rest = text[found.end() :] if found else text
    if found and re.fullmatch(r"[A-Za-z]\.", text[: found.end()]):
        rest = text  # An abbreviation, as in "O.ring" or "V.belt".
    return (rest[:-30] + _CONTINUED.sub("", rest[-30:])) or text


def items(text: str) -> list[Item]:
    """The items of a marked list; or else the lines, unless they are one sentence wrapped."""
    return _with_translations(marked_items(text) or [Item(bare(line)) for line in _lines(text)])


def _with_translations(listed: list[Item]) -> list[Item]:
    """A bilingual manual gives each item twice: in turn, or as one list after the other."""
    half = len(listed) // 2
    if not half or len(listed) % 2:
        return listed
    for firsts, seconds in ((listed[::2], listed[1::2]), (listed[:half], listed[half:])):
        pairs = list(zip(firsts, seconds, strict=True))
        scripts = {(_script(first.text), _script(second.text)) for first, second in pairs}
        marked_alike = all(first.mark == second.mark for first, second in pairs)
        if marked_alike and scripts in ({("zh", "latin")}, {("latin", "zh")}):
            return [Item(f"{first.text} {second.text}", first.mark) for first, second in pairs]
    return listed


def _script(text: str) -> str:
    """An abbreviation such as PLC belongs to neither."""
    return "zh" if _CHINESE.search(text) else "latin" if text != text.upper() else ""


def marked_items(text: str) -> list[Item]:
    """Nothing, unless there are several. Marks have to count up, so "to 2. Then" is none."""
    markers: list[re.Match[str]] = []
    text = _with_gaps_after_numbers(text)
    for found in _ANYWHERE.finditer(text):
        before = text[max(found.start() - 8, 0) : found.start()].rstrip(" \t")
        starts_line = not before or before.endswith("\n")
        is_headed = before.endswith((":\n", "：\n"))
        is_first = not markers or (is_headed and _mark(found) in ("", "1", "a", "A"))
        if _opens(found, before) if is_first else _follows(markers[-1], found, starts_line):
            markers.append(found)
    if len(markers) < 2:
        return []
    ends = [marker.start() for marker in markers[1:]] + [len(text)]
    lead = text[: markers[0].start()].strip()
    listed = [] if lead.endswith(_COLONS) else [Item(lead)]
    lead = lead if lead.endswith(_COLONS) else ""
    for marker, end in zip(markers, ends, strict=True):
        words, next_lead = text[marker.end() : end].strip(" \t\n;；,，"), lead
        # A line that heads the rest of the list takes the place of the one before it.
        if end < len(text) and words.endswith(_COLONS) and "\n" in words:
            words, _, next_lead = words.rpartition("\n")
        listed.append(Item(f"{lead} {words}".strip() if words else "", _mark(marker)))
        lead = next_lead
    return [item for item in listed if item.text]


def _with_gaps_after_numbers(text: str) -> str:
    """After `1.Fuse`, the line `2.24V supply` is the second item, and not a figure."""
    if not re.match(r"1[.．][^\s\d]", text):
        return text
    lines, number = [], 1
    for line in text.split("\n"):
        if found := re.match(rf"{number}[.．]", line):
            line, number = f"{found[0]} {line[found.end() :]}", number + 1
        lines.append(line)
    return "\n".join(lines)


def _mark(marker: re.Match[str]) -> str:
    return str(ord(marker["circled"]) - ord("①") + 1) if marker["circled"] else marker["mark"] or ""


def _opens(marker: re.Match[str], before: str) -> bool:
    if not before or before.endswith(("\n", ":", "：")):
        return True
    return (marker["bullet"] or marker["circled"] or " ") in "•●①"


def _follows(last: re.Match[str], marker: re.Match[str], starts_line: bool) -> bool:
    if last["bullet"] or marker["bullet"]:
        return marker["bullet"] == last["bullet"] and (starts_line or marker["bullet"] in "•●")
    old, new = _mark(last), _mark(marker)
    if old.isdigit() != new.isdigit():
        return False
    step = int(new) - int(old) if new.isdigit() else ord(new) - ord(old)
    return step == 1 or (starts_line and 0 <= step < 10)


def breaks_off(line: str) -> bool:
    """Whether a line plainly goes on in the next."""
    return line.endswith((",", "，", ":", "：", "/", "-")) or line.rpartition(" ")[2] in _LEADS_ON


def _lines(text: str) -> list[str]:
    lines: list[list[str]] = []
    for line in filter(None, map(str.strip, text.split("\n"))):
        wrapped = lines and (
            breaks_off(lines[-1][-1])
            or line.startswith(("(", "（", *_REFERS_BACK))
            or _REMARK.match(line)
            or (line[0].islower() and not lines[-1][0][0].islower())
        )
        if wrapped:
            lines[-1].append(line)
        else:
            lines.append([line])
    return [" ".join(parts) for parts in lines]


def clauses(text: str) -> list[Item]:
    return [Item(part.strip()) for part in re.split("[;；]", text) if part.strip()]


def between_commas(text: str) -> list[Item]:
    """`Pickup, toothed wheel, cable`. Nothing, unless each part could stand by itself."""
    parts = [part.strip() for part in re.split(r",(?!\d)|[，、]", text.rstrip(".。"))]
    is_prose = re.search(
        r"(?i)[.:;()\n]|\b(?:or|and|but|so|if|is|are|oder|und|ou|et|etc)\b", text[:-1]
    )
    if len(parts) < 2 or is_prose or not all(0 < len(part.split()) <= 4 for part in parts):
        return []
    if re.fullmatch(r"(?i)\w+(?:ed|ty)|worn|loose|broken|bent|bad|defective|open", parts[0]):
        return []  # "Worn, loose belt".
    return [Item(capitalised(part)) for part in parts]


def paired(causes: list[Item], text: str) -> list[str]:
    """A text for each cause: its own item of a list that matches theirs, or else the whole."""
    if len(causes) == 1:
        return [text if marked_items(text) else bare(text)]
    listed = items(text)
    if listed and _MAKES_SAFE.fullmatch(listed[0].text):
        return [text] * len(causes)  # The steps of one job, of which no cause may lose the first.
    marks, own = [cause.mark for cause in causes], {item.mark: item.text for item in listed}
    if all(marks) and len(own) == len(listed) and sorted(own) == sorted(marks):
        return [own[mark] for mark in marks]
    for candidates in (listed, clauses(text)):
        if len(candidates) == len(causes):
            return [item.text for item in candidates]
    return [text] * len(causes)


def _spanned(text: str) -> list[str]:
    found = _CODE_RANGE.fullmatch(text)
    if not found or not 0 < int(found[3]) - int(found[2]) < _MOST_IN_RANGE:
        return []
    return [f"{found[1]}{n:0{len(found[2])}}" for n in range(int(found[2]), int(found[3]) + 1)]


def code_within(text: str) -> list[str]:
    """The code in `E01: No power` or `No power (E01)`, if there is one."""
    return [found[1] or found[2]] if (found := _LEADING_CODE.match(text)) else []


def codes_in(text: str) -> list[str]:
    """Fault codes: `E01, E02`, `E01/E02`, `E01 E02` or `E01-E03`, but `Err 12` is one."""
    codes: list[str] = []
    for part in re.split(r"[,;、，；|\n]| or ", text):
        pieces = _spanned(part.strip()) or re.split(r"[\s/]+", part.strip())
        alike = all(re.fullmatch(r"[^\W\d]+-?\d\w*", piece) for piece in pieces)
        alike = alike or bool(re.fullmatch(r"\d+(?: / \d+)+", part.strip()))
        codes += pieces if alike else [part.strip()]
    return list(dict.fromkeys(filter(None, codes)))
