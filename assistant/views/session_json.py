"""A session's state as the JSON document that every session command prints."""

from dataclasses import asdict
from typing import Any

from assistant.session.conclusion import conclusion
from assistant.session.session import Session
from assistant.session.steps import Step


def state_document(session: Session) -> dict[str, Any]:
    diagnosis, found = session.diagnosis, conclusion(session)
    advises = not session.ending and not session.stands_in
    likely = diagnosis.likely_cause if advises else None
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
        "ranking": [asdict(candidate) for candidate in diagnosis.ranking] if advises else [],
        "cut_sets": [cut_set.events for cut_set in diagnosis.cut_sets] if advises else [],
        "cut_set_count": diagnosis.cut_set_count if advises else 0,
        "cause": found.cause,
        "causes": found.causes,
        "fixed_by": found.fixed_by,
        "likely_cause": asdict(likely) if likely else None,
        "to_repair": diagnosis.to_repair,
        "skipped": list(dict.fromkeys(diagnosis.evidence.skipped)),
        "opened": diagnosis.evidence.opened,
        "elapsed_hours": session.hours,
        "unfinished_hours": session.unfinished_hours,
        "clock_hours": session.clock_hours,
        "paused": session.paused,
        "flagged": session.flagged,
        "simulated": session.started.simulated,
        "needs_newer_version": session.needs_newer_version,
        "steps": [_step_document(step) for step in session.steps],
    }


def _step_document(step: Step) -> dict[str, Any]:
    notes = (entry.details.note for entry in (step.entry, *step.notes))
    return {
        "step": step.number,
        "kind": step.details.kind,
        "check": step.check or None,
        "result": step.result,
        "state": step.state,
        "hours": step.hours,
        "time_source": step.time_source,
        "parts": [part.model_dump() for part in step.parts],
        "technician": step.entry.author,
        "at": step.entry.at.isoformat(timespec="seconds"),
        "notes": list(filter(None, notes)),
    }
