"""One try at building some gates' diagrams in oxidd: in one order, and in a fixed room."""

from collections.abc import Iterable, Sequence
from functools import reduce
from typing import NamedTuple

from oxidd.bdd import BDDFunction, BDDManager
from oxidd.util import DDMemoryError

from assistant.engine.diagrams.managers import new_manager
from assistant.engine.diagrams.ordering import Order
from assistant.engine.diagrams.threads import on_deep_stack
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


class Job(NamedTuple):
    """Gates to build, inputs first, and the literals whose diagrams are wanted.

    A gate that is in the order too is a variable to the gates that use it: the head of a module.
    """

    formula: Formula
    gates: Sequence[int]
    wanted: Sequence[int]


class Attempt:
    def __init__(self, job: Job, order: Order, room: int) -> None:
        self.order, self.room = order, room
        self.fits = False
        # How many gates are done, and the nodes that they took.
        self.reached = (0, 0)
        self._job = job
        self._manager = new_manager(len(order), room)
        self._functions: list[BDDFunction] = []

    @property
    def nodes_made(self) -> int:
        """Another thread may ask while the attempt runs."""
        return self._manager.num_inner_nodes()

    def run(self) -> None:
        job, manager = self._job, self._manager
        stage = tr("Compiling, within {count} nodes", count=f"{self.room:,}")
        as_input = {leaf: manager.var(level) for level, leaf in enumerate(self.order)}
        built = dict(as_input)
        try:
            for done, gate in enumerate(job.gates, 1):
                inputs = (_signed(as_input, literal) for literal in job.formula.inputs[gate])
                built[gate] = _at_least(manager, job.formula.threshold[gate], inputs)
                as_input.setdefault(gate, built[gate])
                made = manager.approx_num_inner_nodes()
                if made > _FULL * (self.room + len(self.order)) or manager.gc_count():
                    return
                if self.room > _QUIET_ROOM:
                    progress.report(stage, done / len(job.gates))
                self.reached = done, made
            self._functions = [_signed(built, literal) for literal in job.wanted]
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
