"""What a row says of its gate or event, apart from its place in the tree."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from typing import Any

from assistant.formats.table import values
from assistant.formats.table.figure_columns import Figures
from assistant.formats.table.grid import Cell, Row, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.lists import codes_in
from assistant.formats.table.names import is_picture, names_in, no_picture
from assistant.formats.table.ranges import limits_in, why_unread
from assistant.formats.table.roles import INCIDENTAL_ROLES, TEXT_ROLES, Role
from assistant.formats.table.table import STRUCK, Table, is_prose, surest
from assistant.formats.table.values import detections_in

# The roles of a column that could say in words what a row is about, best first.
NAMING = (
    Role.LABEL,
    Role.NAME,
    Role.DESCRIPTION,
    Role.FAULT,
    Role.MODE,
    Role.SYMPTOM,
    Role.CAUSE,
    Role.ITEM,
)
READING = (Role.READING_UNIT, Role.READING_MIN, Role.READING_MAX)
_LISTS_OF_NAMES = (Role.ACCESS, Role.ESTIMATED, Role.TREE_ESTIMATED, Role.NOT_WHILE, Role.CONTAINS)
_OTHERS = (Role.CODES, Role.DETECTS, Role.LIMITS, Role.MIN, Role.TREE_STRATEGY, Role.TREE_CHART)
_NAMES = (Role.FORMERLY, Role.ALIASES, Role.PICTURE)
_DASHES = ("-", "—", "n/a", "N/A")


@dataclass
class Said:
    """A row's values by key, each with its column. A text is keyed by its language too."""

    values: list[tuple[str, Any, Column]] = field(default_factory=list)
    texts: dict[tuple[Role, str], tuple[str, Column]] = field(default_factory=dict)
    unreadable: list[tuple[str, Column]] = field(default_factory=list)


def type_columns(table: Table) -> list[Column]:
    """Beside a column of gates, a "Type" of "mechanical" and "electrical" is something else."""
    headed = [column for column in table.having(Role.TYPE) if table.is_filled(column)]
    # Without these columns, a "unit" or a "test" is just such a category.
    others = () if table.having(Role.DETECTS, Role.CONTAINS) else ("test", "unit")

    def has_kinds(column: Column) -> bool:
        kinds = map(values.kind, filter(values.is_kind, table.sample(column)))
        return any(kind.get("marked") not in others for kind in kinds)

    return [column for column in headed if column.given or has_kinds(column)] or headed


def has_logic(table: Table) -> bool:
    """Whether some cell names a gate, such as OR."""
    words = {word for column in table.having(Role.TYPE) for word in table.sample(column)}
    return any(map(values.is_logic, words))


def label_columns(table: Table, taken: Collection[Column]) -> list[Column]:
    """One for each language."""
    found: dict[str, Column] = {}
    candidates = (c for c in table.having(*NAMING) if c not in taken and table.is_filled(c))
    for column in sorted(candidates, key=lambda c: (c.doubt, NAMING.index(c.role))):
        found.setdefault(column.qualifier, column.taken_as(Role.LABEL))
    return list(found.values())


class Details:
    """`taken` are the columns that the shape reads itself."""

    def __init__(self, table: Table, taken: Collection[Column], *, labelled: bool = True) -> None:
        self.table = table
        self.figures = Figures(table, taken)
        self.columns = [
            *(label_columns(table, taken) if labelled else ()),
            *(column for column in type_columns(table) if column not in taken),
            *surest(table, (*TEXT_ROLES[1:], *READING, *_LISTS_OF_NAMES, *_OTHERS), taken),
            *surest(table, _NAMES, taken),
            *self.figures.columns,
        ]

    @property
    def used(self) -> list[Column]:
        return [*self.columns, *self.figures.used]

    @property
    def telling(self) -> list[Column]:
        """The columns that tell one row from another. A sum of repair times is no event."""
        return [
            column for column in self.columns if column.role not in (*INCIDENTAL_ROLES, *_NAMES)
        ]

    def has_values(self, row: Row) -> bool:
        """Whether the row holds more than prose."""
        return any(not values.is_nothing(row[c.index]) for c in self.telling if not is_prose(c))

    def in_row(self, row: Row, known: Mapping[str, str]) -> Said:
        said = Said()
        for column in self.columns:
            cell = row[column.index]
            if cell == "" or (values.is_nothing(cell) and self._is_blank(column, cell, known)):
                continue
            if column.index in row.struck:
                self.table.remark(row, STRUCK, column)
                continue
            try:
                if is_prose(column):
                    slot = column.role, column.qualifier
                    earlier = f"{said.texts[slot][0]}\n" if slot in said.texts else ""
                    said.texts[slot] = earlier + values.text(cell), column
                else:
                    given = self._values(row, column, cell, known)
                    said.values += ((key, value, column) for key, value in given.items())
            except ValueError as error:
                said.unreadable.append((str(error), column))
        return said

    def _is_blank(self, column: Column, cell: Cell, known: Mapping[str, str]) -> bool:
        """A dash or "n/a" is no warning, but a label or an id may be any word."""
        if is_prose(column):
            return column.role in (Role.WARNING, Role.TOOLS, Role.PART) and cell in _DASHES
        if column.role is Role.READING_UNIT:
            return cell != "nA"  # Nanoamperes.
        return cell not in known or column in self.figures.columns

    def _values(
        self, row: Row, column: Column, cell: Cell, known: Mapping[str, str]
    ) -> dict[str, Any]:
        key = column.role.key
        match column.role:
            case Role.TYPE:
                return values.kind(cell)
            case role if role in _LISTS_OF_NAMES:
                return {key: values.names(cell, known)}
            case Role.FORMERLY | Role.ALIASES:
                return {key: names_in(values.text(cell), commas=True)}
            case Role.PICTURE if is_picture(plain(cell)):
                return {key: plain(cell)}
            case Role.PICTURE:
                self.table.remark(row, no_picture(plain(cell)), column)
                return {}
            case Role.DETECTS:
                return {key: detections_in(cell, known)}
            case Role.LIMITS:
                text = values.text(cell)
                limits = limits_in(text, decimal_commas=self.table.decimal_commas)
                if limits is None:
                    self.table.remark(row, f"{why_unread(text)}, so it is left out", column)
                return {f"reading_{part}": own for part, own in (limits or {}).items()}
            case Role.READING_UNIT | Role.TREE_STRATEGY:
                return {key: values.text(cell)}
            case Role.READING_MIN | Role.READING_MAX:
                return {key: self.figures.limit(cell)}
            case Role.CODES:
                text = values.text(cell)
                codes = values.names(cell, {}, spaces=False) if '"' in text else codes_in(text)
                return {key: codes}
            case Role.MIN:
                least = values.number(cell)
                return {key: int(least) if least.is_integer() else least}
            case Role.TREE_CHART:
                return {key: values.yes_or_no(cell)}
        return self.figures.read(row, column, cell)
