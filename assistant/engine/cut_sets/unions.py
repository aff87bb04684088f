"""For each event, the probability that some set which holds it is present in full."""

from oxidd.util import DDMemoryError

from assistant.engine.cut_sets.family import Family
from assistant.engine.diagrams.diagram import Diagram
from assistant.engine.diagrams.managers import new_manager, on_deep_stack
from assistant.engine.nodes import Floats, exported
from assistant.support import progress
from assistant.support.language import tr

# The work is a diagram for each event, so it is bounded by events × nodes, and then by room.
_MOST_WORK = 400_000
_ROOM = 1 << 19


def union_probabilities(sets: Family, p: Floats) -> Floats | None:
    """None if the family is too large for it."""
    nodes, levels = sets.nodes, len(sets.order)
    if len(nodes) * levels > _MOST_WORK:
        return None
    return on_deep_stack(lambda: _within_room(sets, p), levels)


def _within_room(sets: Family, p: Floats) -> Floats | None:
    nodes, levels = sets.nodes, len(sets.order)
    rows = list(nodes.rows())
    for room in sorted({min(16 * len(nodes) * levels + 64, _ROOM), _ROOM}):
        manager = new_manager(levels, room)
        variable = [manager.var(level) for level in range(levels)]
        false, true = manager.false(), manager.true()
        some, unions = [false, true], []
        try:
            for level, high, low in rows:
                some.append(variable[level] & some[high] | some[low])
            for event, wanted in enumerate(sets.level_of.tolist()):
                progress.report(tr("Fussell-Vesely importance"), event / levels)
                span = nodes.spans.get(wanted, slice(len(nodes), len(nodes)))
                # Below the event's level no set holds it; at its level only the high edges do.
                holding = [false] * span.start
                holding += (
                    variable[wanted] & some[high]
                    for _, high, _ in rows[span.start - 2 : span.stop - 2]
                )
                for level, high, low in rows[span.stop - 2 :]:
                    if holding[high] is false:
                        holding.append(holding[low])
                    else:
                        holding.append(variable[level] & holding[high] | holding[low])
                unions.append(holding[sets.root])
                if manager.gc_count():
                    raise DDMemoryError
        except DDMemoryError:
            continue
        diagram = Diagram.of_one_module(exported(unions, false, true), sets.order)
        chances: Floats = diagram.probabilities(p[None])[0]
        return chances
    return None
