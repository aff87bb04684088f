"""What may be done in a session now, and what comes naturally next."""

from dataclasses import dataclass

from assistant.session.session import Session
from assistant.session.steps import Step


@dataclass(frozen=True)
class Offers:
    """`work` covers results, repairs, closing, the timer and the strategy. `amend` covers undoing
    and correcting. A note is always possible. A front end puts the `suggest` ones forward.
    """

    work: bool
    amend: bool
    verify: bool
    reopen: bool
    review: bool
    add_symptoms: bool
    suggest_repair: bool
    suggest_verify: bool
    suggest_recheck: bool
    suggest_close: bool


def offers(session: Session) -> Offers:
    followed = session.can_be_followed
    work = followed and not session.ending
    status = session.status if work else None
    return Offers(
        work=work,
        amend=followed,
        verify=status == "verifying",
        reopen=followed and not work,
        review=followed and session.flagged,
        add_symptoms=work and bool(session.tree.symptoms),
        suggest_repair=status in ("cause_found", "verifying"),
        suggest_verify=status == "verifying" and not session.diagnosis.to_repair,
        suggest_recheck=status == "no_fault_found",
        suggest_close=status in ("cause_found", "no_fault_found"),
    )


def repair_choices(session: Session) -> list[str]:
    """The events that a repair may be of, likeliest first; just one where there is no doubt."""
    cause = session.diagnosis.cause or frozenset()
    found = sorted(session.diagnosis.to_repair, key=lambda event: event not in cause)
    if len(found) == 1 and session.status != "checking":
        return found
    return list(dict.fromkeys((*found, *session.tree.basic_events)))


def recheck_choices(session: Session) -> dict[str, Step]:
    """The results that may be doubted, by their checks."""
    return {step.check: step for step in session.steps if step.can_be_doubted}


def symptom_choices(session: Session) -> list[str]:
    evidence = session.diagnosis.evidence
    return [symptom for symptom in session.tree.symptoms if evidence.result(symptom) is None]
