"""The overview of many sessions, in words and tables."""

from assistant.insights.overview import Overview, Rate, Spread
from assistant.model.duration import format_duration
from assistant.reports.document import Bar, Document, Row, Section
from assistant.views.columns import BARS, figure, prose, short
from assistant.views.phrases import counted, ids, percent


def overview_report(figures: Overview) -> Document:
    facts = [
        ("Sessions", f"{figures.sessions:,}, of which {figures.open:,} open"),
        ("Time to diagnose", _spread(figures.diagnose)),
        ("Time to repair", _spread(figures.repair)),
        ("First-time fix", _rate(figures.first_time_fix, "verified")),
        ("No fault found", _rate(figures.no_fault_found, "closed")),
    ]
    warnings = []
    if figures.simulated:
        warnings.append(f"{figures.simulated:,} of these sessions are simulated.")
    if figures.needs_newer_version:
        warnings.append(
            "In need of a newer version of nextcheck, and counted only as far as understood: "
            f"{counted(figures.needs_newer_version, 'session')}."
        )
    sections = [
        _causes(figures),
        _trend(figures),
        _parts(figures),
        _missing(figures),
        _repeats(figures),
    ]
    return Document("Overview", facts, warnings, sections)


def _time(hours: float | None) -> str:
    return "–" if hours is None else format_duration(hours)


def _spread(spread: Spread) -> str:
    if not spread.sessions:
        return "no session yet"
    times = f"median {_time(spread.median_hours)}, 90% within {_time(spread.p90_hours)}"
    return f"{times} ({counted(spread.sessions, 'session')})"


def _rate(rate: Rate, kind: str) -> str:
    if rate.rate is None:
        return f"no {kind} session yet"
    return f"{percent(rate.rate)} ({rate.count:,} of {counted(rate.sessions, f'{kind} session')})"


def _causes(figures: Overview) -> Section:
    rows: list[Row] = [
        [
            " + ".join(c.labels) + ("" if c.labels == c.events else f" ({ids(c.events)})"),
            Bar(c.count / figures.causes[0].count),
            f"{c.count:,}",
            percent(c.share),
            percent(c.cumulative),
            c.tree,
        ]
        for c in figures.causes
    ]
    note = (
        f"From {counted(figures.with_cause, 'session')} with a cause; a session can have several."
    )
    columns = [
        prose("Cause"),
        BARS,
        figure("Count"),
        figure("Share"),
        figure("Running"),
        short("Tree"),
    ]
    return Section("Causes", columns, rows, [note] if rows else [], "No session has a cause yet.")


def _trend(figures: Overview) -> Section:
    longest = max((month.diagnose.median_hours or 0 for month in figures.trend), default=0) or 1
    rows: list[Row] = [
        [
            month.month,
            Bar((month.diagnose.median_hours or 0) / longest),
            *(
                text
                for spread in (month.diagnose, month.repair)
                for text in (
                    _time(spread.median_hours),
                    _time(spread.p90_hours),
                    f"{spread.sessions:,}",
                )
            ),
        ]
        for month in reversed(figures.trend)
    ]
    columns = [
        short("Month"),
        BARS,
        figure("Diagnose"),
        figure("90%"),
        figure("n"),
        figure("Repair"),
        figure("90%"),
        figure("n"),
    ]
    note = (
        "The median and 90th percentile of each month's n sessions; the bar is the median time "
        "to diagnose."
    )
    return Section("Trend", columns, rows, [note] if rows else [], "There are no sessions yet.")


def _parts(figures: Overview) -> Section:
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
        "Parts",
        [prose("Part"), BARS, figure("Quantity"), figure("Sessions")],
        rows,
        empty="No repair has logged a part.",
    )


def _missing(figures: Overview) -> Section:
    rows: list[Row] = [
        [m.cause or "(not described)", f"{m.sessions:,}", m.tree] for m in figures.missing_causes
    ]
    note = "Causes that technicians found and the tree lacks: candidates for new events."
    empty = "No session was closed with a cause outside its tree."
    return Section(
        "Not in the tree",
        [prose("Cause"), figure("Sessions"), short("Tree")],
        rows,
        [note] if rows else [],
        empty,
    )


def _repeats(figures: Overview) -> Section:
    rows: list[Row] = [
        [
            r.asset,
            r.label + ("" if r.label == r.event else f" ({r.event})"),
            f"{r.sessions:,}",
            r.last,
            r.first,
            r.tree,
        ]
        for r in figures.repeats
    ]
    columns = [
        short("Asset"),
        prose("Fault"),
        figure("Sessions"),
        short("Last"),
        short("First"),
        short("Tree"),
    ]
    return Section("Repeat faults", columns, rows, empty="No asset has had the same fault twice.")
