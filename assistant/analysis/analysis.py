"""Everything that can be said of a tree before any check is made."""

from dataclasses import dataclass, field

import numpy as np

from assistant.analysis.fuzzy import Fuzzy, analyse_fuzzy, cut_ends
from assistant.analysis.measures import Sensitivity, structural_importance
from assistant.analysis.vague import VagueTop, analyse_vague
from assistant.engine.compiled import CompiledTree, Condition, Coverage, compiled
from assistant.engine.cut_sets.family import Family
from assistant.engine.cut_sets.unions import union_probabilities
from assistant.engine.gates import gate_probabilities
from assistant.engine.nodes import Floats
from assistant.model.tree import Tree
from assistant.support.errors import RefusedError, TooLargeError
from assistant.support.language import tr
from assistant.support.vocabulary import MEASURES

# The rare-event approximation is called poor when it is further than this from the exact value.
POOR_APPROXIMATION = 0.05
HIGHEST_ORDER_COUNTED = 30
# Without cut sets the point is a quick answer, so the gates of a larger tree are left out too.
QUICK_GATES = 30


@dataclass(frozen=True)
class MinimalSet:
    events: tuple[str, ...]
    probability: float | None


@dataclass(frozen=True)
class MinimalSets:
    """`by_order` counts the sets of each size up to HIGHEST_ORDER_COUNTED."""

    count: int
    by_order: dict[int, int]
    likeliest: list[MinimalSet]


@dataclass
class Analysis:
    """Whatever was not or could not be worked out is None; `remarks` say why.

    For a tree too large to solve, `probability` is an estimate within `bounds`. The cut sets and
    the measures are then those of a truncated tree, and say nothing of the events `left_out`.
    """

    tree: Tree
    approximation: str | None
    measures: dict[str, list[float] | None]
    probability: float | None = None
    exact_probability: float | None = None
    gates: dict[str, float] | None = None
    cut_sets: MinimalSets | None = None
    path_sets: MinimalSets | None = None
    fussell_vesely_method: str | None = None
    fuzzy: Fuzzy | None = None
    vague: VagueTop | None = None
    remarks: list[str] = field(default_factory=list)
    bounds: tuple[float, float] | None = None
    coverage: Coverage | None = None
    left_out: frozenset[str] = frozenset()


def analyse(
    tree: Tree, *, approximation: str | None = None, limit: int = 50, cut_sets: bool = True
) -> Analysis:
    model = compiled(tree)
    analysis = Analysis(tree, approximation, dict.fromkeys(MEASURES))
    try:
        analysis.measures["structural"] = structural_importance(model.diagram).tolist()
    except TooLargeError:
        if approximation:
            raise _no_approximation() from None
        _add_estimates(analysis, model, limit, cut_sets=cut_sets)
        return analysis
    sets = _cut_sets(analysis, model) if cut_sets or approximation else None
    if sets is not None and cut_sets:
        analysis.cut_sets = _described(model, sets, model.probabilities, limit)
        _add_path_sets(analysis, model, limit)
    if tree.unquantified:
        analysis.remarks.append(_no_probabilities(tree))
        return analysis
    _add_measures(analysis, model, sets)
    _add_gates_and_uncertainty(
        analysis, model, gates=cut_sets or len(tree.used_gates) <= QUICK_GATES
    )
    return analysis


def _no_probabilities(tree: Tree) -> str:
    return tr(
        "No probabilities are given: {lacking} of {all} events, such as '{event}', "
        "have no likelihood.",
        lacking=len(tree.unquantified),
        all=len(tree.basic_events),
        event=tree.unquantified[0],
    )


def _no_approximation() -> RefusedError:
    return RefusedError(
        tr(
            "The rare-event approximation needs all the cut sets, and this tree is too large "
            "for them. The ordinary analysis does without."
        )
    )


def _add_estimates(analysis: Analysis, whole: CompiledTree, limit: int, *, cut_sets: bool) -> None:
    """All that a tree too large to solve gets."""
    from assistant.engine.bounds.truncated import TruncatedTree

    tree = whole.tree
    model = TruncatedTree(whole, (Condition(tree.top, True),), {}, whole.probabilities)
    analysis.coverage, analysis.left_out = model.coverage, model.left_out
    sets = _cut_sets(analysis, model) if cut_sets else None
    if sets is not None:
        analysis.cut_sets = _described(model, sets, model.probabilities, limit)
    if tree.unquantified:
        analysis.measures["structural"] = structural_importance(model.diagram).tolist()
        analysis.remarks.append(_no_probabilities(tree))
    else:
        _add_measures(analysis, model, sets)
        _add_bounds(analysis, whole, model)
        if analysis.fussell_vesely_method:
            analysis.fussell_vesely_method = "estimate"
    analysis.remarks.append(
        tr(
            "Importance and cut sets are those of the {kept} events that matter most, with the "
            "other {rest} taken to work. There are no figures for gates or path sets, and no "
            "fuzzy or vague ones.",
            kept=f"{len(model.events) - len(model.left_out):,}",
            rest=f"{len(model.left_out):,}",
        )
    )


def _add_bounds(analysis: Analysis, whole: CompiledTree, truncated: CompiledTree) -> None:
    from assistant.engine.bounds.sampling import CONFIDENCE, Sampler

    sampled = Sampler(*whole.top_formula, whole.probabilities).bounds()
    # Without negation, to leave events out can only make the top rarer.
    proven = truncated.diagram.probability(whole.probabilities) if whole.monotone else 0.0
    low, estimate, high = (max(x, proven) for x in (sampled.low, sampled.estimate, sampled.high))
    analysis.probability, analysis.exact_probability, analysis.bounds = estimate, None, (low, high)
    draws, confidence = f"{sampled.draws:,}", f"{CONFIDENCE:.0%}"
    if proven > sampled.low:
        remark = tr(
            "The tree is too large to solve exactly. The lower bound is proven by its likeliest "
            "cut sets. The upper one is sampled from {draws} states, at {confidence} confidence.",
            draws=draws,
            confidence=confidence,
        )
    else:
        remark = tr(
            "The tree is too large to solve exactly. The bounds are sampled from {draws} states, "
            "at {confidence} confidence.",
            draws=draws,
            confidence=confidence,
        )
    analysis.remarks.insert(0, remark)


def _cut_sets(analysis: Analysis, model: CompiledTree) -> Family | None:
    try:
        sets = model.cut_sets
    except TooLargeError:
        if analysis.approximation:
            raise _no_approximation() from None
        analysis.remarks.append(
            tr(
                "The cut sets are left out: finding them passes the limit of work. The "
                "probabilities are exact."
            )
        )
        return None
    if not model.monotone:
        analysis.remarks.append(
            tr(
                "The tree has negation. Its cut sets drop the negated events, so they are "
                "conservative, as is what is derived from them. Path sets are left out."
            )
        )
    return sets


def _described(model: CompiledTree, sets: Family, weights: Floats, limit: int) -> MinimalSets:
    quantified = not model.tree.unquantified
    # With no likelihoods to go by, the smallest sets come first.
    likeliest = sets.likeliest(weights if quantified else np.full_like(weights, 0.5), limit)
    counts = sets.count_by_order(min(len(model.events), HIGHEST_ORDER_COUNTED))
    return MinimalSets(
        sets.count,
        {order: count for order, count in enumerate(counts) if count},
        [
            MinimalSet(model.names(s), float(np.prod(weights[list(s)])) if quantified else None)
            for s in likeliest
        ],
    )


def _add_path_sets(analysis: Analysis, model: CompiledTree, limit: int) -> None:
    if model.monotone:
        try:
            analysis.path_sets = _described(model, model.path_sets, 1 - model.probabilities, limit)
        except TooLargeError:
            analysis.remarks.append(
                tr("The path sets are left out: finding them passes the limit of work.")
            )


def _add_measures(analysis: Analysis, model: CompiledTree, sets: Family | None) -> None:
    p = model.probabilities
    exact = used = Sensitivity.exact(model.diagram, p)
    if sets is not None and analysis.approximation:
        used = Sensitivity.rare_event(sets, p)
        if abs(used.top - exact.top) > POOR_APPROXIMATION * exact.top:
            analysis.remarks.append(
                tr(
                    "The rare-event approximation is poor here: it gives {rough}, and the "
                    "exact probability is {exact}.",
                    rough=f"{used.top:.4g}",
                    exact=f"{exact.top:.4g}",
                )
            )
    analysis.probability, analysis.exact_probability = used.top, exact.top
    measures = used.measures() | {"probability": p}
    if sets is not None:
        mass = p * sets.gradient(p)[1]
        panel_hours = [model.tree.panel_hours(model.tree.panels_for(e)) for e in model.events]
        measures["troubleshooting"] = mass / (model.check_hours + panel_hours)
        unions: Floats | None
        if analysis.approximation:
            analysis.fussell_vesely_method, unions = analysis.approximation, mass
        elif (unions := union_probabilities(sets, p)) is None:
            analysis.fussell_vesely_method = "upper bound"
            unions = np.minimum(mass, p * exact.failed) if model.monotone else mass
        else:
            analysis.fussell_vesely_method = "exact" if model.monotone else "conservative"
        measures["fussell_vesely"] = np.minimum(used.share(unions), 1)
    # Adding 0.0 turns −0.0 into 0.0.
    analysis.measures |= {name: (values + 0.0).tolist() for name, values in measures.items()}


def _add_gates_and_uncertainty(analysis: Analysis, model: CompiledTree, *, gates: bool) -> None:
    kinds = {model.tree.events[event].likelihood_key for event in model.events}
    if not model.monotone and kinds & {"grade", "fuzzy", "vague"}:
        analysis.remarks.append(
            tr("Fuzzy and vague results need a tree without negation. The modes are used.")
        )
        kinds = set()
    is_fuzzy = bool(kinds & {"grade", "fuzzy"})
    by_gate: dict[str, Floats] = {}
    if gates:
        try:
            by_gate = gate_probabilities(
                model, cut_ends(model) if is_fuzzy else model.probabilities[None]
            )
            # The last case is the cut at λ = 1, where every event is at its mode.
            analysis.gates = {gate: float(values[-1]) for gate, values in by_gate.items()}
        except TooLargeError:
            analysis.remarks.append(
                tr(
                    "The gates' probabilities are left out: they pass the limit of work. To have "
                    "one, make that gate the top."
                )
            )
    if is_fuzzy:
        listed = analysis.cut_sets.likeliest if analysis.cut_sets else []
        analysis.fuzzy = analyse_fuzzy(model, by_gate, [cut_set.events for cut_set in listed])
    if "vague" in kinds:
        analysis.vague = analyse_vague(model)
