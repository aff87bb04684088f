"""What a column speaks of, going by its heading, which may add a unit or a language."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

from assistant.formats.table.grid import letters
from assistant.formats.table.roles import FIGURE_ROLES, TEXT_ROLES, Role
from assistant.formats.table.vocabulary import FILLERS, HEADINGS, KEYWORDS, LOOSE_HEADINGS
from assistant.model.duration import SECONDS_IN
from assistant.model.numbers import normalised
from assistant.support.errors import NextcheckError, did_you_mean
from assistant.support.text import one_line, unaccented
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


def _squashed(words: str) -> str:
    return re.sub(r"[\s_.:*?'’-]", "", unaccented(words))


class _Meaning(NamedTuple):
    """What a heading says: the fields of a `Column` that follow it."""

    role: Role = Role.UNKNOWN
    loose: bool = False
    qualifier: str = ""
    sure: bool = False


_LISTED = {
    _squashed(heading): _Meaning(role, loose, sure=True)
    for headings, loose in ((HEADINGS, False), (LOOSE_HEADINGS, True))
    for role, listed in headings.items()
    for heading in listed.split(", ")
}


@dataclass(frozen=True)
class Column:
    index: int
    heading: str
    role: Role = Role.UNKNOWN
    loose: bool = False  # The heading could mean something else, as "Time" could.
    qualifier: str = ""  # A unit, a language or a number.
    sure: bool = False  # The heading is a listed one, and does not just hold a keyword.
    given: bool = False  # A person said what it means.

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


def column_for(index: int, heading: str) -> Column:
    return Column(index, heading, *_meaning(heading[:200]))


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
    meaning = _meaning(words[:200])
    if not meaning.sure:
        hint = did_you_mean(words, COLUMN_ROLES) or f" The roles are {', '.join(COLUMN_ROLES)}."
        raise NextcheckError(f"'{words}' is not a role that a column can have.{hint}")
    return meaning.role, meaning.qualifier


@lru_cache(maxsize=4096)
def _meaning(heading: str) -> _Meaning:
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
            return whole if whole and whole.role is Role.REPAIR_TIME else _Meaning()
    stem, unit = (found[1], found[2]) if found and found[2] else (words, "")
    guess = _by_keyword(stem) or _by_keyword(words) or _Meaning()
    if guess.role in FIGURE_ROLES:
        return guess._replace(qualifier="%" if "%" in stem else unit)
    return guess


def _listed(words: str) -> _Meaning | None:
    for spelt in (_squashed(words), _squashed(re.sub(FILLERS, "", unaccented(words)))):
        singulars = (spelt.removesuffix(end) for end in ("s", "es", "n", "en", "e"))
        for form in (spelt, *(singular for singular in singulars if len(singular) > 3)):
            if form in _LISTED:
                return _LISTED[form]
    return None


def _by_keyword(words: str) -> _Meaning | None:
    words = unaccented(words).replace("_", " ")
    if len(words.split()) + len(re.findall("[一-鿿]", words)) // 2 > _LONGEST_HEADING:
        return None
    found = (keyword for keyword in KEYWORDS if re.search(keyword.pattern, words))
    return next((_Meaning(keyword.role, keyword.loose) for keyword in found), None)


def _qualifier(found: re.Match[str]) -> str:
    return next((part for part in found.groups()[1:] if part), "").strip()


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
