"""Findings as Boolean clauses over independent variables.

What concerns one event alone stays out of the clauses, and only changes that variable's chance. So
as long as events are checked and repaired one by one, the top's own diagram serves.
"""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from math import prod

from assistant.diagnosis.findings import Finding, Findings
from assistant.engine.clauses import Clause, Sign
from assistant.engine.compiled import CompiledTree
from assistant.engine.nodes import Floats
from assistant.model.repairs import Rates

# A result that tells nothing still gets a clause, so that it can be asked about like any other.
_NEARLY_ALWAYS = 1 - 1e-9


@dataclass
class History:
    """What was seen and done to one event. Its repairs divide that into stages, numbered from 0.

    `if_faulty` and `if_sound` are the chances of each stage's results. The event's variable says
    that it was faulty at `stage`. One that is `tied` has a variable for each repair as well.
    """

    repairs: list[int] = field(default_factory=list)
    failures: list[float] = field(default_factory=list)
    if_faulty: list[float] = field(default_factory=lambda: [1.0])
    if_sound: list[float] = field(default_factory=lambda: [1.0])
    stage: int = 0
    tied: bool = False

    def stage_at(self, position: int) -> int:
        return bisect_left(self.repairs, position)

    def see(self, if_faulty: float, if_sound: float) -> None:
        self.if_faulty[-1] *= if_faulty
        self.if_sound[-1] *= if_sound

    def repair(self, position: int, failure: float) -> None:
        self.repairs.append(position)
        self.failures.append(failure)
        self.if_faulty.append(1.0)
        self.if_sound.append(1.0)

    def weights(self, prior: float) -> list[float]:
        """In proportion, the chances that the fault lasted for 0, 1, 2, … stages."""
        if self.tied:
            return [(1 - prior) * self.if_sound[0], prior * self.if_faulty[0]]
        weights, lasting = [(1 - prior) * prod(self.if_sound)], prior
        for stage, failure in enumerate(self.failures):
            lasting *= self.if_faulty[stage]
            weights.append(lasting * (1 - failure) * prod(self.if_sound[stage + 1 :]))
            lasting *= failure
        return [*weights, lasting * self.if_faulty[-1]]


class Account:
    """`chances` are those of all the variables: the events, and then the ones added here.

    By a finding's position, `clause_of` has a gate's or a test's clause, and `works` the variable
    of a repair that may have failed. The results at the positions `left_out` are not used.
    """

    def __init__(
        self,
        model: CompiledTree,
        findings: Findings,
        rates: Rates,
        prior: Floats,
        left_out: Iterable[int] = (),
    ) -> None:
        self._model, self._tree, self._findings, self._rates = model, model.tree, findings, rates
        self.histories: dict[str, History] = defaultdict(History)
        self.weights: dict[str, list[float]] = {}
        self.chances: list[float] = prior.tolist()
        self.beside: list[frozenset[str]] = []
        self.clauses: list[Clause] = []
        self.clause_of: dict[int, Clause] = {}
        self.works: dict[int, int | None] = {}
        self.possible = True
        # The results that bear on several events at once.
        self.joint = sorted(set(self._note_single_events()).difference(left_out))
        self._choose_variables()
        for position, verdict in self._verdicts().items():
            self.clauses.append(self._clause([Sign(self._tree.top)], position, faulty=verdict))
        for position in self.joint:
            self._add_joint_result(position)
        for event, history in self.histories.items():
            self._add_history(event, history)

    def _note_single_events(self) -> list[int]:
        """Returns the positions of the other results."""
        joint = []
        for position, finding in enumerate(self._findings):
            name = finding.target
            if finding.kind == "repair":
                for event in self._tree.contents[name]:
                    self.histories[event].repair(position, self._rates.failure[name])
            elif finding.is_result and name in self._model.index:
                self.histories[name].see(*self._likelihoods(finding))
            elif finding.kind == "ok" and name in self._tree.detections:
                self.possible &= self._rates.false_alarm[name] < 1
                for event, shows in self._detections(name).items():
                    self.histories[event].see(1 - shows, 1)
            elif finding.is_result:
                joint.append(position)
        return joint

    def _likelihoods(self, result: Finding) -> tuple[float, float]:
        return self._rates.likelihoods(result.target, faulty=result.faulty)

    def _detections(self, test: str) -> dict[str, float]:
        noticed = 1 - self._rates.miss[test]
        return {event: shows * noticed for event, shows in self._tree.detections[test].items()}

    def _verdicts(self) -> dict[int, bool]:
        """Whether the top held, by position. Without negation the last failure implies all."""
        last = {finding.kind: position for position, finding in enumerate(self._findings)}
        fixed = {last["fixed"]: False} if "fixed" in last else {}
        if self._model.monotone:
            return {last.get("still-failing", 0): True} | fixed
        failures = (
            p for p, finding in enumerate(self._findings) if finding.kind == "still-failing"
        )
        return dict.fromkeys((0, *failures), True) | fixed

    def _events_of(self, check: str) -> frozenset[str]:
        if check in self._tree.detections:
            return frozenset(self._tree.detections[check])
        return self._model.events_under(check)

    def _choose_variables(self) -> None:
        """One variable serves an event if all clauses are of one stage and no repair is shared."""
        joint = [(p, self._events_of(self._findings[p].target)) for p in self.joint]
        verdicts = list(self._verdicts())
        for event, history in self.histories.items():
            moments = (*verdicts, *(position for position, events in joint if event in events))
            stages = set(map(history.stage_at, moments))
            history.tied = len(stages) > 1 or any(map(self._is_shared_doubt, history.repairs))
            history.stage = 0 if history.tied else stages.pop()
            for position in history.repairs if history.tied else ():
                if position not in self.works:
                    target = self._findings[position].target
                    success = 1 - self._rates.failure[target]
                    inside = frozenset(self._tree.contents[target])
                    self.works[position] = self._added(success, inside) if success < 1 else None

    def _is_shared_doubt(self, repair: int) -> bool:
        target = self._findings[repair].target
        return len(self._tree.contents[target]) > 1 and self._rates.failure[target] > 0

    def _added(self, chance: float, about: frozenset[str]) -> int:
        self.chances.append(chance)
        self.beside.append(about)
        return len(self.chances) - 1

    def _clause(
        self, signs: Iterable[Sign], position: int, *, faulty: bool, excuse: int | None = None
    ) -> Clause:
        repairs = (
            (event, self.works[repair])
            for event, history in self.histories.items()
            if history.tied
            for repair in history.repairs
            if repair < position
        )
        return Clause(tuple(signs), faulty, excuse, tuple(repairs))

    def _weighed(self, name: str, position: int, if_faulty: float, if_sound: float) -> Clause:
        """The likelier state held, or else an excuse whose chance is the ratio of the two."""
        low, high = sorted((if_faulty, if_sound))
        self.possible &= high > 0
        excuse = None
        if low:
            excuse = self._added(min(low / high, _NEARLY_ALWAYS), self._events_of(name))
        return self._clause([Sign(name)], position, faulty=if_faulty >= if_sound, excuse=excuse)

    def _add_joint_result(self, position: int) -> None:
        result = self._findings[position]
        name = result.target
        if name in self._tree.detections:
            signs = [
                Sign(event, self._added(shows, frozenset([event])) if shows < 1 else None)
                for event, shows in self._detections(name).items()
            ]
            false_alarm = min(self._rates.false_alarm[name], _NEARLY_ALWAYS)
            excuse = self._added(false_alarm, self._events_of(name)) if false_alarm else None
            clause = self._clause(signs, position, faulty=True, excuse=excuse)
        else:
            clause = self._weighed(name, position, *self._likelihoods(result))
        self.clause_of[position] = clause
        self.clauses.append(clause)

    def _add_history(self, event: str, history: History) -> None:
        index = self._model.index[event]
        weights = self.weights[event] = history.weights(self.chances[index])
        self.possible &= sum(weights) > 0
        self.chances[index] = sum(weights[history.stage + 1 :]) / (sum(weights) or 1)
        for stage, repair in enumerate(history.repairs if history.tied else (), 1):
            seen = history.if_faulty[stage], history.if_sound[stage]
            if seen != (1, 1):
                self.clauses.append(self._weighed(event, repair + 1, *seen))
