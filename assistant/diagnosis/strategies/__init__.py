"""The rules that choose the next check. Each puts the checks worth making in order."""

from collections.abc import Callable, Collection
from importlib import import_module

from assistant.diagnosis.knowledge import Knowledge
from assistant.errors import NotFoundError
from assistant.vocabulary import STRATEGIES

Strategy = Callable[[Knowledge, Collection[str]], list[str]]

DEFAULT = "importance"


def strategy_named(name: str) -> Strategy:
    """A strategy takes what is known and the checks to avoid; it lives in a module of its name."""
    if name not in STRATEGIES:
        raise NotFoundError(
            "strategy", name, STRATEGIES, f"The strategies are {', '.join(STRATEGIES)}."
        )
    strategy: Strategy = import_module(f"{__name__}.{name.replace('-', '_')}").order
    return strategy
