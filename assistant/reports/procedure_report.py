"""A fault isolation procedure, for places where no laptop goes."""

from assistant.diagnosis.procedure import Ending, Procedure, ProcedureStep
from assistant.model.text import localised, one_line
from assistant.model.tree import Tree
from assistant.reports.document import Document, Row, Section
from assistant.views.briefing import how_to_check, panel_name, symptom_warnings
from assistant.views.columns import figure, prose
from assistant.views.phrases import check_time, counted, named, names, session_assumptions

_ENDINGS = {
    "unexplained": "Stop: the tree does not explain this fault",
    "conflict": "Stop: a test found a fault that no part shows. Repeat the tests above",
    "cut off": "Stop: beyond this procedure",
}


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
        (
            "How to use",
            "Start at step 1. Each check names a fault: it is Faulty if the fault is there. "
            "Write down every fault you find, and repair them all, not only the cause. ≈ "
            "marks an estimate.",
        ),
        (
            "After a repair",
            "Test the equipment. If it still fails, start again at step 1, taking what you "
            "repaired as OK.",
        ),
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
    columns = [figure("Step"), prose("Check"), figure("Time"), prose("If OK"), prose("If faulty")]
    steps = Section(
        "Steps",
        columns,
        [_row(tree, n, step) for n, step in enumerate(procedure.steps, 1)],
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
    if repairs:
        sections.append(
            Section("Repairs", [prose("Fault"), prose("Repair"), prose("Part")], repairs)
        )
    return Document(
        f"Fault isolation: {tree.title}",
        [f for f in facts if f[1]],
        session_assumptions(tree),
        sections,
    )


def _row(tree: Tree, number: int, step: ProcedureStep) -> Row:
    said = symptom_warnings(tree, step.check) + how_to_check(tree, step.check, list(step.panels))
    lines = [": ".join(filter(None, (line.heading, one_line(line.text)))) for line in said]
    time = check_time(tree, step.check, step.hours, step.panels)
    return [
        str(number),
        "\n".join([named(tree, step.check), *lines]),
        time,
        _sequel(tree, step.if_ok),
        _sequel(tree, step.if_faulty),
    ]


def _sequel(tree: Tree, target: int | Ending) -> str:
    if isinstance(target, int):
        return f"Go to {target}"
    return (
        _ENDINGS.get(target.kind)
        or f"Cause: {names(tree, (e for e in tree.basic_events if e in target.cause))}"
    )
