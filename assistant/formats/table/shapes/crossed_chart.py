"""A chart as a grid: symptoms along one side, causes along the other, and marks where they meet."""

import re

from assistant.formats.table.builders.symptoms import Chart, tidy
from assistant.formats.table.grid import Row, plain
from assistant.formats.table.headings import Column, meaning_of
from assistant.formats.table.lists import bare
from assistant.formats.table.margins import data_rows, drop_footers
from assistant.formats.table.marks import is_mark, shows
from assistant.formats.table.roles import CAUSE_ROLES, Role
from assistant.formats.table.shape_interface import Fit, Shape, Understood, in_tables
from assistant.formats.table.table import STRUCK, Table
from assistant.formats.table.values import is_nothing
from assistant.formats.table.wording import sounds_like_symptom
from assistant.support.text import counted, quoted, wording_key

_RINGS = frozenset("oO○◯〇◎")
_CULPRITS = (*CAUSE_ROLES, Role.ITEM, Role.PART)


def _sides(corner: Column) -> list[Role]:
    """What the corner names, as in "Faulty part / Trouble"."""
    halves = re.split(r"[/\\\n／]", corner.heading)
    roles = (meaning_of(re.sub(r"(?i)faulty|defective", "", half)).role for half in halves)
    return [Role.CAUSE if r in _CULPRITS else Role.SYMPTOM if r is Role.FAULT else r for r in roles]


def _fit(table: Table) -> Fit:
    corner, *others = table.columns
    if sorted(_sides(corner)) != [Role.CAUSE, Role.SYMPTOM] and not (
        corner.sure and corner.role is Role.SYMPTOM
    ):
        return Fit.NONE
    headed = [column for column in others if column.heading or table.is_filled(column)]
    if len(headed) < 2 or any(column.given or not column.heading for column in headed):
        return Fit.NONE
    cells = [text for column in headed for text in table.sample(column) if not is_nothing(text)]
    return Fit.GOOD if cells and all(t in _RINGS or is_mark(t) for t in cells) else Fit.NONE


def _rows_are_symptoms(table: Table) -> bool:
    """A backslash parts a corner as a line would. A slash is used either way."""
    corner, sides = table.columns[0], _sides(table.columns[0])
    if len(sides) == 1 or "\\" in corner.heading:
        return sides[0] is Role.SYMPTOM
    down, along = table.sample(corner), [column.heading for column in table.columns[1:]]
    told = [sum(map(sounds_like_symptom, texts)) / len(texts) for texts in (down, along)]
    return told[0] >= told[1]


def _read(tables: list[Table], others: list[Table]) -> Understood:
    chart = Chart(tables[0].source)
    for table in tables:
        drop_footers(table)
        chart.take_preamble(table, ())
        are_symptoms = _rows_are_symptoms(table)
        down, along = ("symptoms", "causes") if are_symptoms else ("causes", "symptoms")
        table.warn(f"the rows are taken as the {down}, and the columns as the {along}")
        for row in data_rows(table, (), chart.problems):
            _read_row(table, row, chart, are_symptoms)
    raw = chart.finished()
    symptoms, causes = chart.size
    size = f"{counted(symptoms, 'symptom')} and {counted(causes, 'cause')}"
    return Understood(raw, tables, f"a symptom chart{in_tables(tables)}: {size}")


def _read_row(table: Table, row: Row, chart: Chart, is_symptom: bool) -> None:
    own, place = tidy(bare(plain(row[0]))), table.place(row)
    marked = [c for c in table.columns[1:] if row[c.index] in _RINGS or shows(row[c.index])]
    if 0 in row.struck:
        table.remark(row, STRUCK)
    elif not (own and marked):
        table.remark(row, f"{quoted(row.text)} lacks a name or a mark, and is left out")
    else:
        for other in (tidy(column.heading) for column in marked):
            symptom, cause = (own, other) if is_symptom else (other, own)
            chart.link(
                chart.symptom(symptom, place), chart.cause(cause, place, wording_key(cause)), row
            )


SHAPE = Shape(_fit, _read)
