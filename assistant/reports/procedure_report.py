"""A fault isolation procedure, for places where no laptop goes."""

from collections.abc import Mapping

from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.procedure import Ending, Procedure, ProcedureStep
from assistant.model.text import localised, one_line
from assistant.model.tree import Tree
from assistant.reports.document import Document, Row, Section
from assistant.views import options
from assistant.views.columns import figure, prose
from assistant.views.instructions import how_to_check, how_to_repair, panel_name, symptom_warnings
from assistant.views.phrases import (
    counted,
    named,
    names,
    repair_assumptions,
    session_assumptions,
)

_ENDINGS = {
    "unexplained": "Stop: the tree does not explain this fault",
    "conflict": "Stop: a test found a fault that no part shows. Repeat the tests above",
    "cut off": "Stop: beyond this procedure",
}
_JOB_ENDINGS = {
    "fixed": "Done: it works",
    "cut off": "Repair any fault found, and test. If it fails, start again at 1",
}
_FOR_FINDING_A_CAUSE = [
    (
        "How to use",
        "Start at step 1. Each check names a fault: it is Faulty if the fault is there. Write down "
        "every fault you find, and repair them all, not only the cause. ≈ marks an estimate.",
    ),
    (
        "After a repair",
        "Test the equipment. If it still fails, start again at step 1, taking what you repaired "
        "as OK.",
    ),
]
_FOR_A_WHOLE_JOB = [
    (
        "How to use",
        "Start at step 1. Each check names a fault: it is Faulty if the fault is there. A check "
        "may come up twice, because checks err. ≈ marks an estimate.",
    ),
    (
        "Repairs",
        "Repair only where a step says so. If no check has found that part faulty, write it down "
        "as swapped on suspicion, not as the cause.",
    ),
]


def coverage_text(procedure: Procedure) -> str:
    if procedure.complete:
        return f"{counted(len(procedure.steps), 'step')}, covering every failure in the tree"
    # Rounded down, so that a procedure with gaps never claims 100%.
    share = min(int(procedure.coverage * 10_000), 9999) / 10_000
    return (
        f"{counted(len(procedure.steps), 'step')}, covering {share:.2%} of failures; the "
        "unlikeliest branches are cut off"
    )


def procedure_report(tree: Tree, procedure: Procedure) -> Document:
    facts = [
        ("Extent", coverage_text(procedure)),
        ("Strategy", f"{procedure.strategy}, on {tree.name} (version {tree.content_hash[:8]})"),
        *(_FOR_A_WHOLE_JOB if procedure.whole_job else _FOR_FINDING_A_CAUSE),
        ("About", localised(tree.description)),
    ]
    panels = dict.fromkeys(panel for step in procedure.steps for panel in step.panels)
    if panels:
        facts.append(
            (
                "At the end",
                f"Close up whatever you opened: {', '.join(panel_name(tree, p) for p in panels)}.",
            )
        )
    columns = [
        figure("Step"),
        prose("Do" if procedure.whole_job else "Check"),
        figure("Time"),
        prose("If OK"),
        prose("If faulty"),
    ]
    endings = _ENDINGS | (_JOB_ENDINGS if procedure.whole_job else {})
    steps = Section(
        "Steps",
        columns,
        [_row(tree, n, step, endings) for n, step in enumerate(procedure.steps, 1)],
        empty="There is nothing to check.",
        headline=1,
    )
    checked = {step.check for step in procedure.steps}
    repairs = [
        [named(tree, name), localised(event.repair), localised(event.part)]
        for name, event in tree.events.items()
        if name in checked and (event.repair or event.part)
    ]
    sections = [steps]
    if repairs and not procedure.whole_job:
        sections.append(
            Section("Repairs", [prose("Fault"), prose("Repair"), prose("Part")], repairs)
        )
    return Document(
        f"Fault isolation: {tree.title}",
        [f for f in facts if f[1]],
        session_assumptions(tree) + (repair_assumptions(tree) if procedure.whole_job else []),
        sections,
    )


def _row(tree: Tree, number: int, step: ProcedureStep, endings: Mapping[str, str]) -> Row:
    task = NextStep(step.kind, step.check)
    headline, said = options.subject(tree, task), []
    if step.kind == "check":
        said = symptom_warnings(tree, step.check) + how_to_check(tree, step.check, step.panels)
    elif step.kind == "repair":
        headline = f"Repair or replace: {headline}"
        said = symptom_warnings(tree, step.check) + how_to_repair(tree, step.check, step.panels)
    lines = [": ".join(filter(None, (line.heading, one_line(line.text)))) for line in said]
    sequels = [_sequel(tree, target, endings) for target in (step.if_ok, step.if_faulty)]
    if step.kind == "repair":
        sequels = [f"When done: {sequels[0][0].lower()}{sequels[0][1:]}", ""]
    time = options.step_time(tree, task, step.hours, step.panels)
    return [str(number), "\n".join([headline, *lines]), time, *sequels]


def _sequel(tree: Tree, target: int | Ending, endings: Mapping[str, str]) -> str:
    if isinstance(target, int):
        return f"Go to {target}"
    return (
        endings.get(target.kind)
        or f"Cause: {names(tree, (e for e in tree.basic_events if e in target.cause))}"
    )
