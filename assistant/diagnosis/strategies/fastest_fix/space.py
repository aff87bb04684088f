"""A list of the likeliest fault states, closed under repair, and what each step does to it."""

from collections.abc import Sequence

import numpy as np

from assistant.diagnosis.cases import Cases
from assistant.diagnosis.findings import Finding
from assistant.diagnosis.strategies.fastest_fix.moves import Moves, chances_of_faulty
from assistant.engine.compiled import CompiledTree
from assistant.engine.nodes import Bools, Floats, Ints

# The unlikeliest states are left out while they come to less than this. Every state slows the
# search, so past a short list more may go.
_NEGLIGIBLE = 2e-4
_SHORT_LIST, _NEGLIGIBLE_PAST_IT = 150, 3e-3


class Space:
    """A state is a set of faults, held as the bits of a number. `start` has each one's weight.

    `coverage` is the share of the cases that found room.
    """

    def __init__(self, moves: Moves, cases: Cases, most: int) -> None:
        self.moves, model = moves, moves.model
        masks = [sum(1 << event for event in events) for events in moves.clears]
        weights = _likeliest_closed(cases, masks, most)
        self._number = {state: number for number, state in enumerate(weights)}
        self.coverage = sum(weights.values())
        self.start = np.array([*weights.values()]) / (self.coverage or 1)
        self.states = _as_rows(list(weights), len(model.events))
        self.failing = model.holds(model.tree.top, self.states)
        self.alarms = chances_of_faulty(model, moves.checks, self.states)
        # after[repair, state] is where a repair that works leads.
        self.after = np.array([self._without(mask) for mask in masks])

    def _without(self, faults: int) -> Ints:
        """A state that is not listed is numbered one past the last."""
        unlisted = len(self._number)
        return np.array([self._number.get(s & ~faults, unlisted) for s in self._number], np.intp)

    def weights_after(self, weights: Floats, finding: Finding) -> Floats:
        """All zeros if no listed state could have led to the finding."""
        model = self.moves.model
        if finding.is_result:
            faulty = chances_of_faulty(model, [finding.check], self.states)[0]
            weights = weights * (faulty if finding.faulty else 1 - faulty)
        elif finding.kind == "repair":
            events = model.indices(model.tree.contents[finding.check])
            after = self._without(sum(1 << event for event in events))
            moved = np.bincount(after, weights, len(weights) + 1)[:-1]
            failure = self.moves.rates.failure[finding.check]
            weights = failure * weights + (1 - failure) * moved
        elif finding.kind == "still-failing":
            weights = weights * self.failing
        scaled: Floats = weights / (weights.sum() or 1)
        return scaled


def every_failure(model: CompiledTree, prior: Floats, results: Sequence[Finding]) -> Cases | None:
    """Each state in which the top holds, weighted by some results. None if none could give them."""
    states = _as_rows(range(1 << len(prior)), len(prior))
    weights = np.where(states, prior, 1 - prior).prod(axis=1) * model.holds(model.tree.top, states)
    chances = chances_of_faulty(model, [result.check for result in results], states)
    for result, faulty in zip(results, chances, strict=True):
        weights *= faulty if result.faulty else 1 - faulty
    possible = weights > 0
    return Cases(states[possible], weights[possible] / weights.sum()) if possible.any() else None


def _likeliest_closed(cases: Cases, repairs: Sequence[int], most: int) -> dict[int, float]:
    """Take states, the likeliest first, with all that repairs make of them, while there is room."""
    order = np.argsort(-cases.weights, kind="stable")
    rows = np.packbits(cases.states[order], axis=1, bitorder="little")
    weights: dict[int, float] = {}
    left = 1.0
    for row, weight in zip(rows, cases.weights[order].tolist(), strict=True):
        state = int.from_bytes(row.tobytes(), "little")
        new, pending = {state: 0.0}, [] if state in weights else [state]
        while pending and len(weights) + len(new) <= most:
            faults = pending.pop()
            for fewer in (faults & ~repair for repair in repairs if faults & repair):
                if fewer not in weights and fewer not in new:
                    new[fewer] = 0.0
                    pending.append(fewer)
        if pending or left < (_NEGLIGIBLE if len(weights) < _SHORT_LIST else _NEGLIGIBLE_PAST_IT):
            break
        weights |= new | {state: weight}
        left -= weight
    return weights


def _as_rows(states: Sequence[int], events: int) -> Bools:
    width = (events + 7) // 8
    packed = np.frombuffer(b"".join(s.to_bytes(width, "little") for s in states), np.uint8)
    bits = np.unpackbits(packed.reshape(len(states), width), axis=1, bitorder="little")
    return bits[:, :events].astype(bool)
