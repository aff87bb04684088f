"""A tree laid out as an exact chart: the lines over the header, the header, and the rows."""

from collections import Counter, defaultdict
from collections.abc import Collection
from typing import Any, NamedTuple

from assistant.formats.table.builders.symptoms import may_refer, usual_top
from assistant.formats.table.exact import fields
from assistant.formats.table.exact.builder import Values, words_of
from assistant.formats.table.exact.cells import WORDED_KEYS, cells_for, spelt_out
from assistant.formats.table.exact.columns import HOUSE, UNKNOWN
from assistant.formats.table.exact.fields import CAUSE, ID, NO_SYMPTOM, SYMPTOM, TOP, TREE, Field
from assistant.formats.table.exact.words import causes_in, symptom_in
from assistant.formats.table.grade_keys import RATING_OF
from assistant.formats.table.lists import Item, code_within
from assistant.formats.table.margins import is_footer
from assistant.formats.table.writer import cell_of
from assistant.model.duration import parse_duration
from assistant.model.likelihood import RATING_PROBABILITIES
from assistant.model.tables import LIKELIHOOD_KEYS
from assistant.support.text import letters_key, wording_key

Cells = dict[Field, str | float]

_NOT_COLUMNS = ("format", "top", "gates", "events", "type", "inputs")
_WORDS = {
    RATING_PROBABILITIES[RATING_OF[word.lower()] - 1]: word
    for word in ("Very common", "Common", "Occasional", "Rare", "Very rare")
}


class Laid(NamedTuple):
    title: str
    lines: list[str]
    columns: list[Field]
    rows: list[list[str | float]]


def laid_out(document: Values) -> Laid:
    """For a chart with nothing but gates and events, all of them under its top."""
    return _Layout(document).laid()


class _Layout:
    def __init__(self, document: Values) -> None:
        self._document, self._top = document, document["top"]
        self._gates: dict[str, Values] = document["gates"]
        self._events: dict[str, Values] = document["events"]
        self._languages: dict[Field, list[str]] = defaultdict(list)
        self._pairs = [
            (name if name in self._gates else None, cause)
            for name in self._gates[self._top]["inputs"]
            for cause in self._gates.get(name, {"inputs": [name]})["inputs"]
        ]
        symptoms = {name: self._gates[name] for name, _ in self._pairs if name}
        self._symptoms = _named(symptoms, self._gates, after=[self._top])
        self._causes = _named({name: self._events[name] for _, name in self._pairs}, self._events)
        _put_likelihoods_in_words(self._causes.values())
        if any(not cause.keys().isdisjoint(LIKELIHOOD_KEYS) for cause in self._causes.values()):
            for cause in self._causes.values():
                if cause.keys().isdisjoint((*LIKELIHOOD_KEYS, "house")):
                    cause["probability"] = UNKNOWN
        self._referable = {
            wording_key(words)
            for name, symptom in self._symptoms.items()
            for words in (words_of(symptom["label"]) or name, *symptom.get("codes", ()))
        }

    def laid(self) -> Laid:
        symptoms = {name: self._cells(SYMPTOM, own) for name, own in self._symptoms.items()}
        causes = {name: self._cells(CAUSE, own) for name, own in self._causes.items()}
        none: Cells = {Field(SYMPTOM, "label"): NO_SYMPTOM}
        rows = [(symptoms[name] if name else none) | causes[cause] for name, cause in self._pairs]
        used = {field for row in rows for field in row}
        translated = {field._replace(language="") for field in used if field.language}
        columns = sorted(used | (fields.COMMON.keys() - translated), key=self._place)
        title, lines = self._preamble()
        return Laid(title, lines, columns, [[row.get(f, "") for f in columns] for row in rows])

    def _place(self, field: Field) -> tuple[tuple[bool, int], int]:
        languages = ["", *self._languages[field._replace(language="")]]
        return fields.place_of(field), languages.index(field.language)

    def _preamble(self) -> tuple[str, list[str]]:
        about, top = dict(self._document), dict(self._gates[self._top])
        if not about.pop("chart", False):
            about["chart"] = False
        if self._top != usual_top({*self._symptoms, *self._causes}):
            top[ID] = self._top
        if place := list(self._gates).index(self._top):
            top[fields.ORDER] = place
        is_titled_alike = repr(top.get("label")) == repr(about.get("label"))
        if is_titled_alike:
            top.pop("label", None)
        cells = self._cells(TREE, about) | self._cells(TOP, top)
        if not is_titled_alike and "label" not in top:
            cells[Field(TOP, "label")] = "none"
        title = str(cells.pop(Field(TREE, "label"), ""))
        if title.startswith(("sep=", "```")) or letters_key(title) == letters_key(fields.MARK):
            cells, title = {Field(TREE, "label"): title} | cells, ""
        lines = (f"{fields.heading_of(field)}: {cell}" for field, cell in cells.items())
        return title, [fields.MARK, *lines]

    def _cells(self, owner: str, table: Values) -> Cells:
        cells: Cells = {}
        for key, value in table.items():
            if key in WORDED_KEYS:
                texts = cells_for(key, value, self._languages[Field(owner, key)])
                if key == "label" and texts == {"": value} and self._misleads(owner, table):
                    texts = {"": spelt_out(value)}
                cells |= {Field(owner, key, language): text for language, text in texts.items()}
            elif key not in _NOT_COLUMNS:
                cells.update([_figure(owner, key, value)])
        if owner == SYMPTOM:
            for field in [field for field in cells if field.key == "label" and field.language]:
                if is_footer(str(cells[field])):
                    cells[field] = spelt_out(table["label"][field.language])
        return cells

    def _misleads(self, owner: str, table: Values) -> bool:
        """Whether the words would be read as a list, a reference or the like."""
        words = table["label"]
        if owner == CAUSE:
            return causes_in(words) != [Item(words)] or may_refer(words, self._referable)
        return owner == SYMPTOM and (
            symptom_in(words) != words
            or words.lower() == NO_SYMPTOM
            or is_footer(words)
            or bool(code_within(words) and "codes" not in table)
        )


def _named(
    tables: dict[str, Values], in_file: Collection[str], after: Collection[str] = ()
) -> dict[str, Values]:
    """Each with words, and with an id and a number where its words and its row do not give them."""
    named = {
        name: dict(table) if "label" in table else {"label": name, fields.HAS_LABEL: False, **table}
        for name, table in tables.items()
    }
    alike = Counter(wording_key(words_of(table["label"])) for table in named.values())
    for name, table in named.items():
        if (words := words_of(table["label"])) != name or alike[wording_key(words)] > 1:
            table[ID] = name
    if list(in_file) != [*after, *named]:
        for number, name in enumerate(in_file, 0 if after else 1):
            named.get(name, {})[fields.ORDER] = number
    return named


def _put_likelihoods_in_words(causes: Collection[Values]) -> None:
    """If every one is just what a word is read as. A word says that it is an estimate."""
    if all(
        c.get("probability") in _WORDS and c.get("estimated") == ["probability"] for c in causes
    ):
        for cause in causes:
            cause["probability"] = _WORDS[cause["probability"]]
            del cause["estimated"]


def _figure(owner: str, key: str, value: Any) -> tuple[Field, str | float]:
    if key == "house":
        key, value = "probability", next(word for word in HOUSE if HOUSE[word] == value)
    elif key == "grade":
        key = "probability"
    elif key in ("check_time", "repair_time"):
        minutes = round((hours := parse_duration(value)) * 60, 3)
        value = minutes if parse_duration(f"{minutes!r} min") == hours else value
    cell = cell_of(key, value)
    is_whole = isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e15
    return Field(owner, key), int(cell) if is_whole else cell
