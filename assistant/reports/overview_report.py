"""The overview of many sessions, in words and tables."""

from dataclasses import replace

from assistant.insights.overview import Overview, Proportion, Spread
from assistant.logbook.history import Filter
from assistant.model.duration import format_duration
from assistant.reports.document import Bar, Document, Row, Section
from assistant.support.language import tr, tr_in, tr_n
from assistant.views.columns import BARS, figure, prose, short
from assistant.views.phrases import aside, dotted, ids, percent


def overview_report(figures: Overview, chosen: Filter | None = None) -> Document:
    """`chosen` is what the figures are of. Each row's link narrows it."""
    chosen = chosen or Filter()
    count = tr("{all}, of which {open} open", all=f"{figures.sessions:,}", open=f"{figures.open:,}")
    if figures.deferred:
        count = tr(
            "{sessions} and {deferred} deferred", sessions=count, deferred=f"{figures.deferred:,}"
        )
    facts = [
        (tr("Sessions"), count),
        (tr("Time to diagnose"), _spread(figures.diagnose)),
        (tr("Time to repair"), _spread(figures.repair)),
        (tr("First-time fix"), _of_verified(figures.first_time_fix)),
        (tr("No fault found"), _of_closed(figures.no_fault_found)),
    ]
    sections = [
        _causes(figures, chosen),
        _trend(figures, chosen),
        parts_section(figures, chosen),
        _missing(figures, chosen),
        repeats_section(figures, chosen),
    ]
    return Document(tr("Overview"), facts, _warnings(figures), sections)


def _warnings(figures: Overview) -> list[str]:
    warnings = []
    if figures.simulated:
        warnings.append(
            tr("{count} of these sessions are simulated.", count=f"{figures.simulated:,}")
        )
    if figures.needs_newer_version:
        warnings.append(
            tr(
                "In need of a newer version of nextcheck, and counted only as far as understood: "
                "{sessions}.",
                sessions=_sessions(figures.needs_newer_version),
            )
        )
    return warnings


def _sessions(count: int) -> str:
    return tr_n("{n} session", "{n} sessions", count)


def _time(hours: float | None) -> str:
    return "–" if hours is None else format_duration(hours)


def _spread(spread: Spread) -> str:
    if not spread.sessions:
        return tr("no session yet")
    median, most = _time(spread.median_hours), _time(spread.p90_hours)
    times = tr("median {median}, 90% within {most}", median=median, most=most)
    return aside(times, _sessions(spread.sessions))


def _of_verified(rate: Proportion) -> str:
    if rate.rate is None:
        return tr("no verified session yet")
    among = tr_n(
        "{part} of {n} verified session",
        "{part} of {n} verified sessions",
        rate.sessions,
        part=f"{rate.count:,}",
    )
    return aside(percent(rate.rate), among)


def _of_closed(rate: Proportion) -> str:
    if rate.rate is None:
        return tr("no closed session yet")
    among = tr_n(
        "{part} of {n} closed session",
        "{part} of {n} closed sessions",
        rate.sessions,
        part=f"{rate.count:,}",
    )
    return aside(percent(rate.rate), among)


def _marked(cause: str, count: int, confirmed: int) -> str:
    """Where only the repair showed it, and no check."""
    if confirmed == count:
        return cause
    if not confirmed:
        return dotted(cause, tr("not confirmed"))
    return dotted(cause, tr("{count} not confirmed", count=f"{count - confirmed:,}"))


def _causes(figures: Overview, chosen: Filter) -> Section:
    rows: list[Row] = [
        [
            _marked(
                aside(" + ".join(c.labels), "" if c.labels == c.events else ids(c.events)),
                c.count,
                c.confirmed,
            ),
            Bar(c.count / figures.causes[0].count),
            f"{c.count:,}",
            percent(c.share),
            percent(c.cumulative),
            c.tree,
        ]
        for c in figures.causes
    ]
    note = tr(
        "From {sessions} with a cause; a session can have several.",
        sessions=_sessions(figures.with_cause),
    )
    columns = [
        prose(tr("Cause")),
        BARS,
        figure(tr("Count")),
        figure(tr("Share")),
        figure(tr_in("a running total", "Running")),
        short(tr("Tree")),
    ]
    return Section(
        tr("Causes"),
        columns,
        rows,
        [note] if rows else [],
        tr("No session has a cause yet."),
        links=[replace(chosen, tree=c.tree, whole_cause=tuple(c.events)) for c in figures.causes],
    )


def _trend(figures: Overview, chosen: Filter) -> Section:
    months = figures.trend[::-1]
    longest = max((month.diagnose.median_hours or 0 for month in months), default=0) or 1
    rows: list[Row] = [
        [
            month.month,
            Bar((month.diagnose.median_hours or 0) / longest),
            *_spread_cells(month.diagnose),
            *_spread_cells(month.repair),
        ]
        for month in months
    ]
    columns = [
        short(tr("Month")),
        BARS,
        figure(tr_in("the time to", "Diagnose")),
        figure("90%"),
        figure("n"),
        figure(tr_in("the time to", "Repair")),
        figure("90%"),
        figure("n"),
    ]
    note = tr(
        "The median and 90th percentile of each month's n sessions; the bar is the median time "
        "to diagnose."
    )
    return Section(
        tr("Trend"),
        columns,
        rows,
        [note] if rows else [],
        tr("There are no sessions yet."),
        links=[chosen.in_month(month.month) for month in months],
    )


def _spread_cells(spread: Spread) -> list[str]:
    return [_time(spread.median_hours), _time(spread.p90_hours), f"{spread.sessions:,}"]


def parts_section(figures: Overview, chosen: Filter) -> Section:
    rows: list[Row] = [
        [
            part.number,
            Bar(part.quantity / figures.parts[0].quantity),
            f"{part.quantity:,}",
            f"{part.sessions:,}",
        ]
        for part in figures.parts
    ]
    return Section(
        tr("Parts"),
        [prose(tr("Part")), BARS, figure(tr("Quantity")), figure(tr("Sessions"))],
        rows,
        empty=tr("No repair has logged a part."),
        links=[replace(chosen, part=part.number) for part in figures.parts],
    )


def _missing(figures: Overview, chosen: Filter) -> Section:
    missing = figures.missing_causes
    rows: list[Row] = [
        [m.cause or f"({tr('not described')})", f"{m.sessions:,}", m.tree] for m in missing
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
            for m in missing
        ],
    )


def repeats_section(figures: Overview, chosen: Filter) -> Section:
    rows: list[Row] = [
        [
            r.asset,
            _marked(aside(r.label, "" if r.label == r.event else r.event), r.sessions, r.confirmed),
            f"{r.sessions:,}",
            r.last,
            r.first,
            r.tree,
        ]
        for r in figures.repeats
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
