"""What has been seen and done, as constraints on the state of the events when work began."""

from collections import Counter
from collections.abc import Container, Iterable, Mapping
from dataclasses import dataclass, field, replace

from assistant.diagnosis.findings import Finding, Findings
from assistant.engine.compiled import CompiledTree, Condition, Conditions, Fixed
from assistant.support.caching import cached_property

_FUTILE_TRIES = 3


@dataclass(frozen=True, eq=False)
class Evidence:
    """The findings so far, sorted by what they tell.

    `seen` holds each event's result (True is faulty), `conditions` the gates' results, and `faults`
    the faulty ones of both in the order found. `cleared` are the repaired events without which
    the equipment is known to fail still. Where a gate may have causes that are not listed, to rule
    out all the listed ones is no contradiction: it moves from `conditions` to `unexplained`.

    `shown` are the results of tests outside the logic, which constrain nothing. The findings at the
    positions `aside` are overruled by others. `wanted` is what a person has asked to look at again.
    `cleared_before` has what `cleared` was at each earlier failure.
    """

    model: CompiledTree
    findings: Findings = ()
    seen: Mapping[str, bool] = field(default_factory=dict)
    conditions: Conditions = ()
    unexplained: Conditions = ()
    faults: tuple[str, ...] = ()
    skipped: tuple[str, ...] = ()
    repaired: frozenset[str] = frozenset()
    cleared: frozenset[str] = frozenset()
    opened: tuple[str, ...] = ()
    untested_repair: bool = False
    shown: Mapping[str, bool] = field(default_factory=dict)
    put_off: frozenset[str] = frozenset()
    aside: frozenset[int] = frozenset()
    wanted: str = ""
    cleared_before: tuple[frozenset[str], ...] = ()
    # The repairs that the job was waiting for, if it has just been taken up again.
    awaited: frozenset[str] = frozenset()

    @classmethod
    def of(
        cls, model: CompiledTree, findings: Iterable[Finding], aside: Container[int] = ()
    ) -> "Evidence":
        evidence = cls(model)
        for position, finding in enumerate(findings):
            evidence = evidence.plus(finding, aside=position in aside)
        return evidence

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Evidence) and self._identity == other._identity

    @property
    def _identity(self) -> tuple[object, ...]:
        return self.model, self.findings, self.aside, self.opened

    def __hash__(self) -> int:
        return hash((self.model, self.findings))

    @property
    def symptoms(self) -> list[str]:
        """The symptoms of a chart that were reported."""
        return [fault for fault in self.faults if fault in self.model.tree.symptoms]

    @cached_property
    def in_question(self) -> tuple[str, ...]:
        """Once a chart's symptoms are reported: those, and any fault found that is under none."""
        symptoms, under = self.symptoms, self.model.events_under
        causes = frozenset().union(*map(under, symptoms))
        others = (f for f in self.faults if f != self.model.tree.top and not under(f) <= causes)
        return (*symptoms, *others) if symptoms else ()

    @property
    def can_verify(self) -> bool:
        """Whether a repair, even one that a result speaks against, has had no functional test."""
        kinds = (f.kind for f in reversed(self.findings) if f.kind in ("repair", "still-failing"))
        return next(kinds, None) == "repair"

    @property
    def earlier_failures(self) -> Conditions:
        """The failures before the last. None without negation, where the last implies them."""
        earlier = () if self.model.monotone else dict.fromkeys(self.cleared_before)
        top = self.model.tree.top
        return tuple(Condition(top, True, each) for each in earlier if each != self.cleared)

    @property
    def futile_repairs(self) -> list[str]:
        """What has been repaired again and again, with the equipment failing afterwards."""
        kinds = [finding.kind for finding in self.findings]
        tested = len(kinds) - kinds[::-1].index("still-failing") if "still-failing" in kinds else 0
        tries = Counter(f.check for f in self.findings[:tested] if f.kind == "repair")
        return [name for name, count in tries.items() if count >= _FUTILE_TRIES]

    def plus(self, finding: Finding, *, aside: bool = False) -> "Evidence":
        after = self._with_work(finding)
        if aside:
            return replace(after, aside=self.aside | {len(self.findings)})
        if finding.doubted or not (finding.is_result or finding.kind == "repair"):
            return after
        after = (
            after._with_repair(finding.check) if finding.kind == "repair" else after._with(finding)
        )
        is_open_ended = any(c.gate in self.model.tree.open_ended for c in after.conditions)
        return after._with_unexplained_set_aside() if is_open_ended else after

    def _with_unexplained_set_aside(self) -> "Evidence":
        cleared = tuple(c for c in self.conditions if not c.faulty)
        lost = [
            c
            for c in self.conditions
            if c.faulty
            and self._may_go_unexplained(c.gate, cleared)
            and not self.model.consistent((*cleared, c), self.fixed_under((*cleared, c)))
        ]
        kept = tuple(c for c in self.conditions if c not in lost)
        return replace(self, conditions=kept, unexplained=(*self.unexplained, *lost))

    def _may_go_unexplained(self, gate: str, cleared: Conditions) -> bool:
        """Whatever its cause, it would have shown in a gate above it."""
        tree = self.model.tree
        if gate in tree.symptoms or gate not in tree.open_ended:
            return gate in tree.symptoms
        return self.model.failing([gate]).isdisjoint(each.gate for each in cleared)

    def _with_work(self, finding: Finding) -> "Evidence":
        """All that a finding changes, apart from what it says of the equipment."""
        after = replace(self, findings=(*self.findings, finding), awaited=frozenset())
        check = finding.check
        match finding.kind:
            case _ if finding.doubted:
                return after
            case "still-failing" | "fixed":
                return replace(
                    after,
                    cleared=self.repaired,
                    cleared_before=(*self.cleared_before, self.cleared),
                    untested_repair=False,
                    wanted="",
                )
            case "look-again":
                return replace(after, wanted=check)
            case "take-up":
                return replace(after, put_off=frozenset(), awaited=self.put_off | self.awaited)
            case "skip":
                return replace(after, skipped=(*self.skipped, check), wanted="")
            case "put-off":
                return replace(after, put_off=self.put_off | {check}, wanted="")
        needs = () if finding.known else self.model.tree.item(check).access
        return replace(
            after,
            skipped=tuple(name for name in self.skipped if name != check),
            put_off=self.put_off - {check} if finding.kind == "repair" else self.put_off,
            opened=tuple(dict.fromkeys((*self.opened, *needs))),
            wanted="",
        )

    def _with_repair(self, target: str) -> "Evidence":
        tree = self.model.tree
        events = set(tree.contents[target])
        shown = {
            t: faulty for t, faulty in self.shown.items() if events.isdisjoint(tree.detections[t])
        }
        return replace(self, repaired=self.repaired | events, untested_repair=True, shown=shown)

    def _with(self, result: Finding) -> "Evidence":
        check, faulty = result.check, result.faulty
        if check in self.model.tree.detections:
            return replace(self, shown={**self.shown, check: faulty})
        after = self
        if faulty and check not in self.faults:
            after = replace(self, faults=(*self.faults, check))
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
        if check in self.model.tree.detections:
            return self.shown.get(check)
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
        if not finding.is_result or finding.check in self.model.tree.detections:
            return True
        if self.result(finding.check) == (finding.kind != "faulty"):
            return False
        if not self.conditions and finding.check in self.model.index:
            return True
        return self.plus(finding).is_consistent

    @property
    def is_consistent(self) -> bool:
        return self.model.consistent(self.conditions, self.fixed_under(self.conditions))

    def conflicts(self, finding: Finding) -> list[int]:
        """The positions of a minimal set of findings that rules out a result."""
        gates = [c.gate for c in self.plus(finding).gate_results]
        related = {finding.check, *gates}.union(*map(self.model.events_under, gates))
        related.update(
            unit for unit, inside in self.model.tree.contents.items() if related & {*inside}
        )
        needed = [
            position
            for position, earlier in enumerate(self.findings)
            if earlier.check in related and position not in self.aside
        ]
        # A repair changes what later results mean, so it stays in place while others are tried.
        for position in [i for i in needed if self.findings[i].kind != "repair"]:
            if not self._only(i for i in needed if i != position).admits(finding):
                needed.remove(position)
        return needed

    def _only(self, positions: Iterable[int]) -> "Evidence":
        return Evidence.of(self.model, (self.findings[i] for i in positions))
