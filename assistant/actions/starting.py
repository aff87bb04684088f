"""The form that begins a session on a screen, and the session that it begins."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from urllib.parse import quote

from assistant.actions.checking import can_be_known
from assistant.actions.forms import Field, Typed
from assistant.actions.parameters import FAILED_AT, moment_in_form
from assistant.logbook import history
from assistant.logbook.history import Filter, Summary
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.session.places import place_after
from assistant.session.session import Session
from assistant.support.language import tr
from assistant.workflow import preferences
from assistant.workflow.controller import new_session

_MOST_STATES_ASKED = 6
_MOST_SYMPTOMS_LISTED = 60
_LOOKED_BACK = 8
_AGAIN_WITHIN = timedelta(minutes=30)


def likely_symptoms(tree: Tree) -> list[str]:
    """What people come in with: a chart's symptoms; else the branches and alarms, if few."""
    if tree.symptoms:
        return list(tree.symptoms)
    names = [name for name in can_be_known(tree) if name not in tree.events]
    return names if len(names) <= _MOST_SYMPTOMS_LISTED else []


def configuration_fields(tree: Tree, symptom: str | None) -> list[Field]:
    states = {"": tr("Not known"), "faulty": tr("Present"), "ok": tr("Absent")}
    return [
        Field(name, tree.label_of(event), kind="choice", choices=states)
        for name, event in _configuration(tree).items()
        if event != symptom
    ]


def _configuration(tree: Tree) -> dict[str, str]:
    """By the name of its field, each event right under a `not`; if they are few enough to ask."""
    gates = (tree.gates[name] for name in tree.negating_gates)
    negated = {gate.inputs[0] for gate in gates if gate.type == "not"}
    events = {f"state-{quote(event)}": event for event in tree.basic_events if event in negated}
    return events if len(events) <= _MOST_STATES_ASKED else {}


def open_without_asset(logbook: Logbook, tree: Tree, technician: str) -> list[Summary]:
    """A technician's own jobs on a tree. With no asset, nothing else would bring them to mind."""
    if not (tree.name and technician):
        return []
    chosen = Filter(tree=tree.name, technician=technician, outcome="open")
    return [each for each in history.sessions(logbook, chosen, _LOOKED_BACK) if not each.row.asset]


def is_untouched(session: Session) -> bool:
    """Whether nothing has been done in it since it was started."""
    return all(entry.at == session.start.at for entry in session.entries) and not session.has_begun


def is_started_again(earlier: Session, new: Session) -> bool:
    """Whether the same form was filled in a second time, as after Back."""

    def as_started(session: Session) -> tuple[object, ...]:
        facts = session.complaint, session.work_order, session.facts.failed_at
        return session.started.tree_hash, place_after(session.standing), *facts

    is_recent = abs(new.start.at - earlier.start.at) < _AGAIN_WITHIN
    return is_recent and is_untouched(earlier) and as_started(earlier) == as_started(new)


def started(
    logbook: Logbook,
    tree: Tree,
    technician: str,
    typed: Typed,
    symptoms: Sequence[str],
    *,
    simulated: bool = False,
    request: str = "",
    at: datetime | None = None,
) -> Session:
    """It is not yet saved."""
    states = {event: typed.get(name) for name, event in _configuration(tree).items()}
    return new_session(
        tree,
        technician,
        asset=typed.get("asset", ""),
        work_order=typed.get("work_order", ""),
        strategy=preferences.strategy_for(tree, technician),
        ok=[event for event, state in states.items() if state == "ok"],
        faulty=[*symptoms, *(event for event, state in states.items() if state == "faulty")],
        simulated=simulated,
        request=request,
        complaint=typed.get("complaint", ""),
        failed_at=moment_in_form(typed, FAILED_AT.name),
        past=logbook,
        at=at,
    )
