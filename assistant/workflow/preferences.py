"""The look and the strategies that people have chosen on this computer."""

from assistant.diagnosis import strategies
from assistant.model.tree import Tree
from assistant.support.preferences import keep, kept
from assistant.support.text import name_key
from assistant.support.vocabulary import STRATEGIES


def theme() -> str | None:
    return kept("theme")


def keep_theme(name: str) -> None:
    keep("theme", name)


def strategy_for(tree: Tree, technician: str) -> str:
    """For a person at a screen: what they last chose on this tree, or else the quickest."""
    chosen = kept(_strategy_key(tree, technician)) or ""
    return chosen if chosen in STRATEGIES else strategies.quickest_for(tree)


def keep_strategy(tree: Tree, technician: str, strategy: str) -> None:
    keep(_strategy_key(tree, technician), strategy)


def _strategy_key(tree: Tree, technician: str) -> str:
    return f"strategy/{tree.name}/{name_key(technician)}"
