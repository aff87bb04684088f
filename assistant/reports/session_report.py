"""One session, as the record that goes in the equipment's file."""

from assistant.diagnosis.states import node_states
from assistant.model.duration import format_duration
from assistant.model.text import localised
from assistant.model.tree import Tree
from assistant.reports.document import Document, Row, Section
from assistant.reports.drawing import with_diagram
from assistant.session.conclusion import conclusion
from assistant.session.entries import Checked, Repaired, StepDetails, Verified
from assistant.session.session import Session
from assistant.session.steps import Step
from assistant.views.columns import figure, prose, short
from assistant.views.notices import notices
from assistant.views.phrases import estimate, moment, named, names, word, zone
from assistant.views.steps import step_subject, step_time, time_planned
from assistant.views.timeline import TimelineItem, timeline


def session_report(session: Session) -> Document:
    tree, started = session.tree, session.start.at
    outcome = word(session.outcome) if session.outcome else f"Open: {word(session.status).lower()}"
    facts = [
        ("Asset", session.asset),
        ("Work order", session.work_order),
        ("Symptom", "\n".join(_symptoms(session))),
        ("Cause", "\n".join(_causes(session)) or "None confirmed"),
        ("Fixed by a swap on suspicion", names(tree, conclusion(session).on_suspicion)),
        ("Outcome", outcome),
        ("Technicians", ", ".join(session.technicians)),
        ("Started", f"{moment(started)} ({zone(started)})"),
        ("Session", f"{session.id}, on {tree.name} (version {session.started.tree_hash[:8]})"),
        ("About the tree", localised(tree.description)),
    ]
    warnings = [notice.text for notice in notices(session)]
    warnings += (
        f"Found faulty and not repaired: {named(tree, event)}"
        for event in session.diagnosis.to_repair
    )
    document = Document(
        f"Troubleshooting report: {tree.title}",
        [(name, value) for name, value in facts if value],
        warnings,
        [_timeline(session), _repairs(session), _times(session)],
        signatures=["Technician", "Inspector"],
    )
    if session.stands_in:
        return document
    return with_diagram(document, tree, node_states(session.diagnosis), len(document.sections))


def _symptoms(session: Session) -> list[str]:
    tree, faults = session.tree, session.diagnosis.evidence.faults
    symptoms = [named(tree, gate) for gate in faults if gate in tree.gates and gate != tree.top]
    symptoms += (named(tree, s.check) for s in session.counted_steps() if _is_alarm(tree, s))
    return symptoms if tree.chart and symptoms else [tree.title, *symptoms]


def _is_alarm(tree: Tree, step: Step) -> bool:
    return step.known and step.result == "faulty" and step.check in tree.detections


def _causes(session: Session) -> list[str]:
    found = conclusion(session)
    causes = [names(session.tree, cause) for cause in found.causes]
    if found.causes != found.confirmed:
        causes[-1] += " (shown by the repair, not by a check)"
    if session.ending and session.outcome == "other-cause":
        causes.append(f"Not in the tree: {session.ending.details.note or 'not described'}")
    return causes


def _timeline(session: Session) -> Section:
    notes = [
        f"All times of day are {zone(session.start.at)}, in which the session began.",
        "Each line is as it was first written, and corrections follow it. Taken is what counts "
        "towards the working time, rounded. ≈ marks an estimate.",
    ]
    columns = [figure("Step"), short("When"), short("By"), prose("What")]
    columns += [figure("Planned"), figure("Taken")]
    rows = [_timeline_row(session, item) for item in timeline(session)]
    return Section("Timeline", columns, rows, notes)


def _timeline_row(session: Session, item: TimelineItem) -> Row:
    step, text = item.step, item.text
    if step and not step.is_evidence:
        text += f" [{step.state}]"
    elif step in session.overruled:
        text += " [overruled by a later result]"
    elif item.withdrawn:
        text += " [withdrawn]"
    elif step and step.earlier_hours:
        text += " [with the time before reopening]"
    return [
        str(step.number) if step else "",
        moment(item.at),
        item.entry.author,
        text,
        time_planned(session, step) if step else "",
        item.counted,
    ]


def _repairs(session: Session) -> Section:
    rows = [
        [
            step_subject(session, step),
            f"{word(step.result)} on suspicion" if step.on_suspicion else word(step.result),
            "\n".join(map(str, step.parts)),
            step.details.work_order,
            step.entry.author,
            step_time(step),
        ]
        for step in session.counted_steps()
        if isinstance(step.details, Repaired)
    ]
    columns = [prose("Fault"), short("Action"), prose("Parts and serials"), prose("Work order")]
    columns += [short("By"), figure("Time")]
    return Section("Repairs and parts", columns, rows, empty="No repair was logged.")


def _times(session: Session) -> Section:
    def total(kind: type[StepDetails] | None, hours: float) -> str:
        steps = session.counted_steps(kind)
        assumed = any(step.time_source == "assumed" and step.details.hours for step in steps)
        return estimate(format_duration(hours), assumed)

    kinds: dict[str, type[StepDetails]]
    kinds = {"Checking": Checked, "Repairing": Repaired, "Verifying": Verified}
    times = {heading: total(kind, session.hours_in(kind)) for heading, kind in kinds.items()}
    if session.unfinished_hours:
        times["Unfinished"] = format_duration(session.unfinished_hours)
    times["Working time"] = total(None, session.hours)
    times["On the clock"] = format_duration(session.clock_hours)
    return Section("Times", [short(heading) for heading in times], [list(times.values())])
