"""A form as `form.html` draws it, and what comes back from one."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple
from urllib.parse import quote, unquote

from starlette.responses import Response

from assistant.actions.forms import TICK_SEPARATOR, Field, Form, Typed, part_fields
from assistant.actions.handing_over import ACKNOWLEDGE
from assistant.actions.parameters import TECHNICIAN, blank
from assistant.actions.questions import WAY_OUT
from assistant.assets.waiting import AssetRecord
from assistant.support.errors import NextcheckError
from assistant.support.language import tr
from assistant.views.assets import left_text
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import headed
from assistant.web.links import session_link
from assistant.web.rendering import page, status_of
from assistant.web.visit import Visit

_MOST_PARTS = 8
# These hold ids of a tree, whose spaces a browser would alter unless they were quoted.
_QUOTED = ("symptom", WAY_OUT)


class Folded(NamedTuple):
    """Fields that most people can pass over."""

    title: str
    fields: "Sequence[Field | Folded]"

    def is_filled(self, sent: Mapping[str, str]) -> bool:
        return any(
            each.is_filled(sent) if isinstance(each, Folded) else sent.get(each.name)
            for each in self.fields
        )


class Button(NamedTuple):
    """It sends its `name` and `value` with the rest."""

    words: str
    name: str = ""
    value: str = ""
    look: str = "primary"


class PageForm(NamedTuple):
    title: str
    buttons: Sequence[Button]
    fields: Sequence[Field | Folded] = ()
    lines: Sequence[Paragraph] = ()
    # The fields of an earlier form, to be sent again with the answer.
    carried: Sequence[tuple[str, str]] = ()
    # Words, and the address to which they lead.
    links: Sequence[tuple[str, str]] = ()

    @property
    def takes_file(self) -> bool:
        groups = (each.fields if isinstance(each, Folded) else [each] for each in self.fields)
        kinds = {each.kind for group in groups for each in group if isinstance(each, Field)}
        return not kinds.isdisjoint(("photo", "picture", "document"))


def on_a_page(form: Form, visit: Visit) -> PageForm:
    """A question that stands alone has a button for each answer."""
    if (asked := form.question) and len(form.fields) == 1:
        buttons = [
            Button(a.words, asked.name, as_sent(asked.name, a.value), a.tone) for a in asked.answers
        ]
        return PageForm(form.title, buttons, lines=form.lines)
    if not form.submit:
        return PageForm(form.title, [], lines=form.lines)
    fields = [each for field in form.fields for each in _drawn(field, visit)]
    return PageForm(form.title, [Button(form.submit)], fields, form.lines)


def as_sent(name: str, value: str) -> str:
    return quote(value) if name in _QUOTED else value


def _drawn(field: Field, visit: Visit) -> Sequence[Field | Folded]:
    if field.name == TECHNICIAN.name:
        return [name_field(visit)._replace(label=field.label)]
    match field.kind:
        case "question":
            choices = {answer.value: answer.words for answer in field.answers}
            return [field._replace(kind="choice", choices=choices, value=next(iter(choices)))]
        case "ticks":
            return [quoted(field)]
        case "parts":
            number, *rest = part_fields(1, field.value)
            return [number._replace(value_for=field.value_for), *rest, _another_part(2)]
        case _:
            return [field]


def quoted(field: Field) -> Field:
    """Several that are chosen are parted by spaces, which no quoted value has."""
    choices = {quote(value): words for value, words in field.choices.items()}
    chosen = " ".join(map(quote, field.value.split(TICK_SEPARATOR)))
    return field._replace(value=chosen, choices=choices)


def _another_part(row: int) -> Folded:
    more = [_another_part(row + 1)] if row < _MOST_PARTS else []
    return Folded(tr("Another part"), [*part_fields(row), *more])


def name_field(visit: Visit) -> Field:
    """Its hint is the name that is logged if it is left empty."""
    return blank(TECHNICIAN, visit.name)._replace(hint=visit.usual_name)


def typed_in(visit: Visit) -> Typed:
    ids = {name: map(unquote, visit.form.getlist(name)) for name in _QUOTED}
    return {**visit.form, **{name: TICK_SEPARATOR.join(each) for name, each in ids.items()}}


def carried_from(visit: Visit, *besides: str) -> list[tuple[str, str]]:
    """`once` stays as it was, so that an answer given twice is one request."""
    left_out = {"seen", *besides}
    return [(name, value) for name, value in visit.form.multi_items() if name not in left_out]


def form_page(
    visit: Visit, form: PageForm, error: NextcheckError | None = None, back: str = ""
) -> Response:
    """For one that belongs to no session."""
    problem, status = (error.plain, status_of(error)) if error else ("", 200)
    return page(visit, "plain_form.html", status=status, form=form, problem=problem, back=back)


def question_page(visit: Visit, form: Form, back: str = "") -> Response:
    """Its answer comes with all that was just sent. With no question, to agree is `sure`."""
    asking = on_a_page(form, visit)._replace(carried=carried_from(visit))
    if not form.question:
        asking = asking._replace(buttons=[Button(form.submit, "sure", "yes")])
    return form_page(visit, asking, back=back)


def acknowledgements(record: AssetRecord, then: str) -> list[tuple[str, str]]:
    """For each job that has left something, the words and address of the form that ends that."""
    return [
        (
            headed(tr("Acknowledge"), left_text(each)),
            session_link(each.row.session, ACKNOWLEDGE.name, then=then),
        )
        for each in record.left
    ]
