"""A chart whose file also gives ids, languages, an order, and the keys of its top."""

from collections.abc import Collection, Iterable
from typing import Any

from assistant.formats.source import Source
from assistant.formats.table.builders.symptoms import Chart, ChartNode, usual_top
from assistant.formats.table.exact.cells import LIST_KEYS
from assistant.formats.table.exact.fields import HAS_LABEL, ID, NO_SYMPTOM, ORDER, TEXT_KEYS
from assistant.model.tables import LIKELIHOOD_KEYS
from assistant.support.text import quoted, translations, wording_key

Values = dict[str, Any]

_AS_IN_ANY_CHART = (
    *("probability", "rate", "check_time", "miss", "false_alarm", "reading", "picture"),
    *("repair_time", "repair_success", "part_cost", "formerly"),
)


def words_of(label: Any) -> str:
    """What a thing is called, and so its id unless it has another."""
    return next(iter(translations(label)), "")


class ExactChart(Chart):
    """In `top` and in what a row says, None stands for a key that is left out on purpose."""

    def __init__(self, source: Source) -> None:
        super().__init__(source)
        self.top: Values = {}
        self._stated: dict[ChartNode, Values] = {}
        self._stand_ins: set[ChartNode] = set()

    def named(self, label: Any, name: str, place: str, *, is_cause: bool) -> ChartNode:
        """The thing with this id; or with none, the one with these words."""
        text = words_of(label) or name
        key = f"\n{name}" if name else wording_key(text)
        node = self._target(self.causes if is_cause else self.symptoms, key, text, place)
        node.name = name
        held = self._stated.setdefault(node, {}).setdefault("label", label)
        if wording_key(text) != wording_key(node.text):
            said = f"{quoted(text)} has the id of {quoted(node.text)} above, whose words are used"
            self._source.warn(place, f"{said}; if it is something else, empty its id")
        elif isinstance(label, dict) and held != label:
            self._source.warn(place, f"{quoted(text)} has other words above, and those are used")
        return node

    def no_symptom(self, cause: ChartNode) -> ChartNode:
        """It keeps the place of a cause that stands right under the top."""
        key = f"\0{id(cause)}"
        stand_in = self._target(self.symptoms, key, NO_SYMPTOM, cause.place)
        stand_in.name = key  # So that it takes nobody's id.
        self._stand_ins.add(stand_in)
        return stand_in

    def take(self, node: ChartNode, given: Values, place: str, symptom: str = "") -> None:
        """What one of its rows says of a symptom or a cause."""
        stated = self._stated[node]
        for key, value in given.items():
            if key in _AS_IN_ANY_CHART and value is not None:
                self.figure(node, {key: value}, place)
            elif key in LIST_KEYS:
                held = stated.setdefault(key, [])
                held += [item for item in value if item not in held]
            elif key in TEXT_KEYS and value and isinstance(value, str) and key not in stated:
                node.say(key, value, symptom)
            elif key in node.texts or stated.setdefault(key, value) != value:
                said = f"{quoted(node.text)} has another {key.replace('_', ' ')} above"
                self._source.warn(place, f"{said}, and that is used")
        node.codes = dict.fromkeys(stated.get("codes", ()))

    @property
    def size(self) -> tuple[int, int]:
        symptoms, causes = super().size
        return symptoms - sum(bool(each.causes) for each in self._stand_ins), causes

    def _rated(self) -> Collection[ChartNode]:
        settled = {*LIKELIHOOD_KEYS, "house"}
        return [c for c in self.causes.values() if settled.isdisjoint(self._stated[c])]

    def _data(self, node: ChartNode, name: str, ids: Collection[str]) -> Values:
        stated = self._stated.get(node, {})
        data = node.data() | {key: own for key, own in stated.items() if key not in node.figures}
        data["estimated"] = [*stated.get("estimated", ())]
        data["estimated"] += [key for key in node.estimated if key not in data["estimated"]]
        if not data.pop(HAS_LABEL, True) and data["label"] == name:
            del data["label"]
        for other in data.pop("not_while", ()):
            if other in ids:
                data.setdefault("not_while", []).append(other)
            else:
                said = f"{quoted(node.text)} does not wait for {quoted(other)}"
                self._source.warn(node.place, f"{said}, which is not in the chart")
        return {key: own for key, own in data.items() if own is not None and key != ID}

    def _logic(self, symptoms: list[ChartNode], ids: dict[ChartNode, str]) -> dict[str, Any]:
        known = {name for node, name in ids.items() if node not in self._stand_ins}
        name = self.top.get(ID) or usual_top(known)
        if name in known:
            raise self._source.error("", f"the top's id, {quoted(name)}, is also that of a row")
        known.add(name)
        top = ChartNode(name, "")
        self._stated[top] = {"label": self.about.get("label")} | self.top
        under_top = (each.causes if each in self._stand_ins else [each] for each in symptoms)
        top.causes = {node: None for nodes in under_top for node in nodes}
        ids = ids | {top: name}
        gates = {
            ids[gate]: self._data(gate, ids[gate], known)
            | {"type": "or", "inputs": [ids[node] for node in gate.causes]}
            for gate in (top, *symptoms)
            if gate not in self._stand_ins
        }
        events = {ids[c]: self._data(c, ids[c], known) for c in self.causes.values()}
        return {"top": name, "gates": _in_order(gates.items()), "events": _in_order(events.items())}


def _in_order(tables: Iterable[tuple[str, Values]]) -> dict[str, Values]:
    """By their numbers. One with no number follows the one before it."""
    numbered, number = [], 0.0
    for name, table in tables:
        number = table.pop(ORDER, number)
        numbered.append((number, name, table))
    return {name: table for _, name, table in sorted(numbered, key=lambda each: each[0])}
