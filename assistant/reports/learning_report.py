"""What the field says about a tree, beside what the tree says."""

from dataclasses import asdict
from typing import Any

from assistant.diagnosis.next_step import NextStep
from assistant.insights.learning import Learned, Lesson
from assistant.model.duration import format_duration
from assistant.model.tree import Tree
from assistant.model.upkeep import rates_are_estimates
from assistant.reports.document import Document, Row, Section
from assistant.search.causes import WorkOrders
from assistant.views import options
from assistant.views.columns import figure, prose, short
from assistant.views.phrases import check_time, counted, estimate, named, number, percent


def learning_json(learned: Learned) -> dict[str, Any]:
    return {
        "tree": learned.tree.name,
        "sessions": learned.sessions,
        "explained_sessions": learned.explained,
        "simulated": learned.simulated,
        "left_out": asdict(learned.left_out),
        "prior_cases": learned.prior_cases,
        "checks": [asdict(lesson) for lesson in learned.lessons],
        "repair_times": [asdict(lesson) for lesson in learned.repair_times],
        "error_rates": [asdict(lesson) for lesson in learned.error_rates],
        "hours_with_tree": learned.hours_with_tree,
        "hours_with_updated": learned.hours_with_updated,
        "hours_saved": learned.hours_saved,
        "work_orders": learned.work_orders and _orders_json(learned.work_orders),
    }


def _orders_json(orders: WorkOrders) -> dict[str, Any]:
    return {
        "file": orders.file,
        "total": orders.total,
        "matched": orders.matched,
        "blank": orders.blank,
        "unmatched": [asdict(each) for each in orders.unmatched],
    }


def learning_report(learned: Learned) -> Document:
    tree, orders = learned.tree, learned.work_orders
    facts = [
        (
            "Sessions",
            f"{learned.sessions:,} with results; the tree can explain {learned.explained:,}",
        ),
        *([("Work orders", _orders_fact(orders))] if orders else []),
        ("Tree's weight", f"its probabilities count as {learned.prior_cases:g} more sessions"),
    ]
    if not learned.plans_job:
        facts.append(
            ("Checks saved" if learned.updated.timeless else "Time saved", _saving(learned))
        )
    warnings = _about_sessions(learned)
    if not learned.sessions and not orders:
        warnings.append(f"The logbook has no results on '{tree.name}' yet.")
    elif orders and not orders.matched:
        warnings.append("No work order names one of the tree's events, so none was used.")
    probabilities = Section(
        "Probabilities",
        [
            prose("Event"),
            figure("Tree"),
            figure("Field"),
            figure("Change"),
            figure("Faulty"),
            figure("Checked"),
        ],
        [
            _probability_row(tree, lesson)
            for lesson in learned.lessons
            if lesson.check in tree.events
        ],
        [
            "The field's values allow for a logbook holding only failures, and only the "
            "checks that were made. They keep the top as likely as the tree has it."
        ],
    )
    times = Section(
        "Check times",
        [prose("Check"), figure("Tree"), figure("Field"), figure("Change"), figure("Timings")],
        [_time_row(tree, each) for each in learned.lessons if each.check not in tree.uncheckable],
        ["Only measured and typed times count. Outliers are left out."],
    )
    sections = [probabilities] if learned.updated.timeless else [probabilities, times]
    if learned.repair_times:
        sections.append(_repair_times(learned))
    if learned.error_rates:
        sections.append(_error_rates(learned))
    if orders and orders.unmatched:
        sections.append(_unmatched(tree, orders))
    return Document(f"What the field says: {tree.title}", facts, warnings, sections)


def _repair_times(learned: Learned) -> Section:
    tree, rows = learned.tree, []
    for lesson in learned.repair_times:
        step = NextStep("repair", lesson.repair) if lesson.repair else NextStep("verify", tree.top)
        is_assumed = options.time_is_assumed(tree, step)
        stated = "–" if is_assumed else options.step_time(tree, step, lesson.hours)
        change = "" if is_assumed else _change(lesson.hours, lesson.learned_hours)
        field = f"≈{format_duration(lesson.learned_hours)}"
        rows.append([options.subject(tree, step), stated, field, change, f"{lesson.timings:,}"])
    unused = (
        'The updated tree gets these only if it has strategy = "fastest-fix", or a repair time.'
    )
    columns = [
        prose("Repair"),
        figure("Tree"),
        figure("Field"),
        figure("Change"),
        figure("Timings"),
    ]
    return Section("Repair times", columns, rows, [] if learned.plans_job else [unused])


def _error_rates(learned: Learned) -> Section:
    words = {"miss": "Misses", "false_alarm": "False alarms", "repair_success": "Repair works"}
    rows = [
        [
            named(learned.tree, lesson.name),
            words[lesson.key],
            estimate(percent(lesson.rate), rates_are_estimates(learned.tree)),
            f"≈{percent(lesson.learned_rate)}",
        ]
        for lesson in learned.error_rates
    ]
    note = (
        "Only the rates that the field has moved. Each result and each swap on suspicion counts by "
        "the chance that its fault was really there, given how its job went on."
    )
    columns = [prose("Check or repair"), short("Rate"), figure("Tree"), figure("Field")]
    return Section("Error rates", columns, rows, [note])


def _about_sessions(learned: Learned) -> list[str]:
    left_out = learned.left_out
    reasons = {
        "simulated": left_out.simulated,
        "on a different tree of the same name": left_out.other_tree,
        "in need of a newer version of nextcheck": left_out.needs_newer_version,
        "the sequel to a fault that is counted already": left_out.same_fault,
    }
    warnings = [
        f"Left out, as {reason}: {counted(count, 'session')}."
        for reason, count in reasons.items()
        if count
    ]
    if learned.simulated:
        warnings.append("These sessions are simulated, so these are not the field's values.")
    return warnings


def _orders_fact(orders: WorkOrders) -> str:
    others = {
        "not matched": orders.total - orders.matched - orders.blank,
        "with no cause": orders.blank,
    }
    parts = [f"{orders.matched:,} of {orders.total:,} used"]
    parts += (f"{count:,} {what}" for what, count in others.items() if count)
    return "; ".join([", ".join(parts), *orders.notes])


def _unmatched(tree: Tree, orders: WorkOrders) -> Section:
    rows: list[Row] = [
        [each.cause, f"{each.count:,}", named(tree, each.nearest) if each.nearest else ""]
        for each in orders.unmatched
    ]
    advice = (
        "These are not the id, code or label of exactly one event, so they were not used. To use "
        "one, add it to an event's codes, or add it to the tree as a cause."
    )
    return Section(
        "Not matched",
        [prose("Cause"), figure("Work orders"), prose("Nearest event")],
        rows,
        [advice],
    )


def _saving(learned: Learned) -> str:
    before, after = learned.hours_with_tree, learned.hours_with_updated
    if before is None or after is None:
        return "not worked out for a tree of this size"
    if before - after < 1 / 120:
        return "none: the field's values would hardly change the order of checks"
    if learned.updated.timeless:  # Every check counts as an hour, so hours count checks.
        unaided = ", if no symptom is chosen" if len(learned.tree.symptoms) > 1 else ""
        return f"≈{before - after:.1f} a diagnosis, from {before:.1f} to {after:.1f}{unaided}"
    return (
        f"≈{format_duration(before - after)} a diagnosis, from {format_duration(before)} at the "
        "field's pace"
    )


def _change(old: float, new: float) -> str:
    if not old or not new or 0.95 < new / old < 1.05:
        return ""
    return f"{'↑' if new > old else '↓'} ×{number(new / old, 2)}"


def _probability_row(tree: Tree, lesson: Lesson) -> Row:
    old, new = lesson.probability or 0, lesson.learned_probability or 0
    stated = estimate(number(old), tree.probability_is_estimate(lesson.check))
    counts = f"{lesson.faulty:,}", f"{lesson.checked:,}"
    if tree.in_chart_order:
        field = "–" if new == old else f"≈{number(new)}"
        return [named(tree, lesson.check), "–", field, "", *counts]
    return [named(tree, lesson.check), stated, f"≈{number(new)}", _change(old, new), *counts]


def _time_row(tree: Tree, lesson: Lesson) -> Row:
    old, new = lesson.check_hours, lesson.learned_check_hours
    field = f"≈{format_duration(new)}" if lesson.timings else "–"
    stated = check_time(tree, lesson.check, old)
    change = _change(old, new) if stated else ""
    return [named(tree, lesson.check), stated or "–", field, change, f"{lesson.timings:,}"]
