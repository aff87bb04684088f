"""A document's parts under their headings, and which of those are about troubleshooting."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

from assistant.formats.table import wording
from assistant.formats.table.grid import Part, Passage
from assistant.formats.table.roles import Role
from assistant.formats.table.sections.causes import ANSWERS, label_in, role_of
from assistant.support.caching import cached_property
from assistant.support.text import capitalised

CHAPTER = -1  # The level of a title that nothing stands above, in a file that marks no levels.
# The levels of what serves as a heading without being one.
BOLD_LINE, _LEADING_LINE = 20, 21
NAMING = (Role.SYMPTOM, Role.FAULT)
_LONGEST_HEADING, _LONGEST_LINE = 200, 100
_CLOSE = 0.005  # Of a page's height: no gap between two paragraphs.
_RUNS_ON = re.compile(r"(.{5,120}?)(?: [-–—] |: )(.+)", re.DOTALL)
_IF = re.compile(r"(?i)(?:if|when) ([^,:]{5,120})[,:] (?:then )?(.+)", re.DOTALL)


@dataclass(eq=False)
class Section:
    """`parts` are the document's own, and `body` the same as they are to be read."""

    title: str
    level: int
    parent: "Section | None" = None
    parts: list[Part] = field(default_factory=list)
    body: list[Passage] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    children: list["Section"] = field(default_factory=list)
    is_labelled: bool = False  # Its title came after a label such as "Problem:".
    is_one_line: bool = False  # Its title and its body came as one item of a list.
    is_chapter: bool = False  # Its title is like "Troubleshooting".
    in_chapter: bool = False

    @property
    def has_answers(self) -> bool:
        return any(role_of(passage) in ANSWERS for passage in self.body)

    @cached_property
    def general_warnings(self) -> list[str]:
        """Those for all that is under it, with any under "Safety" and the like."""
        if not self.in_chapter:
            return []
        asides = (each for each in self.children if each.warnings and wording.is_aside(each.title))
        return [*self.all_warnings, *(text for each in asides for text in each.warnings)]

    @property
    def all_warnings(self) -> list[str]:
        return [*(self.parent.general_warnings if self.parent else ()), *self.warnings]


def sections_of(parts: Sequence[Part], name: str) -> list[Section]:
    """In their order. The first has what stands before any heading, and the file's `name`."""
    is_chapter = wording.is_troubleshooting(name.replace("_", " "))
    found = [Section("", 0, is_chapter=is_chapter, in_chapter=is_chapter)]
    for part, read, following in _with_warnings_whole(parts):
        if read and (opened := _opened_by(read, following, found[-1])):
            parent = found[-1]
            while parent.parent and parent.level >= opened.level:
                parent = parent.parent
            opened.parent = parent
            is_within = parent.in_chapter and opened.level != CHAPTER
            is_within = is_within and not wording.is_other_chapter(opened.title)
            opened.in_chapter = opened.is_chapter or is_within
            parent.children.append(opened)
            found.append(opened)
        elif read and (wording.is_hazard(read.text) or _is_a_precaution(read, found[-1])):
            found[-1].warnings.append(read.text)
        elif read:
            found[-1].body.append(read)
        found[-1].parts.append(part)
    return found


def _is_a_precaution(passage: Passage, section: Section) -> bool:
    """Under a symptom, "Unplug it before you look" may be one of the things to do."""
    is_general = section.is_chapter or wording.is_aside(section.title)
    return _is_a_bold_ban(passage) or (is_general and wording.makes_safe(passage.text))


def _is_a_bold_ban(passage: Passage) -> bool:
    return passage.lead == passage.text and passage.depth < 2 and wording.forbids(passage.text)


def _with_warnings_whole(
    parts: Sequence[Part],
) -> Iterator[tuple[Part, Passage | None, Part | None]]:
    """Each part, what is to be read for it, and the next. A label gets the words under it."""
    taken = 0
    for place, part in enumerate(parts):
        read = (
            part if isinstance(part, Passage) and place >= taken and not part.is_refused else None
        )
        if read and wording.is_bare_label(read.text):
            texts = list(_words_of_warning(parts[place + 1 : place + 12]))
            taken = place + 1 + len(texts)
            text = f"{read.text.rstrip(' :!.：')}: {' '.join(texts)}"
            read = Passage(text, spot=read.spot) if texts else None
        yield part, read, parts[place + 1] if place + 1 < len(parts) else None


def _words_of_warning(parts: Sequence[Part]) -> Iterator[str]:
    last: Passage | None = None
    for part in parts:
        if not isinstance(part, Passage) or wording.is_bare_label(part.text) or role_of(part):
            return
        # In print, a warning's bold words look like a heading.
        is_heading = part.level < 0 or (part.level and (last or not part.spot))
        if is_heading or (last and not _goes_on_warning(last, part)):
            return
        yield (last := part).text


def _goes_on_warning(last: Passage, part: Passage) -> bool:
    if part.depth != last.depth or part.depth:
        return last.text.endswith(":") or (part.depth == last.depth and last.depth < 2)
    is_close = last.spot and part.spot and 0 < part.spot.top - last.spot.bottom < _CLOSE
    return bool(is_close) or last.lead == last.text or wording.makes_safe(part.text)


def _opened_by(passage: Passage, following: Part | None, current: Section) -> Section | None:
    role, words = label_in(passage.text, passage.lead)
    text = passage.text.strip(" :：")
    if passage.level == CHAPTER:
        return Section(text, CHAPTER, is_chapter=passage.is_expected)
    is_title = passage.level and wording.is_troubleshooting(text)
    if is_title and not (role and wording.sounds_like_symptom(current.title)):
        return Section(text, passage.level, is_chapter=True)
    if role in NAMING:
        # The number in "Error 42: No signal" is a code, unlike that in "Problem 1: No signal".
        code, meaning = wording.code_at_start(text)
        is_coded = code and meaning == words.rstrip(".")
        return _opened_by_label(passage, text if is_coded else words, current)
    is_warning = wording.is_hazard(passage.text) or _is_a_bold_ban(passage)
    if role or is_warning or _explains(passage, current):
        return None
    if passage.level:
        return Section(text, passage.level)
    if opened := _opened_by_code(passage, following, current) or _opened_by_bold_start(
        passage, current
    ):
        return opened
    if len(text) > _LONGEST_HEADING or passage.is_link:
        return None
    if passage.lead.strip(" :：") == text and not passage.depth:
        is_chapter = wording.is_troubleshooting(text)
        is_sentence = text.endswith(("!", ".")) and not wording.sounds_like_symptom(text)
        if wording.makes_safe(text) or (is_sentence and not isinstance(following, Passage)):
            return None
        return Section(text, BOLD_LINE - is_chapter, is_chapter=is_chapter)
    return _opened_by_line(passage, following, current)


def _explains(passage: Passage, current: Section) -> bool:
    """A bold sentence straight under a symptom's heading says more of that."""
    heading = current.parts[0] if len(current.parts) == 1 else None
    if current.is_chapter or not (isinstance(heading, Passage) and heading.level):
        return False
    if heading.level == passage.level:
        return False
    is_symptom = heading.text.endswith(":") or wording.sounds_like_symptom(heading.text)
    is_sentence = passage.text.endswith(".") and passage.text.count(" ") > 7
    return is_symptom and is_sentence and passage.lead == passage.text


def _opened_by_label(passage: Passage, words: str, current: Section) -> Section | None:
    """Under a symptom's own heading, "Problem:" only says more of it."""
    is_open = current.level and not current.is_chapter and not current.has_answers
    is_told_at_length = len(words) > _LONGEST_LINE and not current.body
    is_named = (
        current.is_labelled or wording.sounds_like_symptom(current.title) or is_told_at_length
    )
    if (
        is_open
        and is_named
        and (passage.level or _LEADING_LINE) >= current.level + bool(passage.level)
    ):
        return None
    return Section(words, passage.level or _LEADING_LINE, is_labelled=True)


def _opened_by_code(passage: Passage, following: Part | None, current: Section) -> Section | None:
    """One of a list like "Err 02 The memory has lost its data"."""
    code, meaning = wording.code_at_start(passage.text)
    if not (code and current.in_chapter and meaning[:1].isupper()) or passage.lead == passage.text:
        return None
    is_first = isinstance(following, Passage) and wording.code_at_start(following.text)[0]
    is_under_symptom = current.has_answers or wording.denies(current.title)
    if not (current.is_one_line or (is_first and not is_under_symptom)):
        return None
    title = passage.text[: passage.text.index(meaning)].strip(" :：-–—.")
    return _in_one_line(passage, title, f"Cause: {meaning}", depth=0)


def _opened_by_bold_start(passage: Passage, current: Section) -> Section | None:
    """A paragraph like "**No heat** - The fuse has blown". More causes may be listed under it."""
    found = _RUNS_ON.fullmatch(passage.text) if passage.lead and not passage.depth else None
    if not (found and passage.lead.startswith(found[1])) or wording.is_warning(passage.text):
        return None
    if not (current.is_one_line or (current.is_chapter and wording.sounds_like_symptom(found[1]))):
        return None
    return _in_one_line(passage, found[1], found[2])


def _opened_by_line(passage: Passage, following: Part | None, current: Section) -> Section | None:
    """Straight under a chapter's title, plain text may name a symptom."""
    is_under_title = current.is_chapter or (current.level == _LEADING_LINE and current.in_chapter)
    if not is_under_title or current.is_labelled or passage.depth > 1:
        return None
    text, lead = passage.text, passage.lead
    leads_on = isinstance(following, Passage) and (
        following.depth > passage.depth or role_of(following) in ANSWERS
    )
    is_phrase = len(text) < _LONGEST_LINE and not wording.is_order(text)
    if leads_on and is_phrase and wording.sounds_like_symptom(text):
        return Section(text.strip(" :："), _LEADING_LINE)
    is_in_a_list = current.level == _LEADING_LINE and not current.is_one_line
    is_in_a_list |= current.is_one_line and passage.depth > _depth_of(current)
    if is_in_a_list or not (passage.depth or lead):
        return None
    found = _IF.fullmatch(text)
    title, rest = (lead, text[len(lead) :]) if lead or not found else (found[1], found[2])
    rest = rest.lstrip(" :：.-–—")
    if not (rest and wording.sounds_like_symptom(title)):
        return None
    return _in_one_line(passage, capitalised(title).rstrip(" :："), rest)


def _in_one_line(passage: Passage, title: str, rest: str, depth: int = 1) -> Section:
    body = [replace(passage, text=capitalised(rest), lead="", depth=depth)]
    return Section(title, _LEADING_LINE, body=body, is_one_line=True)


def _depth_of(section: Section) -> int:
    """That of the passage that opened it."""
    return section.parts[0].depth if isinstance(section.parts[0], Passage) else 0
