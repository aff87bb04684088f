"""What a report holds, apart from how it is shown: in a terminal, on a screen, or as a page."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from assistant.views.columns import Column
from assistant.views.paragraph import Paragraph

if TYPE_CHECKING:
    from assistant.logbook.history import Filter
    from assistant.session.fields import Photo


@dataclass(frozen=True)
class Bar:
    """A cell drawn as a bar, from 0 to 1."""

    share: float


Row = Sequence[str | Bar]


@dataclass(frozen=True)
class Branch:
    """Where a task leads on some `condition`, and what there is to do there."""

    condition: str
    text: str
    lines: Sequence[Paragraph] = ()


@dataclass(frozen=True)
class Task:
    """A numbered step of a procedure."""

    number: int
    title: str
    time: str
    lines: Sequence[Paragraph]
    branches: Sequence[Branch]


@dataclass(frozen=True)
class Snapshot:
    """A photo, with the id of the entry that holds it."""

    entry: str
    caption: str
    photo: "Photo"

    @property
    def data_url(self) -> str:
        return f"data:image/jpeg;base64,{b64encode(self.photo.data).decode()}"


@dataclass(frozen=True)
class Section:
    """A titled table with notes under it, or a picture.

    A narrow screen drops the last columns. A page sets the first line of the column `headline`
    in bold. `plot` is `svg` for a terminal. `links` has, for each row, the sessions behind it.
    Only a page shows `sheets`, each a caption and an SVG, and `tasks` or `photos`, which stand in
    for rows.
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
    sheets: Sequence[tuple[str, str]] = ()
    tasks: Sequence[Task] = ()
    photos: Sequence[Snapshot] = ()


@dataclass(frozen=True)
class Document:
    """On paper, `appendices` follow the signatures, and `reference` is at every page's foot.

    On a screen, `read_first` stands before everything else.
    """

    title: str
    facts: Sequence[tuple[str, str]] = ()
    warnings: Sequence[str] = ()
    sections: Sequence[Section] = field(default_factory=list)
    signatures: Sequence[str] = ()
    appendices: Sequence[Section] = ()
    reference: str = ""
    read_first: Sequence[Paragraph] = ()
