"""The rules that choose the next step. `fixing` plans a whole job; the rest put checks in order."""

from collections.abc import Callable, Collection
from importlib import import_module

from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.model.tree import Tree
from assistant.support.errors import NotFoundError
from assistant.support.language import tr
from assistant.support.vocabulary import FASTEST_FIX, STRATEGIES

Strategy = Callable[[Knowledge, Collection[str]], list[str]]

DEFAULT = "importance"


def default_for(tree: Tree) -> str:
    return tree.strategy or (FASTEST_FIX if tree.plans_repairs else DEFAULT)


def quickest_for(tree: Tree) -> str:
    """Looking ahead gains where there are tests or access, and real times to weigh them by."""
    can_gain = (tree.measurable_gates or tree.access) and not (tree.timeless or tree.in_chart_order)
    has_no_other = not tree.strategy and not tree.plans_repairs and not tree.negating_gates
    return "lookahead" if can_gain and has_no_other else default_for(tree)


def rule_for(tree: Tree, strategy: str) -> str:
    """The strategy that really gives the advice: the planners cannot take negation."""
    is_planner = strategy in ("lookahead", FASTEST_FIX)
    return DEFAULT if is_planner and tree.negating_gates else strategy


def checked(name: str) -> str:
    if name not in STRATEGIES:
        raise NotFoundError(
            "strategy",
            name,
            STRATEGIES,
            tr("The strategies are {names}.", names=", ".join(STRATEGIES)),
        )
    return name


def strategy_named(name: str) -> Strategy:
    """A checking strategy takes what is known and the checks to avoid. Its module has its name."""
    strategy: Strategy = import_module(f"{__name__}.{name.replace('-', '_')}").order
    return strategy
