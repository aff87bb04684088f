"""Finding an order in which a diagram fits. The winner depends on node counts, never on timing."""

from collections.abc import Iterable, Sequence
from concurrent.futures import FIRST_COMPLETED, wait
from functools import reduce
from itertools import zip_longest
from typing import NamedTuple

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from assistant.engine.diagrams.managers import OverBudgetError, Work, new_manager, on_deep_stack
from assistant.engine.diagrams.ordering import Order
from assistant.engine.logic.cases import counts_to_update
from assistant.engine.logic.formula import Formula
from assistant.engine.nodes import Nodes, exported
from assistant.support import progress
from assistant.support.language import tr

# In less room than this, work is over before a person could read of it.
_QUIET_ROOM = 1 << 16
# From 95% full, oxidd collects garbage, which frees room at no fixed moment. To fail before that
# keeps the choice of order, and so every rounding, the same from run to run.
_FULL = 0.94

FIRST_ROOM = 1 << 15
# The rounds that follow: the room, and how many orders of each kind may try it. After these, the
# one order that came furthest has the whole budget.
ROUNDS = ((1 << 16, 4), (1 << 19, 1), (1 << 22, 2))
# oxidd lets go of the interpreter, so two orders can run at once. In more room than this they
# only slow each other, and the loser cannot be stopped.
_SIDE_BY_SIDE_ROOM = 1 << 19
_GROWTH = 16
_POLL_SECONDS = 0.005


class BuildPlan(NamedTuple):
    """Gates to build, inputs first, and the literals whose diagrams are wanted.

    A gate that is in the order too is a variable to the gates that use it: the head of a module.
    """

    formula: Formula
    gates: Sequence[int]
    wanted: Sequence[int]


class Attempt:
    """One try at building in oxidd: in one order, and in a fixed room."""

    def __init__(self, plan: BuildPlan, order: Order, room: int) -> None:
        self.order, self.room = order, room
        self.fits = False
        # How many gates are done, and the nodes that they took.
        self.reached = (0, 0)
        self._plan = plan
        self._manager = new_manager(len(order), room)
        self._functions: list[BDDFunction] = []

    @property
    def nodes_made(self) -> int:
        """Another thread may ask while the attempt runs."""
        return self._manager.num_inner_nodes()

    def run(self) -> None:
        plan, manager = self._plan, self._manager
        stage = tr("Compiling, within {count} nodes", count=f"{self.room:,}")
        as_input = {leaf: manager.var(level) for level, leaf in enumerate(self.order)}
        built = dict(as_input)
        try:
            for done, gate in enumerate(plan.gates, 1):
                inputs = (_signed(as_input, literal) for literal in plan.formula.inputs[gate])
                built[gate] = _at_least(manager, plan.formula.threshold[gate], inputs)
                as_input.setdefault(gate, built[gate])
                made = manager.approx_num_inner_nodes()
                if made > _FULL * (self.room + len(self.order)) or manager.gc_count():
                    return
                if self.room > _QUIET_ROOM:
                    progress.report(stage, done / len(plan.gates))
                self.reached = done, made
            self._functions = [_signed(built, literal) for literal in plan.wanted]
        except DDMemoryError:
            return
        self.fits = True

    def result(self) -> Nodes:
        """The wanted diagrams, if the attempt fits."""
        false, true = self._manager.false(), self._manager.true()
        return on_deep_stack(lambda: exported(self._functions, false, true), len(self.order))


def _signed(functions: dict[int, BDDFunction], literal: int) -> BDDFunction:
    return ~functions[literal >> 1] if literal & 1 else functions[literal >> 1]


def _at_least(manager: BDDManager, threshold: int, inputs: Iterable[BDDFunction]) -> BDDFunction:
    # Deepest first: each step then adds nodes above the result so far, instead of copying it.
    functions = sorted(inputs, key=lambda function: -(function.node_level() or 0))
    if threshold == 1:
        return reduce(BDDFunction.__or__, functions)
    if threshold == len(functions):
        return reduce(BDDFunction.__and__, functions)
    reached = [manager.true()] + [manager.false()] * threshold
    for seen, function in enumerate(functions, 1):
        for count in counts_to_update(threshold, seen, len(functions)):
            reached[count] = function.ite(reached[count - 1], reached[count])
    return reached[threshold]


def in_order(plan: BuildPlan, order: Order, budget: int, room: int = FIRST_ROOM) -> Attempt:
    """Build in this order. A manager's cost grows with its room, so it starts with little."""
    while not (attempt := tried(plan, order, min(room, budget))).fits:
        if room >= budget:
            raise OverBudgetError(budget)
        room *= _GROWTH
    return attempt


def in_any_order(plan: BuildPlan, kinds: Sequence[Sequence[Order]], budget: int) -> Attempt:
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
            attempts = [Attempt(plan, order, room) for order in heat]
            if winner := _winner(attempts):
                return winner
            had.update(dict.fromkeys(heat, room))
            reached.update(zip(heat, (each.reached for each in attempts), strict=True))
            del attempts  # Their memory is needed for the next.
        ranked = [sorted(kind, key=furthest_first) for kind in ranked]
    if room >= budget:
        raise OverBudgetError(budget)
    return in_order(plan, min(reached, key=furthest_first), budget, budget)


def tried(plan: BuildPlan, order: Order, room: int) -> Attempt:
    attempt = Attempt(plan, order, room)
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
