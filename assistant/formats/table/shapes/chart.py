"""A manual's troubleshooting chart: symptoms, their causes, and a check and a remedy for each."""

import re
from collections.abc import Sequence

from assistant.formats.table.columns import mention_ignored
from assistant.formats.table.grid import Row
from assistant.formats.table.headings import Column
from assistant.formats.table.lists import Item, bare, clauses, codes_in, items, marked_items, paired
from assistant.formats.table.margins import about_tree, data_rows, drop_footers, whole_title
from assistant.formats.table.mentions import quoted
from assistant.formats.table.roles import Role
from assistant.formats.table.shapes.above import Above
from assistant.formats.table.shapes.advice import Advice
from assistant.formats.table.shapes.asides import Asides, is_warning
from assistant.formats.table.shapes.chart_layout import (
    Layout,
    codes_follow_causes,
    is_numbering,
    layout_of,
)
from assistant.formats.table.shapes.detectors import Detectors
from assistant.formats.table.shapes.equipment import equipment_of
from assistant.formats.table.shapes.symptoms import Chart, Entry, identity, tidy
from assistant.formats.table.shapes.wrapping import join_wrapped_rows
from assistant.formats.table.table import Table

_LEADING_CODE = re.compile(
    r"([A-Z]{1,3}-?\d{1,5}[A-Z]?) ?[:：–—-] ?(?=\D)|.+[(\[]([A-Z]{1,3}-?\d{1,5})[)\]]$"
)


def read(tables: Sequence[Table], chart: Chart) -> bool:
    """Returns whether the chart names causes. If not, its checks or remedies stand for them."""
    tests = {table: Detectors.beside(table, chart) for table in tables}
    layouts = {table: layout for table in tables if (layout := layout_of(table))}
    for table in layouts:
        drop_footers(table)
        join_wrapped_rows(table)
    above, equipment = Above(chart.problems), equipment_of(layouts)
    for table, layout in layouts.items():
        above.enter(table)
        reader = _Reader(table, layout, chart, above, equipment.get(table, ""), tests[table])
        reader.read(titled=len(tables) == 1)
    return not any(layout.stand_in for layout in layouts.values())


def _placed(text: str, places: list[str]) -> str:
    return ": ".join([*(p for p in places if p and identity(p) not in identity(text)), text])


class _Reader:
    def __init__(
        self,
        table: Table,
        layout: Layout,
        chart: Chart,
        above: Above,
        equipment: str,
        tests: Detectors,
    ) -> None:
        self._table, self._layout, self._chart, self._above = table, layout, chart, above
        self._equipment, self._tests = equipment, tests
        self._advice = Advice(table, layout.columns, above)
        self._asides = Asides(table, layout.symptom)
        numbering = [
            c for c in table.having(Role.NUMBER, Role.ID, Role.ITEM) if is_numbering(table, c)
        ]
        mention_ignored(table, [*layout.columns, *self._advice.used, *numbering, *tests.columns])
        self._title, self._within = "", ""
        self._has_title_rows = any(len(row.filled) == 1 for row in table.rows[:1])
        self._symptom: Entry | None = None
        self._causes: list[tuple[Item, Entry]] = []
        self._codes_of_causes = codes_follow_causes(table, layout)

    def read(self, *, titled: bool) -> None:
        table, chart = self._table, self._chart
        footnotes = self._advice.figures.units.rows
        about = about_tree(table, footnotes, chart.problems)
        self._title = about.pop("label", "")
        names_a_part = self._layout.symptom is None or not table.above or self._equipment
        of_one_part = not titled and names_a_part
        if label := whole_title(table, "" if of_one_part else self._title):
            about["label"] = label
        chart.about = about | chart.about
        for row in data_rows(table, footnotes, chart.problems):
            self._row(row)

    def _row(self, row: Row) -> None:
        table, layout, above = self._table, self._layout, self._above
        if layout.symptom is None and self._is_title(row):
            self._title = row.text
            return
        symptom = self._symptom_in(row)
        listed = [item for column in layout.causes for item in self._listed(row, column)]
        warnings = [*self._asides.warnings(row), *(i.text for i in listed if is_warning(i.text))]
        listed = [item for item in listed if not is_warning(item.text)]
        if symptom:
            for warning in warnings:
                symptom.say("warning", warning)
        struck_cause = listed and all(map(above.is_struck, layout.causes[:1]))
        if above.is_struck(layout.symptom) or struck_cause:
            table.remark(row, "struck through, and left out")
            self._causes = []
        elif symptom is None:
            table.remark(row, "no symptom stands by it or above it, so it is left out")
        elif listed:
            self._causes = [(item, self._cause(row, item)) for item in listed]
            self._advise(row, symptom)
        elif self._advice.is_in(row):
            self._without_cause(row, symptom)
        elif not warnings and row[layout.symptom.index if layout.symptom else 0] == "":
            table.remark(row, f"{quoted(row.text)} gives no cause, and is left out")
        self._symptom = symptom

    def _is_title(self, row: Row) -> bool:
        """A row with one cell, across a table whose other rows have more."""
        alone = len(row.filled) == 1 and row[self._layout.causes[0].index] != ""
        return alone and (
            bool(row.merged) or row.text.endswith((":", "：")) or self._has_title_rows
        )

    def _symptom_in(self, row: Row) -> Entry | None:
        layout, above = self._layout, self._above
        before = above.last(layout.symptom)
        own = above.own(row, layout.symptom)
        if own and identity(bare(own)) != identity(bare(before)):
            others = [*layout.codes, *layout.more, *self._items(of_symptom=False)]
            above.forget(layout.detail, *(column for column in others if column != layout.symptom))
        codes = [code for column in layout.codes for code in codes_in(above.own(row, column))]
        words = above.last(layout.symptom) if layout.symptom else self._title
        if layout.symptom is None and not words:
            words = self._table.source.path.stem
        if not own and codes and not self._codes_of_causes and not words:
            words = ", ".join(codes)
        if not tidy(bare(words)):
            return None
        words, notes = self._asides.unmarked(words)
        listed = marked_items(words)
        text = tidy("; ".join(tidy(item.text) for item in listed) if listed else bare(words))
        if detail := tidy(bare(above.filled(row, layout.detail))):
            text = f"{text}: {detail}"
        section = tidy(self._asides.section(row))
        places = [self._equipment, section, *self._places(row, of_symptom=True)]
        self._within = ": ".join(filter(None, places))
        symptom = self._chart.symptom(_placed(text, places), self._table.place(row))
        symptom.within = self._within
        for note in notes:
            symptom.say("warning", note)
        if found := _LEADING_CODE.match(text):
            symptom.codes[found[1] or found[2]] = None
        if not self._codes_of_causes:
            symptom.codes |= dict.fromkeys(codes)
        for column in layout.more:
            if not self._is_beside_cause(column):
                symptom.say("instructions", above.own(row, column))
        return symptom

    def _is_beside_cause(self, column: Column) -> bool:
        return column.index > self._layout.causes[0].index

    def _items(self, *, of_symptom: bool) -> list[Column]:
        """A column of equipment left of the symptom belongs to it; any other, to the cause."""
        edge = self._layout.symptom.index if self._layout.symptom else -1
        return [column for column in self._layout.items if (column.index < edge) == of_symptom]

    def _places(self, row: Row, *, of_symptom: bool) -> list[str]:
        return [tidy(self._above.filled(row, c)) for c in self._items(of_symptom=of_symptom)]

    def _listed(self, row: Row, column: Column) -> list[Item]:
        text = self._above.own(row, column)
        listed = [item for item in items(text) if tidy(item.text)]
        if len(listed) > 1 and not marked_items(text):
            self._table.note("each line of a cell is taken as a cause, unless it plainly runs on")
        elif len(listed) == 1 and self._are_clauses_causes(row, listed[0].text):
            listed = clauses(listed[0].text)
        titles = {item for item in listed[:-1] if item.text.endswith((":", "："))}
        if titles:
            self._table.remark(row, "an item that only heads others is not read", column)
            listed = [item for item in listed if item not in titles]
        if re.fullmatch(r"\d[\d,;、 -]*", text):
            said = "the causes are only numbers; if they stand for a list, write its words here"
            self._table.remark(row, said, column)
        return listed

    def _are_clauses_causes(self, row: Row, text: str) -> bool:
        """Semicolons part causes where they also part as many checks or remedies."""
        count = len(clauses(text))
        worded = (c for c in self._advice.columns if isinstance(row[c.index], str))
        advice = (self._above.own(row, column) for column in worded)
        return count > 1 and any(count in (len(clauses(t)), len(marked_items(t))) for t in advice)

    def _cause(self, row: Row, item: Item) -> Entry:
        words, notes = self._asides.unmarked(item.text)
        text = _placed(tidy(words), self._places(row, of_symptom=False))
        key = f"{identity(self._within)}\n{identity(text)}"
        cause = self._chart.cause(text, self._table.place(row), key)
        cause.within = self._within
        for note in notes:
            cause.say("warning", note)
        if self._layout.stand_in and self._layout.causes[0].role is Role.REPAIR:
            cause.say("repair", item.text)
        return cause

    def _without_cause(self, row: Row, symptom: Entry) -> None:
        """More checks or remedies for the cause above; or a new symptom with nothing but those."""
        if self._causes and symptom is self._symptom:
            self._advise(row, symptom)
        elif self._causes and row[self._layout.causes[0].index] == "":
            self._table.remark(row, "the cause is blank, and was read as above")
            self._advise(row, symptom)
        else:
            self._table.remark(row, "no cause is given, so the symptom stands for it")
            self._causes = [(Item(symptom.text), self._cause(row, Item(symptom.text)))]
            self._advise(row, symptom)

    def _advise(self, row: Row, symptom: Entry) -> None:
        listed, causes = zip(*self._causes, strict=True)
        self._tests.take(row, causes)
        for cause in causes:
            self._chart.link(symptom, cause)
            if self._codes_of_causes:
                own = (self._above.own(row, column) for column in self._layout.codes)
                cause.codes |= dict.fromkeys(code for text in own for code in codes_in(text))
        for column in filter(self._is_beside_cause, self._layout.more):
            texts = paired(list(listed), self._above.own(row, column))
            for cause, text in zip(causes, texts, strict=True):
                cause.say("instructions", text, symptom.text)
        for index, key, text in self._advice.texts(row, listed):
            words, notes = self._asides.unmarked(text)
            causes[index].say(key, "\n".join([words, *notes]), symptom.text)
        for index, given in self._advice.numbers(row, listed):
            self._chart.figure(causes[index], given, self._table.place(row))
