"""The overview's tables of causes."""

from collections.abc import Callable, Sequence
from dataclasses import replace

from assistant.insights.overview import Overview
from assistant.insights.overview.causes import Cause
from assistant.logbook.history import Filter
from assistant.reports.document import Row, Section
from assistant.reports.overview import cells
from assistant.support.language import tr, tr_in, tr_n
from assistant.views.columns import BARS, figure, prose, short
from assistant.views.phrases import aside, dotted, ids


def _marked(cause: str, count: int, sure: int) -> str:
    """Where only the repair showed it, and neither a check nor a work order."""
    if sure >= count:
        return cause
    if not sure:
        return dotted(cause, tr("not confirmed"))
    return dotted(cause, tr("{count} not confirmed", count=f"{count - sure:,}"))


def _named(cause: Cause) -> str:
    name = aside(
        " + ".join(cause.labels), "" if cause.labels == cause.events else ids(cause.events)
    )
    return _marked(name, cause.count, cause.confirmed + cause.imported)


def _links(causes: Sequence[Cause], chosen: Filter) -> list[Filter]:
    return [replace(chosen, tree=each.tree, whole_cause=tuple(each.events)) for each in causes]


def by_count(figures: Overview, chosen: Filter) -> Section:
    causes = figures.causes
    rows: list[Row] = [
        [_named(c), bar, cells.count(c.count), *map(cells.share, (c.share, c.cumulative)), c.tree]
        for c, bar in zip(causes, cells.bars(c.count for c in causes), strict=True)
    ]
    note = tr(
        "From {sessions} with a cause; a session can have several.",
        sessions=tr_n("{n} session", "{n} sessions", figures.with_cause),
    )
    columns = [
        prose(tr("Cause")),
        BARS,
        figure(tr("Count")),
        figure(tr("Share")),
        figure(tr_in("a running total", "Running")),
        short(tr("Tree")),
    ]
    empty = tr("No session has a cause yet.")
    return Section(
        tr("Causes"), columns, rows, [note] if rows else [], empty, links=_links(causes, chosen)
    )


def by_toll(figures: Overview, chosen: Filter) -> list[Section]:
    def section(title: str, causes: list[Cause], size: Callable[[Cause], float | None]) -> Section:
        rows: list[Row] = [
            [
                _named(each),
                bar,
                cells.hours(each.downtime_hours, is_estimate=each.is_estimate),
                cells.cost(each.cost),
                cells.count(each.count),
                each.tree,
            ]
            for each, bar in zip(causes, cells.bars(map(size, causes)), strict=True)
        ]
        figured = map(figure, (tr("Downtime"), tr("Cost"), tr("Count")))
        note = tr(
            "From the jobs that have such a figure. Several causes of one job share it evenly."
        )
        columns = [prose(tr("Cause")), BARS, *figured, short(tr("Tree"))]
        return Section(title, columns, rows, [note], links=_links(causes, chosen))

    return [
        section(tr("Causes by downtime"), figures.causes_by_downtime, lambda c: c.downtime_hours),
        section(tr("Causes by cost"), figures.causes_by_cost, lambda cause: cause.cost),
    ]


def missing(figures: Overview, chosen: Filter) -> Section:
    found = figures.missing_causes
    rows: list[Row] = [
        [m.cause or f"({tr('not described')})", cells.count(m.sessions), m.tree] for m in found
    ]
    note = tr("Causes that technicians found and the tree lacks: candidates for new events.")
    return Section(
        tr("Not in the tree"),
        [prose(tr("Cause")), figure(tr("Sessions")), short(tr("Tree"))],
        rows,
        [note] if rows else [],
        tr("No session was closed with a cause outside its tree."),
        links=[
            replace(chosen, tree=m.tree, other_cause=m.cause)
            if m.cause
            else replace(chosen, tree=m.tree, outcome="other-cause")
            for m in found
        ],
    )


def lacks(figures: Overview, chosen: Filter) -> Section:
    rows: list[Row] = [
        [
            each.tree,
            cells.share(each.lacked / each.sessions),
            *map(cells.count, (each.lacked, each.sessions)),
        ]
        for each in figures.lacks
    ]
    headings = tr("Share"), tr("Lacked it"), tr("With a cause")
    notes = [tr("How often each tree lacked the cause that a job found, as the tree was then.")]
    if figures.unmatched:
        notes.append(tr("It may be more often, since some jobs are not matched to a cause yet."))
    return Section(
        tr("Trees"),
        [prose(tr("Tree")), *map(figure, headings)],
        rows,
        notes,
        links=[
            replace(chosen, tree=each.tree, outcome="unlisted" if each.lacked else chosen.outcome)
            for each in figures.lacks
        ],
    )


def repeats(figures: Overview, chosen: Filter) -> Section:
    rows: list[Row] = [
        [
            each.asset,
            _marked(
                aside(each.label, "" if each.label == each.event else each.event),
                each.sessions,
                each.confirmed + each.imported,
            ),
            cells.count(each.sessions),
            each.last or cells.UNKNOWN,
            each.first or cells.UNKNOWN,
            each.tree,
        ]
        for each in figures.repeats
    ]
    columns = [
        short(tr("Asset")),
        prose(tr("Fault")),
        figure(tr("Sessions")),
        short(tr_in("the day of a fault", "Last")),
        short(tr_in("the day of a fault", "First")),
        short(tr("Tree")),
    ]
    return Section(
        tr("Repeat faults"),
        columns,
        rows,
        empty=tr("No fault has come back on the same asset."),
        links=[replace(chosen, asset=r.asset, tree=r.tree, cause=r.event) for r in figures.repeats],
    )
