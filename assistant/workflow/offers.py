"""What OK and Faulty answer."""

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep


def check_of(diagnosis: Diagnosis, in_hand: NextStep | None) -> str | None:
    """What OK and Faulty answer: the check in hand, or that of a cause to be repaired unchecked."""
    if in_hand is None or in_hand.kind == "verify":
        return None
    name = in_hand.target
    if in_hand.kind == "check":
        return name
    can_be_checked = name in diagnosis.tree.events and name not in diagnosis.knowledge.barred
    return name if can_be_checked and diagnosis.is_suspicion(name) else None
