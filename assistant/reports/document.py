"""What a report holds, apart from how it is shown: in a terminal, on a screen, or as a page."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from assistant.views.columns import Column

if TYPE_CHECKING:
    from assistant.logbook.history import Filter


@dataclass(frozen=True)
class Bar:
    """A cell drawn as a bar, from 0 to 1."""

    share: float


Row = Sequence[str | Bar]


@dataclass(frozen=True)
class Section:
    """A titled table with notes under it, or a picture.

    A narrow screen drops the last columns. A page sets the first line of the column `headline`
    in bold. `plot` is `svg` for a terminal. `links` has, for each row, the sessions behind it.
    """

    title: str
    columns: Sequence[Column] = ()
    rows: Sequence[Row] = ()
    notes: Sequence[str] = ()
    empty: str = ""
    headline: int | None = None
    svg: str = ""
    plot: Sequence[str] = ()
    links: Sequence["Filter"] = ()


@dataclass(frozen=True)
class Document:
    title: str
    facts: Sequence[tuple[str, str]] = ()
    warnings: Sequence[str] = ()
    sections: Sequence[Section] = field(default_factory=list)
    signatures: Sequence[str] = ()
