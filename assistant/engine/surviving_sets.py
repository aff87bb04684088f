"""The cut sets of a tree with negation, once something that it negates is known to be there.

That can end a cut set, and it can bring out a larger one that the first had hidden. So the sets
are found afresh, and not picked from the tree's own, unless the tree is too large for that.
"""

from collections.abc import Iterable
from functools import lru_cache

import numpy as np

from assistant.engine.compiled import CompiledTree, Fixed
from assistant.engine.cut_sets.family import Family
from assistant.engine.cut_sets.minimal_sets import minimal_solutions
from assistant.engine.diagrams.build import build_diagram, build_flat
from assistant.engine.logic.formula import Formula
from assistant.engine.logic.polarity import polarity_of
from assistant.engine.logic.simplify import simplified
from assistant.engine.nodes import Floats, Ints, Nodes
from assistant.engine.satisfy import holds_in
from assistant.support.errors import TooLargeError

_BUDGET = 1 << 19
_SETS_TRIED = 500


@lru_cache(maxsize=256)
def surviving_sets(model: CompiledTree, known: Fixed) -> Family | None:
    """The least sets that cause the top both by themselves and with what is `known`.

    None if they would take too long to find.
    """
    if not known:
        return model.cut_sets
    formula, root = simplified(*_surviving(model, known))
    try:
        diagram = build_diagram(formula, root, budget=_BUDGET, like=model.diagram)
        return minimal_solutions(diagram, monotone=False, budget=_BUDGET)
    except TooLargeError:
        return None


def likeliest_survivors(model: CompiledTree, sets: Family, known: Fixed, p: Floats) -> Family:
    """Those of the likeliest sets that still cause the top with what is `known`."""
    tried = sets.likeliest(p, _SETS_TRIED)
    held = holds_in(*_surviving(model, known), tried)
    return _family_of((s for s, holds in zip(tried, held, strict=True) if holds), sets.order)


def making_true(model: CompiledTree, sets: Family, gate: str) -> Family:
    """The sets that make a gate true by themselves."""
    formula = Formula(len(model.events))
    root = model.translate(formula, gate, {})[gate]
    return sets.satisfying(build_flat(formula, root, (sets.order + 1).tolist()))


def _surviving(model: CompiledTree, known: Fixed) -> tuple[Formula, int]:
    tree, formula = model.tree, Formula(len(model.events))
    alone = model.translate(formula, tree.top, {})
    along = model.translate(formula, tree.top, dict(known))
    plain = polarity_of(tree).plain
    cleared = (alone[name] ^ 1 for name, state in sorted(known) if not state and name in plain)
    return formula, formula.all_of([alone[tree.top], along[tree.top], *cleared])


def _family_of(sets: Iterable[tuple[int, ...]], order: Ints) -> Family:
    """As a trie: sets share their beginnings, and low edges chain the ways on from each."""
    level_of = np.argsort(order).tolist()
    paths = {tuple(sorted(level_of[event] for event in members)) for members in sets}
    beginnings = {path[:length] for path in paths for length in range(1, len(path) + 1)}
    after = dict.fromkeys(paths, 1)
    rows: list[tuple[int, int, int]] = []
    for path in sorted(beginnings, reverse=True):
        rows.append((path[-1], after[path], after.get(path[:-1], 0)))
        after[path[:-1]] = len(rows) + 1
    return Family(Nodes.from_rows(rows, [after.get((), 0)]), order)
