"""A figure's unit, where its heading does not give it: in a column beside it, or in a title."""

import re
from collections.abc import Sequence

from assistant.formats.table.grid import Row, plain
from assistant.formats.table.header import unit_in
from assistant.formats.table.headings import Column
from assistant.formats.table.roles import CHANCE_ROLES, FIGURE_ROLES, MONEY_ROLES, Role
from assistant.formats.table.table import Table
from assistant.formats.table.values import is_nothing
from assistant.model.duration import SECONDS_IN
from assistant.model.numbers import normalised

_TIME = r"(?:minute[ns]?|minutos|mins?|hours?|hrs?|stunden|heures|horas|seconds?|h|分钟|小时)"
_TIMES_IN = (
    r"(?:times?|durations?|zeiten|temps|durées?|tiempos?|时间)"
    rf"\D{{0,12}}?(?:\bin |\ben |\(|单位:? ?)({_TIME})(?![a-z])"
)
_SCALE = r"(?:[x×] ?10\^?-\d+|10\^-\d+|1e-\d+)"
_PERIOD = r"(?:(?:million|1e6|10\^6|1000) ?)?(?:years?|yr|annum|months?|weeks?|days?|hours?|hr|h)"
# For each role: a pattern in a title, and the unit that it stands for if that is not its own text.
_IN_TITLES = {
    Role.PROBABILITY: (
        (r"(?<!\d)(?<!\d )%|per ?cent|prozent|pour ?cent|por ?ciento|百分", "%"),
        (rf"‰|\bppm\b|probab.{{0,20}}?({_SCALE})", ""),
    ),
    Role.RATE: (
        (r"pro jahr|par an\b|por año|每年|/年|annual|yearly|\bp\.a\.", "per year"),
        (rf"(?:{_SCALE} ?)?(?:\bper |/ ?){_PERIOD}\b|\b(?:in|as) (fit)\b|\((fit)\)|\bfpmh\b", ""),
    ),
    Role.CHECK_TIME: ((rf"(?<!mission )(?<!repair )(?<!任务|维修|修理|修复){_TIMES_IN}", ""),),
    Role.REPAIR_TIME: (
        (rf"mttr\D{{0,12}}?(?:\bin |\()({_TIME})(?![a-z])", ""),
        (
            r"(?<!mission )(?<!check )(?<!test )(?<!inspection )(?<!prüf)(?<!任务|检查|检测|测试)"
            + _TIMES_IN,
            "",
        ),
    ),
    Role.MTBF: ((rf"mt[bt]f\D{{0,12}}?(?:\bin |\()({_TIME}|years?|days?)(?![a-z])", ""),),
}
_PLURALS = {
    Role.PROBABILITY: "probabilities",
    Role.RATE: "rates",
    Role.CHECK_TIME: "times",
    Role.REPAIR_TIME: "repair times",
    Role.MTBF: "MTBFs",
}
_OWN_UNIT_ONLY = (*CHANCE_ROLES, *MONEY_ROLES)
_TIMES = (Role.CHECK_TIME, Role.REPAIR_TIME, Role.MTBF, Role.TREE_MISSION_TIME)


class Units:
    """`columns` are the table's columns of units, and `rows` its titles and footnotes with one."""

    def __init__(self, table: Table, figures: Sequence[Column]) -> None:
        self._table = table
        self._figures = [
            c for c in figures if c.role in FIGURE_ROLES and c.role not in _OWN_UNIT_ONLY
        ]
        self.columns = [
            column
            for column in table.having(Role.UNIT)
            if self._figures and any(map(_unit_of_cell, table.sample(column)))
        ]
        self.rows: list[Row] = []
        self._titled = {c: self._from_titles(c) for c in self._figures if not c.qualifier}

    def of(self, row: Row, column: Column) -> str:
        """Raises ValueError if the row and the heading disagree."""
        shared = ""
        for beside in self.columns:
            written = "" if is_nothing(row[beside.index]) else plain(row[beside.index])
            unit = _unit_of_cell(written) or normalised(written)
            owner = self._owner(row, beside, unit) if unit else None
            if owner == column:
                if column.qualifier and _same(column.qualifier) != _same(unit):
                    raise ValueError(
                        f"the heading gives the unit '{column.qualifier}', but {beside.name} "
                        f"gives '{written}'"
                    )
                return unit
            if owner and _serves_both(beside, owner, column):
                shared = unit
        return column.qualifier or shared or self._titled.get(column, "")

    def _owner(self, row: Row, beside: Column, unit: str) -> Column | None:
        """The nearest figure that could have this unit. A unit usually follows its figure."""
        return min(
            (column for column in self._figures if not is_nothing(row[column.index])),
            key=lambda c: (not _suits(unit, c.role), abs(beside.index - c.index - 0.25)),
            default=None,
        )

    def _from_titles(self, column: Column) -> str:
        table = self._table
        footnotes = [r for r in table.rows[-3:] if len(r.filled) == 1 and " " in r.text.strip()]
        texts: list[tuple[str, Row | None]] = [(row.text, row) for row in table.above]
        texts += [(table.sheet.title, None), *((row.text, row) for row in footnotes)]
        for text, row in texts:
            for pattern, unit in _IN_TITLES.get(column.role, ()):
                if found := re.search(pattern, normalised(text[:500])):
                    unit = unit or next(filter(None, found.groups()), found[0])
                    said_by = "the footnote" if row in footnotes else "the title"
                    joint = "" if unit.startswith(("per ", "/")) else "in "
                    table.note(f"the {_PLURALS[column.role]} are {joint}{unit}, as {said_by} says")
                    self.rows += [row] if row else []
                    return unit
        return ""


def _serves_both(beside: Column, owner: Column, other: Column) -> bool:
    """In "MTBF, MTTR, Unit", the unit is that of both times."""
    if owner.role not in _TIMES or other.role not in _TIMES:
        return False
    return owner.role is Role.REPAIR_TIME or (
        other.role is Role.REPAIR_TIME and other.index < beside.index
    )


def _unit_of_cell(text: str) -> str:
    words = re.sub(r"^(?:failures?|f|次) ?(?=/|per )", "", normalised(text[:60]))
    return unit_in(words)


def _same(unit: str) -> float | str:
    bare = re.sub(r"^(?:per |1?/)", "", unit).strip()
    return SECONDS_IN.get(bare, bare)


def _suits(unit: str, role: Role) -> bool:
    is_share = unit in ("%", "‰", "ppm", "per demand")
    if role is Role.PROBABILITY:
        return is_share or bool(re.fullmatch(_SCALE, unit))
    return not is_share if role is Role.RATE else unit.rstrip(".") in SECONDS_IN
