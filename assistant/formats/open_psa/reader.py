"""From a model's files to the data of a tree."""

from collections.abc import Iterator
from contextlib import contextmanager

from assistant.errors import Problem, TreeError
from assistant.formats.draft import Draft
from assistant.formats.open_psa.elements import Element, ElementError, Parser
from assistant.formats.open_psa.expressions import DEFAULT_MISSION_HOURS, Evaluator, boolean
from assistant.formats.open_psa.formulas import Formulas, Table
from assistant.formats.open_psa.names import Definition, Names, Scope
from assistant.formats.source import Source
from assistant.formats.tops import settle_top
from assistant.model.duration import MAX_HOURS, exact_duration
from assistant.model.structure import KeyPath

# An id that is no valid name travels in an attribute of this name.
ID_ATTRIBUTE = "nextcheck-id"

_EVENTS = ("define-gate", "define-basic-event", "define-house-event")
_EVENT_TREE_LAYER = (
    "define-event-tree",
    "define-initiating-event",
    "define-initiating-event-group",
    "define-consequence",
    "define-consequence-group",
    "define-rule",
)
_MOST_CONTAINERS = 100


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._names, self._parameters = Names(), Names()
        self._evaluator = Evaluator(self._parameters, source.options.mission_hours)
        self._gates: dict[str, Table] = {}
        self._events: dict[str, Table] = {}
        self._places: dict[str, Element] = {}
        self._ids: dict[Definition, str] = {}
        self._groups: list[tuple[Element, Scope, list[Definition]]] = []
        self._titles: list[str] = []
        self._undeclared: list[str] = []
        self._declares_events = False
        self._draft = Draft({"gates": self._gates, "events": self._events}, self._locate)

    def read(self) -> Draft:
        for root in Parser(self._source).roots():
            if root.tag not in ("opsa-mef", "open-psa"):
                raise self._source.error(
                    root.place, f"this is not an Open-PSA model: it starts with <{root.tag}>"
                )
            self._collect(root, Scope())
        self._declare()
        for group in self._groups:
            with self._noted():
                self._common_cause(*group)
        formulas = Formulas(self._gates, self._events, self._places)
        for definition, name in self._ids.items():
            if definition.element.tag == "define-gate":
                with self._noted():
                    self._gate(formulas, definition, name)
        self._finish()
        return self._draft

    def _locate(self, path: KeyPath) -> str:
        element = self._places.get(path[1]) if len(path) > 1 else None
        return f"{element.place}, '{path[1]}'" if element else ""

    @contextmanager
    def _noted(self) -> Iterator[None]:
        """Carry on after a problem, so that one report has them all."""
        try:
            yield
        except ElementError as error:
            self._draft.problems.append(Problem(error.place, str(error)))

    def _warn(self, element: Element, message: str) -> None:
        self._source.warnings.append(Problem(element.place, message))

    def _collect(self, container: Element, scope: Scope, depth: int = 0) -> None:
        for element in container.content:
            with self._noted():
                if element.tag in _EVENTS:
                    self._names.define(element, scope)
                elif element.tag == "define-parameter":
                    self._parameters.define(element, scope)
                    if element.get("unit") in ("years", "years-1", "fit"):
                        self._warn(
                            element,
                            f"'{element.get('name')}' is in {element.get('unit')}. Units are "
                            "not converted, and the mission time is in hours",
                        )
                elif element.tag == "define-CCF-group":
                    members = element.child("members")
                    inner = Scope(scope.path, scope.within(element).private)
                    self._groups.append(
                        (
                            element,
                            scope,
                            [
                                self._names.define(m, inner)
                                for m in (members.children if members else ())
                            ],
                        )
                    )
                elif element.tag in ("define-fault-tree", "define-component", "model-data"):
                    if depth > _MOST_CONTAINERS:
                        raise ElementError(
                            element,
                            f"components are nested more than {_MOST_CONTAINERS} deep, which "
                            "is the limit",
                        )
                    self._titles += [_label(element).get("label", "")] * (
                        element.tag == "define-fault-tree"
                    )
                    self._collect(
                        element,
                        scope if element.tag == "model-data" else scope.within(element),
                        depth + 1,
                    )
                elif element.tag in _EVENT_TREE_LAYER:
                    self._warn(
                        element,
                        f"<{element.tag}> is not read: event trees do not change a fault "
                        "tree's results",
                    )
                else:
                    name = f" '{element.get('name')}'" * bool(element.get("name"))
                    raise ElementError(
                        element,
                        f"<{element.tag}>{name} is not supported, and could change the answer",
                    )

    def _declare(self) -> None:
        for definition in self._names.by_id.values():
            element, attributes = definition.element, definition.element.child("attributes")
            given = (
                a.attributes.get("value", "")
                for a in (attributes.children if attributes else ())
                if a.get("name") == ID_ATTRIBUTE
            )
            name = next(
                (n for n in given if n not in self._places and n not in self._names.by_id),
                definition.id,
            )
            self._ids[definition], self._places[name] = name, element
            if element.tag not in _EVENTS[1:]:
                # A member of a common-cause group becomes a gate too.
                self._gates[name] = _label(element) | {"type": "or", "inputs": []}
                continue
            self._events[name] = event = _label(element)
            self._declares_events |= element.tag == "define-basic-event"
            with self._noted():
                content = element.content
                if len(content) > 1:
                    raise ElementError(element, f"'{name}' holds more than one value")
                if element.tag == "define-house-event":
                    event["house"] = boolean(content[0]) if content else False
                elif content:
                    event |= self._evaluator.likelihood(content[0], definition.scope)

    def _gate(self, formulas: Formulas, definition: Definition, name: str) -> None:
        content = definition.element.content
        if len(content) != 1:
            raise ElementError(definition.element, f"the gate '{name}' must hold one formula")
        formulas.add(
            name, content[0], lambda reference: self._resolved(reference, definition.scope)
        )

    def _resolved(self, reference: Element, scope: Scope) -> str:
        name, kind = reference.get("name"), reference.get("type") or reference.tag
        if definition := self._names.find(name, scope):
            if kind not in ("event", actual := definition.element.tag.removeprefix("define-")):
                self._draft.problems.append(
                    Problem(reference.place, f"'{name}' is a {actual}, not a {kind}")
                )
            return self._ids[definition]
        # The format lets a model leave all its basic events undeclared. If it declares some, a
        # missing one is a slip, and validation reports it.
        if (
            kind in ("event", "basic-event")
            and not self._declares_events
            and name not in self._places
        ):
            self._events[name], self._places[name] = {}, reference
            self._undeclared.append(name)
        return name

    def _common_cause(self, group: Element, scope: Scope, members: list[Definition]) -> None:
        """Each member fails alone with (1 − β)·Q, and all fail together with β·Q."""
        title = group.get("name")
        if group.get("model") != "beta-factor":
            raise ElementError(
                group,
                f"the common-cause model '{group.get('model')}' of '{title}' is not "
                "supported; only beta-factor is",
            )
        factors = [e for e in (group.child("factors") or group).children if e.tag == "factor"]
        parts = [part.content for part in (group.child("distribution"), *factors) if part]
        if len(members) < 2 or len(factors) != 1 or [len(part) for part in parts] != [1, 1]:
            raise ElementError(
                group, f"'{title}' needs two or more members, a distribution and one factor"
            )
        total, beta = (self._evaluator.value(part[0], scope) for part in parts)
        if not (0 <= total <= 1 and 0 <= beta <= 1):
            raise ElementError(
                group, f"the distribution and the factor of '{title}' must be from 0 to 1"
            )

        def event(name: str, probability: float) -> str:
            while name in self._places:
                name += "'"
            self._events[name], self._places[name] = {"probability": probability}, group
            return name

        together = event(f"{title} (common cause)", beta * total)
        for name in map(self._ids.__getitem__, members):
            self._gates[name]["inputs"] = [event(f"{name} (alone)", (1 - beta) * total), together]

    def _finish(self) -> None:
        draft, source, hours = self._draft, self._source, self._evaluator.mission_hours
        if draft.problems:
            # Gates whose formulas failed would only add false alarms about tops and inputs.
            raise TreeError(str(source.path), list(dict.fromkeys(draft.problems)))
        written = [name for d, name in self._ids.items() if d.element.tag == "define-gate"]
        settle_top(draft, source.options.top, marked=set(written))
        if len(self._titles) == 1 and self._titles[0]:
            draft.data["label"] = self._titles[0]
        if hours is not None:
            draft.timed, draft.data["mission_time"] = (
                True,
                exact_duration(hours) if 0 < hours <= MAX_HOURS else "0 h",
            )
            if self._evaluator.defaulted:
                draft.data["estimated"] = ["mission_time"]
                taken = f"the mission time is taken as {DEFAULT_MISSION_HOURS:g} h"
                source.warnings.append(Problem("", f"{taken}; --mission-time changes it", taken))
        if self._undeclared:
            source.warnings.append(
                Problem(
                    "",
                    f"no basic event is declared, so '{self._undeclared[0]}' and the rest "
                    "have no probability; if another file holds them, name it too",
                )
            )


def _label(element: Element) -> Table:
    label = element.child("label")
    return {"label": " ".join(label.text.split())} if label and label.text.strip() else {}


def read(source: Source) -> Draft:
    return _Reader(source).read()
