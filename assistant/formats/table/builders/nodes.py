"""Gates and events, gathered from the rows of one table or several into the data of a tree."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from assistant.formats.raw_tree import RawTree, settle_top
from assistant.formats.source import Source
from assistant.formats.table.builders.cause_columns import drop_costs_without_a_rate, drop_key
from assistant.formats.table.builders.details import READING, Details
from assistant.formats.table.grid import Row
from assistant.formats.table.headings import Column
from assistant.formats.table.margins import about_tree
from assistant.formats.table.roles import INCIDENTAL_ROLES
from assistant.model import sizes
from assistant.model.structure import KINDS, KeyPath
from assistant.model.tables import SECTIONS, keys_of
from assistant.support.errors import Problem
from assistant.support.text import counted, id_key, quoted, some

# The types of row that stand apart from the logic, and the section of a tree file for each.
APART = {"access": "access", "test": "tests", "unit": "units"}

_CALLED = KINDS | {"access": "an access"}
_KEYS = {section: set(keys_of(model)) for section, model in SECTIONS.items()}
# For each section, the keys that only other sections have. A `min` with no vote stays an error.
_FOREIGN = {name: set().union(*_KEYS.values()) - own - {"min"} for name, own in _KEYS.items()}
_GATHERED = ("estimated", "access", "codes", "not_while", "contains", "formerly", "aliases")
# A table may give these on every row, without the rows agreeing.
_MAY_DIFFER = (*INCIDENTAL_ROLES, "labour_rate", "verify_time", "picture")


@dataclass
class Node:
    """`places` say where each key was given. `children` are the rows that name it as parent."""

    place: str
    values: dict[str, Any] = field(default_factory=dict)
    texts: dict[str, dict[str, str]] = field(default_factory=dict)
    places: dict[str, str] = field(default_factory=dict)
    inputs: list[str] = field(default_factory=list)
    children: dict[str, None] = field(default_factory=dict)
    unreadable: bool = False

    def place_of(self, key: str) -> str:
        if key == "reading":
            key = next((part for part in reversed(READING) if part in self.places), key)
        return self.places.get({"time": "check_time", "min": "type"}.get(key, key), self.place)

    def data(self) -> dict[str, Any]:
        table = {key: _worded(versions) for key, versions in self.texts.items()} | self.values
        reading = {key.removeprefix("reading_"): table.pop(key) for key in READING if key in table}
        return table | ({"reading": reading} if reading else {})


class DraftNodes:
    """`known` maps the `id_key` of each id to the id as it was first written."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._tree = Node("")
        self._nodes: dict[str, Node] = {}
        self.known: dict[str, str] = {}
        self.problems: list[Problem] = []

    def __getitem__(self, name: str) -> Node:
        return self._nodes[name]

    def __contains__(self, name: str) -> bool:
        return id_key(name) in self.known

    def add(self, typed: str, place: str) -> str:
        name = self.known.setdefault(id_key(typed), typed)
        if name not in self._nodes:
            if len(self._nodes) >= sizes.MAX_NODES:
                raise self._source.error("", sizes.TOO_MANY_NODES)
            self._nodes[name] = Node(place)
        return name

    def undefined(self) -> dict[str, str]:
        """The inputs that have no row, each with the place that first names it."""
        return {
            child: node.place_of("inputs")
            for node in reversed(self._nodes.values())
            for child in reversed(node.inputs)
            if child not in self
        }

    def take(
        self,
        name: str,
        details: Details,
        row: Row,
        *,
        how: str = "first",
        known: Mapping[str, str] | None = None,
    ) -> None:
        """Give a node what a row says.

        Where the node has another value already, that is an error in a `first` table. A row that
        is a `sequel` adds to a text. The row of a `second` table gives way, with a warning.
        `known` has the ids that a cell may name, if some of them have no node yet.
        """
        table, said = details.table, details.in_row(row, known or self.known)

        def differs(node: Node, key: str, column: Column) -> None:
            message = f"'{name}' has another {key} in {node.places[key]}"
            if how == "second" or key in _MAY_DIFFER:
                self._source.warn(table.place(row, column), f"{message}, which is used")
            else:
                self.problems.append(Problem(table.place(row, column), message))

        for cause, column in said.unreadable:
            self.problems.append(Problem(table.place(row, column), cause))
            self._nodes[name].unreadable = True
        for key, value, column in said.values:
            node = self._tree if column.role.is_of_tree else self._nodes[name]
            node.places.setdefault(key, table.place(row, column))
            if key in _GATHERED:
                node.values[key] = list(dict.fromkeys([*node.values.get(key, ()), *value]))
            elif key == "detects":
                held = node.values.setdefault(key, {})
                if any(held.setdefault(event, d) != d for event, d in value.items()):
                    differs(node, key, column)
            elif node.values.setdefault(key, value) != value:
                differs(node, key, column)
        for (role, language), (text, column) in said.texts.items():
            node = self._tree if role.is_of_tree else self._nodes[name]
            key = role.key
            node.places.setdefault(key, table.place(row, column))
            versions = node.texts.setdefault(key, {})
            if versions.setdefault(language, text) == text:
                continue
            if how == "sequel":
                versions[language] += (" " if key == "label" else "\n") + text
            else:
                differs(node, key, column)

    def take_preamble(self, details: Details) -> None:
        about = about_tree(details.table, details.figures.units.rows, self.problems)
        if "label" in about:
            self._tree.texts.setdefault("label", {"": about["label"]})
        time = about.get("mission_time")
        if time and self._tree.values.setdefault("mission_time", time) != time:
            place = self._tree.place_of("mission_time")
            self.problems.append(Problem(place, "another mission time stands over the header"))

    def finished(self, *, assume_or: bool = False) -> RawTree:
        data: dict[str, Any] = {section: {} for section in SECTIONS} | self._tree.data()
        tops = [name for name, node in self._nodes.items() if node.values.get("marked") == "top"]
        assumed = []
        for name, node in self._nodes.items():
            inputs = self._inputs(name, node)
            is_apart = node.values.get("marked") in APART
            if "type" not in node.values and len(inputs) > 1 and not (node.unreadable or is_apart):
                if assume_or:
                    assumed.append(name)
                else:
                    cause = f"'{name}' has inputs, but no gate type such as or, and"
                    self.problems.append(Problem(node.place_of("type"), cause))
            section, table = self._section_and_table(name, node, inputs)
            for key in [key for key in table if key in _FOREIGN[section]]:
                drop_key(table, key)
                said = f"'{name}' is {_CALLED[section]}, so its {key} is ignored"
                self._source.warn(node.place_of(key), said)
            data[section][name] = table
        if assumed:
            gates = f"{counted(len(assumed), 'gate')} with no type"
            self._source.warn("", f"OR was assumed for {gates}: {some(map(quoted, assumed), 3)}")
        self._require_mission_time(data)
        raw = RawTree(data, self._locate, self.problems)
        drop_costs_without_a_rate(raw, self._source)
        settle_top(raw, self._source.options.top, tops)
        return raw

    def _locate(self, path: KeyPath) -> str:
        if len(path) < 2:
            return self._tree.place_of("".join(path))
        return self._nodes.get(path[1], self._tree).place_of("".join(path[2:3]))

    def _inputs(self, name: str, node: Node) -> list[str]:
        listed = [self.known.get(id_key(child), child) for child in node.inputs]
        if listed and not node.children.keys() <= set(listed):
            cause = f"the inputs of '{name}' differ from the rows that name it as their parent"
            self.problems.append(Problem(node.place_of("inputs"), cause))
        return listed or list(node.children)

    def _require_mission_time(self, data: dict[str, Any]) -> None:
        rated = next((name for name, event in data["events"].items() if "rate" in event), None)
        if rated is None or "mission_time" in data or self._source.options.mission_hours:
            return
        need, column = "a rate needs a mission time:", "add a 'mission time' column"
        place = self._nodes[rated].place_of("rate")
        self.problems.append(
            Problem(place, f"{need} give --mission-time, or {column}", f"{need} {column}")
        )
        data["mission_time"] = "1 h"  # So that this is said once, not for each rate.

    def _section_and_table(
        self, name: str, node: Node, inputs: list[str]
    ) -> tuple[str, dict[str, Any]]:
        """The section of a tree file that the node belongs in, and its table there."""
        table, place = node.data(), node.place_of("type")
        marked, size = table.pop("marked", None), table.pop("of", None)
        if marked == "access":
            if "estimated" in table:
                table["estimated"] = [key.removeprefix("check_") for key in table["estimated"]]
            return "access", {key.removeprefix("check_"): value for key, value in table.items()}
        if marked in APART:
            if inputs:
                column = "detects" if marked == "test" else "contains"
                cause = (
                    f"'{name}' is a {marked} and has no inputs; list its events under '{column}'"
                )
                self.problems.append(Problem(node.place_of("inputs"), cause))
            return APART[marked], table
        if marked == "house":
            if (state := table.pop("probability", None)) not in (0, 1):
                self.problems.append(Problem(place, "a house event needs the probability 0 or 1"))
            table["house"] = bool(state)
        if "probability" in table and "rate" in table:
            drop_key(table, "rate")
            self._source.warn(
                place, f"'{name}' has a probability and a rate; the probability is used"
            )
        if not inputs and "type" not in table and marked != "gate":
            return "events", table
        if size is not None and size != len(inputs):
            cause = f"'{name}' is {table.get('min')} of {size}, but has {len(inputs)} inputs"
            self.problems.append(Problem(place, cause))
        return "gates", {"type": "or", **table, "inputs": inputs}


def _worded(versions: dict[str, str]) -> str | dict[str, str]:
    """Beside columns with a language, one without is English, unless English has its own."""
    if list(versions) == [""]:
        return versions[""]
    unnamed = "und" if "en" in versions else "en"
    return {language or unnamed: text for language, text in versions.items()}
