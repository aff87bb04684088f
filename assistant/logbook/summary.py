"""The rows of the derived tables, `sessions` and `steps`, for one session."""

import json
from collections import Counter
from collections.abc import Iterator
from datetime import UTC, datetime
from typing import Any

from assistant.logbook.session import Session, Step
from assistant.model.text import folded, translations

Row = dict[str, Any]


def utc_text(moment: datetime) -> str:
    return moment.astimezone(UTC).isoformat(timespec="microseconds")


def compact(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))


def session_row(session: Session) -> Row:
    steps = [step for step in session.steps if not step.withdrawn]
    repairs = [step for step in steps if step.entry.kind == "repair"]
    verdicts = [step.details.result for step in steps if step.entry.kind == "verify"]
    checks = sum(step.is_check for step in steps)
    parts: Counter[str] = Counter()
    for step in repairs:
        for part in step.details.parts:
            parts[part.number] += part.quantity
    ending = session.ending
    timed_repairs = any(step.details.time_source != "assumed" for step in repairs)
    return {
        "session": session.id,
        "tree": session.start.details.tree,
        "tree_hash": session.start.details.tree_hash,
        "asset": session.asset,
        "technician": session.work[-1].author,
        "technicians": compact(list(dict.fromkeys(entry.author for entry in session.work))),
        "work_order": session.work_order,
        "started_at": utc_text(session.start.at),
        "day": session.start.at.date().isoformat(),
        "updated_at": utc_text(session.work[-1].at),
        "status": session.status,
        "outcome": session.outcome,
        "cause": None if session.cause is None else compact(session.cause),
        "causes": compact(all_causes(session)),
        "cause_labels": "; ".join(
            " + ".join(_label(session, e) for e in c) for c in all_causes(session)
        ),
        "other_cause": ending.details.note if ending and session.outcome == "other-cause" else None,
        "unrepaired": compact(session.diagnosis.to_repair),
        "parts": compact(parts),
        "checks": checks,
        "first_time_fix": verdicts[0] == "fixed" if verdicts else None,
        "elapsed_hours": session.hours(),
        "clock_hours": session.clock_hours,
        "diagnose_hours": session.hours("result") if checks and session.causes else None,
        "repair_hours": session.hours("repair") if timed_repairs else None,
        "flagged": session.flagged,
        "simulated": session.start.details.simulated,
        "notes": "\n".join(filter(None, (entry.details.note for entry in session.standing))),
        "search": folded("\n".join(dict.fromkeys(filter(None, _searchable(session))))),
    }


def all_causes(session: Session) -> list[list[str]]:
    """The confirmed causes; and what was repaired, where that fixed an unconfirmed fault."""
    evidence = session.diagnosis.evidence
    if session.outcome == "fixed" and session.cause is None:
        return [*session.causes, session.in_file_order(evidence.repaired - evidence.cleared)]
    return session.causes


def _label(session: Session, name: str) -> str:
    """In every language: stored rows must not depend on that of whoever wrote them."""
    return " / ".join(translations(session.tree.node(name).label)) or name


def _searchable(session: Session) -> Iterator[str]:
    tree, evidence = session.tree, session.diagnosis.evidence
    yield from (session.start.details.tree, session.asset)
    yield from translations(tree.label or tree.node(tree.top).label)
    for name in (*evidence.faults, *sorted(evidence.repaired)):
        yield from (name, *translations(tree.node(name).label))
    for entry in session.standing:
        yield from (entry.author, entry.details.note, entry.details.work_order)
        for part in entry.details.parts:
            yield from (part.number, part.serial_off, part.serial_on)


def step_state(step: Step) -> str:
    if step.withdrawn:
        return "withdrawn"
    return "rechecked" if step.rechecked else "conflict" if step.conflict else "standing"


def step_rows(session: Session) -> list[Row]:
    tree = session.tree
    rows = []
    for step in session.steps:
        details = step.details
        notes = (entry.details.note for entry in (step.entry, *step.corrections, *step.notes))
        rows.append(
            {
                "session": session.id,
                "step": step.number,
                "kind": step.entry.kind,
                "at": utc_text(step.entry.at),
                "technician": step.entry.author,
                "event": details.check,
                "label": _label(session, details.check) if details.check else "",
                "result": details.result or details.action,
                "state": step_state(step),
                "known": details.known,
                "recommended": details.ranking[0] if details.ranking else None,
                "hours": details.hours,
                "time_source": details.time_source,
                "planned_hours": step.planned_hours,
                "access_hours": sum(tree.access[panel].time for panel in step.opened),
                "parts": compact([part.model_dump() for part in details.parts]),
                "work_order": details.work_order,
                "note": "\n".join(filter(None, notes)),
            }
        )
    return rows
