"""What a column speaks of, going by its heading, which may add a unit or a language."""

import re
from dataclasses import dataclass, replace
from functools import lru_cache

from assistant.formats.table.grid import letters
from assistant.formats.table.vocabulary import FILLERS, HEADINGS, KEYWORDS
from assistant.model.duration import SECONDS_IN
from assistant.model.numbers import normalised
from assistant.support.errors import NextcheckError, did_you_mean
from assistant.support.text import one_line, unaccented
from assistant.support.vocabulary import COLUMN_ROLES

TEXT_ROLES = (
    "label",
    "instructions",
    "warning",
    "tools",
    "reference",
    "repair",
    "part",
    "tree.label",
    "tree.description",
    "tree.source",
)
CHANCE_ROLES = (
    "miss",
    "false_alarm",
    "repair_success",
    "unlisted",
    "tree.unlisted",
    "tree.default_miss",
    "tree.default_false_alarm",
    "tree.default_repair_success",
)
MONEY_ROLES = ("part_cost", "tree.labour_rate")
# Figures that a tree can do without, and that a table may hold for some other purpose.
PLANNING_ROLES = (
    *CHANCE_ROLES,
    *MONEY_ROLES,
    "repair_time",
    "tree.verify_time",
    "tree.default_repair_time",
)
# Of those, the ones that are so often there that no cell of theirs may keep a file from loading.
INCIDENTAL_ROLES = ("repair_time", "part_cost")
UNIT_ROLES = (
    "probability",
    "rate",
    "mtbf",
    "check_time",
    "tree.mission_time",
    "tree.default_check_time",
    *PLANNING_ROLES,
)
CLOCKS = ("h:mm", "hh:mm", "h:mm:ss", "hh:mm:ss", "m:ss", "mm:ss")

_NAMING = ("name", "description", "fault", "mode")
_NUMBERED = ("inputs", "level", "cause", "symptom", "effect", "codes", "detects", "contains")
_LONGEST_LOOSE = 9  # Words. Anything longer is a sentence, not a heading.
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


_TERMS = {
    _squashed(heading): term for term, listed in HEADINGS.items() for heading in listed.split(", ")
}


@dataclass(frozen=True)
class Column:
    """`meaning` is a key of the vocabulary, or empty. `qualifier` is a unit, language or number.

    A `sure` heading is a listed one; any other only holds a keyword. A person said what a `given`
    one means.
    """

    index: int
    heading: str
    meaning: str = ""
    qualifier: str = ""
    sure: bool = False
    given: bool = False

    @property
    def role(self) -> str:
        return self.meaning.rstrip("?")

    @property
    def doubt(self) -> int:
        """Of the columns with one role, the one with the least is used."""
        return 0 if self.given else 1 + self.meaning.endswith("?") + 2 * (not self.sure)

    @property
    def name(self) -> str:
        heading = f" ({one_line(self.heading[:200])[:40]})" if self.heading else ""
        return f"column {letters(self.index)}{heading}"

    def taken_as(self, role: str) -> "Column":
        return replace(self, meaning=role)


def column_for(index: int, heading: str) -> Column:
    return Column(index, heading, *_understood(heading[:200]))


def given_column(index: int, heading: str, role: str) -> Column:
    """A column whose role a person gave, as in `check_time` or `check_time (min)`."""
    meaning, qualifier = role_named(role)
    found = _QUALIFIED.fullmatch(normalised(heading[:200]))
    if not qualifier and meaning in UNIT_ROLES and found:
        said = _qualifier(found)
        qualifier = said if found[2] or _is_plain_unit(said) or said.startswith("per ") else ""
    return Column(index, heading, meaning, qualifier, sure=True, given=True)


def role_named(role: str) -> tuple[str, str]:
    """The term for a role, and its unit. Any listed heading names a role as well."""
    word = role.strip().lower()
    if word in ("ignore", "mode"):
        return ("unused" if word == "ignore" else word), ""
    meaning, qualifier, sure = _understood(role[:200])
    if not sure:
        advice = did_you_mean(role, COLUMN_ROLES) or f" The roles are {', '.join(COLUMN_ROLES)}."
        raise NextcheckError(f"'{role}' is not a role that a column can have.{advice}")
    return meaning.rstrip("?"), qualifier


@lru_cache(maxsize=4096)
def _understood(heading: str) -> tuple[str, str, bool]:
    words = _PLURAL_MARK.sub("", normalised(_CAMEL_HUMP.sub(" ", heading))).strip()
    words = re.sub(r"^\d\.\s+(?=\D)", "", words)
    if term := _listed(words):
        return term, "", True
    if (explained := _EXPLAINED.fullmatch(words)) and (term := _listed(explained[1])):
        if term not in UNIT_ROLES and not term.startswith("check_time"):
            return term, "", True
        if term == "rate" and explained[2].startswith("per "):
            return term, explained[2], True
    found = _QUALIFIED.fullmatch(words)
    if found and (term := _listed(found[1])):
        if term == "fault" and _PER_TIME.fullmatch(words[len(found[1]) :]):
            term = "rate"  # Failures per year.
        qualifier = _kept_qualifier(term.rstrip("?"), found)
        if qualifier is not None:
            return term, qualifier, True
        if term.startswith("check_time"):
            # "Time (to repair)" and "Time (down)" are some other time.
            is_of_repair = _listed(f"{found[1]} {_qualifier(found)}") == "repair_time"
            return ("repair_time", "", True) if is_of_repair else ("", "", False)
    stem, unit = (found[1], found[2]) if found and found[2] else (words, "")
    term = _by_keyword(stem) or _by_keyword(words)
    if term in UNIT_ROLES and "%" in stem:
        unit = "%"
    return term, unit if term in UNIT_ROLES else "", False


def _listed(words: str) -> str:
    for spelt in (_squashed(words), _squashed(re.sub(FILLERS, "", unaccented(words)))):
        singulars = (spelt.removesuffix(end) for end in ("s", "es", "n", "en", "e"))
        for form in (spelt, *(singular for singular in singulars if len(singular) > 3)):
            if form in _TERMS:
                return _TERMS[form]
    return ""


def _by_keyword(words: str) -> str:
    words = unaccented(words).replace("_", " ")
    if len(words.split()) + len(re.findall("[一-鿿]", words)) // 2 > _LONGEST_LOOSE:
        return ""
    return next((term for term, pattern in KEYWORDS if re.search(pattern, words)), "")


def _qualifier(found: re.Match[str]) -> str:
    return next((part for part in found.groups()[1:] if part), "").strip()


def _is_plain_unit(qualifier: str) -> bool:
    return qualifier in (*SECONDS_IN, "%", "fit", "pct", "percent")


def _kept_qualifier(role: str, found: re.Match[str]) -> str | None:
    """What follows a listed heading, if it matters. None if it makes this another heading."""
    qualifier = _qualifier(found)
    set_apart = found[2] is not None or found[3] is not None
    if role == "check_time" and qualifier.rstrip(".") not in (*SECONDS_IN, *CLOCKS):
        return None
    if role in UNIT_ROLES and (set_apart or _is_plain_unit(qualifier)):
        return qualifier
    language = _LANGUAGES.get(qualifier, qualifier)
    if role in (*TEXT_ROLES, *_NAMING) and _LANGUAGE.fullmatch(language):
        # The "no" of "Fault no" and the "id" of "Fault id" are not Norwegian and Indonesian.
        return language if set_apart or language not in ("no", "id", "nr") else None
    if qualifier.isdigit() and role in _NUMBERED:
        return qualifier
    return "" if set_apart else None
