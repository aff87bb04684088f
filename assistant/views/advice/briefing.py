"""What a technician is told now: the next step with how and why, or the verdict."""

from dataclasses import dataclass, replace

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.sets import CutSet
from assistant.diagnosis.strategies.lookahead.planner import Plan
from assistant.model.tree import Tree
from assistant.session.session import Session
from assistant.support.language import tr
from assistant.views import phrases
from assistant.views.advice import conditions, reasons, verdict
from assistant.views.advice.coverage import coverage_lines
from assistant.views.advice.doubts import doubt_lines, doubts_to_show
from assistant.views.advice.instructions import how_to_check, symptom_warnings
from assistant.views.advice.unlisted import unlisted_lines
from assistant.views.paragraph import Paragraph, Tone
from assistant.views.phrases import commas, dotted, named, names, sentences, word
from assistant.views.steps import work_so_far


@dataclass(frozen=True)
class Briefing:
    title: str
    headline: str
    facts: str
    lines: list[Paragraph]
    tone: Tone = "plain"


def step_to_show(diagnosis: Diagnosis) -> NextStep | None:
    """A strategy that only finds causes ends in a verdict, which lists what to repair."""
    return diagnosis.next_step if diagnosis.plans_job or diagnosis.searching else None


def briefing(
    session: Session, diagnosis: Diagnosis, step: NextStep | None, plan: Plan | None = None
) -> Briefing:
    """About `step` if there is one in hand, else about where the session stands."""
    if session.can_be_followed and step and not session.ending:
        if diagnosis.plans_job or step.kind != "check" or step.target == diagnosis.evidence.wanted:
            return _about_step(diagnosis, step)
        return _about_check(session, diagnosis, step.target, plan)
    facts = work_so_far(session)
    if not session.can_be_followed:
        advice = tr(
            "Upgrade nextcheck to go on. Until then the session can be read and given notes."
        )
        headline = tr("Part of this session is not understood")
        return Briefing(
            tr("Needs a newer version"), headline, facts, [Paragraph("", advice)], "warning"
        )
    title, headline, tone = verdict.headline(session)
    return Briefing(title, headline, facts, verdict.lines(session), tone)


def _about_step(diagnosis: Diagnosis, step: NextStep) -> Briefing:
    from assistant.views.advice import job_briefing

    return Briefing(
        job_briefing.title(diagnosis, step),
        job_briefing.headline(diagnosis, step),
        job_briefing.facts(diagnosis, step),
        job_briefing.lines(diagnosis, step),
        "plain" if step.kind == "check" else "warning",
    )


def _about_check(session: Session, diagnosis: Diagnosis, check: str, plan: Plan | None) -> Briefing:
    tree, knowledge = session.tree, diagnosis.knowledge
    lines = symptom_warnings(tree, check, diagnosis.evidence.symptoms)
    lines += how_to_check(tree, check, knowledge.to_open(check))
    is_open = diagnosis.evidence.result(check) is None and diagnosis.searching
    if check in tree.measurable_gates and is_open and not knowledge.model.large:
        if_ok, if_faulty = reasons.what_it_settles(diagnosis, check)
        lines += [
            Paragraph(tr("If OK"), if_ok, "quiet"),
            Paragraph(tr("If faulty"), if_faulty, "quiet"),
        ]
    lines += _likeliest_lines(diagnosis)
    title = tr("Your choice")
    if check == diagnosis.next_check:
        blocked = diagnosis.status == "blocked"
        title = tr("Blocked: back to a skipped check") if blocked else tr("Next check")
        lines.append(Paragraph(tr("Why"), reasons.why(diagnosis, check, plan), "quiet"))
        lines += [*conditions.simpler_rule_lines(diagnosis), *coverage_lines(diagnosis.coverage)]
    elif diagnosis.next_check:
        lines.append(Paragraph(tr("Recommended"), named(tree, diagnosis.next_check), "quiet"))
    lines += unlisted_lines(diagnosis)
    for line in doubt_lines(diagnosis, doubts_to_show(diagnosis)):
        caveat = tr("The other figures here take every result and repair as sound.")
        lines.append(replace(line, text=sentences(tr("{sentence}.", sentence=line.text), caveat)))
    return Briefing(title, named(tree, check), _check_facts(diagnosis, check), lines)


def _check_facts(diagnosis: Diagnosis, check: str) -> str:
    """Its time and its chance; or its result, if it has one."""
    tree, knowledge = diagnosis.tree, diagnosis.knowledge
    if (result := diagnosis.evidence.result(check)) is not None:
        if check in diagnosis.evidence.repaired:
            return word("repair")
        return word("faulty" if result else "ok")
    time = phrases.check_time(tree, check, knowledge.hours(check), knowledge.to_open(check))
    if time and not tree.node(check).check_time:
        time = tr("{time} assumed", time=time)
    if not (check in tree.events or check in diagnosis.checks) and knowledge.model.large:
        return time
    chance = phrases.chance(tree, [check], diagnosis.chance(NextStep("check", check)))
    return dotted(time, chance and tr("{chance} likely", chance=chance))


def _likeliest_lines(diagnosis: Diagnosis) -> list[Paragraph]:
    """Where skipped checks stand in the way of the likeliest cause."""
    tree = diagnosis.tree
    if diagnosis.status == "blocked" and (likely := diagnosis.likely_cause):
        heading = tr("Not ruled out") if tree.in_chart_order else tr("Most likely")
        return [Paragraph(heading, _suspect(tree, likely), "warning")]
    if waiting := diagnosis.skipped_suspect:
        advice = tr(
            "{cause}, which was skipped. Go back to it when you can.", cause=_suspect(tree, waiting)
        )
        return [Paragraph(tr("Most likely"), advice, "warning")]
    return []


def _suspect(tree: Tree, cut_set: CutSet) -> str:
    chance = phrases.percent(cut_set.probability) if tree.has_likelihoods else ""
    return commas([conditions.with_unless(tree, names(tree, cut_set.events), cut_set), chance])
