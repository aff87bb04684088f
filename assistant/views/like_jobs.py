"""The words for what like jobs say: why a step comes where it does, and what fixed it before."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from assistant.diagnosis.next_step import NextStep
from assistant.insights.past_jobs.in_session import Ground, causes_at, grounds_for
from assistant.library.suggestions import Suggestion
from assistant.logbook.like_jobs import DoneJob
from assistant.logbook.record import NO_DAY
from assistant.session.session import Session
from assistant.support.language import amount, tr, tr_n
from assistant.support.text import name_key, one_line
from assistant.views.paragraph import Opening, Paragraph, with_text
from assistant.views.phrases import aside, clauses, commas, dotted, jobs, listed, sentences
from assistant.views.suggestions import found_before_lines

if TYPE_CHECKING:
    from assistant.insights.past_jobs.fixes import Fix

_MOST_IN_BRIEF, _MOST_IN_THE_GUIDE = 2, 5
_MOST_DAYS, _MOST_PARTS, _MOST_NOTES = 3, 4, 2
_LONGEST_NOTE, _LONGEST_IN_BRIEF = 200, 50


def ground_words(ground: Ground) -> str:
    which = _which(ground)
    said = tr_n("{n} of {jobs} was this.", "{n} of {jobs} were this.", ground.found, jobs=which)
    unmatched = ground.tally.unmatched
    more = tr_n("{n} more has no cause yet.", "{n} more have no cause yet.", unmatched)
    return sentences(said, more if unmatched else "")


def _which(ground: Ground) -> str:
    tally = ground.tally
    found = tr_n("{n} past job", "{n} past jobs", tally.total)
    found = tr_n("{n} recent job", "{n} recent jobs", tally.total) if tally.is_sample else found
    if tally.is_verbatim:
        return tr("{jobs} that said only “{words}”", jobs=found, words=tally.words)
    if tally.is_loose:
        return tr("{jobs} that said “{words}” or the like", jobs=found, words=tally.words)
    if tally.words:
        return tr("{jobs} that said “{words}”", jobs=found, words=tally.words)
    if tally.asset:
        return tr("{jobs} on {asset}", jobs=found, asset=tally.asset)
    return tr("{jobs} on this tree", jobs=found)


def ground_heading(ground: Ground, shown: int) -> str:
    """Over the list of its jobs."""
    latest = tr("the latest {count} are here", count=shown) if shown < ground.tally.total else ""
    return aside(_which(ground), latest)


def why_lines(session: Session, step: NextStep | None) -> list[Paragraph]:
    """What past jobs say of the step; and if none had the words, what the tree makes of those."""
    grounds = grounds_for(session, step)
    named = _named(session, step) if step and not any(g.tally.words for g in grounds) else ""
    grounds = [each for each in grounds if not named or each.tally.asset]
    said = sentences(named, *map(ground_words, grounds))
    return with_text(Paragraph("", said, opens=Opening("like-jobs") if grounds else None))


def _named(session: Session, step: NextStep) -> str:
    named = session.facts.weighting.named if session.facts.weighting else {}
    tree, diagnosis = session.tree, session.diagnosis
    causes = causes_at(diagnosis, step)
    if words := next((words for name, words in named.items() if name in causes), ""):
        return tr("The complaint says “{words}”.", words=words)
    for gate in (name for name in named if name in tree.gates and not diagnosis.result(name)):
        if causes and causes <= diagnosis.model.events_under(gate):
            return tr("The complaint sounds like “{symptom}”.", symptom=tree.label_of(gate))
    return ""


def ground_json(session: Session, step: NextStep | None) -> list[dict[str, Any]]:
    return [
        {"words": tally.words or None, "asset": tally.asset or None, "count": n, "of": tally.total}
        for tally, n in grounds_for(session, step)
    ]


def job_words(job: DoneJob) -> tuple[str, str]:
    """When and where, with its complaint; and what it came to."""
    said = f"“{_brief(job.complaint)}”" if job.complaint else ""
    found = job.cause_labels or " + ".join(job.fixed_by) or job.other_cause or job.stated_cause
    return dotted(_day(job), one_line(job.asset), said), _brief(found or job.work)


def job_lines(job: DoneJob) -> list[Paragraph]:
    return with_text(
        Paragraph(tr("Complaint"), _brief(job.complaint), "quiet"),
        Paragraph(tr("Work done"), _brief(job.work), "quiet"),
        Paragraph(tr("Parts"), listed(map(one_line, job.parts), _MOST_PARTS), "quiet"),
        Paragraph(tr("Note"), _brief(job.notes), "quiet"),
    )


def _brief(text: str, longest: int = _LONGEST_NOTE) -> str:
    line = one_line(text[: 2 * longest]).removesuffix(".")
    return f"{line[:longest]}…" if line[longest:] else line


def _day(job: DoneJob) -> str:
    return tr("no date") if job.day == NO_DAY else job.day


def fix_title(fix: "Fix") -> str:
    """Its cause comes first, if the words for the work do not give that."""
    cause = fix.cause_words
    return fix.words if name_key(cause) in name_key(fix.words) else f"{cause} – {fix.words}"


def fix_count(fix: "Fix") -> str:
    from assistant.insights.past_jobs.fixes import Nearness

    places = {
        Nearness.ASSET: tr("on this asset"),
        Nearness.MODEL: tr("on this model"),
        Nearness.UNKNOWN: tr("on other assets"),
        Nearness.ELSEWHERE: tr("on other equipment"),
    }
    all_of_them, place = jobs(len(fix.jobs)), places.get(fix.nearness, "")
    if place and fix.near < len(fix.jobs):
        return commas([all_of_them, tr("{count} {place}", count=amount(fix.near), place=place)])
    return tr("{count} {place}", count=all_of_them, place=place) if place else all_of_them


def fix_lines(fix: "Fix") -> list[Paragraph]:
    days = (aside(_day(job), one_line(job.asset)) for job in fix.jobs[:_MOST_DAYS])
    return with_text(
        Paragraph(tr("Latest"), commas(dict.fromkeys(days)), "quiet"),
        Paragraph(tr("Parts"), listed(map(one_line, fix.parts), _MOST_PARTS), "quiet"),
        *(Paragraph(tr("Note"), _brief(note), "quiet") for note in fix.notes[:_MOST_NOTES]),
    )


def is_the_guide(session: Session) -> bool:
    """Whether no tree has anything to advise, so that past fixes are all there is to go by."""
    is_looking = session.has_no_tree and session.status == "checking"
    return session.is_open and (is_looking or session.status == "no_fault_found")


def guide(session: Session, fixes: Sequence["Fix"]) -> list["Fix"]:
    """The first few, without those of other equipment, or that this job has ruled out or tried."""
    tree, diagnosis = session.tree, session.diagnosis
    done = {name_key(tree.label_of(e)) for e in tree.basic_events if diagnosis.result(e) is False}
    untried = [
        fix
        for fix in fixes
        if not fix.is_of_other_equipment and name_key(fix.as_a_cause) not in done
    ]
    return untried[:_MOST_IN_THE_GUIDE] if is_the_guide(session) else []


def guide_lines(session: Session, fixes: Sequence["Fix"]) -> list[Paragraph]:
    lines = [
        Paragraph(
            "",
            f"{number}. {aside(fix_title(fix), dotted(fix_count(fix), _day(fix.jobs[0])))}",
            opens=Opening("add-cause", fix.as_a_cause),
        )
        for number, fix in enumerate(guide(session, fixes), 1)
    ]
    advice = tr("When you find that it is one of these, choose it.")
    heading = Paragraph(tr("Fixed before"), advice, opens=Opening("fixes"))
    return [heading, *lines] if lines else []


def shows_fixes(session: Session) -> bool:
    """Once the checks have begun, they wait behind their key."""
    return is_the_guide(session) or (session.is_open and not session.has_begun)


def fixed_before_lines(session: Session, fixes: Sequence["Fix"]) -> list[Paragraph]:
    """One line, before the first check."""
    if not fixes or session.has_begun:
        return []
    first = (
        aside(_brief(fix_title(fix), _LONGEST_IN_BRIEF), amount(len(fix.jobs)))
        for fix in fixes[:_MOST_IN_BRIEF]
    )
    more = tr("and {count} more", count=len(fixes) - _MOST_IN_BRIEF) * bool(fixes[_MOST_IN_BRIEF:])
    return [Paragraph(tr("Fixed before"), clauses([*first, more]), "quiet", opens=Opening("fixes"))]


def other_finds(
    session: Session, finds: Sequence[Suggestion], fixes: Sequence["Fix"]
) -> list[Paragraph]:
    """The causes found before that the tree lacks, besides those that the guide offers."""
    offered = {name_key(fix.as_a_cause) for fix in guide(session, fixes)}
    others = [each for each in finds if name_key(each.label) not in offered]
    return found_before_lines(session, others)


def fix_json(fix: "Fix") -> dict[str, Any]:
    latest = fix.jobs[0].day
    return {
        "fix": fix.words,
        "cause": next((cause.id for cause in fix.causes if cause.id), None),
        "count": len(fix.jobs),
        "sessions": [job.session for job in fix.jobs],
        "found": fix.cause_words or None,
        "tree": fix.tree or None,
        "latest": None if latest == NO_DAY else latest,
        "parts": fix.parts,
        "notes": fix.notes[:_MOST_NOTES],
    }
