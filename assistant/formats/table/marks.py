"""The cells of a fault-by-test matrix: marks, words, fractions and percentages."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from functools import lru_cache

from assistant.formats.table import values
from assistant.formats.table.grid import Cell, plain
from assistant.formats.table.headings import Column
from assistant.formats.table.table import Table
from assistant.support.text import quoted, some

_TICKS = frozenset("✓✔√☑✅")
_CROSSES = frozenset("x×✗✘✕✖❌")
_SHOWS = {
    **values.ANSWERS,
    **dict.fromkeys((*_TICKS, *_CROSSES, *"•●■*+", "fail", "fails"), True),
    **dict.fromkeys(("pass", "ok", "□", "☐"), False),
}
_HIGHEST_RATING = 10
_SETTLE = "write % in the cells or the heading, or use fractions throughout"


def _word(cell: Cell) -> str:
    return plain(cell)[:20].lower().removesuffix("\ufe0f")


def is_mark(cell: Cell) -> bool:
    """Whether it says just yes or no, in any way."""
    return _word(cell) in _SHOWS


def shows(cell: Cell) -> bool:
    """Whether it says yes."""
    return _SHOWS.get(_word(cell), False)


# A large matrix holds only a few different cells. A Percentage equals its float, hence `typed`.
@lru_cache(maxsize=1024, typed=True)
def bare_figure(cell: Cell) -> float | None:
    """A number from 0 to 100 that does not say whether it is a percentage."""
    with suppress(ValueError):
        if not values.is_percentage(cell) and 0 <= (figure := values.number(cell)) <= 100:
            return figure
    return None


@lru_cache(maxsize=1024, typed=True)
def is_mark_or_chance(cell: Cell) -> bool:
    """Whether a matrix could hold it."""
    with suppress(ValueError):
        return is_mark(cell) or bare_figure(cell) is not None or values.chance(cell, "") >= 0
    return False


class Marks:
    """What the cells of a table's tests mean, which only all of them together can tell.

    Whatever has to be guessed is said as it is made.
    """

    def __init__(self, table: Table, cells: Mapping[Column, Sequence[Cell]]) -> None:
        every = [cell for column in cells.values() for cell in column]
        words = set(map(_word, set(every)))
        self._no = _CROSSES if words & _TICKS else frozenset()
        idle = (own for own in cells.values() if {_word(c) for c in own} - _CROSSES == {""})
        if self._no and any(set(own) != {""} for own in idle):
            # A blank says no already, and a test that had only crosses would show nothing.
            self._no = frozenset()
            table.warn("ticks and crosses are both taken to mean that the test shows the fault")
        elif words & self._no:
            table.warn("a tick is taken to mean that the test shows the fault, and a cross not")
        figures = {c: [f for f in map(bare_figure, own) if f] for c, own in cells.items()}
        largest = {column: max(own) for column, own in figures.items() if own}
        has_percentages = any(
            values.is_percentage(c) for c in every if bare_figure(c) is None and c
        )
        is_plain = has_percentages or max(largest.values(), default=0) > _HIGHEST_RATING
        self._has_odd_row = _has_odd_row(cells)
        is_plain = is_plain and not self._has_odd_row
        guessed = [c for c in largest if largest[c] > 1 and is_plain and "%" not in c.heading]
        self._in_percent = {*guessed, *(column for column in cells if "%" in column.heading)}
        if guessed:
            table.note("the figures under the tests are taken as percentages")
        if low := [c for c in guessed if min(figures[c]) <= 1]:
            table.warn(f"1 is taken as 1%, not as certain, in {_named(low)}; {_SETTLE}")
        if self._in_percent and (rest := [c for c in largest if c not in self._in_percent]):
            table.warn(f"1 is taken as certain, not as 1%, in {_named(rest)}; {_SETTLE}")

    def chance(self, column: Column, cell: Cell) -> float:
        """That the test shows the fault. Raises ValueError."""
        figure = bare_figure(cell)
        if figure is not None and column in self._in_percent:
            return values.chance(figure, "%")
        if figure is not None and figure > 1 and self._has_odd_row:
            raise ValueError(
                f"{figure:g} stands among marks or fractions; if it is a percentage, write "
                f"{figure:g}%, and if the row holds times, call it 'Test time (min)'"
            )
        if figure is not None and figure > 1:
            raise ValueError(f"{figure:g} may be a rating or a percentage; {_SETTLE}")
        if is_mark(cell):
            return float(_SHOWS[_word(cell)] and _word(cell) not in self._no)
        if not is_mark_or_chance(cell):
            raise ValueError(
                f"{quoted(values.text(cell))} is not a mark such as x, yes or no, a fraction, or "
                "a percentage up to 100"
            )
        return values.chance(cell, "")


def _has_odd_row(cells: Mapping[Column, Sequence[Cell]]) -> bool:
    """One row of large figures over rows of 1 and 0 holds something else, such as times."""
    rows = [[bare_figure(cell) or 0 for cell in row] for row in zip(*cells.values(), strict=True)]
    largest = [max(row) for row in rows]
    return sum(figure > 1 for figure in largest) == 1 and any(0 < f <= 1 for f in largest)


def _named(columns: Sequence[Column]) -> str:
    return some(column.name for column in columns)
