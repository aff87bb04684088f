"""Going ahead of a job, the likeliest ways first. Every step is made by the session's own rules."""

import heapq
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from typing import NamedTuple

from assistant.actions.amending import UNDO
from assistant.actions.forms import NOTHING
from assistant.actions.holding.moves import Move, moves_from
from assistant.actions.situation import Situation
from assistant.session.places import place_after, place_of
from assistant.support.errors import NextcheckError

# It stops once the share of jobs that would leave the held steps is this small. But rare ways are
# cheap on a small tree, so it takes so many turns in any case.
_LEFT_OUT, _LEAST_TURNS = 0.004, 600
_MOST_DETOURS = 400
# One step in so many is of a detour, while there are others to work out.
_TURNS = 6
# So many steps do for the detours from a place whose own ways on are held already.
NEARBY = 120
# From a place where more jobs than this would leave the held steps, they are worth renewing.
_THIN = 0.04
_UNDO = Move(UNDO, None, NOTHING, 0.3, is_detour=True)


@dataclass(eq=False)
class Reached:
    """A place, numbered in the order of coming to them. `chance` is that of getting there, from
    the place `before` if the move from there `goes_on`.
    """

    number: int
    place: str
    chance: float
    before: "Reached | None"
    is_detour: bool
    # The share of the jobs from here that leave the held steps.
    left_out: float = 0.0


class HeldStep(NamedTuple):
    """`by` led here with so many `entries`. `at` is None if another move had led here before."""

    reached: Reached
    at: Situation | None
    moves: Sequence[Move] = ()
    start: Reached | None = None
    by: Move | None = None
    entries: int = 0


_Way = tuple[float, int, Reached, Situation, Move]


class Exploration:
    """Whoever takes its `steps` says when there are enough."""

    def __init__(
        self, at: Situation, *, is_taken: bool = False, asks_symptoms: bool = False
    ) -> None:
        """The step in hand `is_taken` if a person chose it."""
        self._root, self._asks_symptoms = at, asks_symptoms
        self._taken = at.in_hand if is_taken else None
        self._reached: dict[str, Reached] = {}
        self._ways: list[_Way] = []
        self._detours: list[_Way] = []
        self._order, self._detours_made, self._ahead = count(), 0, 0.0

    def steps(self) -> Iterator[HeldStep]:
        root = self._root
        moves = moves_from(root, asks_symptoms=self._asks_symptoms)
        first = self._reach(place_of(root.session, self._taken), 1, None, is_detour=False)
        self._branch(first, root, [*moves, _UNDO] if UNDO.offered(root) else moves)
        yield HeldStep(first, root, moves)
        for turn in count(1):
            has_ways = self._ways and (self._ahead > _LEFT_OUT or turn < _LEAST_TURNS)
            has_detours = self._detours and self._detours_made < _MOST_DETOURS
            if not (has_ways or has_detours):
                return
            is_detour = bool(has_detours and not (has_ways and turn % _TURNS))
            if step := self._take(is_detour):
                yield step

    def thin(self) -> list[int]:
        """The numbers of the places from which too many jobs would leave the steps so far,
        before the test of their repair.
        """
        for reached in self._reached.values():
            reached.left_out = 0.0
        for _, _, start, _, move in (*self._ways, *self._detours):
            start.left_out += move.chance if move.goes_on else 0
        for each in reversed(self._reached.values()):
            if each.before:
                each.before.left_out += each.left_out * each.chance / each.before.chance
        return [each.number for each in self._reached.values() if each.left_out > _THIN]

    def _take(self, is_detour: bool) -> HeldStep | None:
        """None if the rules refuse it."""
        priority, _, start, at, move = heapq.heappop(self._detours if is_detour else self._ways)
        if is_detour:
            self._detours_made += 1
        else:
            self._ahead += priority
        try:
            session = move.made(at)
        except NextcheckError:
            return None
        added = session.standing[len(at.session.standing) :]
        is_plain = move is not _UNDO and start.number > 0
        place = place_after(added, start.place) if is_plain else place_after(session.standing)
        if known := self._reached.get(place):
            return HeldStep(known, None, (), start, move, len(added))
        step = session.diagnosis.advised_step if session.is_open else None
        there = at._replace(session=session, subject=step)
        reached = self._reach(place, -priority, start if move.goes_on else None, is_detour)
        moves = moves_from(there)
        self._branch(reached, there, moves)
        return HeldStep(reached, there, moves, start, move, len(added))

    def _reach(self, place: str, chance: float, before: Reached | None, is_detour: bool) -> Reached:
        self._reached[place] = Reached(len(self._reached), place, chance, before, is_detour)
        return self._reached[place]

    def _branch(self, start: Reached, at: Situation, moves: Sequence[Move]) -> None:
        for move in moves:
            chance, is_detour = start.chance * move.chance, start.is_detour or move.is_detour
            way = -chance, next(self._order), start, at, move
            heapq.heappush(self._detours if is_detour else self._ways, way)
            self._ahead += 0 if is_detour else chance
