"""A session's state, printed."""

import shlex

from assistant import clock
from assistant.cli.logbook_file import logbook
from assistant.cli.output import (
    heading,
    print_json,
    print_table,
    progress_bar,
    say,
    wants_json,
    warn,
)
from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep
from assistant.model.duration import format_duration
from assistant.model.text import one_line
from assistant.session.session import Session
from assistant.views import options, phrases
from assistant.views.briefing import briefing, causes_title, cut_sets_title, step_to_show
from assistant.views.columns import Column, figure, prose, short
from assistant.views.doubts import doubts_to_show
from assistant.views.notices import notices, upgrade_notice
from assistant.views.paragraph import Paragraph
from assistant.views.readings import earlier_lines
from assistant.views.reasons import tip
from assistant.views.session_json import state_document
from assistant.views.steps import session_notes, step_view

_ROWS = 8
_STYLES = {"plain": "", "quiet": "dim", "warning": "yellow", "good": "green", "bad": "red"}
_NEXT_COMMANDS = {
    "checking": "record {} CHECK ok|faulty|skip",
    "blocked": "record {} CHECK ok|faulty|skip",
    "cause_found": "repair {} EVENT",
    "verifying": "verify {} fixed|still-failing",
    "no_fault_found": (
        "recheck {0} [CHECK], or nextcheck close {0} --outcome other-cause|no-fault-found|escalated"
    ),
}


def print_state(session: Session) -> None:
    with progress_bar():
        document = state_document(session)
    if wants_json():
        if session.needs_newer_version:
            warn(upgrade_notice(session))
        print_json(document)
        return
    parts = [session.tree.title, session.asset, f"session {session.short_id}", _worked(session)]
    say(one_line(phrases.dotted(*parts)), "bold")
    print_lines(notices(session))
    _print_steps(session)
    if session.can_be_followed:
        _print_advice(session)


def _worked(session: Session) -> str:
    worked = f"{format_duration(session.hours)} of work"
    if session.unfinished_hours:
        worked += f" ({format_duration(session.unfinished_hours)} on an unfinished step)"
    if session.paused:
        in_hand = format_duration(session.on_timer(clock.now()).hours)
        worked += f", paused {in_hand} into the next step"
    return worked


def _print_advice(session: Session) -> None:
    diagnosis, tree = session.diagnosis, session.tree
    step = step_to_show(diagnosis) if session.advises else None
    if step and (diagnosis.plans_job or not diagnosis.evidence.wanted):
        _print_search(session)
    could_gain = diagnosis.strategy == "lookahead" or tree.tests or tree.access
    plan = diagnosis.plan if could_gain and session.next_check else None
    card = briefing(session, diagnosis, step, plan)
    say()
    say(
        phrases.dotted(f"{card.title}{'.' if session.ending else ':'} {card.headline}", card.facts),
        f"bold {_STYLES[card.tone]}",
    )
    print_lines(card.lines, indent="  ")
    if (check := session.next_check) and tree.node(check).reading:
        from assistant.logbook.readings import earlier_readings

        print_lines(earlier_lines(earlier_readings(logbook(), session).get(check, [])), "  ")
    if advice := tip(diagnosis, plan):
        switch = f"nextcheck resume {session.short_id} --strategy lookahead"
        print_lines([Paragraph("Tip", f"{advice} To look ahead: {switch}", "warning")], indent="  ")
    if session.next_check and tree.symptoms[1:] and not diagnosis.evidence.symptoms:
        choices = phrases.listed(map(tree.label_of, tree.symptoms), 6)
        advice = f"No symptom is chosen, so every cause is open. --symptom takes one of: {choices}."
        print_lines([Paragraph("Tip", advice, "warning")], indent="  ")
    if session.status in _NEXT_COMMANDS:
        say()
        say(f"Then: nextcheck {_next_command(session, step)}", "dim")
        if step and doubts_to_show(diagnosis):
            say(f"Or, to take the first doubt: nextcheck recheck {session.short_id}", "dim")


def _next_command(session: Session, step: NextStep | None) -> str:
    name = session.short_id
    if step is None:
        return _NEXT_COMMANDS[session.status].format(name)
    if step.kind == "verify":
        return _NEXT_COMMANDS["verifying"].format(name)
    target = shlex.quote(one_line(step.target))
    if step.kind == "repair" and step.target in session.diagnosis.evidence.put_off:
        return f"repair {name} {target}, or nextcheck close {name} --outcome deferred"
    if step.kind == "repair":
        return (
            f"repair {name} {target}, or to leave it for now: nextcheck record {name} {target} skip"
        )
    if session.tree.node(step.target).reading:
        return f"record {name} {target} --value READING"
    return _NEXT_COMMANDS["checking"].format(name)


def print_lines(lines: list[Paragraph], indent: str = "") -> None:
    for line in lines:
        text = f"{line.heading}: {line.text}" if line.heading else line.text
        say(indent + text.replace("\n", f"\n{indent}  "), _STYLES[line.tone])


def _print_steps(session: Session) -> None:
    notes, steps = session_notes(session), [step_view(session, step) for step in session.steps]
    if steps or notes:
        heading("Done")
    if steps:
        print_table(
            [
                figure("Step"),
                prose("Check"),
                short("Result"),
                figure("Time"),
                prose("By"),
                prose("Remarks"),
            ],
            (
                [str(row.number), row.subject, row.result, row.time, row.technician, row.remarks]
                for row in steps
            ),
        )
    print_lines(notes)


def _print_search(session: Session) -> None:
    tree, diagnosis = session.tree, session.diagnosis
    if diagnosis.plans_job:
        _print_options(diagnosis)
        return
    if tree.lists_causes:
        heading(causes_title(diagnosis))
    else:
        _print_cut_sets(diagnosis)
        heading(f"Ranking, by {diagnosis.strategy}")
    _print_filled_columns(
        [prose("Check"), figure("Importance"), figure("Likely"), figure("Time")],
        [
            [
                phrases.named(tree, candidate.check),
                "" if tree.lists_causes else phrases.number(candidate.importance or None),
                phrases.chance(tree, [candidate.check], candidate.probability),
                phrases.check_time(tree, candidate.check, candidate.check_hours),
            ]
            for candidate in map(diagnosis.candidate, diagnosis.checks[:_ROWS])
        ],
    )
    if tree.lists_causes and diagnosis.checks[_ROWS:]:
        say(f"and {len(diagnosis.checks) - _ROWS:,} more", "dim")


def _print_options(diagnosis: Diagnosis) -> None:
    tree = diagnosis.tree
    if diagnosis.cut_sets and not tree.any_event_suffices:
        _print_cut_sets(diagnosis)
    heading("Ranking, by the time left to a verified repair")
    _print_filled_columns(
        [short("Do"), prose("What"), figure("Likely"), figure("Time")],
        [
            [
                options.verb(diagnosis, step),
                options.subject(tree, step),
                options.chance_now(diagnosis, step),
                options.time_now(diagnosis, step),
            ]
            for step in diagnosis.steps[:_ROWS]
        ],
    )


def _print_cut_sets(diagnosis: Diagnosis) -> None:
    tree = diagnosis.tree
    heading(f"{cut_sets_title(diagnosis)}: {diagnosis.cut_set_count:,}")
    _print_filled_columns(
        [figure("Likely"), prose("Still to be seen")],
        [
            [phrases.chance(tree, s.events, s.probability), phrases.ids(s.events)]
            for s in diagnosis.cut_sets[:_ROWS]
        ],
    )


def _print_filled_columns(columns: list[Column], rows: list[list[str]]) -> None:
    """A tree may give no likelihoods, or no times."""
    filled = [place for place in range(len(columns)) if any(row[place] for row in rows)]
    print_table([columns[place] for place in filled], ([row[p] for p in filled] for row in rows))
