"""A table's columns of likelihoods and times: which they are, their units, and their scales."""

import math
import re
from collections.abc import Collection, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

from assistant.formats.table import values
from assistant.formats.table.grade_keys import RATING_OF, GradeKey
from assistant.formats.table.grid import Cell, Percentage, Row, plain
from assistant.formats.table.headings import Column, unit_in
from assistant.formats.table.roles import (
    CHANCE_ROLES,
    FIGURE_ROLES,
    INCIDENTAL_ROLES,
    MONEY_ROLES,
    PLANNING_ROLES,
    Role,
)
from assistant.formats.table.table import Table, surest
from assistant.formats.table.values import is_nothing
from assistant.model.duration import SECONDS_IN, exact_duration
from assistant.model.likelihood import GRADE_TRIANGLES, RATING_PROBABILITIES, grade_triangle
from assistant.model.numbers import normalised
from assistant.support.text import unaccented

_FIGURE = re.compile(
    r"(?:[^\W\d][^(]*\()?(\d{1,9}(?:[.,]\d+)?)"
    r"(?:\)|\s*[-–:=(]\s*[^\W\d].*| ?/ ?(?:5|10))?"
)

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

_ROLES = (*FIGURE_ROLES, Role.GRADE, Role.FUZZY, Role.VAGUE, Role.CHECKABLE)
_LIKELIHOODS = (
    Role.PROBABILITY,
    Role.RATE,
    Role.MTBF,
    Role.FUZZY,
    Role.VAGUE,
    Role.OCCURRENCE,
    Role.GRADE,
    Role.COUNT,
)


@dataclass(frozen=True)
class Scale:
    """A column of ratings from 1 to 10, or of words. Larger figures are weights, with a `total`."""

    total: float | None = None
    decimal_commas: bool = False

    @classmethod
    def of(
        cls, cells: Iterable[Cell], *, counted: bool = False, decimal_commas: bool = False
    ) -> "Scale | None":
        """None for a column of probabilities."""
        filled = [_certain(cell, decimal_commas) for cell in cells if not values.is_nothing(cell)]
        figures = []
        for cell in filled:
            with suppress(ValueError):  # Its own row says why.
                if (figure := _figure(cell, decimal_commas)) is not None:
                    figures.append(figure)
        if any(map(_is_chance, filled)):
            return None
        is_weight = counted or max(figures, default=0) > len(RATING_PROBABILITIES)
        return cls(sum(figures) if is_weight and any(figures) else None, decimal_commas)

    def probability(self, cell: Cell) -> float:
        """Raises ValueError. A rating of 0 is no proof that a thing cannot happen."""
        words = unaccented(values.text(cell)).strip(". ")
        if words.upper() in GRADE_TRIANGLES:
            return grade_triangle(words.upper())[1]
        figure = RATING_OF.get(words, _figure(cell, self.decimal_commas))
        if figure is None:
            raise ValueError(f"'{plain(cell)[:40]}' is not a rating such as 3, or 'low'")
        if self.total is not None:
            return max(figure, 0.1) / self.total * RATING_PROBABILITIES[-1]
        if figure < 1:
            return RATING_PROBABILITIES[0] / 10
        below, above = (
            RATING_PROBABILITIES[math.floor(figure) - 1],
            RATING_PROBABILITIES[math.ceil(figure) - 1],
        )
        return below * math.pow(above / below, figure % 1)


def _figure(cell: Cell, decimal_commas: bool) -> float | None:
    """The figure in `3`, `3/10`, `3 - Low` or `Low (3)`. Raises ValueError if it is ambiguous."""
    if isinstance(cell, float):
        return cell if cell >= 0 else None
    found = _FIGURE.fullmatch(plain(cell)[:100])
    return values.number(found[1], decimal_commas) if found else None


def _is_chance(cell: Cell) -> bool:
    """A fraction in any form; but 3/5 and 7/10 are ratings."""
    text = plain(cell)[:100]
    if isinstance(cell, Percentage) or "%" in text:
        return True
    if re.fullmatch(r"[2-9] ?/ ?(?:5|10)", text):
        return False
    with suppress(ValueError):
        return bool(0 < values.probability(cell, "").get("probability", 0) < 1)
    return False


def _certain(cell: Cell, decimal_commas: bool) -> Cell:
    with suppress(ValueError):
        return values.without_doubt(cell, decimal_commas)[0]
    return cell


class Units:
    """A figure's unit, where its heading does not give it: in a column beside it, or in a title.

    `columns` are the table's columns of units, and `rows` its titles and footnotes with one.
    """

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


class Figures:
    """A `rated` table, a chart or an FMEA, has one column of likelihoods. It may hold ratings."""

    def __init__(
        self, table: Table, taken: Collection[Column] = (), *, rated: bool = False
    ) -> None:
        self._table = table
        found = surest(table, (*_ROLES, Role.OCCURRENCE, Role.COUNT) if rated else _ROLES, taken)
        self.units = Units(table, found)
        self._commas = table.decimal_commas
        self._scales = {column: self._scale(column) for column in found if rated}
        self._keys: dict[Column, GradeKey] = {}
        believed = [column for column in found if self._is_believed(column, rated)]
        self._left_out = [column for column in believed if self._leave_out(column)]
        self.columns = [column for column in believed if column not in self._left_out]
        if rated:
            likelihoods = [column for column in self.columns if column.role in _LIKELIHOODS]
            likelihoods.sort(key=lambda c: (not c.given, not c.sure, _LIKELIHOODS.index(c.role)))
            self.columns = [column for column in self.columns if column not in likelihoods[1:]]
        for column in self.columns:
            self._mention(column)
            if column.role is Role.GRADE or self._scales.get(column):
                self._keys[column] = GradeKey(table, column)

    @property
    def used(self) -> list[Column]:
        """The columns that are read, or of which it has been said why they are not."""
        return [*self.columns, *self.units.columns, *self._left_out]

    def read(self, row: Row, column: Column, cell: Cell) -> dict[str, Any]:
        """Keys of a tree file, with `estimated` for a rough value. Raises ValueError."""
        try:
            return self._read(row, column, cell)
        except ValueError as error:
            if column.role not in INCIDENTAL_ROLES:
                raise
            self._table.remark(row, f"{error}; it is left out", column)
            return {}

    def limit(self, cell: Cell) -> float:
        """A reading's min or max, as it is shown: 80% is 80. Raises ValueError."""
        value = values.number(cell, self._commas)
        return float(f"{value * 100:.15g}") if values.is_percentage(cell) else value

    def _read(self, row: Row, column: Column, cell: Cell) -> dict[str, Any]:
        if values.is_nothing(cell):
            return {}
        if key := self._keys.get(column):
            cell = key.usual(cell)
        if scale := self._scales.get(column):
            cell, _ = values.without_doubt(cell, self._commas)
            return {"probability": scale.probability(cell), "estimated": ["probability"]}
        rough = False
        if column.role in FIGURE_ROLES:
            cell, rough = values.without_doubt(cell, self._commas)
        given = self._value(column.role, cell, self.units.of(row, column))
        return {**given, "estimated": list(given)} if rough else given

    def _value(self, role: Role, cell: Cell, unit: str) -> dict[str, Any]:
        key = role.key
        if role in CHANCE_ROLES:
            return {key: values.chance(cell, unit)}
        if role in MONEY_ROLES:
            return {key: values.money(cell, unit, self._commas)}
        match role:
            case Role.REPAIR_TIME:
                return {key: exact_duration(values.positive_hours(cell, unit, self._commas))}
            case Role.CHECKABLE:
                return {key: values.yes_or_no(cell)}
            case Role.PROBABILITY | Role.OCCURRENCE | Role.COUNT:
                return values.probability(cell, unit)
            case Role.RATE:
                return {key: values.rate(cell, unit, self._commas)}
            case Role.MTBF:
                mean = values.hours(cell, unit, self._commas)
                return {"rate": 1 / mean if mean else float("inf")}
            case Role.GRADE:
                return {key: values.text(cell).upper()}
            case Role.FUZZY:
                return {key: values.numbers(cell, 3, "low, mode, high")}
            case Role.VAGUE:
                return {key: _vague(cell)}
        return {key: exact_duration(values.hours(cell, unit, self._commas))}

    def _scale(self, column: Column) -> Scale | None:
        if column.role not in (Role.PROBABILITY, Role.OCCURRENCE, Role.COUNT):
            return None
        rows = self._table.rows
        if any(self.units.of(row, column) in ("%", "‰", "ppm", "percent") for row in rows[:50]):
            return None
        if re.search(r"10\^|e-|10-\d\d?\)?$", column.qualifier) and column.qualifier != "1-10":
            return None
        return Scale.of(
            (row[column.index] for row in rows),
            counted=column.role is Role.COUNT,
            decimal_commas=self._commas,
        )

    def _is_believed(self, column: Column, rated: bool) -> bool:
        """A heading that is only guessed at counts if every cell under it can be read."""
        if rated and column.role is Role.GRADE and column.loose:
            return False  # In a chart, this is nearly always severity.
        if column.sure:
            return True
        try:
            figures = [self._read(row, column, row[column.index]) for row in self._table.rows]
        except ValueError:
            return False
        return any(figures)

    def _leave_out(self, column: Column) -> bool:
        """Warn once of a column that the tree can do without, if none of it can be read.

        A heading that is spelt as a tree's key was meant for this, so its cells get their errors.
        """
        is_meant = column.given or column.heading == column.role.key
        if column.role not in (*PLANNING_ROLES, Role.CHECKABLE):
            return False
        if is_meant and column.role not in INCIDENTAL_ROLES:
            return False
        causes = []
        for row in self._table.rows:
            try:
                if self._read(row, column, row[column.index]):
                    return False
            except ValueError as error:
                causes.append(f"in row {row.number}, {error}")
        if causes:
            self._table.warn(f"{column.name} is ignored: {causes[0]}")
        return bool(causes)

    def _mention(self, column: Column) -> None:
        if column.role is Role.GRADE and column.loose:
            self._table.warn(
                f"{column.name} is taken as likelihood, from A (frequent) to E; if it is "
                "severity, rename it"
            )
        elif self._scales.get(column):
            self._table.note(f"the likelihoods are estimates from {column.name}")
        elif not column.sure:
            self._table.warn(f"{column.name} is taken as the {column.role}")


def _vague(cell: Cell) -> dict[str, Any]:
    a, inner_a, b, inner_c, c, truth, possibility = values.numbers(
        cell, 7, "a, a′, b, c′, c, truth, possibility"
    )
    inner = [inner_a, b, inner_c]
    return {"outer": [a, b, c], "inner": inner, "truth": truth, "possibility": possibility}
