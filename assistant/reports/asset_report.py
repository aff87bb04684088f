"""One asset's story: what is still open on it, its sessions, what keeps failing, and its parts."""

from collections.abc import Sequence

from assistant.assets.finding import meant_by
from assistant.assets.waiting import AssetRecord, asset_record
from assistant.insights.overview import overview
from assistant.logbook import history
from assistant.logbook.history import Filter, Summary
from assistant.logbook.store import Logbook
from assistant.reports.document import Document, Row, Section
from assistant.reports.overview import causes, summary, work
from assistant.support.language import tr, tr_n
from assistant.support.text import one_line
from assistant.views.assets import asset_facts, from_other_jobs, no_fault_line, state_and_wait
from assistant.views.columns import figure, prose, short
from assistant.views.past_sessions import summary_view
from assistant.views.phrases import dotted, headed, named

_LATEST = 200


def read_asset_report(logbook: Logbook, asset: str, record: AssetRecord | None = None) -> Document:
    chosen, known = Filter(asset=asset), meant_by(logbook, asset).as_typed()
    record = record or asset_record(logbook, asset)
    latest, figures = history.sessions(logbook, chosen, _LATEST), overview(logbook, chosen)
    open_items = _open_items(record)
    facts = [
        *((line.heading, line.text) for line in (asset_facts(known.asset) if known.asset else ())),
        (tr("Sessions"), f"{figures.sessions:,}"),
        (tr("Outstanding"), f"{len(open_items.rows):,}"),
        (tr("Repeat faults"), f"{len(figures.repeats):,}"),
    ]
    warnings = []
    if record.no_fault:
        line = no_fault_line(record.no_fault)
        warnings.append(headed(line.heading, line.text))
    listed = _sessions(latest, figures.sessions)
    sections = [open_items, listed] if open_items.rows else [listed, open_items]
    sections += [causes.repeats(figures, chosen), work.parts(figures, chosen)]
    sections += [summary(figures, chosen)] if figures.sessions else []
    return Document(
        dotted(one_line(known.name), tr("Asset")),
        facts,
        warnings,
        sections,
        read_first=from_other_jobs(record),
    )


def _open_items(record: AssetRecord) -> Section:
    rows: list[Row] = []
    jobs = [*record.waiting, *record.left]
    for job in jobs:
        view = summary_view(job)
        state = state_and_wait(job) if job in record.waiting else tr("Not acknowledged")
        rows.append([view.day, state, view.failure])
    for fault in record.unrepaired:
        past = fault.found_in
        rows.append([past.row.day, tr("Not repaired"), named(past.tree, fault.event)])
    sources = [*jobs, *(fault.found_in for fault in record.unrepaired)]
    return Section(
        tr("Outstanding"),
        [short(tr("Since")), short(tr("State")), prose(tr("What"))],
        rows,
        empty=tr("No session is unfinished, and no fault is left unrepaired."),
        links=[Filter(session=summary.row.session) for summary in sources],
    )


def _sessions(sessions: Sequence[Summary], total: int) -> Section:
    columns = [
        short(tr("Started")),
        prose(tr("Failure")),
        prose(tr("Cause")),
        short(tr("State")),
        short(tr("By")),
        figure(tr("Work")),
    ]
    rows: list[Row] = [
        [view.day, view.failure, view.cause or view.state, view.state, view.technician, view.work]
        for view in map(summary_view, sessions)
    ]
    more = total - len(sessions)
    note = tr_n("The history has {n} earlier one.", "The history has {n} earlier ones.", more)
    return Section(
        tr("Sessions"),
        columns,
        rows,
        [note] if more else [],
        tr("There are no sessions yet."),
        links=[Filter(session=summary.row.session) for summary in sessions],
    )
