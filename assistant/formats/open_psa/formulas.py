"""The format's nested formulas and connectives, as plain gates."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any

from assistant.formats.open_psa.elements import CONSTANTS, Element, ElementError, boolean
from assistant.model import sizes

REFERENCES = ("event", "gate", "basic-event", "house-event")

NodeData = dict[str, Any]


class Formulas:
    """Adds to `gates` and `events`. A nested formula of gate G becomes the gate G/1, G/2, …"""

    def __init__(
        self, gates: dict[str, NodeData], events: dict[str, NodeData], places: dict[str, Element]
    ) -> None:
        self._gates, self._events, self._places = gates, events, places
        self._owner, self._count = "", 0
        self._place: Element  # The one that is being turned into gates.
        self.folded: set[str] = set()

    def add(self, name: str, formula: Element, resolve: Callable[[Element], str]) -> None:
        self._owner, self._count = name, 0
        elements = [formula]
        for element in elements:
            elements += element.content if element.tag not in REFERENCES else ()
        if len(self._gates) + sum(bool(e.children) for e in elements) > sizes.MAX_NODES:
            raise ElementError(formula, sizes.TOO_MANY_NODES)
        names: dict[Element, str] = {}
        for element in reversed(elements):
            self._place = element
            if element.tag in REFERENCES:
                names[element] = resolve(element)
            elif element.tag in CONSTANTS:
                names[element] = self._constant(boolean(element))
            else:
                gate = self._connective(element, [names[child] for child in element.content])
                if element is formula:
                    self._gates[name] |= gate
                    return
                names[element] = self._gate(gate)
        self._gates[name] |= _logic("or", names[formula])

    def _connective(self, element: Element, inputs: list[str]) -> NodeData:
        tag = element.tag
        if len(inputs) != {"not": 1, "null": 1, "imply": 2, "ite": 3}.get(tag, len(inputs) or 1):
            raise ElementError(element, f"<{tag}> with {len(inputs)} arguments is not supported")
        match tag:
            case "and" | "or" | "xor":
                return _logic(tag, *inputs)
            case "null":
                return _logic("or", *inputs)
            case "not":
                return self._negation(inputs[0])
            case "nand" | "nor":
                return self._negation(self._gate(_logic(tag[1:], *inputs)))
            case "iff":
                # A chain of equivalences is an exclusive or, negated once for each link.
                odd = _logic("xor", *inputs)
                return odd if len(inputs) % 2 else self._negation(self._gate(odd))
            case "imply":
                return _logic("or", self._gate(self._negation(inputs[0])), inputs[1])
            case "ite":
                condition, then, otherwise = inputs
                unless = self._gate(self._negation(condition))
                ways = _logic("and", condition, then), _logic("and", unless, otherwise)
                return _logic("or", *map(self._gate, ways))
            case "atleast":
                return self._at_least(element.count("min"), inputs)
            case "cardinality":
                enough = self._at_least(element.count("min"), inputs)
                if (most := element.count("max")) >= len(inputs):
                    return enough
                few_enough = self._negation(self._gate(self._at_least(most + 1, inputs)))
                return _logic("and", self._gate(enough), self._gate(few_enough))
        raise ElementError(element, f"the gate <{tag}> is not supported")

    def _at_least(self, least: int, inputs: list[str]) -> NodeData:
        if not least:
            return _logic("or", self._constant(True))
        return {"type": "atleast", "min": least, "inputs": inputs}

    def _negation(self, name: str) -> NodeData:
        """A negated house event is just another constant, and leaves the tree fit for a session."""
        house = self._events.get(name, {}).get("house")
        if house is None:
            return _logic("not", name)
        self.folded.add(name)
        return _logic("or", self._constant(not house))

    def _gate(self, gate: NodeData) -> str:
        self._gates[name := self._fresh()] = gate
        return name

    def _constant(self, value: bool) -> str:
        self._events[name := self._fresh()] = {"house": value}
        return name

    def _fresh(self) -> str:
        while True:
            self._count += 1
            if (name := f"{self._owner}/{self._count}") not in self._places:
                self._places[name] = self._place
                return name


def _logic(kind: str, *inputs: str) -> NodeData:
    return {"type": kind, "inputs": list(inputs)}


def condition_of(substitution: Element) -> Element:
    """A delete term or a recovery rule, as the formula "if the hypothesis, then the target"."""
    if (source := substitution.child("source")) and source.children:
        raise ElementError(
            substitution,
            f"{substitution.title} is not supported: it takes events out of cut sets, which no "
            "logic can do, and it could change the answer",
        )
    hypothesis, target = substitution.child("hypothesis"), substitution.child("target")
    if not (hypothesis and target and len(hypothesis.content) == 1 and target.content):
        raise ElementError(substitution, f"{substitution.title} needs a hypothesis and a target")
    targets = target.content
    consequence = targets[0] if len(targets) == 1 else replace(target, tag="and", children=targets)
    return replace(substitution, tag="imply", children=[*hypothesis.content, consequence])
