"""Diagrams of results that may be wrong and of repairs that may fail.

Each such doubt is one more independent variable, numbered after the tree's events.
"""

from functools import lru_cache
from typing import NamedTuple

from assistant.engine.compiled import CompiledTree
from assistant.engine.diagrams.build import build_diagram
from assistant.engine.diagrams.diagram import Diagram
from assistant.engine.diagrams.managers import NODE_BUDGET
from assistant.engine.logic.formula import FALSE, TRUE, Formula
from assistant.engine.logic.simplify import simplified

# Results may make the top's diagram this many times larger, and always this large.
_GROWTH = 16
_LEAST_BUDGET = 1 << 18


class Sign(NamedTuple):
    """A gate or an event that counts only if the variable `shows` is true; always, if None."""

    name: str
    shows: int | None = None


class Clause(NamedTuple):
    """Some sign was there (or, if not `faulty`, none was), unless the variable `excuse` is true.

    `repairs` are those made by then: an event, and the variable that says whether it worked.
    """

    signs: tuple[Sign, ...]
    faulty: bool
    excuse: int | None = None
    repairs: tuple[tuple[str, int | None], ...] = ()


def diagram_of(
    model: CompiledTree, clauses: tuple[Clause, ...], beside: tuple[frozenset[str], ...]
) -> Diagram:
    """All the clauses together. `beside` has, for each added variable, the events that it is about.

    Raises TooLargeError.
    """
    if clauses == (Clause((Sign(model.tree.top),), True),) and not beside:
        return model.diagram
    return (_kept_large if model.large else _kept_small)(model, clauses, beside)


def _built(
    model: CompiledTree, clauses: tuple[Clause, ...], beside: tuple[frozenset[str], ...]
) -> Diagram:
    formula = Formula(len(model.events) + len(beside))
    root = formula.all_of([_literal_of(formula, model, clause) for clause in clauses])
    return build_diagram(
        *simplified(formula, root),
        budget=min(max(_GROWTH * len(model.diagram.nodes), _LEAST_BUDGET), NODE_BUDGET),
        like=model.diagram,
        beside=[model.indices(events) for events in beside],
    )


_kept_small = lru_cache(maxsize=256)(_built)
_kept_large = lru_cache(maxsize=2)(_built)


def _literal_of(formula: Formula, model: CompiledTree, clause: Clause) -> int:
    def variable(number: int | None, otherwise: int) -> int:
        return otherwise if number is None else 2 * (number + 1)

    def event(name: str) -> int:
        return repaired.get(name, 2 * (model.index[name] + 1))

    repaired: dict[str, int] = {}
    for name, works in clause.repairs:
        repaired[name] = formula.all_of([event(name), variable(works, TRUE) ^ 1])
    signs = []
    for name, shows in clause.signs:
        if name in model.index:
            there = event(name)
        else:
            there = model.translate(formula, name, repaired)[name]
        signs.append(formula.all_of([there, variable(shows, TRUE)]))
    seen = formula.any_of(signs) ^ (not clause.faulty)
    return formula.any_of([seen, variable(clause.excuse, FALSE)])
