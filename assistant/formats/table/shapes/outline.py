"""A fault tree as an outline: numbered 1, 1.1, 1.2; by a column of levels; or a column a level."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from assistant.formats.table import values
from assistant.formats.table.builders import by_id
from assistant.formats.table.builders.details import NAMING, Details, has_logic
from assistant.formats.table.builders.nodes import DraftNodes
from assistant.formats.table.grid import Row, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.margins import data_rows, drop_footers
from assistant.formats.table.roles import Role
from assistant.formats.table.shape_interface import Fit, Shape, Understood, several_trees
from assistant.formats.table.table import STRUCK, Table, mention_each_ignored
from assistant.support.errors import Problem
from assistant.support.text import name_key, one_line, quoted

_NUMBER = re.compile(
    r"([A-Z]?\d{1,4}(?:[.-]\d{1,4}){0,200}|[A-Z](?:\.\d{1,4}){1,200})\.?(?:\s+(.+))?", re.S
)
_TOP = re.compile(r"top(?: event| level)?|顶事件")
_OWN_GATE = re.compile(r"(.+?) ?[(\[（]([^()\[\]]{1,12})[)\]）]")
_LEVEL = re.compile(r"(?:[^\W\d]{1,7} ?|\.*)(\d{1,4})级?")


@dataclass(frozen=True)
class _Layout:
    kind: str
    columns: list[Column]


@dataclass(eq=False)
class _Line:
    """`depth` is a level, a column or the parts of a number. Its row may hold a deeper line too."""

    row: Row
    depth: int
    text: str
    number: tuple[str, ...] = ()
    owns_row: bool = True
    children: list["_Line"] = field(default_factory=list)


def _fit(table: Table) -> Fit:
    if not _layout(table):
        return Fit.NONE
    return Fit.CERTAIN if has_logic(table) else Fit.FAIR


def _layout(table: Table) -> _Layout | None:
    levels, naming = table.having(Role.LEVEL), table.best(*NAMING)
    if len(levels) > 1:
        before = table.columns[max(levels[0].index - 1, 0) : levels[0].index]
        top = [column for column in before if _TOP.fullmatch(name_key(column.heading))]
        return _Layout("by column", [*top, *levels])
    if levels and (naming or table.best(Role.ID, Role.CODE)) and _mostly(table, levels[0], _LEVEL):
        return _Layout("by level", levels)
    first_filled = next(filter(table.is_filled, table.columns), None)
    for column in table.having(Role.NUMBER, Role.ID, Role.CODE, Role.LEVEL, *NAMING, Role.UNKNOWN):
        if (column.is_known or column == first_filled) and _is_numbered(table, column):
            return _Layout("by number", [column])
    if (first := naming or next(iter(levels), None)) and first.sure:
        unheaded = []
        for column in table.columns[first.index + 1 :]:
            if column.heading or not table.is_filled(column):
                break
            unheaded.append(column)
        if unheaded and any(row[first.index] == "" for row in table.rows):
            return _Layout("by column", [first, *unheaded])
    return None


def _is_numbered(table: Table, column: Column) -> bool:
    """Figures such as 1, 1.5 and 2 do not count: in an outline, most numbers have a parent."""
    matches = filter(None, map(_NUMBER.fullmatch, table.sample(column)))
    numbers = [_parts(found[1]) for found in matches]
    distinct = set(numbers)
    nested = sum(number[:-1] in distinct for number in distinct)
    deeper = sum(len(number) > 1 for number in distinct)
    is_tidy = 2 * nested > deeper and 4 * len(distinct) >= 3 * len(numbers)
    return is_tidy and _mostly(table, column, _NUMBER)


def _mostly(table: Table, column: Column, pattern: re.Pattern[str]) -> bool:
    cells = table.sample(column)
    return sum(bool(pattern.fullmatch(cell)) for cell in cells) > 0.6 * len(cells)


def _parts(number: str) -> tuple[str, ...]:
    """1.0 is 1."""
    return tuple(re.split("[.-]", re.sub(r"(?:\.0+)+$", "", number)))


def _read(tables: list[Table], others: list[Table]) -> Understood:
    """One table is the outline. Any others may hold data for it."""
    with_logic = list(filter(has_logic, tables))
    main, *rivals = with_logic or tables
    layout, nodes = _layout(main), DraftNodes(main.source)
    assert layout, "it fits"
    drop_footers(main)
    _Reader(main, layout, nodes).read()
    beside = by_id.keyed([table for table in tables if table is not main] + others, nodes.known)
    if rivals and (with_logic or not beside):
        raise several_trees([main, *rivals])
    how = f"an outline {layout.kind}{by_id.join(beside, nodes)}"
    return Understood(nodes.finished(assume_or=True), [main, *beside], how)


class _Reader:
    def __init__(self, table: Table, layout: _Layout, nodes: DraftNodes) -> None:
        self._table, self._layout, self._nodes = table, layout, nodes
        ids = [c for c in table.having(Role.ID, Role.CODE) if c not in layout.columns and c.sure]
        self._id = next(filter(table.is_filled, ids), None)
        taken = [*layout.columns, *ids[:1]]
        self._details = Details(table, taken, labelled=layout.kind != "by column")
        self._labels = [column for column in self._details.columns if column.role is Role.LABEL]
        mention_each_ignored(table, [*taken, *self._details.used])
        self._sequels: dict[int, list[Row]] = {}
        self._leaves: dict[str, tuple[_Line, str]] = {}

    def _problem(self, row: Row, message: str) -> None:
        place = self._table.place(row, self._layout.columns[0])
        self._nodes.problems.append(Problem(place, message))

    def read(self) -> None:
        lines = list(self._lines())
        roots = self._nested_by_number(lines) if lines[:1] and lines[0].number else _nested(lines)
        names = {line: self._added(line) for line in lines}
        for line, name in names.items():
            self._nodes[name].children |= dict.fromkeys(names[child] for child in line.children)
        if len(roots) > 1 and not self._table.source.options.top:
            top = self._nodes[self._nodes.add(self._unused("TOP"), "")]
            top.values["type"] = "or"
            top.children |= dict.fromkeys(names[root] for root in roots)
            self._table.note(f"its {len(roots)} first levels are joined by OR under one top")
        self._nodes.take_preamble(self._details)

    def _lines(self) -> Iterator[_Line]:
        table, last = self._table, None
        path: dict[int, str] = {}
        for row in data_rows(table, self._details.figures.units.rows, self._nodes.problems):
            keys = [column.index for column in (*self._layout.columns, *self._labels)]
            if row.struck.intersection(keys):
                table.remark(row, STRUCK)
            elif any(row[column.index] != "" for column in self._layout.columns):
                by_column = self._layout.kind == "by column"
                lines = self._across(row, path) if by_column else self._marked(row)
                last = row if lines else last
                yield from lines
                if not lines and by_column and last:
                    self._sequels.setdefault(last.number, []).append(row)
            elif self._details.has_values(row):
                self._problem(row, "the row has values but no place in the outline")
            elif last:
                table.remark(row, "read as more of the row above, since it has no level")
                self._sequels.setdefault(last.number, []).append(row)
            else:
                table.remark(row, "the row has no level, and is ignored")

    def _across(self, row: Row, path: dict[int, str]) -> list[_Line]:
        """A row may hold several levels, and repeat those of the row above."""
        lines: list[_Line] = []
        for depth, column in enumerate(self._layout.columns):
            text = one_line(plain(row[column.index]))
            if text and (lines or path.get(depth) != text):
                for deeper in [level for level in path if level > depth]:
                    del path[deeper]
                path[depth] = text
                lines.append(_Line(row, depth, text, owns_row=False))
        for line in lines[-1:]:
            line.owns_row = True
        return lines

    def _marked(self, row: Row) -> list[_Line]:
        mark = plain(row[self._layout.columns[0].index])
        label = next(filter(None, (one_line(plain(row[c.index])) for c in self._labels)), "")
        if self._layout.kind == "by level" and (level := _LEVEL.fullmatch(mark)):
            return [_Line(row, int(level[1]), label)]
        if self._layout.kind == "by number" and (found := _NUMBER.fullmatch(mark)):
            number = _parts(found[1])
            return [_Line(row, len(number), one_line(found[2] or "") or label, number)]
        if len(row.filled) == 1:
            self._table.remark(row, f"{quoted(mark)} is no part of the outline, and is ignored")
        else:
            by_level = self._layout.kind == "by level"
            example = "a level such as 2" if by_level else "a number like 1.2"
            cause = getattr(row[self._layout.columns[0].index], "cause", "")
            self._problem(row, cause or f"{quoted(mark)} is not {example}")
        return []

    def _nested_by_number(self, lines: list[_Line]) -> list[_Line]:
        numbered: dict[tuple[str, ...], _Line] = {}
        for line in lines:
            if (first := numbered.setdefault(line.number, line)) is not line:
                self._problem(
                    line.row,
                    f"row {first.row.number} has the number {'.'.join(line.number)} too; a "
                    "spreadsheet turns 1.10 into 1.1 unless the cell is formatted as text",
                )
        shallowest = min(line.depth for line in lines)
        for line in lines:
            if parent := numbered.get(line.number[:-1]):
                parent.children.append(line)
            elif line.depth > shallowest:
                self._problem(line.row, f"no row has the number {'.'.join(line.number[:-1])}")
        return [line for line in lines if line.depth == shallowest]

    def _added(self, line: _Line) -> str:
        nodes, row = self._nodes, line.row
        given = plain(row[self._id.index]) if self._id and line.owns_row else ""
        if not given and (twin := self._twin(line)):
            self._table.remark(row, "a cause that is listed again is taken as the same event")
            return twin
        logic = self._take_gate_word(line)
        wanted = ".".join(line.number) or line.text or f"row {row.number}"
        name = nodes.add(given or self._unused(wanted), self._table.place(row))
        if not line.children and line.text:
            self._leaves.setdefault(name_key(line.text), (line, name))
        if line.owns_row:
            nodes.take(name, self._details, row)
            for sequel in self._sequels.get(row.number, ()):
                nodes.take(name, self._details, sequel, how="sequel")
        if logic and "type" not in nodes[name].values:
            nodes[name].values |= logic
        if line.text:
            nodes[name].texts.setdefault("label", {"": line.text})
        return name

    def _take_gate_word(self, line: _Line) -> dict[str, Any]:
        """The logic of a line such as "No power (AND)", which then loses the word."""
        found = _OWN_GATE.fullmatch(line.text[:300]) if line.children else None
        if not found or not values.is_logic(found[2]):
            return {}
        line.text = found[1]
        return values.kind(found[2])

    def _twin(self, line: _Line) -> str:
        """The id of an earlier leaf with the same words, unless this one has other values."""
        first, name = self._leaves.get(name_key(line.text), (None, ""))
        if first is None or line.children:
            return ""
        indices = [
            column.index for column in self._details.telling if column.role is not Role.LABEL
        ]
        return name if all(line.row[i] in ("", first.row[i]) for i in indices) else ""

    def _unused(self, name: str) -> str:
        return f"{name} ({len(self._nodes.known)})" if name in self._nodes else name


def _nested(lines: list[_Line]) -> list[_Line]:
    """Put each line under the nearest shallower one above it. Returns those with none."""
    roots: list[_Line] = []
    open_lines: list[_Line] = []
    for line in lines:
        while open_lines and open_lines[-1].depth >= line.depth:
            open_lines.pop()
        (open_lines[-1].children if open_lines else roots).append(line)
        open_lines.append(line)
    return roots


SHAPE = Shape(_fit, _read)
