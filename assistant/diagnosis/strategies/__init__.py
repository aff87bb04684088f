"""The rules that choose the next check. Each puts the checks worth making in order."""

from collections.abc import Callable, Collection
from importlib import import_module
from typing import get_args

from assistant.diagnosis.knowledge import Knowledge
from assistant.errors import NotFoundError
from assistant.model.tree import StrategyName

Strategy = Callable[[Knowledge, Collection[str]], list[str]]

DEFAULT = "importance"
NAMES: tuple[str, ...] = get_args(StrategyName)


def strategy_named(name: str) -> Strategy:
    """A strategy takes what is known and the checks to avoid; it lives in a module of its name."""
    if name not in NAMES:
        raise NotFoundError("strategy", name, NAMES, f"The strategies are {', '.join(NAMES)}.")
    strategy: Strategy = import_module(f"{__name__}.{name.replace('-', '_')}").order
    return strategy
