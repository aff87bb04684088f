"""The exact chance of each fault, now and at any earlier step, when any finding may mislead."""

from collections.abc import Collection, Sequence
from functools import lru_cache

import numpy as np

from assistant.diagnosis.believing.evidence import Evidence
from assistant.diagnosis.believing.knowledge import Cases, Knowledge, tallied
from assistant.diagnosis.believing.unlisted import with_unlisted
from assistant.diagnosis.findings import NOTHING, Finding, Findings
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.weighing.account import Account
from assistant.engine.clauses import diagram_of
from assistant.engine.compiled import CompiledTree
from assistant.engine.diagrams.diagram import Diagram
from assistant.engine.nodes import Bools, Floats
from assistant.model.repairs import IN_DOUBT, Rates, chance_of_faulty, rates_of
from assistant.support.caching import cached_property
from assistant.support.errors import TooLargeError


class Belief:
    """Nothing may be asked of one that is not `possible`.

    Where the diagram would be too large, the oldest results on gates and tests are `left_out`.
    `like` is a belief from the same findings, whose diagram may serve again.
    """

    def __init__(
        self,
        model: CompiledTree,
        findings: Findings,
        rates: Rates,
        prior: Floats,
        like: "Belief | None" = None,
    ) -> None:
        self.model, self.findings, self.rates = model, findings, rates
        self.left_out: list[int] = like.left_out if like else []
        while True:
            self._account = account = Account(model, findings, rates, prior, self.left_out)
            try:
                self._diagram: Diagram = self._solved(like)
                break
            except TooLargeError:
                if not account.joint:
                    raise
                self.left_out = self.left_out + account.joint[: (len(account.joint) + 2) // 3]
        self._chances = np.array(account.chances)
        self._total, self._posterior = self._diagram.posterior(self._chances)
        self.possible = account.possible and self._total > 0

    def _solved(self, like: "Belief | None") -> Diagram:
        account = self._account
        if like and like._account.clauses == account.clauses:
            return like._diagram
        return diagram_of(self.model, tuple(account.clauses), tuple(account.beside))

    @cached_property
    def now(self) -> Floats:
        """Each event's chance of being faulty."""
        return self.at(len(self.findings))

    @cached_property
    def unlisted(self) -> float:
        """The chance that some cause is at work which the tree does not list."""
        leaks = self.model.indices(self.model.leaks)
        if len(leaks) < 2:
            return float(self._posterior[leaks].sum())
        case = self._chances.copy()
        case[leaks] = 0
        none = (1 - self._chances[leaks]).prod() * self._diagram.probability(case)
        return max(1 - float(none) / self._total, 0.0)

    def at(self, position: int) -> Floats:
        """Each event's chance of having been faulty just before a finding."""
        chances = self._posterior[: len(self.model.events)].copy()
        for event, history in self._account.histories.items():
            if history.repairs:
                chances[self.model.index[event]] = self.faulty_at(event, position)
        return chances

    def faulty_at(self, event: str, position: int) -> float:
        index, history = self.model.index[event], self._account.histories.get(event)
        chance = float(self._posterior[index])
        if history is None or (stage := history.stage_at(position)) == history.stage:
            return chance
        if history.tied and not self._total:  # With negation, no mistake may explain the failure.
            return 0.0
        if history.tied:
            case = self._chances.copy()
            joint = self._suppose([index], case, position)
            return min(joint and joint * self._diagram.probability(case) / self._total, 1.0)
        weights, known = self._account.weights[event], history.stage + 1
        if stage > history.stage:
            return chance * _share(weights[stage + 1 :], weights[known:])
        return chance + (1 - chance) * _share(weights[stage + 1 : known], weights[:known])

    def hold_now(self, cut_sets: Sequence[Collection[str]]) -> list[float]:
        """For each cut set, the chance that all its members are faulty now."""
        cases = np.tile(self._chances, (len(cut_sets), 1))
        pairs = zip(map(self.model.indices, cut_sets), cases, strict=True)
        joint = np.array(
            [self._suppose(events, case, len(self.findings)) for events, case in pairs]
        )
        if cut_sets and self._account.clauses[1:]:  # The first is the top, which any cut set gives.
            joint *= self._diagram.probabilities(cases)[:, 0]
        chances: list[float] = np.minimum(joint / self._total, 1).tolist()
        return chances

    def _suppose(self, events: Collection[int], case: Floats, position: int) -> float:
        """Set the variables in `case` so that these events were still faulty at a position.

        Returns the chance of that, were it not for the clauses.
        """
        account, chance = self._account, 1.0
        for event in events:
            chance *= case[event]
            case[event], name = 1, self.model.events[event]
            if (history := account.histories.get(name)) is None:
                continue
            stage = history.stage_at(position)
            if not history.tied:
                weights = account.weights[name]
                chance *= _share(weights[stage + 1 :], weights[history.stage + 1 :])
                continue
            for works in map(account.works.__getitem__, history.repairs[:stage]):
                if works is None:
                    return 0.0
                chance *= 1 - case[works]
                case[works] = 0
        return float(chance)

    def held(self, position: int) -> float | None:
        """For a result on an event or a gate, the chance that its fault was truly there.

        For a test that was Faulty, the chance that some fault showed. None for any other.
        """
        check = self.findings[position].target
        if check in self.model.index:
            return self.faulty_at(check, position)
        if (clause := self._account.clause_of.get(position)) is None:
            return None
        true = 1.0
        if clause.excuse is not None:  # Where the clause needs no excuse, that is independent.
            true = min((1 - self._posterior[clause.excuse]) / (1 - self._chances[clause.excuse]), 1)
        return float(true if clause.faulty else 1 - true)

    def sample(self, count: int, random: "np.random.Generator") -> Bools:
        """Draw states that the events may be in now, as result[draw, event]."""
        account = self._account
        drawn = self._diagram.sample(self._chances, count, random)
        for event, history in account.histories.items():
            column = drawn[:, self.model.index[event]]
            if history.tied:
                for works in map(account.works.__getitem__, history.repairs):
                    column &= False if works is None else ~drawn[:, works]
            elif history.stage < len(history.repairs):
                weights = account.weights[event]
                column &= random.random(count) < _share(weights[-1:], weights[history.stage + 1 :])
        return drawn[:, : len(self.model.events)]


def _share(part: list[float], whole: list[float]) -> float:
    return sum(part) / (sum(whole) or 1)


@lru_cache(maxsize=8)
def as_stated(evidence: Evidence) -> Belief:
    """By the tree's own rates. Where those allow no mistake, an overruled finding gives way; and
    then an alarm that nothing listed explains, if something that is not listed might.
    """
    evidence = with_unlisted(evidence)
    model, prior = evidence.model, Knowledge(evidence).prior
    rates = rates_of(model.tree)
    findings = tuple(NOTHING if finding.doubted else finding for finding in evidence.findings)
    belief = Belief(model, findings, rates, prior)
    overruled = {place for place in evidence.overruled if _is_infallible(findings[place], rates)}
    alarms = {
        place
        for place, finding in enumerate(findings)
        if model.leaks and finding.faulty and finding.target in model.tree.detections
    }
    for unused in (overruled, alarms):
        if unused and not belief.possible:
            findings = tuple(NOTHING if n in unused else each for n, each in enumerate(findings))
            belief = Belief(model, findings, rates, prior)
    return belief


@lru_cache(maxsize=2)
def in_doubt(evidence: Evidence) -> Belief:
    """Any finding may be wrong, and one that was taken back counts like the others."""
    evidence = with_unlisted(evidence)
    rates = rates_of(evidence.model.tree, IN_DOUBT)
    return Belief(evidence.model, evidence.findings, rates, Knowledge(evidence).prior)


def best_belief(evidence: Evidence) -> Belief:
    """By the tree's own rates, unless those leave the findings unexplained."""
    belief = as_stated(evidence)
    return belief if belief.possible else in_doubt(evidence)


def _is_infallible(finding: Finding, rates: Rates) -> bool:
    if finding.kind == "repair":
        return not rates.failure[finding.target]
    errs = rates.false_alarm if finding.faulty else rates.miss
    return finding.is_result and not errs[finding.target]


_DRAWS = 3000


def drawn(belief: Belief, draws: int) -> Cases:
    """Equal beliefs give equal cases."""
    return tallied(belief.sample(draws, np.random.default_rng(0)))


def chances_of_faulty(model: CompiledTree, checks: Sequence[str], states: Bools) -> Floats:
    """The chance that each check says Faulty in each of states[case, event], as [check, case]."""
    looked_at = (name for check in checks for name in model.tree.detections.get(check, [check]))
    holds = model.each_holds(looked_at, states)
    chances = np.empty((len(checks), len(states)))
    for row, check in zip(chances, checks, strict=True):
        row[:] = chance_of_faulty(model.tree, check, lambda name: holds[name].astype(float))
    return chances


def chance_in(model: CompiledTree, step: NextStep, cases: Cases) -> float:
    """That a check or a repair meets a fault, or that the equipment works."""
    tree, states = model.tree, cases.states
    hits: Floats | Bools
    if step.kind == "verify":
        hits = ~model.holds(tree.top, states)
    elif step.kind == "repair":
        hits = np.asarray(states[:, model.indices(tree.contents[step.target])].any(axis=1))
    elif step.target in tree.detections:
        hits = chances_of_faulty(model, [step.target], states).ravel()
    else:
        hits = model.holds(step.target, states)
    return min(float(cases.weights @ hits), 1.0)


def chance_by(belief: Belief, step: NextStep) -> float:
    """The same, for a step that no plan has priced. Only an event's is exact."""
    tree = belief.model.tree
    if not belief.possible or not (step.target in tree.checks or step.target in tree.contents):
        return 0.0  # It may be of another symptom.
    if step.kind != "verify" and step.target in belief.model.index:
        return float(belief.now[belief.model.index[step.target]])
    return chance_in(belief.model, step, drawn(belief, _DRAWS))
