"""A strategy as numbered steps that can be followed on paper."""

import heapq
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import count
from typing import Literal

from assistant import progress
from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.policy import Decision, Policy
from assistant.model.graph import walk

# Merging tails shrinks a decision tree, so this many times the steps allowed are explored.
_EXPLORED = 4


@dataclass(frozen=True)
class Ending:
    """A confirmed `cause`; every cut set ruled out; results that conflict; or a branch cut off."""

    kind: Literal["cause", "unexplained", "conflict", "cut off"]
    cause: frozenset[str] = frozenset()


@dataclass(frozen=True)
class ProcedureStep:
    """Each result leads to an ending, or to the step of that number."""

    check: str
    hours: float
    panels: tuple[str, ...]
    if_ok: int | Ending
    if_faulty: int | Ending


@dataclass(frozen=True)
class Procedure:
    """Steps are numbered from 1, and lead only forwards. `coverage` is a share of failures."""

    strategy: str
    steps: list[ProcedureStep]
    coverage: float
    complete: bool


def procedure_for(start: Diagnosis, most_steps: int) -> Procedure:
    """The likeliest branches are kept first."""
    explored, solved = _explored(start, _EXPLORED * most_steps)
    states = list(explored)

    def steps_of(kept: int) -> list[ProcedureStep]:
        return _merged({state: explored[state] for state in states[:kept]})

    kept = len(states)
    if len(steps_of(kept)) > most_steps:
        fits, too_many = min(most_steps, kept), kept
        while too_many - fits > 1:
            middle = (fits + too_many) // 2
            fits, too_many = (
                (middle, too_many) if len(steps_of(middle)) <= most_steps else (fits, middle)
            )
        kept = fits
    steps = steps_of(kept)
    complete = not any(Ending("cut off") in (step.if_ok, step.if_faulty) for step in steps)
    return Procedure(start.strategy, steps, 1.0 if complete else sum(solved[:kept]), complete)


def _explored(start: Diagnosis, most: int) -> tuple[dict[Diagnosis, Decision], list[float]]:
    """Decisions, the likeliest to be met first; and the share of failures that each one solves."""
    policy, tickets = Policy(start), count()
    explored: dict[Diagnosis, Decision] = {}
    solved: list[float] = []
    queue = [(-1.0, next(tickets), start)]
    while queue and len(explored) < most:
        minus_reach, _, state = heapq.heappop(queue)
        if (decision := policy.decision(state)) is None:
            continue
        progress.report("Working out the steps", len(explored) / most)
        explored[state] = decision
        faulty = state.afresh().knowledge.probability(decision.check)
        solved.append(0.0)
        for after, chance in zip(decision.after, (1 - faulty, faulty), strict=True):
            if after and after.cause is not None:
                solved[-1] -= minus_reach * chance
            elif after:
                heapq.heappush(queue, (minus_reach * chance, next(tickets), after))
    return explored, solved


def _merged(decisions: Mapping[Diagnosis, Decision]) -> list[ProcedureStep]:
    """Decisions with the same check and the same sequels become one step. Parents come first."""
    distinct: dict[ProcedureStep, int] = {}
    place: dict[Diagnosis, int] = {}

    def sequel(state: Diagnosis | None) -> int | Ending:
        if state is None:
            return Ending("conflict")
        if state in place:
            return place[state]
        if state.cause is not None:
            return Ending("cause", state.cause)
        return Ending("cut off" if state.afresh().searching else "unexplained")

    for state, decision in reversed(list(decisions.items())):
        step = ProcedureStep(
            decision.check, decision.hours, decision.panels, *map(sequel, decision.after)
        )
        place[state] = distinct.setdefault(step, len(distinct))
    steps = list(distinct)
    leads_to = {
        i: [s for s in (step.if_faulty, step.if_ok) if isinstance(s, int)]
        for i, step in enumerate(steps)
    }
    # In reverse post-order every jump goes forwards, and OK mostly leads to the very next step.
    order = list(walk(leads_to, [place[state] for state in list(decisions)[:1]]))[::-1]
    number = {old: new for new, old in enumerate(order, 1)}

    def renumbered(target: int | Ending) -> int | Ending:
        return number[target] if isinstance(target, int) else target

    return [
        ProcedureStep(s.check, s.hours, s.panels, renumbered(s.if_ok), renumbered(s.if_faulty))
        for s in (steps[old] for old in order)
    ]
