"""Where the field differs from a tree, in a supervisor's words."""

from collections.abc import Iterator
from math import inf, log, sqrt
from typing import NamedTuple

from assistant.diagnosis.next_step import NextStep, time_is_assumed
from assistant.insights.learning import Learned, Lesson
from assistant.insights.repair_lessons import RateLesson
from assistant.insights.unlisted_lessons import UnlistedLesson
from assistant.model.duration import format_duration
from assistant.model.repairs import rates_are_estimates
from assistant.model.tree import Tree
from assistant.reports.document import Section
from assistant.support.language import marked, tr, tr_in, tr_n
from assistant.views import phrases
from assistant.views.columns import prose
from assistant.views.phrases import estimate, named, percent

_LEAST_RATIO = 1.1
# From here on, a change reads better as so many times than as a percentage.
_TIMES_FROM = 1.75

# Each kind of step: where the tree gives a time for it, and where it gives none.
_TIMES = {
    "check": (marked("check takes {new}, not {old}"), marked("check takes {new}; no time given")),
    "repair": (
        marked("repair takes {new}, not {old}"),
        marked("repair takes {new}; no time given"),
    ),
    "verify": (marked("takes {new}, not {old}"), marked("takes {new}; no time given")),
}
_RATES = {
    "miss": marked("check misses {new} of faults, not {old}"),
    "false_alarm": marked("false alarms in {new} of checks, not {old}"),
    "repair_success": marked("repair works {new} of the time, not {old}"),
}


class _Change(NamedTuple):
    """`size` is how many times the larger value is the smaller, and `cases` what it rests on."""

    size: float
    subject: str
    words: str
    cases: int = 0

    @property
    def weight(self) -> float:
        return log(self.size) * sqrt(1 + self.cases)


def changes_section(learned: Learned) -> Section:
    tree = learned.tree
    changes = [
        *(_likelihood(tree, each) for each in learned.lessons if each.check in tree.events),
        *_times(learned),
        *(_rate(tree, each) for each in learned.error_rates),
        *(_unlisted(tree, each) for each in learned.unlisted),
    ]
    changes.sort(key=lambda change: -change.weight)
    rows = [[each.subject, each.words] for each in changes if each.size >= _LEAST_RATIO]
    note = tr(
        "Large changes that rest on many cases come first, and those under 10% are left out. "
        "The other tables have every figure and count."
    )
    return Section(
        tr_in("learning", "Changes"),
        [prose(tr("Fault or test")), prose(tr("In the field"))],
        rows,
        [note] if rows else [],
        empty=tr("Nothing in the field differs from the tree by 10% or more."),
    )


def _size(old: float, new: float) -> float:
    if old == new:
        return 1
    return max(old / new, new / old) if old and new else inf


def _likelihood(tree: Tree, lesson: Lesson) -> _Change:
    old, new = lesson.probability or 0, lesson.learned_probability or 0
    subject = named(tree, lesson.check)
    if tree.in_chart_order or lesson.check in tree.unquantified:
        words = tr_n(
            "found once; no likelihood given", "found {n} times; no likelihood given", lesson.faulty
        )
        return _Change(1 + lesson.faulty, subject, words, lesson.faulty)
    return _Change(_size(old, new), subject, how_often(old, new), lesson.checked)


def how_often(old: float, new: float) -> str:
    """A probability beside the tree's, in round figures."""
    size = _size(old, new)
    if size > 1000:
        if new > old:
            return tr("far more common than the tree says")
        return tr("far rarer than the tree says")
    if size < _TIMES_FROM:
        share = f"{round(abs(new - old) / (old or 1) * 20) / 20:.0%}"
        if new > old:
            return tr("about {share} more common than the tree says", share=share)
        return tr("about {share} rarer than the tree says", share=share)
    times = f"{round(size) if size < 20 else round(size, -1):,.0f}"
    if new > old:
        return tr("about {times} times as common as the tree says", times=times)
    return tr("about {times} times rarer than the tree says", times=times)


def _times(learned: Learned) -> Iterator[_Change]:
    tree = learned.tree
    for check in learned.lessons:
        if check.timings and check.check not in tree.uncheckable:
            step = NextStep("check", check.check)
            yield _time(tree, step, check.check_hours, check.learned_check_hours, check.timings)
    for each in learned.repair_times:
        yield _time(tree, each.step_in(tree), each.hours, each.learned_hours, each.timings)


def _time(tree: Tree, step: NextStep, old: float, new: float, timings: int) -> _Change:
    subject, field = phrases.subject(tree, step), estimate(format_duration(new), True)
    if_stated, if_assumed = _TIMES[step.kind]
    if time_is_assumed(tree, step):
        return _Change(_LEAST_RATIO, subject, tr(if_assumed, new=field), timings)
    words = tr(if_stated, new=field, old=phrases.step_time(tree, step, old))
    reads_the_same = format_duration(old) == format_duration(new)
    return _Change(1 if reads_the_same else _size(old, new), subject, words, timings)


def _rate(tree: Tree, lesson: RateLesson) -> _Change:
    old, new = lesson.rate, lesson.learned_rate
    words = tr(
        _RATES[lesson.key],
        new=estimate(percent(new), True),
        old=estimate(percent(old), rates_are_estimates(tree)),
    )
    size = 1 if percent(old) == percent(new) else _size(old, new)
    return _Change(size, named(tree, lesson.name), words)


def _unlisted(tree: Tree, lesson: UnlistedLesson) -> _Change:
    low, high = sorted((lesson.share, lesson.learned_share))
    words = tr(
        "the cause is not listed in {new} of cases, not {old}",
        new=f"≈{percent(lesson.learned_share)}",
        old=estimate(percent(lesson.share), tree.unlisted_is_estimate),
    )
    subject = named(tree, lesson.gate) if lesson.gate else tr("Any failure")
    return _Change(high / low if low else inf, subject, words, lesson.jobs)
