"""Finding the gate that a user names as the top."""

from collections.abc import Mapping

from assistant.formats.open_psa.formulas import Table
from assistant.formats.open_psa.names import Definition
from assistant.formats.tops import choice_of, roots_among
from assistant.support.errors import NotFoundError, TreeError


def chosen_top(
    asked: str, file: str, ids: Mapping[Definition, str], nodes: Mapping[str, Table]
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
