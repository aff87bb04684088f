"""The role of each column, going by its heading, which may add a unit or a language.

A header may take more than one row: groups above, or units below.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from assistant.formats.table.grid import Row, letters, plain
from assistant.formats.table.known_headings import (
    FILLERS,
    HEADINGS,
    KEYWORDS,
    LOOSE_HEADINGS,
    PICTURE_HEADINGS,
)
from assistant.formats.table.names import is_picture
from assistant.formats.table.roles import FIGURE_ROLES, TEXT_ROLES, Role
from assistant.formats.table.values import is_kind, is_nothing
from assistant.model.duration import SECONDS_IN
from assistant.model.numbers import normalised
from assistant.support.errors import NextcheckError, did_you_mean
from assistant.support.text import name_key, one_line, unaccented
from assistant.support.vocabulary import COLUMN_ROLES

CLOCKS = ("h:mm", "hh:mm", "h:mm:ss", "hh:mm:ss", "m:ss", "mm:ss")

_NAMING = (Role.NAME, Role.DESCRIPTION, Role.FAULT, Role.MODE)
_NUMBERED = (
    Role.INPUTS,
    Role.LEVEL,
    Role.CAUSE,
    Role.SYMPTOM,
    Role.EFFECT,
    Role.CODES,
    Role.DETECTS,
    Role.CONTAINS,
)
# A slip in any other heading may well be another word: "Patent" is no parent.
_FORGIVEN = (
    *(Role.SYMPTOM, Role.FAULT, Role.CODES, Role.CAUSE, Role.CAUSES, Role.MODE, Role.EFFECT),
    *(Role.INSTRUCTIONS, Role.REPAIR, Role.DESCRIPTION, Role.PROBABILITY, Role.OCCURRENCE),
    *(Role.CHECK_TIME, Role.WARNING),
)
_SHORTEST_MISSPELT = 5
_CLOCKS_IN_UNITS = {
    "min:s": "m:ss",
    "min:sec": "m:ss",
    "m:s": "m:ss",
    "h:min": "h:mm",
    "h:m": "h:mm",
}
_LONGEST_HEADING = 9  # Words. Anything longer is a sentence, not a heading.
_LANGUAGE = re.compile(r"[a-z]{2}(?:[-_][a-z]{2,4})?")
_LANGUAGES = {"english": "en", "chinese": "zh", "cn": "zh", "英文": "en", "中文": "zh"}
_QUALIFIED = re.compile(
    r"(.+?) ?(?:[(\[【] ?(.*?) ?[)\]】]"  # time (min)
    r"|(?:/|, | in | en |(?= per )| (?=%)) ?(.+)"  # time/h, time in minutes, rate per year
    r"|[ _.-]([a-z]{1,7}|\d+)|(%|\d+))"  # time_min, label zh, input 2
)
_PER_TIME = re.compile(r" ?\(?(?:per |/ ?)[\w ^]{0,12}\b(?:h|hr|hours?|days?|y|yr|years?|a)\)?")
# A heading, its abbreviation, and more words: "Failure Mode (FM) of the Focus Element".
_EXPLAINED = re.compile(r"(.+?) ?\([^\W\d]{1,3}\) (\w.*)")
_CAMEL_HUMP = re.compile(r"(?<=[a-z]{2})(?=[A-Z][a-z]{2})")
_PLURAL_MARK = re.compile(r"\((?:s|e|n|en|es|x)\)")

_UNIT = re.compile(r"(?:per |1?/|每|[x×] ?10|10\^|1e-).{1,20}|%|‰|fit|ppm|fpmh|\d+ ?- ?\d+")
_BRACKETED = re.compile(r"[(\[【](.{1,30})[)\]】]$")
_ENDS_IN_UNIT = re.compile(r"[(\[【](.{1,30})[)\]】]$|(\bper .{1,25}|/ ?\w{1,6}|%)$", re.IGNORECASE)


def _squashed(words: str) -> str:
    return re.sub(r"[\s_.:*?¿…'’-]", "", unaccented(words))


class Meaning(NamedTuple):
    """What a heading says: the fields of a `Column` that follow it."""

    role: Role = Role.UNKNOWN
    loose: bool = False
    qualifier: str = ""
    sure: bool = False


_LISTED = {
    _squashed(heading): Meaning(role, loose, sure=True)
    for headings, loose in ((HEADINGS, False), (LOOSE_HEADINGS, True))
    for role, listed in headings.items()
    for heading in listed.split(", ")
}
_OF_PICTURES = set(map(_squashed, PICTURE_HEADINGS.split(", ")))


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    role: Role = Role.UNKNOWN
    loose: bool = False  # The heading could mean something else, as "Time" could.
    qualifier: str = ""  # A unit, a language or a number.
    sure: bool = False  # The heading is a listed one, and does not just hold a keyword.
    given: bool = False  # A person said what it means.
    guessed: bool = False  # Its heading is misspelt, or its cells and its place told its role.
    is_title: bool = False  # Its heading is the symptom that the whole table is about.

    @property
    def is_known(self) -> bool:
        return self.role is not Role.UNKNOWN

    @property
    def doubt(self) -> int:
        """Of the columns with one role, the one with the least is used."""
        return 0 if self.given else 1 + self.loose + 2 * (not self.sure)

    @property
    def name(self) -> str:
        heading = f" ({one_line(self.heading[:200])[:40]})" if self.heading else ""
        return f"column {letters(self.index)}{heading}"

    def taken_as(self, role: Role) -> "Column":
        return replace(self, role=role, loose=False)


def meaning_of(heading: str) -> Meaning:
    return _meaning(heading[:200])


def nearly_listed(heading: str) -> Meaning | None:
    """The meaning of a heading that is one slip of the keys from a listed one."""
    found = _QUALIFIED.fullmatch(words := normalised(heading[:200]))
    stem, unit = (found[1], found[2]) if found and found[2] else (words, "")
    spelt = _squashed(re.sub(FILLERS, "", unaccented(stem)))
    if len(spelt) < _SHORTEST_MISSPELT or not spelt.isascii():
        return None
    from rapidfuzz.distance import OSA

    near = {
        meaning
        for listed, meaning in _LISTED.items()
        if listed[0] == spelt[0] and meaning.role in _FORGIVEN and len(listed) >= _SHORTEST_MISSPELT
        if OSA.distance(listed, spelt, score_cutoff=2) <= 1 + (len(listed) > 10)
    }
    if len({Role.CAUSE if each.role is Role.CAUSES else each.role for each in near}) != 1:
        return None
    meaning = min(near)
    return meaning._replace(qualifier=unit) if meaning.role in FIGURE_ROLES else meaning


def column_for(index: int, heading: str) -> Column:
    return Column(index, heading, *meaning_of(heading))


def given_column(index: int, heading: str, role: Role, qualifier: str = "") -> Column:
    """A column whose role a person gave. Its heading may still give the unit."""
    found = _QUALIFIED.fullmatch(normalised(heading[:200]))
    if not qualifier and role in FIGURE_ROLES and found:
        said = _qualifier(found)
        qualifier = said if found[2] or _is_plain_unit(said) or said.startswith("per ") else ""
    return Column(index, heading, role, qualifier=qualifier, sure=True, given=True)


def role_named(words: str) -> tuple[Role, str]:
    """The role and the unit in words such as `check_time (min)`. Any listed heading will do."""
    if role := {"ignore": Role.UNUSED, "mode": Role.MODE}.get(words.strip().lower()):
        return role, ""
    if may_head_pictures(words):
        return Role.PICTURE, ""
    meaning = meaning_of(words)
    if not meaning.sure:
        hint = did_you_mean(words, COLUMN_ROLES) or f" The roles are {', '.join(COLUMN_ROLES)}."
        raise NextcheckError(f"'{words}' is not a role that a column can have.{hint}")
    return meaning.role, meaning.qualifier


@lru_cache(maxsize=4096)
def _meaning(heading: str) -> Meaning:
    words = _PLURAL_MARK.sub("", normalised(_CAMEL_HUMP.sub(" ", heading))).strip()
    words = re.sub(r"^\d\.\s+(?=\D)", "", words)
    if listed := _listed(words):
        return listed
    if (explained := _EXPLAINED.fullmatch(words)) and (listed := _listed(explained[1])):
        if listed.role not in FIGURE_ROLES:
            return listed
        if listed.role is Role.RATE and explained[2].startswith("per "):
            return listed._replace(qualifier=explained[2])
    found = _QUALIFIED.fullmatch(words)
    if found and (listed := _listed(found[1])):
        if listed.role is Role.FAULT and _PER_TIME.fullmatch(words[len(found[1]) :]):
            listed = listed._replace(role=Role.RATE)  # Failures per year.
        qualifier = _kept_qualifier(listed.role, found)
        if qualifier is not None:
            return listed._replace(qualifier=qualifier)
        if listed.role is Role.CHECK_TIME:
            # "Time (to repair)" and "Time (down)" are some other time.
            whole = _listed(f"{found[1]} {_qualifier(found)}")
            return whole if whole and whole.role is Role.REPAIR_TIME else Meaning()
    stem, unit = (found[1], found[2]) if found and found[2] else (words, "")
    guess = _by_keyword(stem) or _by_keyword(words) or Meaning()
    if guess.role in FIGURE_ROLES:
        return guess._replace(qualifier="%" if "%" in stem else unit)
    return guess


def _listed(words: str) -> Meaning | None:
    for spelt in (_squashed(words), _squashed(re.sub(FILLERS, "", unaccented(words)))):
        singulars = (spelt.removesuffix(end) for end in ("s", "es", "n", "en", "e"))
        for form in (spelt, *(singular for singular in singulars if len(singular) > 3)):
            if form in _LISTED:
                return _LISTED[form]
    return None


def _by_keyword(words: str) -> Meaning | None:
    words = unaccented(words).replace("_", " ")
    if len(words.split()) + len(re.findall("[一-鿿]", words)) // 2 > _LONGEST_HEADING:
        return None
    found = (keyword for keyword in KEYWORDS if re.search(keyword.pattern, words))
    return next((Meaning(keyword.role, keyword.loose) for keyword in found), None)


def _qualifier(found: re.Match[str]) -> str:
    said = next((part for part in found.groups()[1:] if part), "").strip()
    return _CLOCKS_IN_UNITS.get(said, said)


def _is_plain_unit(qualifier: str) -> bool:
    return qualifier in (*SECONDS_IN, "%", "fit", "pct", "percent")


def _kept_qualifier(role: Role, found: re.Match[str]) -> str | None:
    """What follows a listed heading, if it matters. None if it makes this another heading."""
    qualifier = _qualifier(found)
    set_apart = found[2] is not None or found[3] is not None
    if role is Role.CHECK_TIME and qualifier.rstrip(".") not in (*SECONDS_IN, *CLOCKS):
        return None
    if role in FIGURE_ROLES and (set_apart or _is_plain_unit(qualifier)):
        return qualifier
    language = _LANGUAGES.get(qualifier, qualifier)
    if role in (*TEXT_ROLES, *_NAMING) and _LANGUAGE.fullmatch(language):
        # The "no" of "Fault no" and the "id" of "Fault id" are not Norwegian and Indonesian.
        return language if set_apart or language not in ("no", "id", "nr") else None
    if qualifier.isdigit() and role in _NUMBERED:
        return qualifier
    return "" if set_apart else None


def headings_in(row: Row) -> list[str]:
    return [plain(cell) for cell in row.cells]


def columns_of(
    headings: Sequence[str], width: int, given: Sequence[tuple[str, str]]
) -> list[Column]:
    """`given` pairs a role with a heading, or with a column's letter."""
    padded = [*headings, *[""] * (width - len(headings))]
    columns = [column_for(index, heading) for index, heading in enumerate(padded)]
    spelt = [normalised(heading[:200]) for heading in padded]
    for index, heading in enumerate(spelt):
        # By itself, "(en)" passes for a German plural.
        is_english = heading.endswith(" (en)") and heading.removesuffix(" (en)") in spelt
        if is_english and columns[index].role in TEXT_ROLES:
            columns[index] = replace(columns[index], qualifier="en")
    for role, wanted in given:
        for index in indices_named(padded, wanted):
            columns[index] = given_column(index, padded[index], *role_named(role))
    return columns


def may_head_pictures(heading: str) -> bool:
    return _squashed(heading[:200]).removesuffix("s") in _OF_PICTURES


def with_pictures(columns: Sequence[Column], rows: Sequence[Row]) -> list[Column]:
    """A column's cells say whether it holds pictures, or only figure numbers or the like."""

    def holds_them(column: Column) -> bool:
        is_open = not column.is_known and may_head_pictures(column.heading)
        return is_open and any(is_picture(plain(row[column.index])) for row in rows)

    return [replace(c, role=Role.PICTURE, sure=True) if holds_them(c) else c for c in columns]


def are_plainly_headings(columns: Sequence[Column]) -> bool:
    """Data may hold a word like "event" too, so most must be known, and at least two."""
    return sum(column.sure for column in columns) >= max(2, 0.7 * len(columns))


def indices_named(headings: Sequence[str], wanted: str) -> list[int]:
    key, spelt = _key(wanted), [_key(heading) for heading in headings]
    whole = [index for index, heading in enumerate(spelt) if heading == key]
    bare = [i for i, heading in enumerate(spelt) if _BRACKETED.sub("", heading).strip() == key]
    lettered = [index for index in range(len(spelt)) if letters(index) == wanted]
    return (whole or bare or (lettered if sum(map(bool, spelt)) > 1 else []))[:1]


def _key(heading: str) -> str:
    return name_key(heading[:400]).rstrip(":")


def unit_in(text: str) -> str:
    """The unit that is all a cell holds, without its brackets; or nothing."""
    words = normalised(text[:60])
    bracketed = _BRACKETED.fullmatch(words)
    words = (bracketed[1] if bracketed else words).removeprefix("in ")
    known = words.rstrip(".") in (*SECONDS_IN, *CLOCKS) or _UNIT.fullmatch(words)
    return words if known or bracketed else ""


def continues_header(headings: Sequence[str], row: Row) -> bool:
    """Whether a row holds the lower halves of headings, or their units, rather than data."""
    pairs = [
        (plain(row[i]), headings[i] if i < len(headings) else "") for i in range(len(row.cells))
    ]
    own = [(text, over) for text, over in pairs if text != over and not is_nothing(text)]
    first = next(index for index, heading in enumerate(headings) if heading)
    key = plain(row[first])
    if not (key == headings[first] or is_nothing(key) or meaning_of(key).role is Role.UNIT):
        return False
    if any(isinstance(cell, float) for cell in row.cells):
        return False
    if any(meaning_of(over).role is Role.TYPE and is_kind(text) for text, over in own):
        return False
    fitting = sum(
        bool(unit_in(text)) or meaning_of(text).sure or meaning_of(f"{text} {over}").sure
        for text, over in own
    )
    return 2 * fitting >= len(own) or key == headings[first]


def joined_headings(upper: Sequence[str], lower: Sequence[str]) -> list[str]:
    """One heading for each column. An upper cell also heads the blank ones to its right."""
    width = max(len(upper), len(lower))
    headings, group = [], ""
    for index in range(width):
        over, under = (row[index] if index < len(row) else "" for row in (upper, lower))
        group = over or group
        if is_nothing(under) or under == over or (not index and _key(under) in ("unit", "units")):
            headings.append(over)
        else:
            headings.append(_heading_under(group, under))
    return headings


def _heading_under(group: str, heading: str) -> str:
    alone, over = column_for(0, heading), column_for(0, group)
    if (unit := unit_in(heading)) and (over.role in FIGURE_ROLES or not alone.sure):
        return f"{_BRACKETED.sub('', group).strip()} ({unit})"
    lacks_unit = alone.role in FIGURE_ROLES and not alone.qualifier
    if lacks_unit and (found := _ENDS_IN_UNIT.search(group)):
        return f"{heading} ({found[1] or found[2]})"
    for both in (f"{group} {heading}", f"{heading} {group}"):
        whole = column_for(0, both)
        differs = (whole.role, whole.loose) != (alone.role, alone.loose)
        adds = differs or (whole.qualifier and not alone.qualifier)
        if whole.sure and (adds or not alone.sure):
            return both
    both = f"{group} {heading}"
    is_other = meaning_of(both).role in (Role.UNUSED, Role.REPAIR_TIME)
    is_of_repairs = is_other and (
        alone.role is Role.RATE or (alone.role is Role.CHECK_TIME and alone.loose)
    )
    return both if is_of_repairs or not alone.is_known else heading


def under_groups(groups: Row, headings: list[str]) -> list[str] | None:
    """The headings, if the row above sorts them into groups; None if it is something else."""
    upper = headings_in(groups)
    if meaning_of(plain(groups.filled[0]).split(":")[0]).role is Role.TREE_MISSION_TIME:
        return None
    if len(groups.filled) < 2 and upper[0]:
        return None  # A title.
    combined = joined_headings(upper, headings)
    before = [column_for(0, heading) for heading in headings]
    after = [column_for(0, heading) for heading in combined]
    kept = [
        new if new.sure or old.role in FIGURE_ROLES or (new.is_known and not old.is_known) else old
        for old, new in zip(before, after, strict=False)
    ]
    changed = any(
        (old.role, old.loose, old.qualifier) != (new.role, new.loose, new.qualifier)
        for old, new in zip(before, kept, strict=True)
    )
    return [column.heading for column in kept] if changed or groups.merged else None
