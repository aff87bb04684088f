"""What a session came to. Every screen, report and table takes its cause from here."""

from dataclasses import dataclass

from assistant.session.entries import Repaired, Verified
from assistant.session.session import Session
from assistant.session.steps import Step


@dataclass(frozen=True)
class Conclusion:
    """`cause` is the present one, if checks have confirmed it and no fix has shown it wrong.

    `causes` are all, in order: the `confirmed` ones, and then what was repaired if that fixed a
    fault which no check had confirmed. `fixed_by` are the last repairs before the fix.
    Those of them that were made `on_suspicion` are no cause: the part was never seen faulty. But
    where nothing else explains the fix, they are `credited` with it in the figures, after `causes`.
    With negation, `conditions` are what the present cause needs to be absent.
    """

    cause: list[str] | None
    causes: list[list[str]]
    confirmed: list[list[str]]
    fixed_by: list[str]
    on_suspicion: list[str]
    credited: list[list[str]]
    conditions: tuple[str, ...] = ()

    @property
    def is_configuration(self) -> bool:
        """Whether the top holds with no fault at all."""
        return self.cause == [] and bool(self.conditions)


def conclusion(session: Session) -> Conclusion:
    present, repaired = session.diagnosis.cause, session.diagnosis.evidence.repaired
    repairs = _last_repairs(session) if session.outcome == "fixed" else []
    fixed_by = frozenset(step.check for step in repairs)
    for_a_reason = frozenset(step.check for step in repairs if not step.on_suspicion)
    # To put something in service may end the failure, but its absence was no fault.
    blamed = for_a_reason - session.diagnosis.knowledge.blameless
    mended = {event for name in fixed_by for event in session.tree.contents[name]}
    earlier = [cause for cause in session.earlier_causes if cause & repaired]
    further = _further_causes(session, [*earlier, present or frozenset()])
    met_a_condition = not mended.isdisjoint(session.diagnosis.conditions)
    if fixed_by and present is not None and not present & repaired and not met_a_condition:
        # The equipment works, and all of this cause is still there.
        present = next((cause for cause in further if cause & mended), None)
    confirmed = [cause for cause in dict.fromkeys([*earlier, present, *further]) if cause]
    explained = not blamed or any(cause & mended for cause in confirmed)
    causes = confirmed if explained else [*confirmed, blamed]
    swapped = fixed_by - for_a_reason - session.diagnosis.knowledge.blameless
    swap_did_it = swapped and not any(cause & (mended | fixed_by) for cause in causes)
    credited = [*causes, swapped] if swap_did_it else causes
    return Conclusion(
        cause=None if present is None else session.in_file_order(present),
        causes=[session.in_file_order(cause) for cause in causes],
        confirmed=[session.in_file_order(cause) for cause in confirmed],
        fixed_by=session.in_file_order(fixed_by),
        on_suspicion=session.in_file_order(fixed_by - for_a_reason),
        credited=[session.in_file_order(cause) for cause in credited],
        conditions=session.diagnosis.conditions if present == session.diagnosis.cause else (),
    )


def _further_causes(session: Session, listed: list[frozenset[str]]) -> list[frozenset[str]]:
    """Other faults that were found, would each have failed the equipment, and were repaired."""
    knowledge, evidence = session.diagnosis.knowledge, session.diagnosis.evidence
    found = [event for event, faulty in evidence.seen.items() if faulty]
    others = [event for event in found if not any(event in cause for cause in listed)]
    further = []
    while evidence.repaired.intersection(others) and (cause := knowledge.first_cause_among(others)):
        others = [event for event in others if event not in cause]
        if cause & evidence.repaired:
            further.append(cause)
    return further


def _last_repairs(session: Session) -> list[Step]:
    """The repairs that the final verification was the first to test."""
    tested: list[Step] = []
    untested: list[Step] = []
    for step in session.counted_steps():
        if isinstance(step.details, Repaired):
            untested.append(step)
        elif isinstance(step.details, Verified) and untested:
            tested, untested = untested, []
        if step.entry == session.ending:
            break
    return tested


def first_time_fix(session: Session) -> bool | None:
    """Whether the first verification ended the job for good. None while that is not known."""
    verdicts = [step for step in session.counted_steps(Verified) if step.is_evidence]
    if any(step.result == "still-failing" for step in verdicts):
        return False
    if not verdicts or session.outcome is None:
        return None
    # A second cause that is added after closing undoes nothing. The same repair made again does.
    repairs, contents = session.counted_steps(Repaired), session.tree.contents
    before, after = (
        {e for s in repairs if (s.number > verdicts[0].number) == later for e in contents[s.check]}
        for later in (False, True)
    )
    return session.outcome in ("fixed", "other-cause") and before.isdisjoint(after)
