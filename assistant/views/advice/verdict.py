"""Where a session stands when there is no step to take: a cause, none, or an ending."""

from collections.abc import Iterator

from assistant.diagnosis.next_step import remedies_for
from assistant.session.conclusion import conclusion
from assistant.session.entries import Repaired
from assistant.session.session import Session
from assistant.support.language import tr
from assistant.support.text import localised, one_line
from assistant.views.advice.conditions import configuration_lines, while_absent
from assistant.views.advice.doubts import doubt_lines, doubts_to_show
from assistant.views.advice.instructions import how_to_check, repair_warnings, symptom_warnings
from assistant.views.advice.step_words import is_named_by_its_remedy
from assistant.views.handover import open_panels
from assistant.views.jobs import complaint_lines, fact_lines, waiting_for
from assistant.views.paragraph import Paragraph, Tone, with_text
from assistant.views.phrases import (
    clauses,
    commas,
    headed,
    named,
    names,
    quoted,
    sentence,
    sentences,
    word,
)
from assistant.workflow.repair_defaults import is_swap


def headline(session: Session) -> tuple[str, str, Tone]:
    """A title, the verdict itself, and its tone."""
    tree = session.tree
    if session.outcome == "deferred":
        awaited = waiting_for(session) and headed(tr("Waiting for"), waiting_for(session))
        return word("deferred"), awaited or tr("The job waits to be resumed"), "warning"
    if session.outcome:
        title = headed(tr("Closed"), word(session.outcome).lower())
        return title, _how_it_ended(session), "good" if session.outcome == "fixed" else "quiet"
    if session.status == "verifying":
        return tr("Verify the repair"), tr("Does the equipment work now?"), "warning"
    if conclusion(session).is_configuration:
        return tr("No faulty part"), tr("The configuration alone explains it"), "good"
    if (cause := conclusion(session).cause) is not None:
        found = names(tree, cause) or tr("By this tree, the top occurs whatever has failed")
        is_an_end = len(cause) == 1 and is_named_by_its_remedy(tree, cause[0])
        return tr("The procedure ends at") if is_an_end else tr("Cause found"), found, "good"
    if stop := _stop_in(session):
        return tr("The procedure ends at"), tree.label_of(stop), "plain"
    if session.status == "blocked":
        return word("blocked"), tr("Only checks that cannot be made could decide"), "warning"
    if session.has_no_tree:
        return tr("No tree"), tr("Look for the fault in your own way"), "plain"
    if tree.chart:
        return tr("Nothing listed is left"), tr("The chart does not explain this fault"), "warning"
    title = tr("Nothing listed is left") if tree.unlisted_shares else tr("No fault found")
    return title, tr("The tree does not explain this fault"), "warning"


def _stop_in(session: Session) -> str:
    """The step at which its procedure has ended with nothing to repair, if nothing has failed."""
    way = session.diagnosis.way
    is_at_a_stop = (
        way and way.at in session.tree.steps and not (way.step or session.diagnosis.doubts)
    )
    return way.at if way and is_at_a_stop else ""


def _how_it_ended(session: Session) -> str:
    tree, found = session.tree, conclusion(session)
    if session.outcome == "other-cause" and not session.facts.causes:
        return tr("The cause is not in the tree")
    if session.is_imported and not found.causes:
        return tr("Imported from a work order")
    if found.causes:
        return headed(tr("Cause"), clauses(names(tree, cause) for cause in found.causes))
    if found.on_suspicion:
        return headed(*fixed_on_suspicion(session))
    if found.is_configuration:
        return tr("The configuration alone explains it")
    return tr("No cause was confirmed")


def fixed_on_suspicion(session: Session) -> tuple[str, str]:
    """A heading, and the repairs that ended the job though no check had found their fault."""
    tree, repairs = session.tree, conclusion(session).on_suspicion
    if all(is_swap(tree, name) for name in repairs):
        return tr("Fixed by a swap on suspicion"), names(tree, repairs)
    return tr("Fixed by a remedy tried on suspicion"), names(tree, repairs)


def lines(session: Session, *, has_a_guide: bool = False) -> list[Paragraph]:
    tree, diagnosis = session.tree, session.diagnosis
    said = [*_warnings(session), *complaint_lines(session)]
    if session.has_no_tree and session.status == "checking" and not has_a_guide:
        said.append(Paragraph("", _with_no_tree(session)))
    if session.ending:
        heading = tr("Found") if session.outcome == "other-cause" else tr("Note")
        said.append(Paragraph(heading, localised(session.ending.details.note)))
    if session.status == "no_fault_found":
        said += how_to_check(tree, stop, ()) if (stop := _stop_in(session)) else ()
        said.append(Paragraph("", _all_ruled_out(session)))
        said += doubt_lines(diagnosis, doubts_to_show(diagnosis))
    if session.status == "blocked":
        advice = tr(
            "If the state of {events} is known some other way, record it as known.",
            events=quoted(tree, diagnosis.blocked_by),
        )
        said.append(Paragraph("", advice))
    said.append(Paragraph(tr("Condition"), conditions_of(session)))
    if session.status == "cause_found" and conclusion(session).is_configuration:
        said.append(Paragraph("", tr("Put that right, and then close the session.")))
    said += [*_repairs_made(session), *_repairs_due(session), *configuration_lines(diagnosis)]
    is_unsolved = session.outcome not in ("fixed", "other-cause") and not session.facts.causes
    if is_unsolved and not _stop_in(session):
        said += (
            Paragraph(tr("Not yet explained"), named(tree, gate), "warning")
            for gate in diagnosis.unexplained_symptoms
        )
    said.append(Paragraph(panels_heading(session), open_panels(session), "warning"))
    return with_text(
        *said, *(fact_lines(session) if session.outcome not in (None, "deferred") else ())
    )


def _warnings(session: Session) -> list[Paragraph]:
    """A procedure's end has its own, among what it says to do."""
    diagnosis = session.diagnosis
    if session.ending or diagnosis.way:
        return []
    return repair_warnings(session.tree, diagnosis.to_repair, diagnosis.symptoms)


def _with_no_tree(session: Session) -> str:
    if session.diagnosis.repaired:
        return tr("It still fails. Log what else you find, or look at the repair again.")
    return tr(
        "The timer runs, and notes are kept. When you have found the fault, log it: the next job "
        "on this model will be told."
    )


def conditions_of(session: Session) -> str:
    after_repairs = session.diagnosis.repairs_met_a_condition
    return while_absent(session.tree, conclusion(session).conditions, after_repairs=after_repairs)


def panels_heading(session: Session) -> str:
    """Only the end of the job is the time to close up. Until then somebody will need them open."""
    if not session.ending:
        return tr("Still open")
    return tr("Left open") if session.outcome in ("deferred", "escalated") else tr("Close up")


def _all_ruled_out(session: Session) -> str:
    if _stop_in(session):
        return tr(
            "It names nothing to repair. If the fault is still there, an answer may be wrong, or "
            "the procedure may lack its cause."
        )
    if session.diagnosis.way:
        return tr(
            "The procedure and its nearest other ends have not helped. An answer may be wrong, a "
            "repair may not have worked, or the procedure may lack the cause."
        )
    if session.diagnosis.repaired:
        return tr(
            "Every listed cause is ruled out or repaired. A result may be wrong, a repair may not "
            "have worked, or the cause is not listed."
        )
    if session.tree.lists_causes:
        return tr(
            "Every listed cause is ruled out. A result may be wrong, the fault may be "
            "intermittent, or the chart may lack its cause."
        )
    return tr(
        "Every cut set is ruled out. A result may be wrong, the fault may be intermittent, or "
        "the tree may lack its cause."
    )


def _repairs_made(session: Session) -> Iterator[Paragraph]:
    steps = session.counted_steps(Repaired)
    in_vain = way.in_vain if (way := session.diagnosis.way) else frozenset()
    for_a_reason = frozenset(step.target for step in steps if not step.on_suspicion)
    others = frozenset(step.target for step in steps) - for_a_reason
    swaps = others.intersection(step.target for step in steps if step.result == "replace")
    for heading, which in (
        (tr("Repaired"), for_a_reason - in_vain),
        (tr("Did not help"), for_a_reason & in_vain),
        (tr("Swapped on suspicion"), swaps),
        (tr("Tried on suspicion"), others - swaps),
    ):
        yield Paragraph(
            heading, commas(named(session.tree, n) for n in session.in_file_order(which))
        )


def _repairs_due(session: Session) -> Iterator[Paragraph]:
    tree, diagnosis = session.tree, session.diagnosis
    for event in diagnosis.to_repair:
        item = tree.repairable(remedies_for(tree, event)[0])
        remedy, part = localised(item.repair), localised(item.part)
        if session.outcome == "deferred":
            yield Paragraph(tr("Not yet repaired"), named(tree, event), "bad")
        elif session.ending:
            yield Paragraph(tr("Left unrepaired"), named(tree, event), "bad")
        elif diagnosis.cause == frozenset([event]) and session.status == "cause_found":
            # The headline has named it. The end of a procedure had no check to say the rest.
            if diagnosis.way and event in diagnosis.way.ends:
                yield from symptom_warnings(tree, event, diagnosis.way.entered)
                yield from how_to_check(tree, event, tree.panels_for(event, diagnosis.open_panels))
            if not is_named_by_its_remedy(tree, event):
                yield Paragraph(tr("Remedy") if tree.chart else tr("To repair"), remedy)
            yield Paragraph(tr("Part"), part)
        else:
            heading = tr("To repair") if event in (diagnosis.cause or ()) else tr("Also repair")
            advice = one_line(sentences(remedy, part and sentence(headed(tr("Part"), part))))
            yield Paragraph(heading, headed(named(tree, event), advice))
