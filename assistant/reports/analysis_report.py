"""An analysis as JSON, and in words and tables."""

from dataclasses import asdict
from typing import Any

from assistant.analysis.analysis import HIGHEST_ORDER_COUNTED, Analysis, MinimalSets
from assistant.model.duration import format_duration
from assistant.model.text import localised
from assistant.reports.document import Bar, Document, Row, Section
from assistant.reports.uncertainty_report import fuzzy_sections, vague_sections
from assistant.views.columns import BARS, figure, prose, short
from assistant.views.phrases import counted, estimate, gate_kind, named, number

MEASURE_WORDS = {
    "criticality": (
        "Criticality",
        "the share of failures in which this event is decisive; where redesign pays most",
    ),
    "birnbaum": ("Birnbaum", "how fast the top's probability rises with this event's"),
    "fussell_vesely": (
        "Fussell-Vesely",
        "the share of failures in which some cut set with this event holds",
    ),
    "posterior": ("Posterior", "the chance that this event has failed, given the top"),
    "raw": ("RAW", "how many times likelier the top is with this event failed"),
    "rrw": ("RRW", "how many times rarer the top would be if this event never failed"),
    "structural": (
        "Structural",
        "the share of all states in which this event is decisive; it needs no probabilities",
    ),
    "troubleshooting": (
        "Troubleshooting",
        "the probability of this event's cut sets for each hour of checking it",
    ),
    "probability": ("Probability", "the event's own"),
}
_ESTIMATED = {"probability", "troubleshooting"}


def analysis_json(analysis: Analysis) -> dict[str, Any]:
    tree, measures = analysis.tree, analysis.measures
    document: dict[str, Any] = {
        "tree": tree.name,
        "top": tree.top,
        "mission_hours": tree.mission_time,
        "probability": analysis.probability,
        "approximation": analysis.approximation,
        "exact_probability": analysis.exact_probability,
        "gates": analysis.gates,
        "conservative": bool(tree.negating_gates),
        "fussell_vesely_method": analysis.fussell_vesely_method,
    }
    for kind, sets in (("cut", analysis.cut_sets), ("path", analysis.path_sets)):
        document[f"{kind}_set_count"] = sets and sets.count
        document[f"{kind}_sets_by_order"] = sets and sets.by_order
        document[f"{kind}_sets"] = [asdict(item) for item in sets.likeliest] if sets else []
    document["events"] = {
        event: {name: values[place] if values else None for name, values in measures.items()}
        for place, event in enumerate(tree.basic_events)
    }
    extras = {"fuzzy": analysis.fuzzy, "vague": analysis.vague}
    return (
        document
        | {name: asdict(part) for name, part in extras.items() if part}
        | {"remarks": analysis.remarks}
    )


def available_measures(analysis: Analysis) -> list[str]:
    return [name for name in MEASURE_WORDS if analysis.measures[name] is not None]


def analysis_report(
    analysis: Analysis, sort: str | None = None, *, explain_all: bool = True
) -> Document:
    tree = analysis.tree
    facts = []
    if analysis.probability is not None:
        guessed = any(map(tree.probability_is_estimate, tree.basic_events))
        how = (
            f"rare-event approximation; exactly {number(analysis.exact_probability, 6)}"
            if analysis.approximation
            else "exact"
        )
        how += ", from values that are partly estimates" if guessed else ""
        facts.append(
            ("Top probability", f"{estimate(number(analysis.probability, 6), guessed)} ({how})")
        )
    size = [counted(len(tree.basic_events), "event"), counted(len(tree.used_gates), "gate")]
    size += (
        [
            "mission time "
            f"{estimate(format_duration(tree.mission_time), 'mission_time' in tree.estimated)}"
        ]
        if tree.mission_time
        else []
    )
    facts.append(("Tree", ", ".join(size)))
    conservative = " (conservative)" if tree.negating_gates else ""
    if analysis.cut_sets:
        paths = f", {counted(analysis.path_sets.count, 'path set')}" if analysis.path_sets else ""
        facts.append(
            ("Minimal sets", f"{counted(analysis.cut_sets.count, 'cut set')}{conservative}{paths}")
        )
    if explain_all:
        facts += [
            (name, localised(text))
            for name, text in (("About", tree.description), ("Source", tree.source))
            if text
        ]
    sections = [_importance(analysis, sort, explain_all)]
    if analysis.cut_sets:
        sections.append(
            _sets(
                analysis,
                f"Cut sets{conservative}",
                analysis.cut_sets,
                "A cut set fails the top when all its events fail.",
            )
        )
    if analysis.path_sets:
        sections.append(
            _sets(
                analysis,
                "Path sets",
                analysis.path_sets,
                "While none of a path set's faults is there, the top cannot occur; the "
                "probability is of that.",
            )
        )
    if analysis.gates:
        sections.append(_gates(analysis, analysis.gates))
    sections += fuzzy_sections(tree, analysis.fuzzy) if analysis.fuzzy else []
    sections += vague_sections(tree, analysis.vague) if analysis.vague else []
    return Document(f"Analysis: {tree.title}", facts, analysis.remarks, sections)


def _importance(analysis: Analysis, sort: str | None, explain_all: bool) -> Section:
    tree, names = analysis.tree, available_measures(analysis)
    names.sort(key=lambda name: name != sort)
    columns = [analysis.measures[name] or [] for name in names]
    bounded = analysis.fussell_vesely_method == "upper bound"
    longest = max((abs(value) for value in columns[0] if value != float("inf")), default=0) or 1

    def text(name: str, event: str, value: float) -> str:
        guessed = name in _ESTIMATED and tree.probability_is_estimate(event)
        guessed |= name == "troubleshooting" and tree.time_is_estimate(event)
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
    ]
    notes = [
        "{}: {}.".format(*MEASURE_WORDS[name]) for name in (names if explain_all else names[:1])
    ]
    if tree.negating_gates:
        notes.append(
            "With negation, a negative value means that the event's failure makes the top "
            "less likely. Fussell-Vesely rests on the conservative cut sets."
        )
    if bounded:
        notes.append(
            "The tree is too large for exact Fussell-Vesely importance: ≤ marks an upper bound."
        )
    if analysis.approximation:
        notes.append("All but the structural measure come from the rare-event approximation.")
    return Section(
        "Importance",
        [prose("Event"), BARS, *(figure(MEASURE_WORDS[name][0]) for name in names)],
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
        chance: Row = (
            []
            if item.probability is None
            else [Bar(item.probability / longest), estimate(number(item.probability), guessed)]
        )
        labels = ["; ".join(map(tree.label_of, item.events))] if labelled else []
        rows.append([", ".join(item.events) or "(no event)", *chance, *labels])
    orders = [f"{count:,} of order {order}" for order, count in sets.by_order.items()]
    if rest := sets.count - sum(sets.by_order.values()):
        orders.append(f"{rest:,} above order {HIGHEST_ORDER_COUNTED}")
    notes = [f"{meaning} Sets by order: {', '.join(orders) or 'none'}."]
    if len(rows) < sets.count:
        notes.append(
            f"The {'smallest' if tree.unquantified else 'likeliest'} {len(rows):,} are listed."
        )
    columns = [prose("Events")]
    if not tree.unquantified:
        columns += [BARS, figure("Probability")]
    if labelled:
        columns.append(prose("Labels"))
    return Section(title, columns, rows, notes, "None is listed.")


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
        "Gates",
        [prose("Gate"), BARS, figure("Probability"), short("Type")],
        rows,
        ["Exact, with shared events too."],
    )
