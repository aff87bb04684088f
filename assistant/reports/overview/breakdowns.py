"""The overview's tables of downtime, failures and cost."""

from collections.abc import Sequence
from dataclasses import replace

from assistant.insights.overview import Overview
from assistant.insights.overview.breakdowns import Breakdowns
from assistant.logbook.history import Filter
from assistant.reports.document import Row, Section
from assistant.reports.overview import cells
from assistant.reports.plots import columns_svg, columns_text, stretching_columns_svg
from assistant.support.language import tr, tr_n
from assistant.views.columns import BARS, Column, figure, prose, short
from assistant.views.phrases import commas

_MONTHS_PLOTTED = 24


def headlines(figures: Breakdowns) -> list[tuple[str, str, str]]:
    """Each with its value, and what that rests on."""

    def of_the_failures(count: int) -> str:
        return tr_n(
            "{part} of {n} failure", "{part} of {n} failures", figures.failures, part=f"{count:,}"
        )

    guessed = figures.estimated and tr("{count} estimated", count=f"{figures.estimated:,}")
    timed = commas([of_the_failures(figures.with_downtime), guessed or ""])
    runs = tr_n("{n} run between failures", "{n} runs between failures", figures.intervals)
    downtime, _, mttr, mtbf, cost = _cells(figures)
    return [
        (tr("Downtime"), downtime, timed),
        (tr("MTTR"), mttr, timed),
        (tr("MTBF"), mtbf, runs),
        (tr("Cost"), cost, of_the_failures(figures.with_cost)),
    ]


def _cells(figures: Breakdowns) -> list[str]:
    is_estimate = bool(figures.estimated)
    return [
        cells.hours(figures.downtime_hours, is_estimate=is_estimate),
        cells.count(figures.failures),
        cells.hours(figures.mttr_hours, is_estimate=is_estimate),
        cells.hours(figures.mtbf_hours),
        cells.cost(figures.cost),
    ]


def _section(
    title: str,
    heading: str,
    groups: Sequence[tuple[str, Breakdowns, Sequence[str], Filter]],
    more: Sequence[Column],
) -> Section:
    """Each group has a name, its figures, its cells under the `more` columns, and its jobs."""
    has_downtime = any(figures.downtime_hours for _, figures, _, _ in groups)
    bars = cells.bars(f.downtime_hours if has_downtime else f.failures for _, f, _, _ in groups)
    rows: list[Row] = [
        [
            name,
            bar,
            *_cells(figures),
            cells.count(figures.with_downtime),
            cells.count(figures.with_cost),
            *rest,
        ]
        for (name, figures, rest, _), bar in zip(groups, bars, strict=True)
    ]
    headings = tr("Downtime"), tr("Failures"), tr("MTTR"), tr("MTBF"), tr("Cost")
    bases = figure(tr("Timed")), figure(tr("Priced"))
    note = tr(
        "The worst first. Downtime and MTTR rest on the failures that are timed, and cost on those "
        "that are priced."
    )
    columns = [prose(heading), BARS, *map(figure, headings), *bases, *more]
    return Section(title, columns, rows, [note], links=[link for *_, link in groups])


def sections(figures: Overview, chosen: Filter) -> list[Section]:
    assets = [
        (a.asset, a, [a.model, a.location], replace(chosen, asset=a.asset)) for a in figures.assets
    ]
    models = [
        (m.model, m, [cells.count(m.assets)], replace(chosen, model=m.model))
        for m in figures.models
    ]
    locations = [
        (each.location, each, [cells.count(each.assets)], replace(chosen, location=each.location))
        for each in figures.locations
    ]
    return [
        _section(tr("Assets"), tr("Asset"), assets, [prose(tr("Model")), prose(tr("Location"))]),
        _section(tr("Models"), tr("Model"), models, [figure(tr("Assets"))]),
        _section(tr("Locations"), tr("Location"), locations, [figure(tr("Assets"))]),
        months_section(figures, chosen),
    ]


def months_section(figures: Overview, chosen: Filter) -> Section:
    months = figures.months[::-1]
    has_downtime = any(each.downtime_hours for each in months)
    heights = {m.month: (m.downtime_hours or 0) if has_downtime else m.failures for m in months}
    rows: list[Row] = [
        [
            each.month,
            bar,
            cells.hours(each.downtime_hours, is_estimate=each.is_estimate),
            cells.count(each.failures),
            cells.cost(each.cost),
        ]
        for each, bar in zip(months, cells.bars(heights.values()), strict=True)
    ]
    columns = [short(tr("Month")), BARS, *map(figure, (tr("Downtime"), tr("Failures"), tr("Cost")))]
    plotted = {month: heights.get(month, 0) for month in _up_to_the_last([*heights])}
    caption = tr("Hours of downtime") if has_downtime else tr("Failures")
    return Section(
        tr("Months"),
        columns,
        rows,
        [tr("A job counts in the month in which it began.")],
        svg=stretching_columns_svg(plotted, caption) if months[1:] else "",
        printed_svg=columns_svg(plotted, caption) if months[1:] else "",
        plot=columns_text(plotted, caption) if months[1:] else (),
        links=[chosen.in_month(each.month) for each in months],
    )


def _up_to_the_last(months: Sequence[str]) -> list[str]:
    """With those between them, in which nothing failed."""
    numbers = [12 * int(month[:4]) + int(month[5:]) - 1 for month in months]
    span = range(min(numbers, default=0), max(numbers, default=-1) + 1)[-_MONTHS_PLOTTED:]
    return [f"{number // 12}-{number % 12 + 1:02}" for number in span]
