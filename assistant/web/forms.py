"""A page that asks something, as `form.html` draws it; and reading the fields that recur."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

from assistant.assets.waiting import AssetRecord
from assistant.session.fields import Timing, time_in_form
from assistant.support.language import tr
from assistant.views.assets import left_text
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import headed
from assistant.web.links import session_link
from assistant.web.visit import Visit


@dataclass(frozen=True)
class Field:
    """A browser may remember a `name`. A `choice` takes one of the `choices`; `ticks`, any.

    Two that take `half` a line stand side by side.
    """

    name: str
    label: str
    value: str = ""
    hint: str = ""
    kind: Literal["text", "name", "count", "long", "choice", "ticks", "photo"] = "text"
    choices: Mapping[str, str] = field(default_factory=dict)
    required: bool = False
    half: bool = False


@dataclass(frozen=True)
class Folded:
    """Fields that most people can pass over."""

    title: str
    fields: "Sequence[Field | Folded]"

    def is_filled(self, sent: Mapping[str, str]) -> bool:
        return any(
            each.is_filled(sent) if isinstance(each, Folded) else sent.get(each.name)
            for each in self.fields
        )


@dataclass(frozen=True)
class Button:
    """It sends its `name` and `value` with the rest."""

    words: str
    name: str = ""
    value: str = ""
    look: Literal["primary", "plain", "good", "bad"] = "primary"


@dataclass(frozen=True)
class Form:
    """`carried` are the fields of an earlier form, to be sent again with the answer.

    `links` lead elsewhere, each with its words.
    """

    title: str
    buttons: Sequence[Button]
    fields: Sequence[Field | Folded] = ()
    lines: Sequence[Paragraph] = ()
    carried: Sequence[tuple[str, str]] = ()
    links: Sequence[tuple[str, str]] = ()

    @property
    def takes_photo(self) -> bool:
        return any(isinstance(each, Field) and each.kind == "photo" for each in self.fields)


def carried_from(visit: Visit, *besides: str) -> list[tuple[str, str]]:
    """`once` stays as it was, so that an answer given twice is one request."""
    left_out = {"seen", *besides}
    return [(name, value) for name, value in visit.form.multi_items() if name not in left_out]


def acknowledgements(record: AssetRecord, then: str) -> list[tuple[str, str]]:
    """For each job that has left something, the words and address of the form that ends that."""
    return [
        (
            headed(tr("Acknowledge"), left_text(each)),
            session_link(each.row.session, "acknowledge", then=then),
        )
        for each in record.left
    ]


def name_field(visit: Visit) -> Field:
    """Its hint is the name that is logged if it is left empty."""
    usual = visit.usual_name
    return Field("technician", tr("Your name"), visit.name, usual, "name", required=not usual)


def time_field(hint: str = "") -> Field:
    return Field("time", tr("Time, minutes"), hint=hint or tr("such as 45, or 1 h 30 min"))


def optional_time(visit: Visit) -> Timing | None:
    return time_in_form(visit.typed("time")) if visit.typed("time").strip() else None
