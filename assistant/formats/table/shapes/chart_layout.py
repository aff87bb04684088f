"""Whether a table is a troubleshooting chart, and which of its columns play which part."""

import re
from dataclasses import dataclass

from assistant.formats.table.columns import surest, unknown
from assistant.formats.table.grid import plain
from assistant.formats.table.headings import Column
from assistant.formats.table.roles import Role
from assistant.formats.table.table import Table
from assistant.formats.table.values import are_marks

_SYMPTOMS = (
    Role.SYMPTOM,
    Role.FAULT,
    Role.EFFECT,
    Role.MODE,
    Role.DESCRIPTION,
    Role.NAME,
    Role.LABEL,
)


@dataclass(frozen=True)
class Layout:
    """With no `symptom` column, titles are symptoms. `stand_in` causes are checks or remedies.

    A `detail` narrows the symptom beside it, as "Humming" does "Motor does not run".
    """

    symptom: Column | None
    detail: Column | None
    causes: list[Column]
    codes: list[Column]
    items: list[Column]
    more: list[Column]
    stand_in: bool

    @property
    def columns(self) -> list[Column]:
        symptoms = filter(None, [self.symptom, self.detail])
        return [*symptoms, *self.causes, *self.codes, *self.items, *self.more]


def fits(table: Table) -> bool:
    layout = layout_of(table)
    return layout is not None and layout.symptom is not None and not layout.stand_in


def may_fit(table: Table) -> bool:
    """A chart may lack symptoms or causes, unless a heading that is not known may be theirs."""
    if layout_of(table) is None:
        return False
    return not unknown(table) or any(column.given for column in table.columns)


def layout_of(table: Table) -> Layout | None:
    codes = [column for column in table.having(Role.CODES, Role.CODE) if table.is_filled(column)]
    codes = codes or [c for c in table.having(Role.ID) if c.sure and not is_numbering(table, c)]
    places = [c for c in table.having(Role.ITEM) if table.sample(c) and not is_numbering(table, c)]
    causes = table.having(Role.CAUSE, Role.CAUSES)
    causes = [c for c in causes if c.doubt == min(other.doubt for other in causes)]
    symptom = table.best(*_SYMPTOMS)
    more = [c for c in table.having(*_SYMPTOMS) if c != symptom and table.is_filled(c)]
    if not causes and symptom and symptom.role in (Role.SYMPTOM, Role.FAULT) and more:
        causes = [more.pop(0)]
        if causes[0].role is Role.SYMPTOM or causes[0].qualifier != symptom.qualifier:
            more, causes = [*causes, *more], []
    # On a chart's later page, every symptom may be blank for "as above".
    symptom = symptom or next(iter(codes or table.having(Role.SYMPTOM, Role.FAULT) or places), None)
    places = [column for column in places if column != symptom]
    if symptom and are_marks(table.sample(symptom)):
        return None
    detail = _detail_of(table, symptom) if symptom else None
    more = [column for column in more if column != detail]
    if causes:
        if symptom is None and not table.having(Role.REPAIR, Role.INSTRUCTIONS, Role.PROBABILITY):
            return None
        return Layout(symptom, detail, causes, codes, places, more, stand_in=False)
    is_coded = bool(table.having(Role.CODES, Role.CODE))
    if symptom is None or not (symptom.role in (Role.SYMPTOM, Role.FAULT) or is_coded):
        return None
    steps = surest(table, [Role.INSTRUCTIONS])[:1] or surest(table, [Role.REPAIR])[:1]
    return Layout(symptom, detail, steps, codes, places, more, stand_in=True) if steps else None


def _detail_of(table: Table, symptom: Column) -> Column | None:
    """The next column, if the symptom's heading spans it or a person named both as symptoms."""
    if symptom.index + 1 >= len(table.columns):
        return None
    column, header = table.columns[symptom.index + 1], table.header_row
    under_it = header and header.merged.get(column.index) == symptom.index and not column.heading
    named = column.given and symptom.given and column.role == symptom.role
    return column if (under_it or named) and not is_numbering(table, column) else None


def is_numbering(table: Table, column: Column) -> bool:
    return all(re.fullmatch(r"[\d.]+|[a-z]\.?", cell) for cell in table.sample(column))


def codes_follow_causes(table: Table, layout: Layout) -> bool:
    """Whether a symptom's rows have a code each, so that a code tells of a cause."""
    if not layout.codes or layout.symptom is None or layout.stand_in:
        return False
    if layout.codes[0].index <= layout.symptom.index:
        return False
    codes: dict[str, list[str]] = {}
    symptom = ""
    for row in table.rows:
        symptom = plain(row[layout.symptom.index]) or symptom
        if code := plain(row[layout.codes[0].index]):
            codes.setdefault(symptom, []).append(code)
    every = [code for listed in codes.values() for code in listed]
    return len(set(every)) == len(every) > 1.5 * len(codes)
