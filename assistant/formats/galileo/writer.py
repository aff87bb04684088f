"""A tree without negation as Galileo."""

import re

from assistant.formats import losses
from assistant.formats.raw_tree import Written
from assistant.model.duration import exact_duration
from assistant.model.tree import Tree
from assistant.support.errors import RefusedError
from assistant.support.text import one_line


def write(tree: Tree) -> Written:
    if negating := tree.negating_gates:
        raise RefusedError(
            f"Galileo has no negation, which the gate '{negating[0]}' needs. Choose another format."
        )
    names = losses.valid_names(
        tree, lambda name: re.sub(r'[\s";=“”]|//|/\*', "_", one_line(name)) or "_"
    )
    lines = [f'toplevel "{names[tree.top]}";']
    for name in losses.top_first(tree):
        if gate := tree.gates.get(name):
            kind = f"{gate.min}of{len(gate.inputs)}" if gate.type == "atleast" else gate.type
            body = " ".join([kind, *(f'"{names[child]}"' for child in gate.inputs)])
        else:
            body = "" if name in tree.unquantified else f"prob={tree.probability(name)!r}"
        comment = f" // {tree.label_of(name)}" if tree.node(name).label else ""
        lines.append(f'"{names[name]}" {body}'.rstrip() + f";{comment}")
    events = [tree.events[name] for name in tree.under_top if name in tree.events]
    notes = [*losses.dropped(tree, ()), *losses.renamings(names)]
    if any(event.rate is not None for event in events):
        notes.append(
            f"rates became probabilities over {exact_duration(tree.mission_time or 0)}, as "
            "the format has no unit of time"
        )
    if any(event.house is not None for event in events):
        notes.append("house events became events of probability 0 or 1")
    return Written("\n".join([*lines, ""]).encode(), notes)
