"""A session's state as the JSON document that every session command prints."""

from dataclasses import asdict
from typing import Any

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.session.conclusion import conclusion
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.views.advice.briefing import step_to_show


def state_document(session: Session) -> dict[str, Any]:
    diagnosis, found = session.diagnosis, conclusion(session)
    advises, step = session.advises, session.next_step
    likely = diagnosis.likely_cause if advises else None
    upcoming, doubts = session.next_check, diagnosis.doubts if advises else []
    shown = step_to_show(diagnosis) if step and step.kind != "verify" else None
    coverage = diagnosis.coverage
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
        "next_step": step and asdict(step),
        "open_first": diagnosis.knowledge.to_open(shown.target) if shown else [],
        "plan": _plan_document(diagnosis) if advises else None,
        "unlisted": 0.0 if session.outcome == "fixed" or session.stands_in else diagnosis.unlisted,
        "doubts": [{"check": doubt.check, "probability": doubt.probability} for doubt in doubts],
        "ranking": [vars(candidate) for candidate in diagnosis.ranking] if advises else [],
        "cut_sets": [cut_set.events for cut_set in diagnosis.cut_sets] if advises else [],
        "cut_set_count": diagnosis.cut_set_count if advises else 0,
        "coverage": coverage._asdict() if coverage and advises else None,
        "cause": found.cause,
        "conditions": found.conditions,
        "configuration": diagnosis.knowledge.configuration,
        "causes": found.causes,
        "fixed_by": found.fixed_by,
        "swapped": found.on_suspicion,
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


def _plan_document(diagnosis: Diagnosis) -> dict[str, Any] | None:
    if job := diagnosis.job_plan:
        hours = job.options[0].hours if job.options and not diagnosis.evidence.put_off else None
        return {"basis": job.basis, "expected_hours": hours, "importance_hours": None}
    if diagnosis.strategy == "lookahead" and (plan := diagnosis.plan):
        return {key: value for key, value in asdict(plan).items() if key != "checks"}
    return None


def _step_document(step: Step) -> dict[str, Any]:
    notes = (entry.details.note for entry in (step.entry, *step.notes))
    return {
        "step": step.number,
        "kind": step.details.kind,
        "check": step.check or None,
        "result": step.result,
        "state": step.state,
        "reading": step.reading and {"value": step.reading.value, "unit": step.reading.unit},
        "on_suspicion": step.on_suspicion,
        "hours": step.hours,
        "time_source": step.time_source,
        "parts": [part.model_dump() for part in step.parts],
        "technician": step.entry.author,
        "at": step.entry.at.isoformat(timespec="seconds"),
        "notes": list(filter(None, notes)),
    }
