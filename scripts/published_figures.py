"""Print each paper's published figures beside ours, as the table in docs/reference/papers.md.

scripts/python -m scripts.published_figures
"""

from collections.abc import Iterator

from assistant import Diagnosis, load
from assistant.analysis.analysis import analyse
from assistant.diagnosis.simulation.comparison import compare
from assistant.model.tree import Tree
from assistant.model.validation import build_tree

# What it is, the published values, ours, and the reason for a difference beyond rounding.
Figure = tuple[str, str, list[float], str]


def causality_diagram() -> Tree:
    """T = X4·(X3 + X1·X5) + X2·(X3 + X5)."""
    logic = {
        "T": "or C1 C2",
        "C1": "and X4 A",
        "C2": "and X2 B",
        "A": "or X3 C",
        "B": "or X3 X5",
        "C": "and X1 X5",
    }
    gates = {
        name: {"type": text.split()[0], "inputs": text.split()[1:]} for name, text in logic.items()
    }
    return build_tree(
        {"top": "T", "gates": gates, "events": {f"X{n}": {} for n in range(1, 6)}},
        "causality-diagram",
    )


def arresting_hook() -> Iterator[Figure]:
    tree = load("arresting-hook")
    start = Diagnosis(tree)
    yield (
        "Importance of X8, X1",
        "0.05921, 0.02000",
        [start.importance(e) for e in ("X8", "X1")],
        "",
    )
    yield (
        "Importance of X2",
        "0.061",
        [start.importance("X2")],
        "A misprint in its table 3; its text has 0.00061",
    )
    yield (
        "Importance of X5, X4, X3, X6",
        "0.00046, 0.00043, 0.00034, 0.00004",
        [start.importance(e) for e in ("X5", "X4", "X3", "X6")],
        "",
    )
    for fault, published, note in (
        ("X2", "0.013, 0.010", ""),
        ("X5", "0.027, 0.018", "X9 and X10 were solved from these figures"),
        ("X4", "0.011, 0.003", ""),
    ):
        start = start.record(fault, "faulty")
        yield (
            f"Given {fault}: {', '.join(start.checks)}",
            published,
            [c.importance for c in start.ranking],
            note,
        )
        start = Diagnosis(tree, "importance").record("X2", "ok")
    names = ["importance", "cut-set-probability", "event-probability"]
    times = compare(tree, names, 1, single_cause=True).strategies
    yield (
        "Hours by importance, cut set and event probability",
        "1.71, 2.25, 2.27",
        [times[name].exact_hours or 0 for name in names],
        "The paper simulates 5,000 failures; ours is exact",
    )


def hoist_crank() -> Iterator[Figure]:
    analysis = analyse(load("hoist-crank"), approximation="rare-event")
    assert analysis.cut_sets
    birnbaum, criticality = (
        analysis.measures["birnbaum"] or [],
        analysis.measures["criticality"] or [],
    )
    yield "Cut sets", "6", [analysis.cut_sets.count], "Its list drops {X4}; its sums include it"
    yield (
        "Top, rare-event",
        "0.2725",
        [analysis.probability or 0],
        f"The exact value is {analysis.exact_probability:.4f}",
    )
    yield "Birnbaum of X1, X7", "1, 0.05", [birnbaum[0], birnbaum[6]], ""
    yield (
        "Criticality of X1, X2, X3, X5, X7",
        "0.2202, 0.1835, 0.1468, 0.1101, 0.0092",
        [criticality[i] for i in (0, 1, 2, 4, 6)],
        "",
    )


def launch_canister() -> Iterator[Figure]:
    fuzzy = analyse(load("launch-canister")).fuzzy
    assert fuzzy
    sets = {item.events: item.criticality for item in fuzzy.cut_sets}
    yield "Grade D", "0.00048", [fuzzy.triangles["X1"][1]], ""
    yield "Grade E", "7.5e-7", [fuzzy.triangles["X4"][1]], "Its own formula gives ours"
    yield "Fuzzy top", "0.00168, 0.00336, 0.00504", list(fuzzy.top), ""
    yield (
        "Modes of M1, M2, M3",
        "0.00144, 0.00096, 0.00096",
        [fuzzy.gates[g][1] for g in ("M1", "M2", "M3")],
        "",
    )
    yield (
        "Fuzzy criticality of {X1}, {X12, X13}",
        "0.142, 6.86e-5",
        [sets["X1",], sets["X12", "X13"]],
        "It works from rounded values",
    )
    yield "Fuzzy criticality of {X4}", "2.23e-4", [sets["X4",]], "It follows from its grade E"


def dc_power() -> Iterator[Figure]:
    vague = analyse(load("dc-power")).vague
    assert vague
    rounded, half = "Its table of events is rounded", vague.levels[5]
    yield "Top, outer", "0.18053, 0.24885, 0.30199", list(vague.outer), rounded
    yield "Top, inner", "0.20387, 0.24885, 0.28113", list(vague.inner), rounded
    yield (
        "Truth, possibility, Posbist",
        "0.60, 0.70, 0.0604",
        [vague.truth, vague.possibility, vague.posbist],
        "",
    )
    yield (
        "At λ = 0.5: inner, outer",
        "0.2414, 0.2542, 0.2293, 0.2640",
        [*(half.inner or ()), *(half.outer or ())],
        rounded,
    )
    yield (
        "At λ = 0.5: Probist",
        "0.2264, 0.2650",
        list(half.probist),
        "It cuts the top's triangle; we cut the events'",
    )
    yield (
        "Importance of X6, X4, X13",
        "0.2356, 0.1807, 0.0103",
        [vague.importance[e] for e in ("X6", "X4", "X13")],
        "",
    )
    yield (
        "Importance of X9, X10",
        "0.1099, 0.0207",
        [vague.importance[e] for e in ("X9", "X10")],
        "Its values do not follow from its own cut set {X9, X10}",
    )


def causality() -> Iterator[Figure]:
    analysis = analyse(causality_diagram())
    assert analysis.cut_sets
    yield "Cut sets", "4", [analysis.cut_sets.count], ""
    yield (
        "Structural importance of X1 to X5, in sixteenths",
        "1, 7, 7, 5, 5",
        [16 * value for value in analysis.measures["structural"] or ()],
        "",
    )


def table() -> str:
    lines = ["| Paper | Figure | Published | Ours | Why they differ |", "|---|---|---|---|---|"]
    papers = {
        "Arresting hook": arresting_hook,
        "Hoist crank": hoist_crank,
        "Launch canister": launch_canister,
        "DC power": dc_power,
        "Causality diagram": causality,
    }
    for paper, figures in papers.items():
        for place, (what, published, ours, why) in enumerate(figures()):
            values = ", ".join(f"{value:.4g}".replace("e-0", "e-") for value in ours)
            lines.append(f"| {'' if place else paper} | {what} | {published} | {values} | {why} |")
    return "\n".join(lines)


if __name__ == "__main__":
    print(table())
