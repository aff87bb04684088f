"""From a model's files to the data of a tree."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from functools import partial

from assistant.formats.open_psa import common_cause
from assistant.formats.open_psa.definitions import Definition, Definitions, Group, Scope
from assistant.formats.open_psa.elements import Element, ElementError, boolean
from assistant.formats.open_psa.expressions import DEFAULT_MISSION_HOURS, Evaluator
from assistant.formats.open_psa.formulas import Formulas, NodeData, condition_of
from assistant.formats.raw_tree import RawTree, choice_of, roots_among, settle_top
from assistant.formats.source import Source
from assistant.model import sizes
from assistant.model.duration import MAX_HOURS, exact_duration
from assistant.model.graph import walk
from assistant.model.structure import KeyPath
from assistant.support.errors import NotFoundError, Problem, TreeError

# An id that is no valid name travels in an attribute of this name.
ID_ATTRIBUTE = "nextcheck-id"


class _Reader:
    def __init__(self, source: Source) -> None:
        self._source = source
        self._contents = contents = Definitions(source)
        self._evaluator = Evaluator(
            contents.parameters, source.options.mission_hours, contents.warn
        )
        self._gates: dict[str, NodeData] = {}
        self._events: dict[str, NodeData] = {}
        self._places: dict[str, Element] = {}
        self._ids: dict[Definition, str] = {}
        self._formulas = Formulas(self._gates, self._events, self._places)
        # Each problem with the nodes that it spoils. One that names none spoils the whole model.
        self._problems: list[tuple[Problem, tuple[str, ...]]] = [(p, ()) for p in contents.problems]
        self._undeclared: list[str] = []
        self._declares_events = False
        self._raw_tree = RawTree(
            {"gates": self._gates, "events": self._events},
            self._locate,
            folded=self._formulas.folded,
        )

    def read(self) -> RawTree:
        for definition in self._contents.names.by_id.values():
            self._declare(definition)
        for group in self._contents.groups:
            with self._noted(*(self._ids[member] for member in group.members)):
                self._common_cause(group)
        for definition, name in self._ids.items():
            if definition.kind == "gate":
                with self._noted(name):
                    self._gate(name, definition)
        self._settle_top()
        self._substitute()
        self._raise_problems()
        self._describe()
        return self._raw_tree

    def _locate(self, path: KeyPath) -> str:
        element = self._places.get(path[1]) if len(path) > 1 else None
        return f"{element.place}, '{path[1]}'" if element else ""

    @contextmanager
    def _noted(self, *spoiled: str, naming: str = "") -> Iterator[None]:
        """Carry on after a problem, so that one report has them all."""
        try:
            yield
        except ElementError as error:
            place = error.problem.place + f", '{naming}'" * bool(naming)
            self._problems.append((Problem(place, error.problem.message), spoiled))

    def _fresh(self, name: str, element: Element) -> str:
        while name in self._places:
            name += "'"
        self._places[name] = element
        return name

    def _declare(self, definition: Definition) -> None:
        element, attributes = definition.element, definition.element.child("attributes")
        given = (
            a.attributes.get("value", "")
            for a in (attributes.children if attributes else ())
            if a.get("name") == ID_ATTRIBUTE
        )
        taken = self._contents.names.by_id
        name = next((n for n in given if n not in self._places and n not in taken), definition.id)
        self._ids[definition], self._places[name] = name, element
        label = (definition.twin or element).label
        node: NodeData = {"label": label} if label else {}
        if definition.kind == "gate" or definition.is_member:
            self._gates[name] = node | {"type": "or", "inputs": []}
            return
        self._events[name] = node
        self._declares_events |= definition.kind == "basic-event"
        with self._noted(name, naming=name):
            content = element.content
            if len(content) > 1:
                raise ElementError(element, f"'{name}' holds more than one value")
            if definition.kind == "house-event":
                node["house"] = boolean(content[0]) if content else False
            elif content:
                node |= self._evaluator.likelihood(content[0], definition.scope)

    def _gate(self, name: str, definition: Definition) -> None:
        content = definition.element.content
        if len(content) != 1:
            raise ElementError(definition.element, f"the gate '{name}' must hold one formula")
        self._formulas.add(name, content[0], partial(self._resolved, (name,), definition.scope))

    def _resolved(self, users: tuple[str, ...], scope: Scope, reference: Element) -> str:
        name, kind = reference.get("name"), reference.get("type") or reference.tag
        if definition := self._contents.names.find(name, scope):
            if kind not in ("event", definition.kind):
                said = f"'{name}' is a {definition.kind}, not a {kind}"
                self._problems.append((Problem(reference.place, said), users))
            return self._ids[definition]
        # The format lets a model leave all its basic events undeclared. If it declares some, a
        # missing one is a slip, and validation reports it.
        may_be_undeclared = kind in ("event", "basic-event") and not self._declares_events
        if may_be_undeclared and name not in self._places:
            self._events[name], self._places[name] = {}, reference
            self._undeclared.append(name)
        return name

    def _common_cause(self, group: Group) -> None:
        element, warn = group.element, self._contents.warn
        probability = partial(self._evaluator.probability, scope=group.scope)
        by_level = common_cause.chances(element, len(group.members), probability, warn)
        count = sum(math.comb(len(group.members), level) for level in by_level)
        if len(self._places) + count > sizes.MAX_NODES:
            raise self._source.error(element.place, sizes.TOO_MANY_NODES)
        for member in group.members:
            if member.twin and member.twin.content:
                warn(
                    member.twin, "a member's own probability gives way to its common-cause group's"
                )
        members = [self._ids[member] for member in group.members]
        labels = {m: self._gates[m]["label"] for m in members if "label" in self._gates[m]}
        for name, data, struck in common_cause.events(element, members, labels, by_level):
            self._events[name := self._fresh(name, element)] = data
            for gate in struck:
                inputs = self._gates[gate]["inputs"]
                inputs.insert(0 if len(struck) == 1 else len(inputs), name)

    def _settle_top(self) -> None:
        raw, asked = self._raw_tree, self._source.options.top
        if asked is None:
            # Gates whose formulas failed would only add false alarms about tops and inputs.
            self._raise_problems()
            written = {name for d, name in self._ids.items() if d.kind == "gate"}
            settle_top(raw, None, marked=written)
            return
        if not all(spoiled for _, spoiled in self._problems):
            self._raise_problems()
        top = _chosen_top(asked, str(self._source.path), self._ids, self._gates | self._events)
        raw.data["top"], raw.took_top = top, True

    def _substitute(self) -> None:
        """The top becomes: the top, and every substitution's condition."""
        conditions = []
        for element, scope in self._contents.substitutions:
            with self._noted():
                formula = condition_of(element)
                name = self._fresh(element.get("name") or "substitution", element)
                self._gates[name] = {"label": element.label} if element.label else {}
                self._gates[name] |= {"type": "or", "inputs": []}
                self._formulas.add(name, formula, partial(self._resolved, (), scope))
                conditions.append(name)
        if conditions and (top := self._raw_tree.data["top"]):
            name = self._fresh(f"{top} (with substitutions)", self._places[top])
            self._gates[name] = {"type": "and", "inputs": [top, *conditions]}
            self._raw_tree.data["top"] = name
            self._source.notes.append("each substitution is a condition on the top, as in SCRAM")

    def _raise_problems(self) -> None:
        if self._raw_tree.took_top:
            self._leave_out_broken_trees()
        if problems := list(dict.fromkeys(problem for problem, _ in self._problems)):
            raise TreeError(str(self._source.path), problems)

    def _leave_out_broken_trees(self) -> None:
        """In a whole plant's model, what is wrong with one tree does not hold up another."""
        inputs = {name: gate["inputs"] for name, gate in self._gates.items()}
        used = set(walk(inputs, [self._raw_tree.data["top"]]))
        outside = [p for p, spoiled in self._problems if spoiled and used.isdisjoint(spoiled)]
        self._problems = [(p, s) for p, s in self._problems if not s or used.intersection(s)]
        outside += [
            Problem(self._locate(("gates", name)), f"'{child}' is not defined")
            for name in inputs
            if name not in used
            for child in inputs[name]
            if child not in self._places
        ]
        if outside:
            for nodes in (self._gates, self._events):
                for name in nodes.keys() - used:
                    del nodes[name]
            place = outside[0].place + f" and {len(outside) - 1} more" * (len(outside) > 1)
            said = f"{outside[0].message}; it is not under the top, so it is left out"
            self._source.warn(place, said)

    def _describe(self) -> None:
        raw, source, hours = self._raw_tree, self._source, self._evaluator.mission_hours
        source.warnings += self._contents.warnings()
        if len(titles := self._contents.titles) == 1 and titles[0]:
            raw.data["label"] = titles[0]
        if hours is not None:
            raw.timed = True
            raw.data["mission_time"] = exact_duration(hours) if 0 < hours <= MAX_HOURS else "0 h"
            if self._evaluator.defaulted:
                raw.data["estimated"] = ["mission_time"]
                taken = f"the mission time is taken as {DEFAULT_MISSION_HOURS:g} h"
                source.warn("", f"{taken}; --mission-time changes it", taken)
        if self._undeclared:
            source.warn(
                "",
                f"no basic event is declared, so '{self._undeclared[0]}' and the rest "
                "have no probability; if another file holds them, name it too",
            )


def _chosen_top(
    asked: str, file: str, ids: Mapping[Definition, str], nodes: Mapping[str, NodeData]
) -> str:
    """`asked` is an id, a fault tree or component with one top, or the end of a gate's path."""
    if asked in nodes:
        return asked
    gates = {d: name for d, name in ids.items() if d.kind == "gate"}
    inside = [name for d, name in gates.items() if f".{asked}." in f".{d.scope.path}"]
    if inside:
        # A nested formula is a gate of its own, and uses gates on behalf of the one that holds it.
        within = dict.fromkeys(inside)
        within |= {name: None for name in nodes if name.rpartition("/")[0] in within}
        used = {name: nodes[name] for name in within if "inputs" in nodes[name]}
        found = [name for name in roots_among(used, used) if name in inside] or inside[:1]
        said = f"'{asked}' has {len(found)} top gates"
    else:
        paths = {name: f".{d.scope.path}{d.element.get('name')}" for d, name in gates.items()}
        found = [name for name, path in paths.items() if path.endswith(f".{asked}")]
        said = f"{len(found)} gates are called '{asked}'"
    if not found:
        raise NotFoundError("gate", asked, nodes)
    if len(found) > 1:
        raise TreeError(file, [choice_of(found, said)])
    return found[0]


def read(source: Source) -> RawTree:
    return _Reader(source).read()
