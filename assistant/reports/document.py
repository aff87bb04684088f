"""What a report holds, apart from how it is shown: in a terminal, on a screen, or as a page."""

from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING

from assistant.views.columns import Column
from assistant.views.paragraph import Paragraph

if TYPE_CHECKING:
    from assistant.logbook.history import Filter
    from assistant.session.fields import Attachment, Photo


@dataclass(frozen=True)
class Bar:
    """A cell drawn as a bar, from 0 to 1."""

    share: float


class Amount(str):
    """A figure as it is shown, with its number for a workbook."""

    value: float
    unit: str

    def __new__(cls, text: str, value: float, unit: str = "") -> "Amount":
        amount = super().__new__(cls, text)
        amount.value, amount.unit = value, unit
        return amount


Row = Sequence[str | Bar]


@dataclass(frozen=True)
class Branch:
    """Where a task leads on some `condition`, and what there is to do there."""

    condition: str
    text: str
    lines: Sequence[Paragraph] = ()


@dataclass(frozen=True)
class NumberedStep:
    """A numbered step of a procedure."""

    number: int | str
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
class Enclosure:
    """A note's document, with the id of the entry that holds it."""

    entry: str
    caption: str
    attachment: "Attachment"

    @property
    def data_url(self) -> str:
        """Of no kind that a browser would show, so that it can only be saved."""
        return f"data:application/octet-stream;base64,{b64encode(self.attachment.data).decode()}"


@dataclass(frozen=True)
class Section:
    """A titled table with notes under it, or a picture."""

    title: str
    columns: Sequence[Column] = ()  # A narrow screen drops the last ones.
    rows: Sequence[Row] = ()
    notes: Sequence[str] = ()
    empty: str = ""  # What is said if there are no rows.
    headline: int | None = None  # A page sets the first line of this column in bold.
    svg: str = ""
    plot: Sequence[str] = ()  # The same picture, for a terminal.
    links: Sequence["Filter"] = ()  # For each row, the sessions behind it.
    # Only a page shows these four, in place of rows. A sheet is a caption and an SVG.
    sheets: Sequence[tuple[str, str]] = ()
    tasks: Sequence[NumberedStep] = ()
    photos: Sequence[Snapshot] = ()
    documents: Sequence[Enclosure] = ()
    printed_svg: str = ""  # It takes the place of an `svg` that needs the web pages' style sheet.


@dataclass(frozen=True)
class Document:
    title: str
    facts: Sequence[tuple[str, str]] = ()
    warnings: Sequence[str] = ()
    sections: Sequence[Section] = field(default_factory=list)
    signatures: Sequence[str] = ()
    appendices: Sequence[Section] = ()  # On paper they follow the signatures.
    reference: str = ""  # On paper it is at every page's foot.
    read_first: Sequence[Paragraph] = ()  # On a screen it stands before everything else.

    def only_facts(self) -> "Document":
        return replace(self, sections=(), warnings=())
