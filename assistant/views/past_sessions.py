"""Sessions in a list."""

from collections.abc import Iterable
from dataclasses import dataclass

from assistant.logbook.history import Filter, Summary
from assistant.model.duration import format_duration
from assistant.session.session import SHORT_ID
from assistant.support.language import tr
from assistant.support.text import one_line
from assistant.views.advice.step_words import on_suspicion_words
from assistant.views.jobs import day_or_moment
from assistant.views.paragraph import Tone
from assistant.views.phrases import clauses, dotted, headed, ids, named, word


@dataclass(frozen=True)
class SummaryView:
    """`failure` is the complaint, or else the symptoms, or else the tree's title. `last_touched`
    says when and by whom, for a session that is open.
    """

    session: str
    day: str
    started: str
    tree: str
    failure: str
    asset: str
    state: str
    tone: Tone
    cause: str
    last_touched: str
    technician: str
    work: str
    simulated: bool
    imported: bool


def summary_view(summary: Summary) -> SummaryView:
    row = summary.row
    state = tr("Needs upgrade") if row.needs_newer_version else word(row.outcome or row.status)
    if row.imported and row.outcome == "done":
        state = word("imported")
    tone: Tone = "quiet" if row.outcome else "warning"
    technician = one_line(row.technician)
    return SummaryView(
        session=row.session[:SHORT_ID],
        day=day_of(summary),
        started=day_or_moment(summary.started) if summary.is_dated else tr("no date"),
        tree=row.tree,
        failure=failure_of(summary),
        asset=one_line(row.asset),
        state=f"{state} ⚑" if row.flagged else state,
        tone="good" if row.outcome == "fixed" else tone,
        cause=causes_of(summary) or _as_written(summary),
        last_touched="" if row.outcome else f"{summary.updated:%m-%d %H:%M} {technician}",
        technician=technician,
        work=format_duration(row.elapsed_hours) if row.elapsed_hours or not row.imported else "",
        simulated=row.simulated,
        imported=row.imported,
    )


def day_of(summary: Summary) -> str:
    return summary.row.day if summary.is_dated else tr("no date")


def failure_of(summary: Summary) -> str:
    tree, row = summary.tree, summary.row
    said = one_line(row.complaint) or " + ".join(map(tree.label_of, row.symptoms))
    # A fault tree's title is its failure. A chart's is only the equipment, which an asset names.
    is_of_no_use = tree.is_empty or (tree.chart and row.asset)
    return said or (tr("No complaint was given") if is_of_no_use else tree.title)


def _as_written(summary: Summary) -> str:
    """In quotes, since it is not known as a cause."""
    words = one_line(summary.row.stated_cause or summary.row.work)
    return f"“{words}”" if words else ""


def named_now(summary: Summary, *faults: str) -> str:
    """In today's words, by which a technician will look for them."""
    return " + ".join(summary.reworded.get(each) or named(summary.tree, each) for each in faults)


def causes_of(summary: Summary) -> str:
    causes = [named_now(summary, *cause) for cause in summary.row.causes]
    if swapped := summary.row.swapped:
        known = filter(summary.tree.contents.__contains__, swapped)
        causes.append(headed(on_suspicion_words(summary.tree, known), named_now(summary, *swapped)))
    if summary.row.other_cause is not None:
        causes.append(one_line(summary.row.other_cause) or tr("not described"))
    return clauses(causes)


def filter_text(chosen: Filter) -> str:
    """Which sessions a list or an overview is of. Nothing, if it is of all."""
    terms = (
        (tr("Asset"), chosen.asset),
        (tr("Model"), chosen.model),
        (tr("Location"), chosen.location),
        (tr("Tree"), chosen.tree),
        (tr("Technician"), chosen.technician or chosen.credited_to),
        (tr("Outcome"), chosen.outcome and word(chosen.outcome)),
        (tr("Cause"), chosen.cause or ids(chosen.whole_cause) or chosen.other_cause),
        (tr("Part"), chosen.part),
        (tr("Waited for"), chosen.waited_for),
        (tr("From"), chosen.since),
        (tr("To"), chosen.until),
        (tr("Search"), chosen.search),
    )
    return one_line(dotted(*(headed(name, value) for name, value in terms if value)))


def waiting_heading(summaries: Iterable[Summary]) -> str:
    """A deferred session is not open, on any page."""
    outcomes = {summary.row.outcome for summary in summaries}
    if "deferred" not in outcomes:
        return tr("Open sessions")
    return tr("Open and deferred sessions") if None in outcomes else tr("Deferred sessions")
