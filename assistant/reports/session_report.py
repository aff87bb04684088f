"""One session, as the record that goes in the equipment's file."""

from assistant.diagnosis.states import node_states
from assistant.model.duration import format_duration
from assistant.model.tree import Tree
from assistant.reports.document import Document, Enclosure, Row, Section, Snapshot
from assistant.reports.drawing import with_diagram
from assistant.session.conclusion import conclusion
from assistant.session.entries import Answered, Checked, Repaired, Verified
from assistant.session.left_behind import remarks
from assistant.session.session import Session, StepType
from assistant.session.steps import Step
from assistant.support.language import marked, tr, tr_in
from assistant.support.text import localised
from assistant.views.advice.verdict import conditions_of, fixed_on_suspicion, panels_heading
from assistant.views.columns import figure, prose, short
from assistant.views.handover import note_heading, open_panels
from assistant.views.jobs import fact_lines, job_title
from assistant.views.notices import assumed_lines, notices
from assistant.views.phrases import (
    answer_word,
    aside,
    commas,
    dotted,
    estimate,
    headed,
    moment,
    named,
    names,
    part_text,
    word,
    zone,
)
from assistant.views.steps import particulars, repair_action, step_subject, step_time, time_planned
from assistant.views.timeline import TimelineItem, session_time, timeline
from assistant.views.way import WayRow, departures, how_it_was_followed, way_rows

_STATES = {
    "withdrawn": marked("{entry} [withdrawn]"),
    "rechecked": marked("{entry} [rechecked]"),
    "conflict": marked("{entry} [conflict]"),
}


def session_report(session: Session, *, diagram: bool = True) -> Document:
    tree, started = session.tree, session.start.at
    still_open = tr("Open: {status}", status=word(session.status).lower())
    origin = tr(
        "{name}, on {tree} (version {version})",
        name=session.id,
        tree=tree.name,
        version=session.started.tree_hash[:8],
    )
    facts = [
        (tr("Asset"), session.asset),
        (tr("Work order"), session.work_order),
        (tr("Complaint"), session.complaint),
        (tr("Symptom"), "\n".join(_symptoms(session))),
        (tr("Cause"), "\n".join(_causes(session)) or tr("None confirmed")),
        (tr("Condition"), conditions_of(session)),
        fixed_on_suspicion(session),
        (tr("Procedure"), how_it_was_followed(session)),
        (tr("Outcome"), word(session.outcome) if session.outcome else still_open),
        *((line.heading, line.text) for line in fact_lines(session)),
        (panels_heading(session), open_panels(session)),
        (tr("Technicians"), commas(session.technicians)),
        (
            tr("Logged") if session.facts.afterwards else tr_in("time of day", "Started"),
            aside(moment(started), zone(started)),
        ),
        (tr("Session"), session.id if session.has_no_tree else origin),
        (tr("About the tree"), localised(tree.description)),
    ]
    warnings = [notice.text for notice in (*notices(session), *assumed_lines(session))]
    warnings += (
        tr("Found faulty and not repaired: {fault}", fault=named(tree, event))
        for event in session.diagnosis.to_repair
    )
    document = Document(
        tr("Troubleshooting report: {title}", title=job_title(session)),
        [(name, value) for name, value in facts if value],
        warnings,
        [*_procedure(session), _timeline(session), *_work(session), *_files(session)],
        signatures=[tr("Technician"), tr("Inspector")],
        reference=dotted(session.short_id, session.asset),
    )
    if session.stands_in or session.has_no_tree or session.is_imported or not diagram:
        return document
    states, way = node_states(session.diagnosis), session.diagnosis.way
    return with_diagram(document, tree, states, way=way)


def _symptoms(session: Session) -> list[str]:
    tree, faults = session.tree, session.diagnosis.found_faulty
    symptoms = [named(tree, gate) for gate in faults if gate in tree.gates and gate != tree.top]
    symptoms += (named(tree, s.target) for s in session.counted_steps() if _is_alarm(tree, s))
    is_enough = symptoms or session.complaint or session.has_no_tree
    return symptoms if tree.chart and is_enough else [tree.title, *symptoms]


def _is_alarm(tree: Tree, step: Step) -> bool:
    return step.known and step.result == "faulty" and step.target in tree.detections


def _causes(session: Session) -> list[str]:
    found = conclusion(session)
    causes = [names(session.tree, cause) for cause in found.causes]
    stated = [[name] for name in session.facts.causes or ()]
    for place, cause in enumerate(found.causes):
        if cause not in (*found.confirmed, *stated):
            causes[place] = aside(causes[place], tr("shown by the repair, not by a check"))
    if found.is_configuration:
        causes.append(tr("The configuration alone explains it"))
    if session.ending and session.outcome == "other-cause":
        described = session.ending.details.note or tr("not described")
        causes.append(tr("Not in the tree: {cause}", cause=described))
    return causes


def _procedure(session: Session) -> list[Section]:
    """Each answer that stands, and each departure, in the order made."""
    if not how_it_was_followed(session):
        return []
    tree = session.tree
    rows = [
        (row.entry, row.step, tree.label_of(row.step), aside(_answer(session, row), row.remark))
        for row in way_rows(session)
    ]
    rows += ((entry, "", words, tr("Departure")) for entry, words in departures(session))
    places = {entry.id: place for place, entry in enumerate(session.entries)}
    rows.sort(key=lambda row: places[row[0].id])
    columns = [
        short(tr("Step")),
        prose(tr("As written")),
        prose(tr("Answer")),
        short(tr_in("timeline", "By")),
        short(tr_in("timeline", "When")),
    ]
    shown = [[*cells, entry.author, moment(session_time(session, entry))] for entry, *cells in rows]
    return [Section(tr("Procedure"), columns, shown, empty=tr("No step was answered."))]


def _answer(session: Session, row: WayRow) -> str:
    details = row.entry.details
    reading = particulars(session, details) if isinstance(details, Answered) else ""
    return commas([answer_word(row.answer), reading])


def _timeline(session: Session) -> Section:
    notes = [
        tr("All times of day are {zone}, in which the session began.", zone=zone(session.start.at)),
        tr(
            "Each line is as it was first written, and corrections follow it. Taken is what counts "
            "towards the working time, rounded. ≈ marks an estimate."
        ),
    ]
    columns = [
        figure(tr("Step")),
        short(tr_in("timeline", "When")),
        short(tr_in("timeline", "By")),
        prose(tr_in("timeline", "What")),
        figure(tr_in("timeline", "Planned")),
        figure(tr_in("timeline", "Taken")),
    ]
    rows = [_timeline_row(session, item) for item in timeline(session)]
    return Section(tr("Timeline"), columns, rows, notes)


def _timeline_row(session: Session, item: TimelineItem) -> Row:
    step, text = item.step, item.text
    if step and not step.is_evidence:
        text = tr(_STATES[step.state], entry=text)
    elif step in session.overruled:
        text = tr("{entry} [overruled by a later result]", entry=text)
    elif step and session.is_off_the_way(step):
        text = tr("{entry} [no longer on the way]", entry=text)
    elif item.withdrawn:
        text = tr(_STATES["withdrawn"], entry=text)
    elif step and step.earlier_hours:
        text = tr("{entry} [with the time before reopening]", entry=text)
    return [
        str(step.number) if step else "",
        moment(item.at),
        item.entry.author,
        text,
        time_planned(session, step) if step else "",
        item.counted,
    ]


def _work(session: Session) -> list[Section]:
    """An imported job has no steps, and its facts have said all that is known."""
    return [] if session.is_imported and not session.steps else [_repairs(session), _times(session)]


def _repairs(session: Session) -> Section:
    rows = [
        [
            step_subject(session, step),
            repair_action(step.details),
            "\n".join(map(part_text, step.parts)),
            step.details.work_order,
            step.entry.author,
            step_time(step),
        ]
        for step in session.counted_steps()
        if isinstance(step.details, Repaired)
    ]
    columns = [
        prose(tr("Fault")),
        short(tr_in("a repair", "Action")),
        prose(tr("Parts and serials")),
        prose(tr("Work order")),
        short(tr_in("timeline", "By")),
        figure(tr_in("duration", "Time")),
    ]
    return Section(tr("Repairs and parts"), columns, rows, empty=tr("No repair was logged."))


def _files(session: Session) -> list[Section]:
    """Those that have not been withdrawn."""
    photos = [
        Snapshot(entry.id, headed(note_heading(session, entry), entry.details.note), entry.photo)
        for entry in remarks(session)
        if entry.photo
    ]
    documents = [
        Enclosure(e.id, headed(note_heading(session, e), e.details.note), e.attachment)
        for e in remarks(session)
        if e.attachment
    ]
    sections = Section(tr("Photos"), photos=photos), Section(tr("Documents"), documents=documents)
    return [each for each in sections if each.photos or each.documents]


def _times(session: Session) -> Section:
    def total(kind: StepType | None, hours: float) -> str:
        steps = session.counted_steps(kind)
        assumed = any(step.time_source == "assumed" and step.details.hours for step in steps)
        return estimate(format_duration(hours), assumed)

    kinds: dict[str, StepType] = {
        tr_in("time spent", "Checking"): Checked | Answered,
        tr_in("time spent", "Repairing"): Repaired,
        tr_in("time spent", "Verifying"): Verified,
    }
    times = {heading: total(kind, session.hours_in(kind)) for heading, kind in kinds.items()}
    if session.unfinished_hours:
        times[tr_in("time spent", "Unfinished")] = format_duration(session.unfinished_hours)
    times[tr("Working time")] = total(None, session.hours)
    if not session.facts.afterwards:
        times[tr("On the clock")] = format_duration(session.clock_hours)
    columns = [short(heading) for heading in times]
    return Section(tr_in("time spent", "Times"), columns, [list(times.values())])
