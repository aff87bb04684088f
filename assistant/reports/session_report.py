"""One session, as the record that goes in the equipment's file."""

from assistant.diagnosis.states import node_states
from assistant.logbook.entries import Entry
from assistant.logbook.session import STEP_KINDS, Session, Step
from assistant.logbook.summary import all_causes, step_state
from assistant.model.duration import format_duration
from assistant.model.text import localised
from assistant.reports.document import Document, Row, Section
from assistant.reports.drawing import with_diagram
from assistant.views import phrases, timeline
from assistant.views.briefing import notices
from assistant.views.columns import figure, prose, short
from assistant.views.phrases import moment, named, names, word


def session_report(session: Session) -> Document:
    tree = session.tree
    symptoms = [
        named(tree, g)
        for g in session.diagnosis.evidence.faults
        if g in tree.gates and g != tree.top
    ]
    causes = [names(tree, cause) for cause in all_causes(session)]
    if session.ending and session.outcome == "other-cause":
        causes.append(f"Not in the tree: {session.ending.details.note or 'not described'}")
    elif session.outcome == "fixed" and session.cause is None:
        causes[-1] += " (shown by the repair, not by a check)"
    facts = [
        ("Asset", session.asset),
        ("Work order", session.work_order),
        ("Symptom", "\n".join(symptoms if tree.chart and symptoms else [tree.title, *symptoms])),
        ("Cause", "\n".join(causes) or "None confirmed"),
        (
            "Outcome",
            word(session.outcome) if session.outcome else f"Open: {word(session.status).lower()}",
        ),
        ("Technicians", ", ".join(dict.fromkeys(entry.author for entry in session.work))),
        ("Started", f"{moment(session.start.at)} (UTC{session.start.at:%z})"),
        (
            "Session",
            f"{session.id}, on {tree.name} (version {session.start.details.tree_hash[:8]})",
        ),
        ("About the tree", localised(tree.description)),
    ]
    warnings = [
        "This session is simulated. It is not a record of real work."
    ] * session.start.details.simulated
    warnings += [
        f"Found faulty and not repaired: {named(tree, e)}" for e in session.diagnosis.to_repair
    ]
    warnings += [line.text for line in notices(session)]
    document = Document(
        f"Troubleshooting report: {tree.title}",
        [(name, value) for name, value in facts if value],
        warnings,
        [_timeline(session), _repairs(session), _times(session)],
        signatures=["Technician", "Inspector"],
    )
    return with_diagram(document, tree, node_states(session.diagnosis), len(document.sections))


def _timeline(session: Session) -> Section:
    steps = {step.entry.id: step for step in session.steps}
    return Section(
        "Timeline",
        [
            figure("Step"),
            short("When"),
            short("By"),
            prose("What"),
            figure("Planned"),
            figure("Taken"),
        ],
        [_timeline_row(session, entry, steps.get(entry.id)) for entry in session.work],
        ["Each line is as it was first written; corrections follow it. ≈ marks an estimate."],
    )


def _timeline_row(session: Session, entry: Entry, step: Step | None) -> Row:
    text = timeline.entry_text(session, entry)
    if step and step_state(step) != "standing":
        text += f" [{step_state(step)}]"
    return [
        str(step.number) if step else "",
        moment(entry.at),
        entry.author,
        text,
        timeline.time_planned(session, step) if step else "",
        timeline.time_taken(entry.details) if entry.kind in STEP_KINDS else "",
    ]


def _repairs(session: Session) -> Section:
    repairs = [step for step in session.steps if step.entry.kind == "repair" and not step.withdrawn]
    rows = [
        [
            named(session.tree, step.details.check),
            word(step.details.action),
            "\n".join(map(str, step.details.parts)),
            step.details.work_order,
            step.entry.author,
            timeline.time_taken(step.details),
        ]
        for step in repairs
    ]
    columns = [
        prose("Fault"),
        short("Action"),
        prose("Parts and serials"),
        prose("Work order"),
        short("By"),
        figure("Time"),
    ]
    return Section("Repairs and parts", columns, rows, empty="No repair was logged.")


def _times(session: Session) -> Section:
    def total(*kinds: str) -> str:
        steps = (
            s for s in session.steps if not s.withdrawn and s.entry.kind in (kinds or STEP_KINDS)
        )
        assumed = any(s.details.time_source == "assumed" and s.details.hours for s in steps)
        return phrases.estimate(format_duration(session.hours(*kinds)), assumed)

    times = [total("result"), total("repair"), total("verify"), total()]
    columns = [
        short("Checking"),
        short("Repairing"),
        short("Verifying"),
        short("Working time"),
        short("On the clock"),
    ]
    return Section("Times", columns, [[*times, format_duration(session.clock_hours)]])
