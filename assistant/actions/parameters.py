"""What an action takes: how a form asks for it, how a command does, and how each is read."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import count, takewhile
from typing import Any, ClassVar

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
from assistant.model.duration import in_minutes_if_bare
from assistant.search.rewording import mistyped
from assistant.session.amendments import find_step
from assistant.session.fields import Part, Timing, make_part, parse_part, typed_time
from assistant.session.steps import Step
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
        return typed_time(in_minutes_if_bare(typed.get(name, "")))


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
            number, quantity, off, on = (typed.get(name, "") for name in names)
            if (number + quantity + off + on).strip():
                with blamed_on(names[1] if number.strip() else names[0]):
                    parts.append(make_part(number, quantity=quantity, serial_off=off, serial_on=on))
        return parts

    def from_command(self, at: Situation, given: Sequence[str]) -> list[Part]:
        return list(map(parse_part, given))


class PhotoFile(Parameter):
    """The front end reads the file, and hands it over beside what was typed."""

    kind = "photo"

    def from_form(self, at: Situation, typed: Typed) -> None:
        return None

    def from_command(self, at: Situation, given: Any) -> None:
        return None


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
# Each front end keeps track of who is working, so this one never reaches an intent.
TECHNICIAN = Name("technician", marked("Your name"), value=lambda at: at.technician)


def blank(parameter: Parameter, value: str = "") -> Field:
    """Its field, for a form that comes before any session. Its words must need no situation."""
    assert isinstance(parameter.label, str) and isinstance(parameter.hint, str)
    return Field(parameter.name, tr(parameter.label), value, tr(parameter.hint), parameter.kind)
