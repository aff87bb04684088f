"""What the field says about a tree, beside what the tree says."""

from dataclasses import asdict
from typing import Any

from assistant.logbook.learning import Learned, Lesson
from assistant.model.duration import format_duration
from assistant.model.tree import Tree
from assistant.reports.document import Document, Row, Section
from assistant.reports.phrases import check_time, estimate, named, number


def learning_json(learned: Learned) -> dict[str, Any]:
    return {
        "tree": learned.tree.name,
        "sessions": learned.sessions,
        "explained_sessions": learned.explained,
        "prior_cases": learned.prior_cases,
        "checks": [asdict(lesson) for lesson in learned.lessons],
        "hours_with_tree": learned.hours_with_tree,
        "hours_with_updated": learned.hours_with_updated,
        "hours_saved": learned.hours_saved,
    }


def learning_report(learned: Learned) -> Document:
    tree = learned.tree
    facts = [
        (
            "Sessions",
            f"{learned.sessions:,} with results; the tree can explain {learned.explained:,}",
        ),
        ("Tree's weight", f"its probabilities count as {learned.prior_cases:g} more sessions"),
        ("Time saved", _saving(learned)),
    ]
    warnings = (
        []
        if learned.sessions
        else [
            f"The logbook has no results on '{tree.name}' yet. If the file was renamed, "
            "`nextcheck learn --sessions-of NAME` uses those of its old name."
        ]
    )
    probabilities = Section(
        "Probabilities",
        ["Event", ">Tree", ">Field", ">Change", ">Faulty", ">Checked"],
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
        ["Check", ">Tree", ">Field", ">Change", ">Timings"],
        [_time_row(tree, lesson) for lesson in learned.lessons],
        ["Only measured and typed times count. Outliers are left out."],
    )
    return Document(f"What the field says: {tree.title}", facts, warnings, [probabilities, times])


def _saving(learned: Learned) -> str:
    before, after = learned.hours_with_tree, learned.hours_with_updated
    if before is None or after is None:
        return "not worked out for a tree of this size"
    if before - after < 1 / 120:
        return "none: the field's values would hardly change the order of checks"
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
    return [named(tree, lesson.check), stated, f"≈{number(new)}", _change(old, new), *counts]


def _time_row(tree: Tree, lesson: Lesson) -> Row:
    old, new = lesson.check_hours, lesson.learned_check_hours
    field = f"≈{format_duration(new)}" if lesson.timings else "–"
    stated = check_time(tree, lesson.check, old)
    return [named(tree, lesson.check), stated, field, _change(old, new), f"{lesson.timings:,}"]
