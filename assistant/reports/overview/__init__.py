"""The overview of many sessions, in words and tables. A table with nothing to say is left out."""

from dataclasses import replace

from assistant.insights.overview import Overview, Proportion, Spread
from assistant.logbook.history import Filter
from assistant.reports.document import Document, Row, Section
from assistant.reports.overview import breakdowns, causes, cells, work
from assistant.support.language import tr, tr_n
from assistant.views.columns import prose, short
from assistant.views.phrases import commas


def overview_report(figures: Overview, chosen: Filter | None = None) -> Document:
    """`chosen` is what the figures are of. Each row's link narrows it."""
    chosen = chosen or Filter()
    count = tr("{all}, of which {open} open", all=f"{figures.sessions:,}", open=f"{figures.open:,}")
    if figures.deferred:
        count = tr(
            "{sessions} and {deferred} deferred", sessions=count, deferred=f"{figures.deferred:,}"
        )
    imported = figures.imported and tr("{count} imported", count=f"{figures.imported:,}")
    sections = [
        summary(figures, chosen),
        *breakdowns.sections(figures, chosen),
        causes.by_count(figures, chosen),
        *causes.by_toll(figures, chosen),
        causes.repeats(figures, chosen),
        work.parts(figures, chosen),
        work.waits(figures, chosen),
        causes.lacks(figures, chosen),
        causes.missing(figures, chosen),
        work.technicians(figures, chosen),
        work.trend(figures, chosen),
    ]
    return Document(
        tr("Overview"),
        [(tr("Sessions"), commas([count, imported or ""]))],
        _warnings(figures),
        [each for each in sections if each.rows or each.empty]
        if figures.sessions
        else sections[:1],
    )


def summary(figures: Overview, chosen: Filter) -> Section:
    if not figures.sessions:
        said = tr("No session matches.") if chosen != Filter() else tr("There are no sessions yet.")
        return Section(tr("Summary"), empty=said)
    planned = figures.planned and tr("less {count} planned", count=f"{figures.planned:,}")
    others = figures.sessions - figures.planned - figures.breakdowns.failures
    abandoned = others and tr("less {count} abandoned", count=f"{others:,}")
    failures = cells.count(figures.breakdowns.failures)
    of_failures: list[Row] = [
        [
            tr("Failures"),
            failures,
            commas([_sessions(figures.sessions), planned or "", abandoned or ""]),
        ],
        *breakdowns.headlines(figures.breakdowns),
    ]
    of_work: list[Row] = [
        [tr("Time to diagnose"), *_spread(figures.diagnose)],
        [tr("Time to repair"), *_spread(figures.repair)],
        [tr("First-time fix"), *_of_verified(figures.first_time_fix)],
        [tr("No fault found"), *_of_closed(figures.no_fault_found)],
    ]
    found_nothing = replace(chosen, outcome=chosen.outcome or "no-fault-found")
    note = tr(
        "MTTR is the mean downtime of a failure. MTBF is the mean time from the end of one "
        "downtime to the asset's next failure."
    )
    return Section(
        tr("Summary"),
        [prose(tr("Figure")), short(tr("Value")), prose(tr("Rests on"))],
        [*of_failures, *of_work],
        [note],
        links=[*[chosen] * (len(of_failures) + len(of_work) - 1), found_nothing],
    )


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
    if figures.unmatched:
        said = tr(
            "Imported, and not yet matched to a cause: {sessions}.",
            sessions=_sessions(figures.unmatched),
        )
        warnings.append(said)
    if figures.undated:
        said = tr(
            "With no date, and so in no month or MTBF: {sessions}.",
            sessions=_sessions(figures.undated),
        )
        warnings.append(said)
    return warnings


def _sessions(count: int) -> str:
    return tr_n("{n} session", "{n} sessions", count)


def _spread(spread: Spread) -> tuple[str, str]:
    if not spread.sessions:
        return cells.UNKNOWN, tr("no session yet")
    basis = tr(
        "the median of {sessions}; 90% within {most}",
        sessions=_sessions(spread.sessions),
        most=work.duration(spread.p90_hours),
    )
    return work.duration(spread.median_hours), basis


def _of_verified(rate: Proportion) -> tuple[str, str]:
    if rate.rate is None:
        return cells.UNKNOWN, tr("no verified session yet")
    return cells.share(rate.rate), tr_n(
        "{part} of {n} verified session",
        "{part} of {n} verified sessions",
        rate.sessions,
        part=f"{rate.count:,}",
    )


def _of_closed(rate: Proportion) -> tuple[str, str]:
    if rate.rate is None:
        return cells.UNKNOWN, tr("no closed session yet")
    return cells.share(rate.rate), tr_n(
        "{part} of {n} closed session",
        "{part} of {n} closed sessions",
        rate.sessions,
        part=f"{rate.count:,}",
    )
