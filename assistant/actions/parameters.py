"""What an action takes: how a form asks for it, how a command does, and how each is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from itertools import count, takewhile
from typing import Any, ClassVar

from assistant.actions.attaching import attached_file
from assistant.actions.forms import (
    Answer,
    Field,
    FieldError,
    Kind,
    Typed,
    blamed_on,
    part_fields,
    question,
    ticked,
)
from assistant.actions.situation import Rule, Situation, Words, said
from assistant.diagnosis.next_step import NextStep, StepKind
from assistant.model.duration import with_unit
from assistant.model.moments import typed_moment
from assistant.search.rewording import mistyped
from assistant.session.amendments import find_step
from assistant.session.fields import (
    Attachment,
    Part,
    Photo,
    Timing,
    parse_part,
    typed_cost,
    typed_quantity,
    typed_time,
)
from assistant.session.steps import Step
from assistant.support import clock
from assistant.support.errors import RefusedError
from assistant.support.language import marked, tr


@dataclass(frozen=True)
class Parameter:
    """A line of text. Each subclass is another kind of thing."""

    name: str
    # A form asks for it if it has a label.
    label: Words = ""
    hint: Words = ""
    # What the form begins with.
    value: Rule[str] | None = None
    # A command takes it if it has a usage, such as `--note TEXT`, `EVENT` or `[RESULT]`.
    usage: str = ""
    help: str = ""
    # The only words that a command takes for it.
    words: Sequence[str] = ()
    # Whether it may not be left out or empty.
    required: bool = False
    choices: Rule[Mapping[str, str]] | None = None
    answers: Rule[Sequence[Answer]] | None = None

    kind: ClassVar[Kind] = "text"
    # Whether a command takes it more than once.
    repeats: ClassVar[bool] = False
    # Whether a link to its form may give its value.
    may_be_given: ClassVar[bool] = False

    def fields(self, at: Situation) -> list[Field]:
        if not self.label:
            return []
        value = self.value(at) if self.value else ""
        field = Field(self.name, said(self.label, at), value, said(self.hint, at), self.kind)
        return [field._replace(choices=self.choices(at)) if self.choices else field]

    def from_form(self, at: Situation, typed: Typed) -> Any:
        if self.required and not typed.get(self.name, "").strip():
            raise FieldError(self.name, RefusedError(tr("This cannot be left empty.")))
        return typed.get(self.name, "")

    def from_command(self, at: Situation, given: Any) -> Any:
        """`given` is None if it was left out."""
        return given or ""


class LongText(Parameter):
    kind = "long"


class Name(Parameter):
    kind = "name"


class Choice(Parameter):
    kind = "choice"


class Question(Parameter):
    """A choice that takes one key or one tap. It is not asked if its answer is given already."""

    may_be_given = True

    def fields(self, at: Situation) -> list[Field]:
        if self.answers is None or self.name in at.given:
            return []
        return [question(self.name, self.answers(at), said(self.label, at))]


class Symptoms(Parameter):
    kind = "ticks"

    def from_form(self, at: Situation, typed: Typed) -> list[str]:
        return ticked(typed, self.name)


class Switch(Parameter):
    """A command's flag that takes no value."""

    def from_form(self, at: Situation, typed: Typed) -> bool:
        return bool(typed.get(self.name))

    def from_command(self, at: Situation, given: Any) -> bool:
        return bool(given)


class TypedReading(Parameter):
    """It stays as typed, since only its check's limits say how to read it."""

    def from_form(self, at: Situation, typed: Typed) -> str | None:
        return typed.get(self.name, "").strip() or None

    def from_command(self, at: Situation, given: str | None) -> str | None:
        return given


class Time(Parameter):
    def from_form(self, at: Situation, typed: Typed) -> Timing | None:
        is_given = self.required or typed.get(self.name, "").strip()
        return time_in(typed, self.name) if is_given else None

    def from_command(self, at: Situation, given: str | None) -> Timing | None:
        return None if given is None else typed_time(given)


def time_in(typed: Typed, name: str = "time") -> Timing:
    """In a form, a number with no unit is minutes."""
    with blamed_on(name):
        return typed_time(with_unit(typed.get(name, ""), "min"))


class Hours(Parameter):
    """A length of time that is not work. In a form, a number with no unit is hours."""

    def from_form(self, at: Situation, typed: Typed) -> float | None:
        with blamed_on(self.name):
            text = typed.get(self.name, "").strip()
            return typed_time(with_unit(text, "h")).hours if text else None

    def from_command(self, at: Situation, given: str | None) -> float | None:
        return None if given is None else typed_time(given).hours


class Moment(Parameter):
    def from_form(self, at: Situation, typed: Typed) -> datetime | None:
        return moment_in_form(typed, self.name)

    def from_command(self, at: Situation, given: str | None) -> datetime | None:
        return moment_in(given)


def moment_in_form(typed: Typed, name: str) -> datetime | None:
    with blamed_on(name):
        return moment_in(typed.get(name, "").strip() or None)


def moment_in(text: str | None) -> datetime | None:
    return None if text is None else typed_moment(text, clock.now())


class Parts(Parameter):
    """`choices` has the part that goes with each kind of repair, and `value` the kind at first."""

    kind = "parts"
    repeats = True

    def fields(self, at: Situation) -> list[Field]:
        return [
            field._replace(value=field.choices.get(field.value, ""), value_for=field.choices)
            for field in super().fields(at)
        ]

    def from_form(self, at: Situation, typed: Typed) -> list[Part]:
        rows = ([field.name for field in part_fields(row)] for row in count(1))
        parts = []
        for names in takewhile(lambda names: names[0] in typed, rows):
            number, quantity, off, on, cost = (typed.get(name, "") for name in names)
            if not (number + quantity + off + on + cost).strip():
                continue
            if not number.strip():
                raise FieldError(names[0], RefusedError(tr("A part needs a part number.")))
            with blamed_on(names[1]):
                amount = typed_quantity(quantity)
            with blamed_on(names[-1]):
                price = typed_cost(cost)
            parts.append(Part.of(number, amount, cost=price, serial_off=off, serial_on=on))
        return parts

    def from_command(self, at: Situation, given: Sequence[str]) -> list[Part]:
        return list(map(parse_part, given))


class PhotoFile(Parameter):
    """A page hands the file over beside what was typed. A command names it, and may name any."""

    kind: ClassVar[Kind] = "photo"

    def from_form(self, at: Situation, typed: Typed) -> Photo | Attachment | None:
        return None

    def from_command(self, at: Situation, given: str | None) -> Photo | Attachment | None:
        return None if given is None else attached_file(given)


class DocumentFile(PhotoFile):
    """Only the terminal's form has a path in it. A page's must never name a file of the server."""

    kind = "document"

    def from_form(self, at: Situation, typed: Typed) -> Photo | Attachment | None:
        with blamed_on(self.name):
            path = typed.get(self.name, "").strip() if at.reads_files else ""
            return attached_file(path) if path else None


class Subject(Parameter):
    """How a command names what the action is about. A screen has that in hand, or lists it."""

    step_kind: ClassVar[StepKind] = "check"

    def from_command(self, at: Situation, given: Any) -> NextStep | Step | None:
        return NextStep(self.step_kind, at.id_of(given) if given else given)


class RepairTarget(Subject):
    """It may be typed as it was when the fault was named."""

    step_kind = "repair"

    def from_command(self, at: Situation, given: Any) -> NextStep:
        found = {name: at.tree.label_of(name) for name in at.session.diagnosis.to_repair}
        name = at.id_of(given)
        if at.session.has_no_tree and not (at.tree.has(name) or mistyped(name, found)):
            raise RefusedError(tr("This job has no tree. Name the cause first, with add-cause."))
        return NextStep("repair", name if at.tree.has(name) else mistyped(name, found) or name)


class LoggedStep(Subject):
    def from_command(self, at: Situation, given: str | None) -> Step | None:
        return None if given is None else find_step(at.session, given)


TIME = Time(
    "time",
    marked("Time, minutes"),
    marked("such as 45, or 1 h 30 min"),
    usage="--time DURATION",
    help="The time it took, such as '25 min'.",
)
NOTE = Parameter("note", marked("Note"), usage="--note TEXT", help="A note for the log.")
WORK_ORDER = Parameter(
    "work_order",
    marked("Work order"),
    marked("optional"),
    lambda at: at.session.work_order,
    usage="--work-order NUMBER",
    help="The job's number.",
)
ASSET = Name(
    "asset",
    marked("Asset"),
    marked("tail or serial number (optional)"),
    usage="--asset NAME",
    help="The equipment: a tail or serial number.",
)
NEW_ASSET = Switch("new", usage="--new", help="The asset is new, however like a known one it is.")
COMPLAINT = Parameter(
    "complaint",
    marked("Complaint"),
    marked("in the operator's words"),
    usage="--complaint TEXT",
    help="What was reported, in the operator's words.",
)
FAILED_AT = Moment(
    "failed_at",
    marked("Went down"),
    marked("such as yesterday 14:00, or 2026-03-31"),
    usage="--at WHEN",
    help="When it failed, such as '2026-03-31 08:00' or 'yesterday 14:00'.",
)
DOWNTIME = Hours(
    "downtime_hours",
    marked("Down, hours"),
    marked("such as 3, or 2 days"),
    usage="--downtime DURATION",
    help="How long it was down, such as '3 h'.",
)
PARTS = Parts(
    "parts",
    marked("Part number"),
    usage="--part PART",
    help="A part used: NUMBER, or NUMBER,qty=0.5,cost=12,off=SERIAL,on=SERIAL.",
)
# Each front end keeps track of who is working, so this one never reaches an intent.
TECHNICIAN = Name("technician", marked("Your name"), value=lambda at: at.technician)


def blank(parameter: Parameter, value: str = "") -> Field:
    """Its field, for a form that comes before any session. Its words must need no situation."""
    assert isinstance(parameter.label, str) and isinstance(parameter.hint, str)
    return Field(parameter.name, tr(parameter.label), value, tr(parameter.hint), parameter.kind)
