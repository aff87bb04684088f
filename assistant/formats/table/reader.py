"""From a table's rows to the data of a tree."""

import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

from assistant.errors import Problem
from assistant.formats.draft import Draft
from assistant.formats.source import Source
from assistant.formats.table import values
from assistant.formats.table.columns import cell_at, chosen_columns, plain
from assistant.formats.table.grid import Cell, Grid, text_grid
from assistant.formats.table.headings import TEXT_ROLES, UNIT_ROLES, Column, column_for
from assistant.formats.tops import settle_top
from assistant.model import limits
from assistant.model.duration import exact_duration
from assistant.model.structure import KeyPath
from assistant.model.tree import LIKELIHOOD_KEYS

Table = dict[str, Any]

_DECIMAL_COMMA = re.compile(r"\d*(0,\d+|,\d{1,2}(?!\d))")
_TREE = ""  # The id under which the columns about the whole tree are gathered.


def read(source: Source) -> Draft:
    if source.path.suffix.lower() in (".xlsx", ".xlsm"):
        from assistant.formats.table.workbook import workbook_grid

        return _Reader(source, workbook_grid(source)).read()
    return _Reader(source, text_grid(source)).read()


class _Reader:
    def __init__(self, source: Source, grid: Grid) -> None:
        self._source, self._grid = source, grid
        self._id_column, self._columns = chosen_columns(source, grid)
        self._nodes: dict[str, Table] = {_TREE: {}}
        self._places: dict[tuple[str, str], str] = {}
        self._draft = Draft({"gates": {}, "events": {}, "access": {}}, self._locate)
        figures = (
            cell_at(cells, c)
            for _, cells in grid.rows
            for c in self._columns
            if c.role in UNIT_ROLES
        )
        self._decimal_commas = any(
            isinstance(cell, str) and _DECIMAL_COMMA.match(cell) for cell in figures
        )

    def read(self) -> Draft:
        rows = list(self._named_rows())
        known = {values.name_key(name): name for _, name, _ in reversed(rows)}
        if len(known) > limits.MAX_NODES:
            raise self._source.error("", limits.TOO_MANY_NODES)
        for number, typed, cells in rows:
            name = known[values.name_key(typed)]
            self._nodes.setdefault(name, {})
            self._places.setdefault((name, ""), f"row {number}")
            for column in self._columns:
                self._take(
                    name, f"row {number}, {column.name}", column, cell_at(cells, column), known
                )
        self._preamble()
        self._assemble()
        return self._draft

    def _locate(self, path: KeyPath) -> str:
        name, key = (path[1], "".join(path[2:3])) if len(path) > 1 else (_TREE, "".join(path))
        key = {"time": "check_time", "min": "type"}.get(key, key)
        return self._places.get((name, key)) or self._places.get((name, ""), "")

    def _problem(self, place: str, message: str) -> None:
        self._draft.problems.append(Problem(place, message))

    def _named_rows(self) -> Iterator[tuple[int, str, list[Cell]]]:
        header, id_column = self._grid.header[1], self._id_column
        for number, cells in self._grid.rows:
            filled = [cell for cell in cells if cell != ""]
            if filled == [cell for cell in header if cell != ""] or (
                len(filled) == 1 and plain(filled[0]).startswith("# ")
            ):
                continue
            split = (
                self._grid.separator == ","
                and len(cells) > len(header)
                and re.search(r"\n\d+\n\d+([eE][+-]?\d+)?%?\n", "\n".join(map(plain, [*cells, ""])))
            )
            if split or (self._grid.separator and any(cells[len(header) :])):
                self._problem(
                    f"row {number}",
                    "it has more cells than the header; put quotes round a cell that holds "
                    f"'{self._grid.separator}'",
                )
            try:
                name = values.text(cell_at(cells, id_column))
            except ValueError as error:
                self._problem(f"row {number}, {id_column.name}", str(error))
                continue
            if name:
                yield number, name, cells
            elif any(cell_at(cells, c) != "" for c in self._columns if c.role not in TEXT_ROLES):
                self._problem(f"row {number}, {id_column.name}", "the row has values but no id")
            else:
                self._source.warnings.append(
                    Problem(f"row {number}", "the row has no id, and is ignored")
                )

    def _take(
        self, name: str, place: str, column: Column, cell: Cell, known: dict[str, str]
    ) -> None:
        is_text = column.role in TEXT_ROLES
        if cell == "" or (
            not is_text
            and isinstance(cell, str)
            and cell.lower() in values.NOTHING
            and cell not in known
        ):
            return
        owner = _TREE if column.role.startswith("tree.") else name
        node = self._nodes[owner]
        try:
            given = self._values(column, cell, known)
        except ValueError as error:
            self._problem(place, str(error))
            node["unreadable"] = True
            return
        for key, value in given.items():
            self._places.setdefault((owner, key), place)
            if key == "parent":
                node.setdefault(key, []).extend((parent, place) for parent in value)
                continue
            holder, slot = (
                (node.setdefault(key, {}), column.qualifier)
                if is_text or key == "inputs"
                else (node, key)
            )
            if holder.setdefault(slot, value) != value:
                self._problem(place, f"'{name}' has another {key} in {self._places[owner, key]}")

    def _values(self, column: Column, cell: Cell, known: dict[str, str]) -> Table:
        key, unit, commas = (
            column.role.removeprefix("tree."),
            column.qualifier,
            self._decimal_commas,
        )
        match key:
            case "type":
                return values.kind(cell)
            case "inputs" | "parent" | "access" | "estimated":
                return {key: values.names(cell, known)}
            case "min":
                least = values.number(cell)
                return {key: int(least) if least.is_integer() else least}
            case "probability":
                return values.probability(cell, unit)
            case "rate":
                return {key: values.rate(cell, unit, commas)}
            case "mtbf":
                mean = values.hours(cell, unit, commas)
                return {"rate": 1 / mean if mean else float("inf")}
            case "grade":
                return {key: values.text(cell).upper()}
            case "fuzzy":
                return {key: values.numbers(cell, 3, "low, mode, high")}
            case "vague":
                a, inner_a, b, inner_c, c, truth, possibility = values.numbers(
                    cell, 7, "a, a′, b, c′, c, truth, possibility"
                )
                return {
                    key: {
                        "outer": [a, b, c],
                        "inner": [inner_a, b, inner_c],
                        "truth": truth,
                        "possibility": possibility,
                    }
                }
            case "check_time" | "mission_time" | "default_check_time":
                return {key: exact_duration(values.hours(cell, unit, commas))}
        return {key: values.text(cell)}

    def _preamble(self) -> None:
        """Above the header there may be a title, and the mission time."""
        for number, cells in self._grid.preamble:
            filled = [cell for cell in cells if cell != ""]
            words = plain(filled[0]) if filled else ""
            heading, *rest = re.split("[:：=]", words, maxsplit=1)
            column, given = column_for(0, heading), [*filter(None, rest), *filled[1:]]
            if column.role == "tree.mission_time" and given:
                unit = column.qualifier or plain(given[1] if len(given) > 1 else "")
                self._take(_TREE, f"row {number}", replace(column, qualifier=unit), given[0], {})
            elif len(filled) == 1 and words and not words.startswith(("#", "sep=")):
                self._nodes[_TREE].setdefault("label", {"": words})

    def _assemble(self) -> None:
        data, nodes = self._draft.data, self._nodes
        children: dict[str, dict[str, None]] = {}
        for name, node in nodes.items():
            for parent, place in node.pop("parent", ()):
                if parent in nodes:
                    children.setdefault(parent, {})[name] = None
                else:
                    self._problem(place, f"the parent '{parent}' has no row")
        tops = [name for name, node in nodes.items() if node.get("marked") == "top"]
        for name, node in nodes.items():
            for key in node.keys() & {role.removeprefix("tree.") for role in TEXT_ROLES}:
                versions = node[key]
                node[key] = (
                    versions[""]
                    if list(versions) == [""]
                    else {
                        tag or "en" if "en" not in versions else tag or "und": text
                        for tag, text in versions.items()
                    }
                )
            if name == _TREE:
                node.pop("unreadable", None)
                data |= node
                continue
            listed = [child for part in node.pop("inputs", {}).values() for child in part]
            if listed and not set(children.get(name, ())) <= set(listed):
                self._problem(
                    self._locate(("gates", name, "inputs")),
                    f"the inputs of '{name}' differ from the rows that name it as their parent",
                )
            section, table = self._node(name, node, listed or list(children.get(name, ())))
            data[section][name] = table
        if self._source.options.mission_hours is None and "mission_time" not in data:
            with suppress(StopIteration):
                rated = next(name for name, event in data["events"].items() if "rate" in event)
                self._problem(
                    self._locate(("events", rated, "rate")),
                    "a rate needs a mission time: give --mission-time, or add a 'mission "
                    "time' column",
                )
                data["mission_time"] = "1 h"  # So that this is said once, not for each rate.
        settle_top(self._draft, self._source.options.top, tops)

    def _node(self, name: str, node: Table, inputs: list[str]) -> tuple[str, Table]:
        marked, size, unreadable = (
            node.pop("marked", None),
            node.pop("of", None),
            node.pop("unreadable", False),
        )
        place = self._locate(("gates", name, "type"))
        if marked == "access":
            return "access", {
                "time" if key == "check_time" else key: value for key, value in node.items()
            }
        if marked == "house":
            if (state := node.pop("probability", None)) not in (0, 1):
                self._problem(place, "a house event needs the probability 0 or 1")
            node["house"] = bool(state)
        if "probability" in node and "rate" in node:
            del node["rate"]
            self._source.warnings.append(
                Problem(place, f"'{name}' has a probability and a rate; the probability is used")
            )
        if not inputs and "type" not in node and marked != "gate":
            return "events", node
        if "type" not in node and len(inputs) > 1 and not unreadable:
            self._problem(place, f"'{name}' has inputs, but no gate type such as or, and")
        if size is not None and size != len(inputs):
            self._problem(
                place, f"'{name}' is {node.get('min')} of {size}, but has {len(inputs)} inputs"
            )
        if ignored := [
            key for key in (*LIKELIHOOD_KEYS, "repair", "part") if node.pop(key, None) is not None
        ]:
            self._source.warnings.append(
                Problem(
                    self._locate(("gates", name, ignored[0])),
                    f"'{name}' is a gate, so its {ignored[0]} is ignored",
                )
            )
        return "gates", {"type": "or", **node, "inputs": inputs}
