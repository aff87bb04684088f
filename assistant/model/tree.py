"""The tree file, format 1, as pydantic models. Build a tree with `validation.build_tree`."""

import hashlib
import json
from functools import cached_property
from typing import Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, StrictBool, StrictInt, model_validator

from assistant.errors import NotFoundError, Problem
from assistant.model.fields import (
    Codes,
    FuzzyNumber,
    Hours,
    Probability,
    Rate,
    StrategyName,
    WordList,
    Words,
)
from assistant.model.graph import walk
from assistant.model.likelihood import (
    ASSUMED_PROBABILITY,
    Triangle,
    grade_triangle,
    rate_probability,
)
from assistant.model.text import localised, one_line

FORMAT = 1
ASSUMED_CHECK_HOURS = 1.0
LIKELIHOOD_KEYS = ("probability", "rate", "grade", "fuzzy", "vague")


class Table(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", defer_build=True)


class Vague(Table):
    """A triangular vague set: two triangles about one mode, each with its height."""

    outer: FuzzyNumber
    inner: FuzzyNumber
    truth: Probability
    possibility: Probability

    @model_validator(mode="after")
    def _nested(self) -> Self:
        if self.inner[1] != self.outer[1]:
            raise ValueError("inner and outer must have the same middle value")
        if self.inner[0] < self.outer[0] or self.inner[2] > self.outer[2]:
            raise ValueError("the inner triangle must lie within the outer one")
        if not 0 < self.truth <= self.possibility:
            raise ValueError("truth must be above 0 and at most possibility")
        return self


class Check(Table):
    """What gates and events share: a technician can look at either."""

    label: Words | None = None
    codes: Codes = ()
    check_time: Hours | None = None
    access: tuple[str, ...] = ()
    instructions: Words | None = None
    warning: Words | None = None
    tools: WordList = ()
    reference: Words | None = None
    estimated: tuple[str, ...] = ()


class Gate(Check):
    type: Literal["or", "and", "atleast", "not", "xor"]
    inputs: tuple[str, ...]
    min: StrictInt | None = None

    @property
    def threshold(self) -> int:
        """How many inputs must fail, for a gate without negation."""
        return self.min or (len(self.inputs) if self.type == "and" else 1)


class Event(Check):
    probability: Probability | None = None
    rate: Rate | None = None
    grade: Literal["A", "B", "C", "D", "E"] | None = None
    fuzzy: FuzzyNumber | None = None
    vague: Vague | None = None
    house: StrictBool | None = None
    repair: Words | None = None
    part: Words | None = None

    @property
    def likelihood_key(self) -> str | None:
        return next((key for key in LIKELIHOOD_KEYS if getattr(self, key) is not None), None)


class Access(Table):
    """Something to open or remove: paid for once, then free for every check behind it."""

    label: Words | None = None
    time: Hours
    estimated: tuple[str, ...] = ()


class Document(Table):
    """Exactly what a tree file may hold."""

    format: StrictInt = FORMAT
    label: Words | None = None
    description: Words | None = None
    source: Words | None = None
    top: str
    chart: StrictBool = False
    mission_time: Hours | None = None
    default_check_time: Hours | None = None
    strategy: StrategyName | None = None
    estimated: tuple[str, ...] = ()
    gates: dict[str, Gate] = Field(default_factory=dict)
    events: dict[str, Event] = Field(default_factory=dict)
    access: dict[str, Access] = Field(default_factory=dict)


class Tree(Document):
    """A valid fault tree, with the name that it was loaded by and what was said on reading it.

    `notes` say how the file was understood; `warnings`, what may be wrong or was left out.
    """

    name: str = ""
    notes: tuple[str, ...] = ()
    warnings: tuple[Problem, ...] = ()

    def document(self) -> dict[str, Any]:
        """The tree as the plain data of its TOML file."""
        about_the_file = {"name", "notes", "warnings"}
        data = self.model_dump(mode="json", exclude_defaults=True, exclude=about_the_file)
        return {"format": FORMAT, **data}

    @cached_property
    def content_hash(self) -> str:
        return hashlib.sha256(json.dumps(self.document()).encode()).hexdigest()

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Tree) and (self.name, self.content_hash) == (
            other.name,
            other.content_hash,
        )

    def __hash__(self) -> int:
        return hash(self.content_hash)

    def __repr__(self) -> str:
        return f"<Tree {self.name!r}: {len(self.gates)} gates, {len(self.events)} events>"

    __str__ = __repr__

    @cached_property
    def inputs(self) -> dict[str, tuple[str, ...]]:
        return {name: gate.inputs for name, gate in self.gates.items()}

    @cached_property
    def under_top(self) -> tuple[str, ...]:
        """The top and everything beneath it, each input before the gates that use it."""
        return tuple(walk(self.inputs, [self.top]))

    @cached_property
    def basic_events(self) -> tuple[str, ...]:
        """The events under the top that can fail, in file order."""
        used = set(self.under_top)
        return tuple(
            name for name, event in self.events.items() if name in used and event.house is None
        )

    @cached_property
    def used_gates(self) -> tuple[str, ...]:
        """The top and the gates under it, in file order."""
        used = set(self.under_top)
        return tuple(name for name in self.gates if name in used)

    @cached_property
    def tests(self) -> tuple[str, ...]:
        """The gates that a technician can measure."""
        return tuple(g for g in self.used_gates if g != self.top and self.gates[g].check_time)

    @cached_property
    def symptoms(self) -> tuple[str, ...]:
        """In a chart, the gates right under the top."""
        top = self.gates.get(self.top)
        if not self.chart or top is None or top.type != "or":
            return ()
        return tuple(name for name in dict.fromkeys(top.inputs) if name in self.gates)

    @cached_property
    def checks(self) -> dict[str, Check]:
        """Everything that a result can be recorded for."""
        events: dict[str, Check] = {name: self.events[name] for name in self.basic_events}
        return events | {name: self.gates[name] for name in self.used_gates}

    @cached_property
    def negating_gates(self) -> tuple[str, ...]:
        return tuple(g for g in self.used_gates if self.gates[g].type in ("not", "xor"))

    @cached_property
    def unquantified(self) -> tuple[str, ...]:
        """The events that have no likelihood."""
        return tuple(e for e in self.basic_events if not self.events[e].likelihood_key)

    @property
    def has_likelihoods(self) -> bool:
        return len(self.unquantified) < len(self.basic_events)

    @cached_property
    def has_check_times(self) -> bool:
        return any(check.check_time for check in self.checks.values())

    @property
    def in_chart_order(self) -> bool:
        """Whether the order in which a chart lists its causes is all there is to rank them by."""
        return self.chart and not self.has_likelihoods

    @property
    def timeless(self) -> bool:
        """Whether it is a chart that says nothing of time, so that no time is worth showing."""
        return self.chart and not (self.has_check_times or self.default_check_time)

    @cached_property
    def any_event_suffices(self) -> bool:
        gates = (self.gates[name] for name in self.used_gates)
        return not self.negating_gates and all(gate.threshold == 1 for gate in gates)

    @property
    def lists_causes(self) -> bool:
        """Whether it is a chart in which any one cause is enough, so that cut sets add nothing."""
        return self.chart and self.any_event_suffices

    @property
    def title(self) -> str:
        return one_line(localised(self.label or self.node(self.top).label) or self.name)

    def node(self, name: str) -> Gate | Event:
        return self.gates[name] if name in self.gates else self.events[name]

    def label_of(self, name: str) -> str:
        return one_line(localised(self.node(name).label) or name)

    def require_check(self, name: str) -> None:
        if name not in self.checks:
            unused = name in self.events or name in self.gates
            advice = "It is a house event, or not under the top gate." if unused else ""
            raise NotFoundError("check", name, () if unused else self.checks, advice)

    def triangle(self, name: str) -> Triangle:
        """An event's fuzzy probability. A crisp one is a triangle of no width."""
        event = self.events[name]
        if event.grade:
            return grade_triangle(event.grade)
        if event.fuzzy:
            return event.fuzzy
        if event.vague:
            return event.vague.inner
        if event.rate is not None:
            value = rate_probability(event.rate, self.mission_time or 0)
        elif event.house is not None:
            value = float(event.house)
        else:
            value = ASSUMED_PROBABILITY if event.probability is None else event.probability
        return value, value, value

    def probability(self, name: str) -> float:
        return self.triangle(name)[1]

    def check_hours(self, name: str) -> float:
        return self.node(name).check_time or self.default_check_time or ASSUMED_CHECK_HOURS

    def time_is_estimate(self, name: str) -> bool:
        node = self.node(name)
        return node.check_time is None or "check_time" in node.estimated

    def probability_is_estimate(self, name: str) -> bool:
        event = self.events[name]
        key = event.likelihood_key
        assumed = key is None and event.house is None
        return assumed or key in event.estimated or "probability" in event.estimated
