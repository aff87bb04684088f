"""An FMEA. Its effects are the symptoms, and each item's failure mode is an event."""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field, replace

from assistant.formats.table.builders.cause_columns import CauseColumns
from assistant.formats.table.builders.symptoms import Chart, ChartNode, tidy
from assistant.formats.table.builders.tests import TestColumns, tests_for_symptoms
from assistant.formats.table.grid import Row
from assistant.formats.table.headings import Column
from assistant.formats.table.lists import Item, bare, codes_in, items, marked_items
from assistant.formats.table.margins import data_rows, drop_footers
from assistant.formats.table.roles import Role
from assistant.formats.table.shape_interface import Fit, Shape, Understood, in_tables
from assistant.formats.table.table import STRUCK, Table, mention_ignored
from assistant.formats.table.values import is_nothing, number
from assistant.support.text import capitalised, counted, name_key, wording_key

_NO_EFFECT = "No effect is given"
_BETWEEN_EFFECTS = re.compile(
    r"(?:[;；，、]|,(?!\d)| / (?![a-zà-ÿ]+\W*$))(?!\s*(?:or|which|so|but|if|when|e\.g|i\.e|etc"
    r"|[a-z]+ing to|causing|because|then|while|ce qu[ie]|qui|donc|mais|car|d'où|was|wodurch|sodass"
    r"|so dass|weil|wenn|aber|lo que|que|pero)\b|导致|从而|造成|使)(?![^()]{0,200}\))"
)
_SHORTEST_SHARED = 3  # Words.


@dataclass(frozen=True)
class _Layout:
    items: list[Column]
    mode: Column
    effects: list[Column]
    causes: list[Column]
    controls: list[Column]
    codes: list[Column]

    @property
    def columns(self) -> list[Column]:
        return [*self.items, self.mode, *self.effects, *self.causes, *self.controls, *self.codes]


@dataclass
class _Mode:
    """`chances` has the likelihood of each of the mode's causes."""

    items: list[str]
    words: str
    chances: dict[tuple[str, str], float] = field(default_factory=dict)
    causes: dict[str, str] = field(default_factory=dict)
    controls: dict[str, str] = field(default_factory=dict)

    def label(self, parents: int) -> str:
        within = ", ".join(self.items[:-1][-parents:])
        return ": ".join([*self.items[-1:], self.words]) + (f" ({within})" if within else "")


_Modes = dict[ChartNode, _Mode]


def _fit(table: Table) -> Fit:
    """Only weakly, where columns of marks do the work of its effects."""
    if not (layout := _layout(table)):
        return Fit.NONE
    worded = [layout.mode, *layout.effects, *layout.causes] if layout.causes else []
    return Fit.WEAK if tests_for_symptoms(table, worded) else Fit.GOOD


def _layout(table: Table) -> _Layout | None:
    def worded(*roles: Role) -> list[Column]:
        """Under "Detection" or "Item" there may be only a number."""
        return [
            column
            for column in table.having(*roles)
            if any(any(map(str.isalpha, cell)) and len(cell) > 1 for cell in table.sample(column))
        ]

    effects, causes = table.having(Role.EFFECT, Role.SYMPTOM), worded(Role.CAUSE, Role.CAUSES)
    places = worded(Role.ITEM) or worded(Role.PART) or worded(Role.NAME, Role.FUNCTION)
    mode = table.best(Role.MODE)
    if mode is None and table.having(Role.EFFECT):
        marks = places or table.having(Role.OCCURRENCE, Role.CONTROLS)
        mode = table.best(Role.FAULT) if marks or not causes else None
    if mode is None or not effects:
        return None
    effects = [column for column in effects if column in worded(column.role)] or effects
    controls = worded(Role.CONTROLS, Role.DETECTION, Role.DETECTS)
    return _Layout(places, mode, effects, causes, controls, worded(Role.CODES))


def _read(tables: list[Table], others: list[Table]) -> Understood:
    chart = Chart(tables[0].source)
    modes: _Modes = {}
    for table in tables:
        drop_footers(table)
        tests = TestColumns.beside(table, chart)
        if layout := _layout(table):
            _name_occurrence(table)
            chart.above.enter(table)
            _Reader(table, layout, chart, modes, tests).read()
    shared = Counter(wording_key(mode.label(1)) for mode in modes.values())
    for event, mode in modes.items():
        event.text = mode.label(1 if shared[wording_key(mode.label(1))] == 1 else len(mode.items))
        _sum_up(event, mode)
    _share_causes(chart)
    effects, causes = chart.size
    size = f"{counted(causes, 'failure mode')}, with {counted(effects, 'effect')}"
    size += " as symptoms" if effects > 1 else " as the symptom"
    raw = chart.finished()
    return Understood(raw, tables, f"an FMEA{in_tables(tables)}: {size}{chart.tests_named}")


def _sum_up(event: ChartNode, mode: _Mode) -> None:
    lines = [
        f"{title}: {'; '.join(texts.values())}"
        for title, texts in (("Causes", mode.causes), ("Controls", mode.controls))
        if texts
    ]
    event.texts["instructions"] = {line: {} for line in lines} | event.texts.get("instructions", {})
    if not event.texts["instructions"]:
        del event.texts["instructions"]
    for (key, _), chance in mode.chances.items():
        held = event.figures.get(key, 0)
        event.figures[key] = held + chance - (held * chance if key == "probability" else 0)


def _share_causes(chart: Chart) -> None:
    """Whatever gives "loss of power and engine damage" also gives "loss of power"."""
    for symptom in chart.symptoms.values():
        words = name_key(symptom.text).split()[:12]
        for length in range(_SHORTEST_SHARED, len(words)):
            if wider := chart.symptoms.get(wording_key(" ".join(words[:length]))):
                for cause in symptom.causes:
                    chart.link(wider, cause)


def _effects_in(text: str) -> list[str]:
    parts = (part for item in items(text) for part in _parts_of(item.text))
    effects = (tidy(re.sub(r"^\s*and ", "", part)) for part in parts)
    return [capitalised(each) for each in effects if not _is_no_effect(each)]


def _parts_of(text: str) -> list[str]:
    """Commas part a list of effects, but not sentences, or "loss of oil, fluid or pressure"."""
    parts = _BETWEEN_EFFECTS.split(text)
    is_prose = re.search(r"[a-z]{2}\. [A-Z]", text) or re.fullmatch(r" ?\w+ or \w+\.?", parts[-1])
    return [text] if is_prose else parts


def _is_no_effect(text: str) -> bool:
    return is_nothing(text) or text.lower() in ("no effect", "nil", "无影响", "keine", "aucun")


def _name_occurrence(table: Table) -> None:
    """German rates B, A and E, and French F, G and D. Alone, such a letter could be anything."""
    first = {column.heading.upper(): column for column in reversed(table.columns)}
    for letter, companion in (("A", "B"), ("F", "G")):
        if letter in first and companion in first and not table.having(Role.OCCURRENCE):
            column = first[letter]
            table.columns[column.index] = replace(column.taken_as(Role.OCCURRENCE), sure=True)


class _Reader:
    def __init__(
        self, table: Table, layout: _Layout, chart: Chart, modes: _Modes, tests: TestColumns
    ) -> None:
        self._table, self._layout, self._chart = table, layout, chart
        self._above, self._modes, self._tests = chart.above, modes, tests
        self._cause_columns = CauseColumns(table, layout.columns, chart.above)
        has_rates = any(column.role is Role.RATE for column in self._cause_columns.used)
        self._shares = table.having(Role.SHARE)[:1] if has_rates else []
        mention_ignored(
            table, [*layout.columns, *self._cause_columns.used, *self._shares, *tests.columns]
        )

    def read(self) -> None:
        footnotes, chart = self._cause_columns.figures.units.rows, self._chart
        chart.take_preamble(self._table, footnotes)
        for row in data_rows(self._table, footnotes, chart.problems):
            self._row(row)

    def _row(self, row: Row) -> None:
        table, layout, above = self._table, self._layout, self._above
        places = self._places(row)
        own = [c for c in layout.columns if c not in layout.items and row[c.index] != ""]
        if not own and not self._cause_columns.is_in(row):
            if not any(row[column.index] != "" for column in layout.items):
                table.remark(row, "it gives no failure mode, and is left out")
            return
        words = above.filled(row, layout.mode)
        effects = [each for c in layout.effects for each in _effects_in(above.filled(row, c))]
        causes = [tidy(bare(text)) for c in layout.causes if (text := above.filled(row, c))]
        if above.is_struck(layout.mode) or any(map(above.is_struck, layout.causes[:1])):
            table.remark(row, STRUCK)
        elif not tidy(words):
            table.remark(row, "it gives no failure mode, and is left out")
        else:
            listed = marked_items(words) or [Item(bare(words))]
            events = [self._event(row, places, tidy(item.text)) for item in listed]
            for event in events:
                self._describe(row, event, effects, causes)
            self._take_texts_and_figures(row, listed, events, wording_key(" ".join(causes)))
            self._tests.take(row, events)

    def _places(self, row: Row) -> list[str]:
        """The row's system, component and so on."""
        places: dict[str, str] = {}
        changed = False
        for column in self._layout.items:
            before = self._above.last(column)
            text = self._above.filled(row, column)
            if changed and text and row[column.index] == "":
                said = "a blank was read as above, although the item to its left is a new one"
                self._table.remark(row, said, column)
            changed |= wording_key(text) != wording_key(before)
            if tidy(text):
                places.setdefault(wording_key(text), tidy(text))
        return list(places.values())

    def _event(self, row: Row, places: list[str], words: str) -> ChartNode:
        key = "\n".join(map(name_key, (*places, words)))
        event = self._chart.cause(words, self._table.place(row), key)
        self._modes.setdefault(event, _Mode(places, words))
        return event

    def _describe(self, row: Row, event: ChartNode, effects: list[str], causes: list[str]) -> None:
        mode, layout = self._modes[event], self._layout
        for effect in effects or [_NO_EFFECT]:
            self._chart.link(self._chart.symptom(effect, self._table.place(row)), event, row)
        controls = [tidy(self._above.own(row, column)) for column in layout.controls]
        for held, texts in ((mode.causes, causes), (mode.controls, controls)):
            for text in filter(None, texts):
                held.setdefault(wording_key(text), text)
        for column in layout.codes:
            event.codes |= dict.fromkeys(codes_in(self._above.own(row, column)))

    def _share(self, row: Row) -> float:
        """Beside a ratio, the rate is the whole item's, and the mode has that share of it."""
        for column in self._shares:
            with suppress(ValueError):
                if 0 <= (share := number(row[column.index])) <= 1:
                    return share
            self._table.remark(row, "it is no ratio from 0 to 1, so the whole rate is used", column)
        return 1.0

    def _take_texts_and_figures(
        self, row: Row, listed: list[Item], events: list[ChartNode], cause: str
    ) -> None:
        for index, key, text in self._cause_columns.texts(row, listed):
            events[index].say(key, text)
        for index, given in self._cause_columns.numbers(row, listed):
            event, chances = events[index], self._modes[events[index]].chances
            if "rate" in given:
                given["rate"] *= self._share(row)
            for key in given.keys() & {"probability", "rate"}:
                chances[key, cause] = max(given.pop(key), chances.get((key, cause), 0))
                if key in given.get("estimated", ()):
                    event.estimated[key] = None
            self._chart.figure(event, given, self._table.place(row))


SHAPE = Shape(_fit, _read)
