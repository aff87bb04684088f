"""What was typed in a session's form that was refused or questioned, for when it is opened again.

A browser with script keeps that itself, and also what it never sent.
"""

from collections.abc import Hashable, Sequence

from assistant.actions.questions import WAY_OUT
from assistant.web.visit import Visit

# These belong to one showing of the form, or to a question about it.
_NOT_TYPED = ("once", "seen", "answer", "real_time", "shown", WAY_OUT)


def remember(visit: Visit, action: str) -> None:
    if not visit.by_script:
        typed = [pair for pair in visit.form.multi_items() if pair[0] not in _NOT_TYPED]
        visit.site.unrecorded.keep(_key(visit, action), typed)


def forget(visit: Visit, action: str) -> None:
    visit.site.unrecorded.take(_key(visit, action))


def typed_before(visit: Visit, action: str, step: str = "") -> Sequence[tuple[str, str]]:
    return visit.site.unrecorded.get(_key(visit, action, step)) or ()


def _key(visit: Visit, action: str, step: str = "") -> Hashable:
    about = step or visit.asked("step") or visit.asked("entry")
    return visit.technician, visit.path["session"], action, about
