"""A form as every screen draws it: in the reader's language, and with its first values in it."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from types import MappingProxyType
from typing import Literal, NamedTuple

from assistant.support.errors import NextcheckError
from assistant.support.language import tr
from assistant.views.paragraph import Paragraph, Tone

# What was typed or chosen, by the name of its field. Ticks are joined by TICK_SEPARATOR.
Typed = Mapping[str, str]
TICK_SEPARATOR = "\0"
NOTHING: Typed = MappingProxyType({})

Kind = Literal[
    "text",
    "long",  # Several lines, where the screen allows.
    "name",  # A browser may remember it.
    "short",  # Two may stand side by side.
    "count",
    "choice",  # One of `choices`.
    "list",  # The same, of too many to show at once.
    "ticks",  # Any of `choices`.
    "question",  # One of `answers`, by one key or one tap.
    "parts",  # As many rows of `part_fields` as are needed.
    "photo",
    "document",  # Any file. The terminal takes its path.
    "picture",  # A file to add; or the name of one that is there, to keep or not.
]


class Answer(NamedTuple):
    key: str
    value: str
    words: str
    tone: Tone = "plain"


class Field(NamedTuple):
    name: str
    label: str
    value: str = ""
    hint: str = ""
    kind: Kind = "text"
    # The words for each value.
    choices: Mapping[str, str] = NOTHING
    answers: Sequence[Answer] = ()
    # What it holds when another field is turned to one of these choices, unless it was typed over.
    value_for: Mapping[str, str] = NOTHING
    # What the text so far would mean.
    preview: Callable[[str], Paragraph] | None = None
    # Texts that may be taken as they are.
    suggested: Sequence[str] = ()
    # The heading under which it is folded away, if most people can pass over it.
    group: str = ""


class Form(NamedTuple):
    title: str
    fields: Sequence[Field] = ()
    lines: Sequence[Paragraph] = ()
    # The words that send it. Without any, it can only be read.
    submit: str = ""
    # The words that leave it unsent, where going back would not be plain enough.
    decline: str = ""

    @property
    def question(self) -> Field | None:
        return next((field for field in self.fields if field.kind == "question"), None)


def question(name: str, answers: Sequence[Answer], label: str = "") -> Field:
    return Field(name, label, kind="question", answers=answers)


def ticked(typed: Typed, name: str) -> list[str]:
    return list(filter(None, typed.get(name, "").split(TICK_SEPARATOR)))


def part_fields(row: int, number: str = "") -> list[Field]:
    """Rows count from 1."""
    return [
        Field(f"number{row}", tr("Part number"), number, tr("if one was used")),
        Field(f"quantity{row}", tr("Quantity"), hint="1", kind="count"),
        Field(f"off{row}", tr("Serial off"), kind="short"),
        Field(f"on{row}", tr("Serial on"), kind="short"),
        Field(f"cost{row}", tr("Cost of each"), kind="count"),
    ]


class FieldError(NextcheckError):
    """The cursor goes to the field of this `name`."""

    def __init__(self, name: str, error: NextcheckError) -> None:
        super().__init__(error.plain)
        self.name = name


@contextmanager
def blamed_on(name: str) -> Iterator[None]:
    try:
        yield
    except NextcheckError as error:
        raise FieldError(name, error) from None
