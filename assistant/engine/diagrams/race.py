"""Finding an order in which a diagram fits. The winner depends on node counts, never on timing."""

from collections.abc import Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from itertools import zip_longest

from assistant.engine.diagrams.attempt import Attempt, Job
from assistant.engine.diagrams.managers import OverBudgetError
from assistant.engine.diagrams.ordering import Order
from assistant.engine.diagrams.threads import Work, on_deep_stack

FIRST_ROOM = 1 << 15
# The rounds that follow: the room, and how many orders of each kind may try it. After these, the
# one order that came furthest has the whole budget.
ROUNDS = ((1 << 16, 4), (1 << 19, 1), (1 << 22, 2))
# oxidd lets go of the interpreter, so two orders can run at once. In more room than this they
# only slow each other, and the loser cannot be stopped.
_SIDE_BY_SIDE_ROOM = 1 << 19
_GROWTH = 16
_POLL_SECONDS = 0.005


def in_order(job: Job, order: Order, budget: int, room: int = FIRST_ROOM) -> Attempt:
    """Build in this order. A manager's cost grows with its room, so it starts with little."""
    while not (attempt := tried(job, order, min(room, budget))).fits:
        if room >= budget:
            raise OverBudgetError(budget)
        room *= _GROWTH
    return attempt


def in_any_order(job: Job, kinds: Sequence[Sequence[Order]], budget: int) -> Attempt:
    """Build in the best of these orders. They come in kinds, and each round tries every kind."""
    ranked = [list(dict.fromkeys(map(tuple, kind))) for kind in kinds]
    # For each order: the most room that it has had, and how far it came.
    had: dict[tuple[int, ...], int] = {}
    reached: dict[tuple[int, ...], tuple[int, int]] = {}

    def furthest_first(order: tuple[int, ...]) -> tuple[int, int]:
        gates, nodes = reached.get(order, (0, 0))
        return -gates, nodes

    for most_room, tries in ROUNDS:
        room = min(most_room, budget)
        entered = ([order for order in kind[:tries] if had.get(order, 0) < room] for kind in ranked)
        heats = [
            [order for order in dict.fromkeys(heat) if order] for heat in zip_longest(*entered)
        ]
        if room > _SIDE_BY_SIDE_ROOM:
            heats = [[order] for heat in heats for order in heat]
        for heat in heats:
            attempts = [Attempt(job, order, room) for order in heat]
            if winner := _winner(attempts):
                return winner
            had.update(dict.fromkeys(heat, room))
            reached.update(zip(heat, (each.reached for each in attempts), strict=True))
            del attempts  # Their memory is needed for the next.
        ranked = [sorted(kind, key=furthest_first) for kind in ranked]
    if room >= budget:
        raise OverBudgetError(budget)
    return in_order(job, min(reached, key=furthest_first), budget, budget)


def tried(job: Job, order: Order, room: int) -> Attempt:
    attempt = Attempt(job, order, room)
    on_deep_stack(attempt.run, len(order))
    return attempt


def _winner(attempts: Sequence[Attempt]) -> Attempt | None:
    """The attempt that fits in the fewest nodes. One that has made more is not waited for."""
    works: list[Work[None]] = []
    try:
        works.extend(Work(attempt.run, len(attempt.order)) for attempt in attempts)
        running = {work.future: attempt for work, attempt in zip(works, attempts, strict=True)}
        ended: list[Attempt] = []
        best = None
        while any(not best or other.nodes_made <= best.nodes_made for other in running.values()):
            for future in wait(running, _POLL_SECONDS if best else None, FIRST_COMPLETED).done:
                future.result()
                ended.append(running.pop(future))
            fitting = (attempt for attempt in attempts if attempt in ended and attempt.fits)
            best = min(fitting, key=lambda attempt: attempt.nodes_made, default=None)
        return best
    finally:
        for work in works:
            work.abandon()
