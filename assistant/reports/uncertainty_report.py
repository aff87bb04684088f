"""The sections of an analysis that only a fuzzy or a vague tree has."""

from collections.abc import Iterable, Sequence

from assistant.analysis.fuzzy import Fuzzy, FuzzyImportance
from assistant.analysis.vague import Interval, VagueTop
from assistant.model.tree import Tree
from assistant.reports.document import Bar, Row, Section
from assistant.reports.plots import Curve, membership_svg, membership_text
from assistant.support.language import tr, tr_in
from assistant.views.columns import BARS, Column, figure, prose, short
from assistant.views.phrases import ids, named, number


def _figures(values: Iterable[float]) -> list[str]:
    return [number(value, 4) for value in values]


def _interval(ends: Interval | None) -> str:
    if not ends:
        return "–"
    low, high = _figures(ends)
    return tr_in("interval", "{low} to {high}", low=low, high=high)


def _plotted(
    title: str, columns: Sequence[Column], rows: Sequence[Row], note: str, curves: dict[str, Curve]
) -> Section:
    return Section(
        title, columns, rows, [note], svg=membership_svg(curves), plot=membership_text(curves)
    )


def fuzzy_sections(tree: Tree, fuzzy: Fuzzy) -> list[Section]:
    rising = [(cut.low, cut.level) for cut in fuzzy.cuts]
    falling = [(cut.high, cut.level) for cut in reversed(fuzzy.cuts)]
    cuts = [[f"{cut.level:g}", *_figures((cut.low, cut.high))] for cut in reversed(fuzzy.cuts)]
    note = tr(
        "The top's fuzzy probability is ({triangle}). These are its λ-cuts.",
        triangle=", ".join(_figures(fuzzy.top)),
    )
    low, high = figure(tr_in("fuzzy", "Low")), figure(tr_in("fuzzy", "High"))
    values = [
        [named(tree, gate), *_figures(triangle), _interval((middle.low, middle.high))]
        for gate, triangle in fuzzy.gates.items()
        for middle in fuzzy.gate_cuts[gate]
        if middle.level == 0.5
    ]
    for event, triangle in fuzzy.triangles.items():
        grade = tree.events[event].grade
        graded = tr("grade {grade}", grade=grade) if grade else ""
        values.append([named(tree, event), *_figures(triangle), graded])
    combined = [item for item in fuzzy.cut_sets if len(item.events) > 1]
    return [
        _plotted(
            tr("Fuzzy top"),
            [figure("λ"), low, high],
            cuts,
            note,
            {tr_in("fuzzy", "Top"): [*rising, *falling]},
        ),
        Section(
            tr("Fuzzy values"),
            [
                prose(tr("Gate or event")),
                low,
                figure(tr_in("fuzzy", "Mode")),
                high,
                short(tr("Cut at λ = 0.5, or grade")),
            ],
            values,
        ),
        _fuzzy_importance(tree, [*fuzzy.events.values(), *combined]),
    ]


def _fuzzy_importance(tree: Tree, items: list[FuzzyImportance]) -> Section:
    longest = max(item.criticality for item in items) or 1
    rows: list[Row] = [
        [
            named(tree, item.events[0])
            if len(item.events) == 1
            else tr("Cut set {events}", events=ids(item.events)),
            Bar(item.criticality / longest),
            *_figures((item.criticality, item.probability_importance)),
        ]
        for item in sorted(items, key=lambda item: -float(f"{item.criticality:.9g}"))
    ]
    note = tr(
        "Probability importance is the top's centroid with these failed, less that with them "
        "working. Criticality is p/g times that."
    )
    return Section(
        tr("Fuzzy importance"),
        [
            prose(tr("Event or cut set")),
            BARS,
            figure(tr("Criticality")),
            figure(tr("Prob. importance")),
        ],
        rows,
        [note],
    )


def vague_sections(tree: Tree, vague: VagueTop) -> list[Section]:
    curves: dict[str, Curve] = {
        name: list(zip(triangle, (0, height, 0), strict=True))
        for name, triangle, height in (
            (tr("Truth (inner)"), vague.inner, vague.truth),
            (tr("Possibility (outer)"), vague.outer, vague.possibility),
        )
    }
    levels = [
        [
            f"{row.level:g}",
            *map(_interval, (row.inner, row.outer, row.probist)),
            number(vague.posbist, 4),
        ]
        for row in reversed(vague.levels)
    ]
    inner, outer = (", ".join(_figures(triangle)) for triangle in (vague.inner, vague.outer))
    note = tr(
        "Inner ({inner}) with truth {truth}; outer ({outer}) with possibility {possibility}.",
        inner=inner,
        truth=f"{vague.truth:g}",
        outer=outer,
        possibility=f"{vague.possibility:g}",
    )
    longest = max(vague.importance.values()) or 1
    ranked = sorted(vague.importance.items(), key=lambda item: -item[1])
    rows: list[Row] = [
        [named(tree, event), Bar(value / longest), number(value, 4)] for event, value in ranked
    ]
    meaning = tr("The drop in the top's five points, summed, if this event could not fail.")
    return [
        _plotted(
            tr("Vague top"),
            [
                figure("λ"),
                figure(tr("Vague, inner")),
                figure(tr("Vague, outer")),
                figure(tr("Fuzzy Probist")),
                figure("Posbist"),
            ],
            levels,
            note,
            curves,
        ),
        Section(
            tr("Vague importance"),
            [prose(tr("Event")), BARS, figure(tr("Importance"))],
            rows,
            [meaning],
        ),
    ]
