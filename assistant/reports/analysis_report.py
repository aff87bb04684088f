"""An analysis as JSON, and in words and tables."""

from collections.abc import Iterable, Sequence
from dataclasses import asdict
from typing import Any

from assistant.analysis.analysis import HIGHEST_ORDER_COUNTED, Analysis, MinimalSets
from assistant.analysis.fuzzy import Fuzzy, FuzzyImportance
from assistant.analysis.vague import Interval, VagueTop
from assistant.model.duration import format_duration
from assistant.model.tree import Tree
from assistant.reports.document import Bar, Document, Row, Section
from assistant.reports.plots import Curve, membership_svg, membership_text
from assistant.support.language import marked, tr, tr_in, tr_n
from assistant.support.text import localised
from assistant.views.columns import BARS, Column, figure, prose, short
from assistant.views.phrases import (
    aside,
    commas,
    estimate,
    gate_kind,
    headed,
    ids,
    named,
    number,
    sentence,
    sentences,
    share_covered,
)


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
        tr("Truth (inner)"): list(zip(vague.inner, (0, vague.truth, 0), strict=True)),
        tr("Possibility (outer)"): list(zip(vague.outer, (0, vague.possibility, 0), strict=True)),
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


MEASURE_WORDS = {
    "criticality": (
        marked("Criticality"),
        marked("the share of failures in which this event is decisive; where redesign pays most"),
    ),
    "birnbaum": (
        marked("Birnbaum"),
        marked("how fast the top's probability rises with this event's"),
    ),
    "fussell_vesely": (
        marked("Fussell-Vesely"),
        marked("the share of failures in which some cut set with this event holds"),
    ),
    "posterior": (
        marked("Posterior"),
        marked("the chance that this event has failed, given the top"),
    ),
    "raw": (marked("RAW"), marked("how many times likelier the top is with this event failed")),
    "rrw": (
        marked("RRW"),
        marked("how many times rarer the top would be if this event never failed"),
    ),
    "structural": (
        marked("Structural"),
        marked(
            "the share of all states in which this event is decisive; it needs no probabilities"
        ),
    ),
    "troubleshooting": (
        marked("Troubleshooting"),
        marked("the probability of this event's cut sets for each hour of checking it"),
    ),
    "probability": (marked("Probability"), marked("the event's own")),
}
_ESTIMATED = {"probability", "troubleshooting"}


def analysis_json(analysis: Analysis) -> dict[str, Any]:
    tree, measures = analysis.tree, analysis.measures
    document: dict[str, Any] = {
        "tree": tree.name,
        "top": tree.top,
        "mission_hours": tree.mission_time,
        "probability": analysis.probability,
        "bounds": analysis.bounds,
        "coverage": analysis.coverage._asdict() if analysis.coverage else None,
        "approximation": analysis.approximation,
        "exact_probability": analysis.exact_probability,
        "gates": analysis.gates,
        "conservative": bool(tree.negating_gates),
        "fussell_vesely_method": analysis.fussell_vesely_method,
    }
    for kind, sets in (("cut", analysis.cut_sets), ("path", analysis.path_sets)):
        counted = None if analysis.coverage else sets
        document[f"{kind}_set_count"] = counted and counted.count
        document[f"{kind}_sets_by_order"] = counted and counted.by_order
        document[f"{kind}_sets"] = [asdict(item) for item in sets.likeliest] if sets else []
    document["events"] = {
        event: {
            name: values[place] if values and _is_measured(analysis, event, name) else None
            for name, values in measures.items()
        }
        for place, event in enumerate(tree.basic_events)
    }
    extras = {"fuzzy": analysis.fuzzy, "vague": analysis.vague}
    document |= {name: asdict(part) for name, part in extras.items() if part}
    return document | {"remarks": analysis.remarks}


def _is_measured(analysis: Analysis, event: str, measure: str) -> bool:
    return event not in analysis.left_out or measure == "probability"


def available_measures(analysis: Analysis) -> list[str]:
    return [name for name in MEASURE_WORDS if analysis.measures[name] is not None]


def analysis_report(
    analysis: Analysis, sort: str | None = None, *, explain_all: bool = True
) -> Document:
    tree = analysis.tree
    facts = _facts(analysis)
    if explain_all:
        about = {tr_in("a tree", "About"): tree.description, tr_in("a tree", "Source"): tree.source}
        facts += [(name, localised(text)) for name, text in about.items() if text]
    sections = [_importance(analysis, sort, explain_all)]
    if analysis.cut_sets:
        title = _if_conservative(analysis, tr("Cut sets"))
        meaning = tr("A cut set fails the top when all its events fail.")
        if analysis.coverage:
            title = _if_conservative(analysis, tr("Likeliest cut sets"))
            kept = tr("These are the sets among the events that matter most.")
            meaning = sentences(meaning, kept, share_covered(analysis.coverage.share))
        sections.append(_sets(analysis, title, analysis.cut_sets, meaning))
    if analysis.path_sets:
        meaning = tr(
            "While none of a path set's faults is there, the top cannot occur; the "
            "probability is of that."
        )
        sections.append(_sets(analysis, tr("Path sets"), analysis.path_sets, meaning))
    if analysis.gates:
        sections.append(_gates(analysis, analysis.gates))
    sections += fuzzy_sections(tree, analysis.fuzzy) if analysis.fuzzy else []
    sections += vague_sections(tree, analysis.vague) if analysis.vague else []
    return Document(tr("Analysis: {title}", title=tree.title), facts, analysis.remarks, sections)


def _facts(analysis: Analysis) -> list[tuple[str, str]]:
    tree, facts = analysis.tree, []
    if analysis.probability is not None:
        facts.append((tr("Top probability"), _top_probability(analysis)))
    size = [
        tr_n("{n} event", "{n} events", len(tree.basic_events)),
        tr_n("{n} gate", "{n} gates", len(tree.used_gates)),
    ]
    if tree.mission_time:
        time = estimate(format_duration(tree.mission_time), "mission_time" in tree.estimated)
        size.append(tr("mission time {time}", time=time))
    facts.append((tr("Tree"), commas(size)))
    if analysis.cut_sets and not analysis.coverage:
        cut_sets = tr_n("{n} cut set", "{n} cut sets", analysis.cut_sets.count)
        sets = [_if_conservative(analysis, cut_sets)]
        if analysis.path_sets:
            sets.append(tr_n("{n} path set", "{n} path sets", analysis.path_sets.count))
        facts.append((tr("Minimal sets"), commas(sets)))
    return facts


def _top_probability(analysis: Analysis) -> str:
    guessed = any(map(analysis.tree.probability_is_estimate, analysis.tree.basic_events))
    how = tr_in("probability", "exact")
    if analysis.approximation:
        exact = number(analysis.exact_probability, 6)
        how = tr("rare-event approximation; exactly {exact}", exact=exact)
    if analysis.bounds:
        low, high = (number(bound, 4) for bound in analysis.bounds)
        how = tr("between {low} and {high}", low=low, high=high)
    if guessed:
        how = tr("{method}, from values that are partly estimates", method=how)
    shown = number(analysis.probability, 4 if analysis.bounds else 6)
    return aside(estimate(shown, guessed or bool(analysis.bounds)), how)


def _if_conservative(analysis: Analysis, text: str) -> str:
    return aside(text, tr("conservative") if analysis.tree.negating_gates else "")


def _importance(analysis: Analysis, sort: str | None, explain_all: bool) -> Section:
    tree, names = analysis.tree, available_measures(analysis)
    names.sort(key=lambda name: name != sort)
    columns = [analysis.measures[name] or [] for name in names]
    bounded = analysis.fussell_vesely_method == "upper bound"
    longest = max((abs(value) for value in columns[0] if value != float("inf")), default=0) or 1

    def text(name: str, event: str, value: float) -> str:
        guessed = name in _ESTIMATED and tree.probability_is_estimate(event)
        guessed |= name == "troubleshooting" and tree.time_is_estimate(event)
        guessed |= bool(analysis.coverage) and name != "probability"
        shown = estimate(number(value), guessed)
        is_bound = name == "fussell_vesely" and (bounded or tree.negating_gates)
        return f"≤{shown}" if is_bound else shown

    rows: list[Row] = [
        [
            named(tree, event),
            Bar(min(max(values[0], 0) / longest, 1)),
            *(text(n, event, v) for n, v in zip(names, values, strict=True)),
        ]
        for event, *values in sorted(
            zip(tree.basic_events, *columns, strict=True), key=lambda row: -float(f"{row[1]:.12g}")
        )
        if event not in analysis.left_out
    ]
    explained = (MEASURE_WORDS[name] for name in (names if explain_all else names[:1]))
    notes = [sentence(headed(tr(name), tr(meaning))) for name, meaning in explained]
    if tree.negating_gates:
        notes.append(
            tr(
                "With negation, a negative value means that the event's failure makes the top "
                "less likely. Fussell-Vesely rests on the conservative cut sets."
            )
        )
    if bounded:
        notes.append(
            tr("The tree is too large for exact Fussell-Vesely importance: ≤ marks an upper bound.")
        )
    if analysis.approximation:
        notes.append(tr("All but the structural measure come from the rare-event approximation."))
    return Section(
        tr("Importance"),
        [prose(tr("Event")), BARS, *(figure(tr(MEASURE_WORDS[name][0])) for name in names)],
        rows,
        notes,
    )


def _sets(analysis: Analysis, title: str, sets: MinimalSets, meaning: str) -> Section:
    tree = analysis.tree
    longest = max((item.probability or 0 for item in sets.likeliest), default=0) or 1
    labelled = any(tree.events[event].label not in (None, event) for event in tree.basic_events)
    rows: list[Row] = []
    for item in sets.likeliest:
        guessed = any(map(tree.probability_is_estimate, item.events))
        chance: Row = []
        if item.probability is not None:
            chance = [Bar(item.probability / longest), estimate(number(item.probability), guessed)]
        events = ", ".join(item.events)
        if labelled:
            events = aside(" + ".join(map(tree.label_of, item.events)), events)
        rows.append([events or tr("(no event)"), *chance])
    notes = [sentences(meaning, _by_order(sets))]
    if len(rows) < sets.count:
        shown = f"{len(rows):,}"
        notes.append(
            tr("The smallest {count} are listed.", count=shown)
            if tree.unquantified
            else tr("The likeliest {count} are listed.", count=shown)
        )
    columns = [prose(tr("Events"))]
    if not tree.unquantified:
        columns += [BARS, figure(tr("Probability"))]
    return Section(title, columns, rows, notes, tr("None is listed."))


def _by_order(sets: MinimalSets) -> str:
    orders = [
        tr("{count} of order {order}", count=f"{count:,}", order=order)
        for order, count in sets.by_order.items()
    ]
    if rest := sets.count - sum(sets.by_order.values()):
        orders.append(
            tr("{count} above order {order}", count=f"{rest:,}", order=HIGHEST_ORDER_COUNTED)
        )
    return tr("Sets by order: {orders}.", orders=commas(orders) or tr_in("sets", "none"))


def _gates(analysis: Analysis, gates: dict[str, float]) -> Section:
    tree, longest = analysis.tree, max(gates.values()) or 1
    guessed = set(filter(tree.probability_is_estimate, tree.basic_events))
    for name in tree.under_top:
        if guessed.intersection(tree.inputs.get(name, ())):
            guessed.add(name)
    rows: list[Row] = [
        [
            named(tree, g),
            Bar(p / longest),
            estimate(number(p, 4), g in guessed),
            gate_kind(tree.gates[g]),
        ]
        for g, p in gates.items()
    ]
    return Section(
        tr("Gates"),
        [prose(tr("Gate")), BARS, figure(tr("Probability")), short(tr("Type"))],
        rows,
        [tr("Exact, with shared events too.")],
    )
