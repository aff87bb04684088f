"""Panels as the planners take them: each costs its time once, at the first step behind it."""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from assistant.engine.nodes import Bools, Floats
from assistant.model.tree import Tree


class Panels(NamedTuple):
    names: list[str]
    hours: Floats
    needs: Bools  # [target, panel]


def closed_panels(tree: Tree, targets: Sequence[str], opened: Collection[str]) -> Panels:
    """Those that some of the targets lie behind."""
    needed = [tree.panels_for(target, opened) for target in targets]
    names = list(dict.fromkeys(panel for panels in needed for panel in panels))
    needs = np.array([[name in panels for name in names] for panels in needed], dtype=bool)
    return Panels(names, np.array([tree.panel_hours([name]) for name in names]), needs)
