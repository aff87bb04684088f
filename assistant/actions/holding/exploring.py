"""Going ahead of a job, the likeliest ways first. Every step is made by the session's own rules."""

from bisect import insort
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import count
from operator import attrgetter
from typing import NamedTuple

from assistant.actions.amending import UNDO
from assistant.actions.forms import NOTHING
from assistant.actions.holding.moves import Move, moves_from
from assistant.actions.situation import Situation
from assistant.session.places import place_after, place_of
from assistant.session.session import Session
from assistant.support.errors import NextcheckError

# It stops once the share of jobs that would leave the held steps is this small. But rare ways are
# cheap on a small tree, so it takes so many turns in any case.
_LEFT_OUT, _LEAST_TURNS = 0.004, 600
_MOST_DETOURS = 400
# One turn in so many is a detour's, while there are other steps to work out.
_TURNS = 6
# So many turns do for the detours from a place whose likely ways are held already.
_NEARBY_TURNS = 60
# Each lead that waits holds a session. Past so many, the least likely is given up.
_MOST_WAITING = 1200
# From a place where more jobs than this would leave the held steps, they are worth renewing.
_THIN = 0.04
_UNDO = Move(UNDO, None, NOTHING, 0.3, is_detour=True)


@dataclass(eq=False)
class Reached:
    """A place, numbered in the order of coming to them."""

    number: int
    place: str
    chance: float
    is_detour: bool
    # The place before, if the move from there `goes_on`.
    before: "Reached | None" = None
    # The chances of its moves that go on, and lead to no held step so far.
    unheld: float = 0.0


class HeldStep(NamedTuple):
    """`by` led here with so many `entries`. `at` is None if another move had led here before."""

    reached: Reached
    at: Situation | None
    moves: Sequence[Move] = ()
    start: Reached | None = None
    by: Move | None = None
    entries: int = 0


class _Lead(NamedTuple):
    """A move that is yet to be followed up.

    Its `session` has worked nothing out. One that has can take ten times the memory.
    """

    chance: float
    start: Reached
    move: Move
    session: Session
    entries: int


class Exploration:
    """Whoever takes its `steps` may stop at any one."""

    def __init__(
        self,
        at: Situation,
        *,
        is_taken: bool = False,
        asks_symptoms: bool = False,
        is_nearby: bool = False,
    ) -> None:
        """The step in hand `is_taken` if a person chose it. A nearby one goes only a short way."""
        self._root, self._asks_symptoms, self._is_nearby = at, asks_symptoms, is_nearby
        self._taken = at.in_hand if is_taken else None
        self._reached: dict[str, Reached] = {}
        # Each with the likeliest last.
        self._advised: list[_Lead] = []
        self._detours: list[_Lead] = []
        self._detours_left = _NEARBY_TURNS if is_nearby else _MOST_DETOURS
        # The share of jobs that would leave the steps so far.
        self._ahead = 0.0

    def steps(self) -> Iterator[HeldStep]:
        root = self._root
        moves = moves_from(root, asks_symptoms=self._asks_symptoms)
        first = self._reach(place_of(root.session, self._taken), 1, is_detour=False)
        if UNDO.offered(root):
            self._branch(first, root, [_UNDO])
        yield HeldStep(first, root, self._branch(first, root, moves))
        for turn in range(1, _NEARBY_TURNS) if self._is_nearby else count(1):
            is_worth_it = turn < _LEAST_TURNS or self._ahead > _LEFT_OUT
            is_advices_turn = turn % (2 if self._is_nearby else _TURNS) or not self._detours
            if self._advised and is_worth_it and is_advices_turn:
                self._ahead -= self._advised[-1].chance
                yield self._take(self._advised.pop())
            elif self._detours:
                self._detours_left -= 1
                yield self._take(self._detours.pop())
            else:
                return

    def thin(self) -> list[int]:
        """The numbers of the places from which too many jobs would leave the steps so far."""
        left_out = {each: each.unheld for each in self._reached.values()}
        for each in reversed(self._reached.values()):
            if each.before:
                left_out[each.before] += left_out[each] * each.chance / each.before.chance
        return [each.number for each, share in left_out.items() if share > _THIN]

    def _take(self, lead: _Lead) -> HeldStep:
        chance, start, move, session, entries = lead
        start.unheld -= move.chance if move.goes_on else 0
        if start.number and entries:  # The first place may have a step that was chosen.
            place = place_after(session.standing[-entries:], start.place)
        else:
            place = place_of(session)
        if known := self._reached.get(place):
            return HeldStep(known, None, (), start, move, entries)
        step = session.diagnosis.advised_step if session.is_open else None
        at = self._root._replace(session=session, subject=step)
        reached = self._reach(place, chance, is_detour=start.is_detour or move.is_detour)
        reached.before = start if move.goes_on else None
        return HeldStep(
            reached, at, self._branch(reached, at, moves_from(at)), start, move, entries
        )

    def _reach(self, place: str, chance: float, *, is_detour: bool) -> Reached:
        self._reached[place] = Reached(len(self._reached), place, chance, is_detour)
        return self._reached[place]

    def _branch(self, start: Reached, at: Situation, moves: Sequence[Move]) -> list[Move]:
        """Returns the moves, but for any that the rules are found to refuse."""
        possible = []
        for move in moves:
            chance, is_detour = start.chance * move.chance, start.is_detour or move.is_detour
            waiting = self._detours if is_detour else self._advised
            room = self._detours_left if is_detour else _MOST_WAITING
            if len(waiting) < room or (waiting and chance > waiting[0].chance):
                try:
                    session = move.made(at)
                except NextcheckError:
                    continue
                entries = max(len(session.standing) - len(at.session.standing), 0)
                insort(
                    waiting, _Lead(chance, start, move, session, entries), key=attrgetter("chance")
                )
                del waiting[: max(len(waiting) - room, 0)]
            start.unheld += move.chance if move.goes_on else 0
            self._ahead += 0 if is_detour else chance
            possible.append(move)
        return possible
