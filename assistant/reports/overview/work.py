"""The overview's tables of the work itself: its times, its parts, its waits and who did it."""

from dataclasses import replace

from assistant.insights.overview import Overview, Spread
from assistant.logbook.history import Filter
from assistant.model.duration import format_duration
from assistant.reports.document import Amount, Row, Section
from assistant.reports.overview import cells
from assistant.support.language import tr, tr_in
from assistant.views.columns import BARS, figure, prose, short
from assistant.views.phrases import quantity


def duration(hours: float | None) -> str:
    return cells.UNKNOWN if hours is None else Amount(format_duration(hours), hours, tr("hours"))


def trend(figures: Overview, chosen: Filter) -> Section:
    months = figures.trend[::-1]
    bars = cells.bars(month.diagnose.median_hours for month in months)
    rows: list[Row] = [
        [month.month, bar, *_spread(month.diagnose), *_spread(month.repair)]
        for month, bar in zip(months, bars, strict=True)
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
    links = [chosen.in_month(month.month) for month in months]
    return Section(tr("Trend"), columns, rows, [note], links=links)


def _spread(spread: Spread) -> list[str]:
    return [duration(spread.median_hours), duration(spread.p90_hours), cells.count(spread.sessions)]


def parts(figures: Overview, chosen: Filter) -> Section:
    used = figures.parts
    rows: list[Row] = [
        [
            part.number,
            bar,
            Amount(quantity(part.quantity), part.quantity),
            cells.count(part.sessions),
            cells.cost(figures.part_costs.get(part.number)),
        ]
        for part, bar in zip(used, cells.bars(part.quantity for part in used), strict=True)
    ]
    return Section(
        tr("Parts"),
        [prose(tr("Part")), BARS, *map(figure, (tr("Quantity"), tr("Sessions"), tr("Cost")))],
        rows,
        empty=tr("No repair has logged a part."),
        links=[replace(chosen, part=part.number) for part in used],
    )


def waits(figures: Overview, chosen: Filter) -> Section:
    rows: list[Row] = [
        [each.waited_for, bar, cells.hours(each.hours), cells.count(each.sessions)]
        for each, bar in zip(figures.waits, cells.bars(w.hours for w in figures.waits), strict=True)
    ]
    return Section(
        tr("Waits"),
        [prose(tr("Waited for")), BARS, figure(tr_in("duration", "Time")), figure(tr("Sessions"))],
        rows,
        [tr("A wait that is not over adds no time yet.")],
        links=[replace(chosen, waited_for=each.waited_for) for each in figures.waits],
    )


def technicians(figures: Overview, chosen: Filter) -> Section:
    rows: list[Row] = [
        [
            each.technician,
            cells.count(each.sessions),
            cells.hours(each.working_hours),
            duration(each.working_hours / each.timed if each.timed else None),
            cells.rate(each.first_time_fix),
            cells.rate(each.no_fault_found),
        ]
        for each in figures.technicians
    ]
    headings = tr("Sessions"), tr("Work"), tr("Each"), tr("First-time fix"), tr("No fault found")
    note = tr(
        "A job counts for whoever did its last step, and each step's time for whoever did that. "
        "People get different jobs, so this does not say who is better."
    )
    return Section(
        tr("Technicians"),
        [prose(tr("Technician")), *map(figure, headings)],
        rows,
        [note],
        links=[
            replace(chosen, credited_to=each.technician)
            if each.sessions
            else replace(chosen, technician=each.technician)
            for each in figures.technicians
        ],
    )
