"""From plain data to a valid tree, or to one report of everything that is wrong with it."""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from assistant.errors import Problem, TreeError, did_you_mean
from assistant.model import limits
from assistant.model.graph import walk
from assistant.model.repair_findings import doubtful_findings, repair_findings
from assistant.model.structure import Finding, KeyPath, names_in, section, structural_findings
from assistant.model.tables import SECTIONS, Limits, Table, Vague, keys_of
from assistant.model.tree import FORMAT, Document, Tree

Locator = Callable[[KeyPath], str]

_INNER_TABLES: dict[str, type[Table]] = {"vague": Vague, "reading": Limits}
_EXPECTED = {
    "string_type": "must be text in quotes",
    "tuple_type": 'must be a list, such as ["A", "B"]',
    "int_type": "must be a whole number",
    "bool_type": "must be true or false",
    "dict_type": "must be a table",
    "model_type": "must be a table",
}


def dotted(path: KeyPath) -> str:
    """A path of keys as TOML writes it."""
    return ".".join(key if re.fullmatch(r"[\w-]+", key) else f'"{key}"' for key in path)


def build_tree(
    data: Mapping[str, Any],
    name: str,
    file: str = "",
    locate: Locator = dotted,
    problems: Iterable[Problem] = (),
    warnings: Iterable[Problem] = (),
    *,
    notes: Iterable[str] = (),
    branch: bool = False,
) -> Tree:
    """Validate the data of a tree file.

    `locate` names the place of a key in the file. `problems` and `warnings` are what the file's
    reader has found already; they join the same report. If the top is just a chosen `branch`,
    what is outside it is not called unused.
    """
    file = file or name
    if refusal := _refusal(data):
        raise TreeError(file, [Problem("", refusal)])
    findings = list(structural_findings(data))
    document = None
    try:
        document = Document.model_validate(data)
    except ValidationError as error:
        findings = [*map(_finding, error.errors(include_url=False)), *findings]
    findings += _impossible_top(data)
    findings += repair_findings(data)
    problems = list(problems)
    # A reader that could find no top has said why.
    findings = [f for f in findings if not (problems and f[0] == ("top",) and not data.get("top"))]
    found = [*problems, *(Problem(locate(path), message) for path, message in findings)]
    if found or document is None:
        raise TreeError(file, sorted(dict.fromkeys(found), key=_file_order))
    remarks = (*(() if branch else _unused(document)), *doubtful_findings(document))
    warnings = (*warnings, *(Problem(locate(path), message) for path, message in remarks))
    return Tree.model_construct(**dict(document), name=name, notes=tuple(notes), warnings=warnings)


def _file_order(problem: Problem) -> int:
    number = re.search(r"\b(?:line|row) (\d{1,9})", problem.place)
    return int(number[1]) if number else 0


def _refusal(data: Mapping[str, Any]) -> str | None:
    version = data.get("format", FORMAT)
    if isinstance(version, int) and version != FORMAT:
        advice = "; a newer nextcheck may read it" if version > FORMAT else ""
        return f"the file is in format {version}, and this nextcheck reads format {FORMAT}{advice}"
    lists = {"gates": "inputs", "tests": "detects", "units": "contains"}
    if sum(len(section(data, kind)) for kind in ("events", *lists)) > limits.MAX_NODES:
        return limits.TOO_MANY_NODES
    listed = (names_in(t, key) for kind, key in lists.items() for t in section(data, kind).values())
    if sum(map(len, listed)) > limits.MAX_INPUTS:
        return limits.TOO_MANY_INPUTS
    return None


def _finding(error: ErrorDetails) -> Finding:
    path = tuple(key for key in error["loc"] if isinstance(key, str))
    match error["type"]:
        case "extra_forbidden":
            model = _table_holding(path)
            hint = did_you_mean(path[-1], keys_of(model))
            if model is not Document and path[-1] in keys_of(Document):
                hint = " It belongs at the start of the file, before the first [table]."
            hint = hint or f" The keys here are {', '.join(keys_of(model))}."
            return path, f"unknown key '{path[-1]}'.{hint}"
        case "missing":
            return path[:-1], f"the key '{path[-1]}' is missing"
        case "value_error":
            return path, str(error["ctx"]["error"])
        case "literal_error":
            return path, f"{error['input']!r} is not one of {error['ctx']['expected']}"
        case kind:
            return path, _EXPECTED.get(kind, error["msg"])


def _table_holding(key: KeyPath) -> type[Table]:
    if len(key) == 1:
        return Document
    return _INNER_TABLES[key[2]] if len(key) > 3 else SECTIONS[key[0]]


def _impossible_top(data: Mapping[str, Any]) -> Iterator[Finding]:
    """Find a top that events of probability 0 rule out. With negation, the engine decides."""
    gates, events, top = section(data, "gates"), section(data, "events"), data.get("top")
    if not isinstance(top, str):
        return
    inputs = {name: names_in(gate, "inputs") for name, gate in gates.items()}
    never: dict[str, None] = {}
    for name in walk(inputs, [top]):
        if name in gates:
            kind, least, children = gates[name].get("type"), gates[name].get("min"), inputs[name]
            needed = len(children) if kind == "and" else least if isinstance(least, int) else 1
            possible = sum(child not in never for child in children)
            ruled_out = kind != "not" and possible < needed <= len(children)
        else:
            event = events.get(name, {})
            ruled_out = 0 in (event.get("probability"), event.get("rate"), event.get("house"))
        if ruled_out:
            never[name] = None
    if top in never:
        culprits = ", ".join(f"'{name}'" for name in [n for n in never if n in events][:10])
        yield ("top",), f"the top cannot occur: it needs an event that never fails ({culprits})"


def _unused(document: Document) -> Iterator[Finding]:
    used = set(walk({name: gate.inputs for name, gate in document.gates.items()}, [document.top]))
    for kind, nodes in (("gates", document.gates), ("events", document.events)):
        for name in nodes:
            if name not in used:
                yield (kind, name), f"'{name}' is unused: it is not under the top, '{document.top}'"
    checks = (*document.gates.values(), *document.events.values(), *document.detectors.values())
    opened = {panel for check in checks for panel in check.access}
    opened.update(panel for unit in document.units.values() for panel in unit.access)
    for name in document.access:
        if name not in opened:
            yield ("access", name), f"'{name}' is unused: no check needs it"
