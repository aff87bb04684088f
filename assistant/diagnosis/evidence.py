"""What has been seen and done, as constraints on the state of the events when work began."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import reduce
from typing import Literal

from assistant.engine.compiled import CompiledTree, Condition, Conditions, Fixed
from assistant.vocabulary import Result


@dataclass(frozen=True)
class Finding:
    """One thing seen or done. A `known` result took no work here, so it opened no access."""

    kind: Result | Literal["repair", "still-failing"]
    check: str = ""
    known: bool = False


@dataclass(frozen=True, eq=False)
class Evidence:
    """The findings so far, sorted by what they tell.

    `seen` holds each event's result (True is faulty), `conditions` the gates' results, and `faults`
    the faulty ones of both in the order found. `cleared` are the repaired events without which
    the equipment is known to fail still. A chart never claims to list every cause, so a symptom
    whose causes are all ruled out is no contradiction: it moves from `conditions` to `unexplained`.
    """

    model: CompiledTree
    findings: tuple[Finding, ...] = ()
    seen: Mapping[str, bool] = field(default_factory=dict)
    conditions: Conditions = ()
    unexplained: Conditions = ()
    faults: tuple[str, ...] = ()
    skipped: tuple[str, ...] = ()
    repaired: frozenset[str] = frozenset()
    cleared: frozenset[str] = frozenset()
    opened: tuple[str, ...] = ()
    untested_repair: bool = False

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Evidence) and (self.model, self.findings) == (
            other.model,
            other.findings,
        )

    def __hash__(self) -> int:
        return hash((self.model, self.findings))

    @property
    def symptoms(self) -> list[str]:
        """The symptoms of a chart that were reported."""
        return [fault for fault in self.faults if fault in self.model.tree.symptoms]

    def plus(self, finding: Finding) -> "Evidence":
        after = self._with(finding)
        return after._with_unexplained_set_aside() if after.symptoms else after

    def _with_unexplained_set_aside(self) -> "Evidence":
        cleared = tuple(c for c in self.conditions if not c.faulty)
        lost = [
            c
            for c in self.conditions
            if c.faulty
            and c.gate in self.symptoms
            and not self.model.consistent((*cleared, c), self.fixed_under((*cleared, c)))
        ]
        kept = tuple(c for c in self.conditions if c not in lost)
        return replace(self, conditions=kept, unexplained=(*self.unexplained, *lost))

    def _with(self, finding: Finding) -> "Evidence":
        after = replace(self, findings=(*self.findings, finding))
        check, faulty = finding.check, finding.kind == "faulty"
        if finding.kind == "still-failing":
            return replace(after, cleared=self.repaired, untested_repair=False)
        if finding.kind == "skip":
            return replace(after, skipped=(*self.skipped, check))
        needs = () if finding.known else self.model.tree.node(check).access
        after = replace(
            after,
            skipped=tuple(name for name in self.skipped if name != check),
            opened=tuple(dict.fromkeys((*self.opened, *needs))),
            faults=(*self.faults, check) if faulty and check not in self.faults else self.faults,
        )
        if finding.kind == "repair":
            return replace(after, repaired=self.repaired | {check}, untested_repair=True)
        if check not in self.model.index:
            return replace(after, conditions=(*self.conditions, self.condition(check, faulty)))
        if check in self.repaired:
            return after
        return replace(after, seen={**self.seen, check: faulty})

    def condition(self, gate: str, faulty: bool) -> Condition:
        """What a result on this gate would say, if it were seen now."""
        return Condition(gate, faulty, self.repaired & self.model.events_under(gate))

    def result(self, check: str) -> bool | None:
        """The result that holds for a check now: True if faulty, None if it has none."""
        if check in self.model.index:
            return False if check in self.repaired else self.seen.get(check)
        results = self.gate_results
        held = (state for state in (True, False) if self.condition(check, state) in results)
        return next(held, None) if results else None

    @property
    def gate_results(self) -> Conditions:
        return (*self.conditions, *self.unexplained)

    def fixed_under(self, conditions: Conditions) -> Fixed:
        """The event results that bear on these conditions."""
        under = [self.model.events_under(condition.gate) for condition in conditions]
        return frozenset(item for item in self.seen.items() if any(item[0] in u for u in under))

    def admits(self, finding: Finding) -> bool:
        """Whether a new result agrees with the earlier ones.

        The top event takes no part: results that leave it unexplained show a gap in the tree.
        """
        if finding.kind not in ("ok", "faulty"):
            return True
        if self.result(finding.check) == (finding.kind != "faulty"):
            return False
        if not self.conditions and finding.check in self.model.index:
            return True
        after = self.plus(finding)
        return self.model.consistent(after.conditions, after.fixed_under(after.conditions))

    def conflicts(self, finding: Finding) -> list[int]:
        """The positions of a minimal set of findings that rules out a result."""
        gates = [c.gate for c in self.plus(finding).gate_results]
        related = {finding.check, *gates}.union(*map(self.model.events_under, gates))
        needed = [i for i, earlier in enumerate(self.findings) if earlier.check in related]
        # A repair changes what later results mean, so it stays in place while others are tried.
        for position in [i for i in needed if self.findings[i].kind != "repair"]:
            if not self._only(i for i in needed if i != position).admits(finding):
                needed.remove(position)
        return needed

    def _only(self, positions: Iterable[int]) -> "Evidence":
        return reduce(Evidence.plus, (self.findings[i] for i in positions), Evidence(self.model))
