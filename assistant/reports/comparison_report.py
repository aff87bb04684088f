"""Strategies side by side."""

from assistant.diagnosis.comparison import Comparison
from assistant.model.duration import format_duration
from assistant.model.tree import Tree
from assistant.model.upkeep import remedies, repair_time_is_estimate
from assistant.reports.document import Document, Section
from assistant.views.columns import figure, short
from assistant.views.phrases import assumptions, bar, counted, percent, repair_assumptions


def comparison_report(tree: Tree, comparison: Comparison) -> Document:
    strategies, width = comparison.strategies, comparison.bin_hours
    kind = "with exactly one cut set" if comparison.single_cause else "given the top"
    facts = [("Simulated", f"{counted(comparison.runs, 'failure')} {kind}, seed {comparison.seed}")]
    rows = [
        [
            name,
            "–" if times.exact_hours is None else f"{times.exact_hours:.4f} h",
            f"{times.simulated_hours:.3f} ± {times.standard_error:.3f} h",
            f"{times.median_hours:.2f} h",
            f"{times.p90_hours:.2f} h",
        ]
        for name, times in strategies.items()
    ]
    notes = ["The mean check time until a cause is confirmed. ± is one standard error."]
    if of_jobs := comparison.until == "verified-repair":
        notes = _about_jobs(tree)
    if any(row[1] == "–" for row in rows):
        notes.append("– marks a strategy with too many branches to solve exactly.")
    guessed = any(tree.time_is_estimate(e) for e in tree.basic_events if tree.events[e].checkable)
    if of_jobs:
        guessed |= any(repair_time_is_estimate(tree, name) for name in remedies(tree))
    if guessed:
        notes.append("Some of the tree's times are estimates, and so these are too.")
    tallest = max(max(times.histogram) for times in strategies.values())
    spread = [
        [
            format_duration((place + 1) * width),
            *(f"{bar(share / tallest, 6)} {percent(share)}" if share else "" for share in shares),
        ]
        for place, shares in enumerate(
            zip(*(times.histogram for times in strategies.values()), strict=True)
        )
    ]
    headings = [short(name.removesuffix("ability")) for name in strategies]
    sections = [
        Section(
            "Time to a verified repair" if of_jobs else "Expected time",
            [
                short("Strategy"),
                figure("Exact"),
                figure("Simulated"),
                figure("Median"),
                figure("90% within"),
            ],
            rows,
            notes,
        ),
        Section(
            "Spread of times",
            [figure("Up to"), *headings],
            spread,
            ["The share of failures that take up to this long, and longer than the row above."],
        ),
    ]
    return Document(
        f"Strategies: {tree.title}", facts, comparison_assumptions(tree, comparison), sections
    )


def comparison_assumptions(tree: Tree, comparison: Comparison) -> list[str]:
    of_jobs = comparison.until == "verified-repair"
    return assumptions(tree) + (repair_assumptions(tree) if of_jobs else [])


def _about_jobs(tree: Tree) -> list[str]:
    notes = [
        "The mean time until the equipment passes its functional test, with the same failures, "
        "wrong results and bad parts for every strategy. ± is one standard error.",
        "All but fastest-fix confirm a cause, repair its quickest member and verify. At a dead end "
        "they take the first doubt. Where nothing left can be checked, they plan as it does.",
    ]
    if tree.labour_rate:
        notes.append("A part counts as the hours of work that cost as much.")
    return notes
