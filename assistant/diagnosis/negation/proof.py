"""The faults and the absences that together prove the top, with none to spare."""

from collections.abc import Collection, Sequence

from assistant.engine.logic.polarity import polarity_of
from assistant.engine.residual import Residual
from assistant.model.tree import Tree


def given(tree: Tree, present: Collection[str], absent: Collection[str]) -> Residual:
    return Residual(tree, dict.fromkeys(absent, False) | dict.fromkeys(present, True))


def first_cause(
    tree: Tree, faults: Sequence[str], absent: Collection[str]
) -> frozenset[str] | None:
    """The earliest of the faults that prove the top. One left out may be in either state."""

    def proves(present: Collection[str]) -> bool:
        return given(tree, present, absent).is_certain

    if not proves(faults):
        return None
    members = set(next(faults[:n] for n in range(len(faults) + 1) if proves(faults[:n])))
    # What is negated somewhere may be mere configuration, so it is the first to be let go.
    negated = polarity_of(tree).negated
    for event in sorted(members, key=lambda e: (e not in negated, tree.probability(e), e)):
        if proves(members - {event}):
            members.remove(event)
    return frozenset(members)


def needed(
    tree: Tree,
    present: Collection[str],
    absent: Collection[str],
    candidates: Sequence[str],
    work: int,
) -> list[str]:
    """The candidates whose absence the proof cannot do without. The first are let go first.

    `work` counts gates read. When it runs out the rest are kept, so the proof always stands.
    """
    kept, pending = dict.fromkeys(candidates), [list(candidates)] if candidates else []
    for _ in range(work // len(tree.under_top)):
        if not pending:
            break
        group = pending.pop()
        if given(tree, present, {*absent, *kept}.difference(group)).is_certain:
            for name in group:
                del kept[name]
        elif half := len(group) // 2:
            pending += group[half:], group[:half]
    return list(kept)
