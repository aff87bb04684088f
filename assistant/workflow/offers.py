"""What may be done in a session now, and what comes naturally next."""

from dataclasses import dataclass
from typing import Literal

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep, remedies_for
from assistant.model.tree import Tree
from assistant.session.amendments import to_redo
from assistant.session.entries import Entry, Repaired, StepDetails, Verified
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.support.text import name_key

Move = Literal[
    "ok",
    "faulty",
    "checked-ok",
    "checked-faulty",
    "reading",
    "skip",
    "repair",
    "another-repair",
    "verify",
    "defer",
    "recheck",
    "other-cause",
    "close",
]

_MOST_ASKED_FIRST = 6
_MOST_LISTED_FIRST = 60


@dataclass(frozen=True)
class Offers:
    """`work` covers results, repairs, closing, the timer and the strategy. `amend` covers undoing
    and correcting. A note is always possible. A front end puts the `suggest` ones forward.
    """

    work: bool
    amend: bool
    redo: bool
    verify: bool
    reopen: bool
    review: bool
    add_symptoms: bool
    suggest_repair: bool
    suggest_verify: bool


def offers(session: Session) -> Offers:
    followed = session.can_be_followed
    work = followed and not session.ending
    status = session.status if work else None
    return Offers(
        work=work,
        amend=followed,
        redo=redoable(session) is not None,
        verify=work and session.diagnosis.evidence.can_verify,
        reopen=followed and not work,
        review=followed and session.flagged,
        add_symptoms=work and bool(session.tree.symptoms),
        suggest_repair=status == "verifying" or (status == "cause_found" and _is_mendable(session)),
        suggest_verify=status == "verifying" and _test_comes_next(session),
    )


def _is_mendable(session: Session) -> bool:
    """A failure that takes no fault has nothing to repair."""
    diagnosis = session.diagnosis
    return bool(diagnosis.cause or diagnosis.to_repair)


def _test_comes_next(session: Session) -> bool:
    if session.diagnosis.plans_job:
        return session.next_step == NextStep("verify", session.tree.top)
    return not session.diagnosis.to_repair


def moves(session: Session, in_hand: NextStep | None) -> list[Move]:
    """What answers the step in hand; or with none, the verdict. The likeliest comes first."""
    offered = offers(session)
    if not offered.work:
        return []
    if in_hand is None:
        if session.status == "verifying":
            return ["verify", "another-repair"]
        if offered.suggest_repair:
            return ["repair"]
        if session.status != "no_fault_found" or not session.tree.open_ended:
            return ["recheck", "close"]
        return ["other-cause", "close"]
    if in_hand.kind == "verify":
        return ["verify"]
    if in_hand.kind == "repair":
        is_put_off = in_hand.target in session.diagnosis.evidence.put_off
        checking: list[Move] = ["checked-ok", "checked-faulty"]
        has_check = check_of(session.diagnosis, in_hand) is not None
        return ["repair", "defer" if is_put_off else "skip", *(checking if has_check else ())]
    if session.tree.node(in_hand.target).limits:
        return ["ok", "faulty", "skip", "reading"]
    return ["ok", "faulty", "skip"]


def check_of(diagnosis: Diagnosis, in_hand: NextStep | None) -> str | None:
    """What OK and Faulty answer: the check in hand, or that of a cause to be repaired unchecked."""
    if in_hand is None or in_hand.kind == "verify":
        return None
    name = in_hand.target
    if in_hand.kind == "check":
        return name
    can_be_checked = name in diagnosis.tree.events and name not in diagnosis.knowledge.barred
    return name if can_be_checked and diagnosis.is_suspicion(name) else None


def waits_for_work(session: Session) -> bool:
    """Whether it can be resumed: it is open, or deferred."""
    return session.can_be_followed and session.outcome in (None, "deferred")


def has_worked_on(session: Session, technician: str) -> bool:
    return name_key(technician) in map(name_key, session.technicians)


def is_taken_up_by(session: Session, technician: str) -> bool:
    """Whether they have it in hand, and so can go on without reading the handover."""
    is_theirs = name_key(technician) == name_key(session.technician)
    return is_theirs and not (session.paused or session.ending)


def weighty_undo(session: Session, technician: str | None = None) -> Entry | None:
    """The entry that an undo would withdraw, if a person should be asked first: a repair, the
    verdict that ended the job, or what somebody else has found or noted.
    """
    entry = session.standing[-1]
    is_fix = isinstance(entry.details, Verified) and entry == session.ending
    asks = isinstance(entry.details, Repaired) or is_fix or undoes_a_colleague(session, technician)
    return entry if asks else None


def undoes_a_colleague(session: Session, technician: str | None) -> bool:
    entry = session.standing[-1]
    is_anothers = name_key(entry.author) != name_key(technician or session.technician)
    return is_anothers and (entry.has_remark or isinstance(entry.details, StepDetails))


def redoable(session: Session) -> Entry | None:
    """The withdrawal that a redo would take back."""
    return to_redo(session) if session.can_be_followed else None


def repair_choices(session: Session) -> list[str]:
    """What a repair may be of, likeliest first; just one where there is no doubt."""
    tree, cause = session.tree, session.diagnosis.cause or frozenset()
    found = sorted(session.diagnosis.to_repair, key=lambda event: event not in cause)
    likely = list(dict.fromkeys(name for event in found for name in remedies_for(tree, event)))
    if tree.negating_gates and session.status == "cause_found":
        # One repair of the cause may bring on another, so the order is that of the advice.
        likely = list(dict.fromkeys((*(step.target for step in session.diagnosis.steps), *likely)))
    if len(likely) == 1 and session.status != "checking" and not session.diagnosis.plans_job:
        return likely
    return list(dict.fromkeys((*likely, *tree.contents)))


def recheck_choices(session: Session) -> dict[str, Step]:
    """The latest result or repair of each thing, with any that are in doubt first."""
    steps = {
        step.check: step
        for step in session.steps
        if step.can_be_doubted or (step.is_evidence and isinstance(step.details, Repaired))
    }
    doubted = [doubt.check for doubt in session.diagnosis.doubts if doubt.check in steps]
    return {check: steps[check] for check in (*doubted, *steps)}


def known_choices(tree: Tree) -> list[str]:
    """What may be marked as known, with the symptoms first."""
    names = (*tree.used_gates, *tree.detections, *tree.basic_events)
    return [name for name in names if name != tree.top]


def configuration_choices(tree: Tree) -> list[str]:
    """The events that stand right under a `not`, if they are few enough to ask at the start."""
    gates = (tree.gates[name] for name in tree.negating_gates)
    negated = {gate.inputs[0] for gate in gates if gate.type == "not"}
    events = [event for event in tree.basic_events if event in negated]
    return events if len(events) <= _MOST_ASKED_FIRST else []


def start_symptoms(tree: Tree) -> list[str]:
    """What people come in with: a chart's symptoms; else the branches and alarms, if few."""
    if tree.symptoms:
        return list(tree.symptoms)
    names = [name for name in known_choices(tree) if name not in tree.events]
    return names if len(names) <= _MOST_LISTED_FIRST else []


def symptom_choices(session: Session) -> list[str]:
    evidence = session.diagnosis.evidence
    return [symptom for symptom in session.tree.symptoms if evidence.result(symptom) is None]
