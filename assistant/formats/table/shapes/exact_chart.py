"""A chart as nextcheck writes it, and as a person has edited it since."""

import re
from dataclasses import replace
from typing import Any, NamedTuple

from assistant.formats.source import Source
from assistant.formats.table import values
from assistant.formats.table.builders.cause_columns import Above
from assistant.formats.table.builders.symptoms import ChartNode
from assistant.formats.table.exact import fields
from assistant.formats.table.exact.builder import ExactChart, words_of
from assistant.formats.table.exact.cells import value_in, verbatim
from assistant.formats.table.exact.columns import OwnColumns
from assistant.formats.table.exact.fields import CAUSE, ID, NO_SYMPTOM, SYMPTOM, TOP, TREE, Field
from assistant.formats.table.exact.words import causes_in, symptom_in
from assistant.formats.table.grid import HEADER_WITHIN, Cell, Row, Sheet, plain
from assistant.formats.table.headings import Column, columns_of, headings_in
from assistant.formats.table.lists import Item, code_within, paired
from assistant.formats.table.margins import data_rows, drop_footers
from assistant.formats.table.printed import Asides
from assistant.formats.table.roles import Role
from assistant.formats.table.shape_interface import Fit, Shape, Understood, several_trees
from assistant.formats.table.table import STRUCK, Table, mention_ignored
from assistant.support.text import counted, letters_key, quoted, wording_key

_NAMING = ("label", ID)


class _Named(NamedTuple):
    label: Any
    name: str = ""  # Its id, if the row gives one.
    mark: str = ""  # Its number in a list.
    is_verbatim: bool = True


def _is_mark(row: Row) -> bool:
    return len(row.filled) <= 2 and letters_key(row.text) == letters_key(fields.MARK)


def _understood(table: Table) -> list[tuple[Field, Column]]:
    """Of several columns of words in one language, the one whose heading leaves the least doubt."""
    found = list(filter(None, map(fields.understood, table.columns)))
    by_doubt = sorted(found, key=lambda each: (each[1].doubt, each[1].role is Role.FAULT))
    best = dict(reversed(by_doubt))
    return [(f, column) for f, column in found if f.key != "label" or best[f] == column]


def _fit(table: Table) -> Fit:
    if not any(map(_is_mark, table.above)):
        return Fit.NONE
    worded = {field.owner for field, _ in _understood(table) if field.key == "label"}
    return Fit.CERTAIN if worded >= {SYMPTOM, CAUSE} else Fit.NONE


def _declared(source: Source, sheet: Sheet) -> Table | None:
    start = sheet.rows[:HEADER_WITHIN]
    mark = next((index for index, row in enumerate(start) if _is_mark(row)), len(start))
    for index, row in enumerate(start[mark + 1 :], mark + 1):
        width = max(len(each.cells) for each in sheet.rows)
        columns = columns_of(headings_in(row), width, source.options.columns)
        table = Table(source, sheet, row.number, columns, sheet.rows[index + 1 :], start[:index])
        if _fit(table):
            return table
    return None


def _read(tables: list[Table], others: list[Table]) -> Understood:
    if tables[1:]:
        raise several_trees(tables)
    table, chart = tables[0], ExactChart(tables[0].source)
    _read_preamble(table, chart)
    drop_footers(table)
    _Reader(table, chart).read()
    is_chart = chart.about.get("chart", True)
    raw = chart.finished()
    raw.data["chart"] = is_chart
    symptoms, causes = chart.size
    size = f"{counted(symptoms, 'symptom')} and {counted(causes, 'cause')}"
    return Understood(raw, tables, f"a symptom chart: {size}", is_exact=True)


def _read_preamble(table: Table, chart: ExactChart) -> None:
    """A title, the mark, and lines such as `Labour rate: 60`. They are read as one row."""
    mark = next(row for row in table.above if _is_mark(row))
    found: list[tuple[Field, Column]] = []
    cells: list[Cell] = []
    for row in table.above:
        if row is mark or row.text.startswith("```"):
            continue
        heading, *rest = re.split("[:：]", plain(row.filled[0]), maxsplit=1)
        given = [*filter(None, map(str.strip, rest)), *row.filled[1:]]
        if row.number < mark.number and not found:
            heading, given = fields.heading_of(Field(TREE, "label")), [row.text]
        meant = fields.understood(Column(len(cells), heading.strip()), over_header=True)
        if meant and len(given) == 1:
            found.append(meant)
            cells += given
        elif given or not meant:
            table.remark(row, f"{quoted(row.text)} stands over the header, and is not read")
    row = Row(mark.number, cells)
    lines = Table(table.source, table.sheet, None, [column for _, column in found], [row])
    (above := Above(chart.problems)).enter(lines)
    chart.about = OwnColumns(lines, TREE, found, above).values(row)
    chart.top = OwnColumns(lines, TOP, found, above).values(row)
    if any(field == Field(TOP, "label") for field, _ in found):
        chart.top.setdefault("label", None)
    lines.warn_of_remarks()


class _Reader:
    def __init__(self, table: Table, chart: ExactChart) -> None:
        self._table, self._chart = table, chart
        found = _understood(table)
        chart.above.enter(table)
        self._symptoms, self._causes, self._tree = (
            OwnColumns(table, owner, found, chart.above) for owner in (SYMPTOM, CAUSE, TREE)
        )
        self._asides = Asides(table, self._symptoms.columns("label")[0])
        numbering = [c for c in table.having(Role.NUMBER, Role.ID) if table.is_numbering(c)]
        used = [*self._symptoms.used, *self._causes.used, *self._tree.used, *numbering]
        mention_ignored(table, used)
        # A row that gives only the words of a thing with an id means that thing.
        self._ids: dict[tuple[OwnColumns, str], str] = {}
        self._symptom: ChartNode | None = None  # None where causes stand right under the top.
        self._last: list[ChartNode] = []

    def read(self) -> None:
        table = self._table
        header = table.header_row
        rows = [
            row
            for row in data_rows(table, (), self._chart.problems)
            if not header or row.filled != header.filled
        ]
        named = [
            (row, self._named(row, self._symptoms), self._named(row, self._causes)) for row in rows
        ]
        symptom_is_struck = False
        for row, symptoms, causes in named:
            if symptoms:
                symptom_is_struck = self._symptoms.is_struck(row)
                self._enter(row, symptoms[0])
            elif row is rows[0]:
                table.remark(row, "no symptom stands by it or above it, so it has none")
            if symptom_is_struck or self._causes.is_struck(row):
                table.remark(row, STRUCK)
                self._last = []
            else:
                self._row(row, causes)

    def _named(self, row: Row, columns: OwnColumns) -> list[_Named]:
        cells, ids = columns.cells(row, "label"), columns.cells(row, ID)
        name = value_in(ID, ids) if ids else ""
        text = cells.get("", "")
        if not cells:
            listed = [_Named(None, name)] if name else []
        elif len(cells) > 1 or not text or verbatim("label", text) is not None:
            listed = [_Named(value_in("label", cells), name)]
        elif columns is self._symptoms:
            listed = [_Named(symptom_in(text), name, is_verbatim=False)]
        else:
            listed = [
                _Named(item.text, "" if n else name, item.mark, is_verbatim=bool(name and not n))
                for n, item in enumerate(causes_in(text))
            ]
        listed = [each for each in listed if each.name or words_of(each.label).strip()]
        for each in listed:
            if each.name:
                self._ids.setdefault((columns, wording_key(words_of(each.label))), each.name)
        return listed

    def _node(self, row: Row, named: _Named, columns: OwnColumns) -> ChartNode:
        name = named.name or self._ids.get((columns, wording_key(words_of(named.label))), "")
        is_cause = columns is self._causes
        node = self._chart.named(named.label, name, self._table.place(row), is_cause=is_cause)
        node.is_verbatim |= named.is_verbatim
        return node

    def _enter(self, row: Row, named: _Named) -> None:
        is_none = not named.is_verbatim and named.label.lower() == NO_SYMPTOM
        symptom = None if is_none else self._node(row, named, self._symptoms)
        if symptom is not self._symptom:
            self._symptom, self._last = symptom, []
        if symptom and not named.is_verbatim and not self._symptoms.cells(row, "codes"):
            self._chart.take(symptom, {"codes": code_within(named.label)}, symptom.place)

    def _row(self, row: Row, listed: list[_Named]) -> None:
        table, chart, symptom = self._table, self._chart, self._symptom
        place = table.place(row)
        chart.about = self._tree.values(row) | chart.about
        of_symptom = self._symptoms.values(row, but=_NAMING)
        if symptom:
            chart.take(symptom, of_symptom, place)
            for warning in self._asides.warnings(row):
                symptom.say("warning", warning)
        elif of_symptom:
            table.remark(row, "it has no symptom, so what it says of one is left out")
        if listed:
            self._last = [
                self._node(row, self._unless_copied(row, n), self._causes) for n in listed
            ]
        elif not self._causes.values(row, but=_NAMING):
            return
        elif self._last:
            table.remark(row, "the cause is blank, and was read as above")
        else:
            table.remark(row, f"{quoted(row.text)} gives no cause, and is left out")
        for cause, own in zip(self._last, self._rows_for(row, listed), strict=False):
            chart.link(symptom or chart.no_symptom(cause), cause)
            given = self._causes.values(own, but=_NAMING)
            chart.take(cause, given, place, symptom.text if symptom else NO_SYMPTOM)

    def _unless_copied(self, row: Row, named: _Named) -> _Named:
        """No symptom lists a cause twice, so such a row was copied to make another."""
        siblings = self._symptom.causes if self._symptom and named.name else ()
        twin = next((cause for cause in siblings if cause.name == named.name), None)
        words = words_of(named.label)
        if not twin or not words.strip() or wording_key(words) == wording_key(twin.text):
            return named
        self._table.remark(row, f"the id {quoted(named.name)} is taken, so this is a new cause")
        self._ids.pop((self._causes, wording_key(words)), None)
        return named._replace(name="")

    def _rows_for(self, row: Row, listed: list[_Named]) -> list[Row]:
        """Where a cell lists several causes, a row for each with its part of the other cells."""
        if len(listed) < 2:
            return [row] * len(self._last)
        items = [Item(each.label, each.mark) for each in listed]
        parts = [
            paired(items, cell)
            if isinstance(cell, str) and not values.is_nothing(cell)
            else [cell] * len(items)
            for cell in row.cells
        ]
        return [replace(row, cells=list(cells)) for cells in zip(*parts, strict=True)]


SHAPE = Shape(_fit, _read, declared=_declared)
