"""The derived tables, such as `sessions` and `steps`: one session's rows, and writing them."""

import json
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from types import UnionType
from typing import Any, NamedTuple, get_args, get_origin

from sqlite_utils import Database

from assistant.logbook.mentions import MentionRow, mentions_in
from assistant.logbook.record import compact, offset_minutes, utc_text
from assistant.model.tree import Tree
from assistant.session.conclusion import Conclusion, conclusion, first_time_fix
from assistant.session.entries import Checked, Repaired, Started
from assistant.session.fields import TimeSource
from assistant.session.left_behind import awaits_acknowledgement
from assistant.session.session import Session, SessionStatus
from assistant.session.steps import Step, StepState
from assistant.support.text import folded, name_key, translations
from assistant.support.vocabulary import Outcome

# These serve the logbook's own queries, and are left out of what other programs are given.
INNER_COLUMNS = (
    "search",
    "asset_key",
    "utc_offset_minutes",
    "credited",
    "confirmed_causes",
    "ended_at",
    "opened",
    "left_behind",
    "confirmed",
)


class SessionRow(NamedTuple):
    """docs/reference/logbook.md explains the columns of each table."""

    session: str
    tree: str
    tree_hash: str
    asset: str
    technician: str
    technicians: list[str]
    work_order: str
    started_at: str
    day: str
    updated_at: str
    status: SessionStatus
    outcome: Outcome | None
    cause: list[str] | None
    causes: list[list[str]]
    cause_labels: str
    other_cause: str | None
    unrepaired: list[str]
    parts: dict[str, int]
    checks: int
    first_time_fix: bool | None
    elapsed_hours: float
    clock_hours: float
    diagnose_hours: float | None
    repair_hours: float | None
    flagged: bool
    simulated: bool
    notes: str
    search: str
    fixed_by: list[str]
    needs_newer_version: bool
    utc_offset_minutes: int
    asset_key: str
    swapped: list[str]
    credited: list[list[str]]
    confirmed_causes: list[list[str]]
    ended_at: str | None
    opened: list[str]
    left_behind: bool


class StepRow(NamedTuple):
    session: str
    step: int
    kind: str
    at: str
    technician: str
    event: str
    label: str
    result: str
    state: StepState
    known: bool
    recommended: str | None
    hours: float
    time_source: TimeSource | None
    planned_hours: float | None
    access_hours: float
    parts: str
    work_order: str
    note: str
    reading: float | None
    reading_unit: str | None
    on_suspicion: bool


class FaultRow(NamedTuple):
    """An event that a session found faulty on a named asset, or repaired; or a unit credited."""

    session: str
    event: str
    asset_key: str
    tree: str
    tree_hash: str
    at: str
    day: str
    in_cause: bool
    repaired: bool
    confirmed: bool


def _columns_of(*kinds: type) -> set[str]:
    """The columns of `sessions` and `steps` whose values, apart from None, are of these kinds."""
    found = set()
    for name, hint in (*SessionRow.__annotations__.items(), *StepRow.__annotations__.items()):
        choices = get_args(hint) if isinstance(hint, UnionType) else [hint]
        if any((get_origin(choice) or choice) in kinds for choice in choices):
            found.add(name)
    return found


_JSON_COLUMNS, _FLAG_COLUMNS = _columns_of(list, dict), _columns_of(bool)


@dataclass(frozen=True)
class Derived:
    """The first `steps_kept` steps are stored already, and `steps` are the rest."""

    session: SessionRow
    steps_kept: int
    steps: list[StepRow]
    faults: list[FaultRow]
    mentions: list[MentionRow]


def derive(session: Session, stored: Session | None = None) -> Derived:
    """`stored` is the session as the tables have it now, if that is known."""
    kept = len(stored.steps) if stored else 0
    if stored and session.steps[:kept] != stored.steps:
        kept = 0
    row = _session_row(session, conclusion(session))
    steps = [_step_row(session, step) for step in session.steps[kept:]]
    faults = _fault_rows(session, row) if row.asset_key else []
    return Derived(row, kept, steps, faults, list(mentions_in(session)))


def write(db: Database, sessions: Sequence[Derived]) -> None:
    run = db.conn.executemany
    names = [(each.session.session,) for each in sessions]
    stale_steps = [(each.session.session, each.steps_kept) for each in sessions]
    run("delete from steps where session = ? and step > ?", stale_steps)
    run("delete from faults where session = ?", names)
    run("delete from mentions where session = ?", names)
    run(_replacing("sessions", SessionRow._fields), (_encoded(each.session) for each in sessions))
    run(_replacing("steps", StepRow._fields), (row for each in sessions for row in each.steps))
    run(_replacing("faults", FaultRow._fields), (row for each in sessions for row in each.faults))
    run(_replacing("mentions", MentionRow._fields), (r for each in sessions for r in each.mentions))


def _replacing(table: str, columns: Sequence[str]) -> str:
    return f"replace into {table} ({', '.join(columns)}) values ({', '.join('?' for _ in columns)})"


def _encoded(row: SessionRow) -> list[object]:
    return [compact(value) if isinstance(value, list | dict) else value for value in row]


def decoded(row: dict[str, Any]) -> dict[str, Any]:
    """A stored row of any table, with lists as lists and flags as booleans."""
    for columns, decode in ((_JSON_COLUMNS, json.loads), (_FLAG_COLUMNS, bool)):
        for column in columns:
            if row.get(column) is not None:
                row[column] = decode(row[column])
    return row


def _session_row(session: Session, found: Conclusion) -> SessionRow:
    repairs = session.counted_steps(Repaired)
    parts: Counter[str] = Counter()
    spellings: dict[str, str] = {}
    for step in repairs:
        for part in step.parts:
            parts[spellings.setdefault(name_key(part.number), part.number)] += part.quantity
    was_diagnosed = session.checks_made and found.confirmed
    repairs_were_timed = any(step.time_source != "assumed" for step in repairs)
    other_cause = session.ending if session.outcome == "other-cause" else None
    labels = (" + ".join(_label(session.tree, event) for event in cause) for cause in found.causes)
    return SessionRow(
        session=session.id,
        tree=session.started.tree,
        tree_hash=session.started.tree_hash,
        asset=session.asset,
        technician=session.credited_technician,
        technicians=session.technicians,
        work_order=session.work_order,
        started_at=utc_text(session.start.at),
        day=session.start.at.date().isoformat(),
        updated_at=utc_text(max(entry.at for entry in session.entries if entry.is_work)),
        status=session.status,
        outcome=session.outcome,
        cause=found.cause,
        causes=found.causes,
        cause_labels="; ".join(labels),
        other_cause=other_cause.details.note if other_cause else None,
        unrepaired=session.diagnosis.to_repair,
        parts=dict(parts),
        checks=session.checks_made,
        first_time_fix=first_time_fix(session),
        elapsed_hours=session.hours,
        clock_hours=session.clock_hours,
        diagnose_hours=session.hours_in(Checked) if was_diagnosed else None,
        repair_hours=session.hours_in(Repaired) if repairs_were_timed else None,
        flagged=session.flagged,
        simulated=session.started.simulated,
        notes=_lines(entry.details.note for entry in session.standing),
        search=folded(_lines(dict.fromkeys(_searchable(session)))),
        fixed_by=found.fixed_by,
        needs_newer_version=session.needs_newer_version,
        utc_offset_minutes=offset_minutes(session.start.at),
        asset_key=name_key(session.asset),
        swapped=found.on_suspicion,
        credited=found.credited,
        confirmed_causes=found.confirmed,
        ended_at=utc_text(session.ending.at) if session.ending else None,
        opened=list(session.diagnosis.open_panels),
        left_behind=awaits_acknowledgement(session),
    )


def _lines(texts: Iterable[str]) -> str:
    return "\n".join(filter(None, texts))


def _label(tree: Tree, name: str) -> str:
    """In every language: stored rows must not depend on that of whoever wrote them."""
    return " / ".join(translations(tree.item(name).label)) or name


def _searchable(session: Session) -> Iterator[str]:
    tree, diagnosis = session.tree, session.diagnosis
    yield from (session.started.tree, session.asset, *session.technicians)
    yield from translations(tree.label or tree.node(tree.top).label)
    units = (step.target for step in session.counted_steps(Repaired) if step.target in tree.units)
    for name in (*diagnosis.found_faulty, *sorted(diagnosis.repaired), *units):
        yield from (name, *translations(tree.item(name).label))
    for details in (entry.details for entry in session.standing):
        yield details.note
        if isinstance(details, Started | Repaired):
            yield details.work_order
    for step in session.counted_steps(Repaired):
        for part in step.parts:
            yield from (part.number, part.serial_off, part.serial_on)


def _step_row(session: Session, step: Step) -> StepRow:
    details, tree = step.details, session.tree
    ranking = details.ranking if isinstance(details, Checked) else ()
    return StepRow(
        session=session.id,
        step=step.number,
        kind=details.kind,
        at=utc_text(step.entry.at),
        technician=step.entry.author,
        event=step.target,
        label=_label(tree, step.target) if step.target else "",
        result=step.result,
        state=step.state,
        known=step.known,
        recommended=ranking[0] if ranking else None,
        hours=step.hours,
        time_source=step.time_source,
        planned_hours=step.planned_hours,
        access_hours=tree.panel_hours(step.opened),
        parts=compact([part.model_dump() for part in step.parts]) if step.parts else "[]",
        work_order=details.work_order if isinstance(details, Repaired) else "",
        note=_lines(entry.details.note for entry in (step.entry, *step.corrections, *step.notes)),
        reading=step.reading.value if step.reading else None,
        reading_unit=step.reading.unit if step.reading else None,
        on_suspicion=step.on_suspicion,
    )


def _fault_rows(session: Session, row: SessionRow) -> list[FaultRow]:
    diagnosis = session.diagnosis
    no_faults = diagnosis.blameless.union(diagnosis.configuration).difference(*row.causes)
    last_steps = {
        event: step
        for position, step in session.sources.items()
        if position not in diagnosis.overruled
        and (isinstance(step.details, Repaired) or step.result == "faulty")
        for event in session.tree.contents.get(step.target, ())
    }
    units = session.tree.units.keys() & {name for cause in row.credited for name in cause}
    last_steps |= {step.target: step for step in session.sources.values() if step.target in units}
    return [
        FaultRow(
            session=row.session,
            event=event,
            asset_key=row.asset_key,
            tree=row.tree,
            tree_hash=row.tree_hash,
            at=utc_text(step.entry.at),
            day=row.day,
            in_cause=any(event in cause for cause in row.credited),
            repaired=event not in row.unrepaired,
            confirmed=any(event in cause for cause in row.confirmed_causes),
        )
        for event, step in last_steps.items()
        if event not in no_faults
    ]
