"""A session's state as the JSON document that every session command prints."""

from dataclasses import asdict
from typing import Any

from assistant.logbook.session import Session, Step
from assistant.logbook.summary import step_state


def state_document(session: Session) -> dict[str, Any]:
    diagnosis, is_open = session.diagnosis, not session.ending
    likely = diagnosis.likely_cause if is_open else None
    upcoming = session.next_check
    plan = diagnosis.plan if upcoming and diagnosis.strategy == "lookahead" else None
    return {
        "session": session.id,
        "tree": session.tree.name,
        "asset": session.asset or None,
        "technician": session.technician,
        "strategy": diagnosis.strategy,
        "status": session.status,
        "outcome": session.outcome,
        "level": diagnosis.level,
        "next": upcoming,
        "open_first": diagnosis.knowledge.to_open(upcoming) if upcoming else [],
        "plan": plan and {key: value for key, value in asdict(plan).items() if key != "checks"},
        "ranking": [asdict(candidate) for candidate in diagnosis.ranking] if is_open else [],
        "cut_sets": [cut_set.events for cut_set in diagnosis.cut_sets] if is_open else [],
        "cut_set_count": diagnosis.cut_set_count if is_open else 0,
        "cause": session.cause,
        "causes": session.causes,
        "likely_cause": asdict(likely) if likely else None,
        "to_repair": diagnosis.to_repair,
        "skipped": list(dict.fromkeys(diagnosis.evidence.skipped)),
        "opened": diagnosis.evidence.opened,
        "elapsed_hours": session.hours(),
        "clock_hours": session.clock_hours,
        "paused": session.paused,
        "flagged": session.flagged,
        "steps": [_step_document(step) for step in session.steps],
    }


def _step_document(step: Step) -> dict[str, Any]:
    details = step.details
    notes = (entry.details.note for entry in (step.entry, *step.notes))
    return {
        "step": step.number,
        "kind": step.entry.kind,
        "check": details.check or None,
        "result": details.result or details.action,
        "state": step_state(step),
        "hours": details.hours,
        "time_source": details.time_source,
        "parts": [part.model_dump() for part in details.parts],
        "technician": step.entry.author,
        "at": step.entry.at.isoformat(timespec="seconds"),
        "notes": list(filter(None, notes)),
    }
