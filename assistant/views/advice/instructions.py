"""How to carry out a check or a repair, as the tree tells it."""

import re
from collections.abc import Sequence

from assistant.engine.logic.polarity import polarity_of
from assistant.model.pictures import page_in
from assistant.model.readings import shown_limits
from assistant.model.tree import Tree
from assistant.support.language import tr, tr_in
from assistant.support.text import localised, one_line
from assistant.views.paragraph import Paragraph, with_text
from assistant.views.phrases import commas, dotted, estimate, headed, listed, panel_name

_LABELLED = re.compile(r"[A-Z]{4}|[^\W\d]+ ?[:：!]")
_OWN_HEADING = re.compile(r"(Causes|Controls): (.*)\n?")


def how_to_check(tree: Tree, check: str, to_open: Sequence[str]) -> list[Paragraph]:
    """Safety first, then what to open, how to check, and with what."""
    node = tree.node(check)
    picture, page = page_in(node.picture or "")
    return with_text(
        *_before_starting(tree, check, to_open),
        *_instruction_lines(localised(node.instructions).strip()),
        Paragraph(tr("Answer"), _how_to_answer(tree, check)),
        Paragraph(limits_heading(tree, check), shown_limits(node.limits) if node.limits else ""),
        Paragraph(tr("Tools"), commas(one_line(localised(tool)) for tool in node.tools)),
        Paragraph(tr_in("before a reference", "See"), localised(node.reference)),
        Paragraph(tr("Picture"), "" if page else one_line(picture), "quiet"),
    )


def limits_heading(tree: Tree, check: str) -> str:
    return tr("Yes if") if check in tree.steps else tr("OK if")


def _how_to_answer(tree: Tree, check: str) -> str:
    """Of "pump in service", anyone would say OK if it is so."""
    if not tree.negating_gates or check not in polarity_of(tree).negated:
        return ""
    return tr("Faulty if this is so, even if that is no fault. OK if it is not.")


def in_short(tree: Tree, check: str) -> str:
    """How to check, and what is OK, on one line."""
    node = tree.node(check)
    limits = headed(tr("OK if"), shown_limits(node.limits)) if node.limits else ""
    return dotted(one_line(localised(node.instructions)), limits)


def how_to_repair(
    tree: Tree, name: str, to_open: Sequence[str], *, with_remedy: bool = True
) -> list[Paragraph]:
    item = tree.repairable(name)
    cost = f"{item.part_cost:,.10g}" if item.part_cost else ""
    cost = cost and tr("costs {cost}", cost=estimate(cost, "part_cost" in item.estimated))
    inside = map(tree.label_of, tree.contents[name]) if name in tree.units else ()
    return with_text(
        *_before_starting(tree, name, to_open),
        Paragraph(tr("How"), localised(item.repair) if with_remedy else ""),
        Paragraph(tr_in("spare part", "Part"), commas([localised(item.part), cost])),
        Paragraph(tr("Cures"), listed(inside)),
    )


def _before_starting(tree: Tree, name: str, to_open: Sequence[str]) -> list[Paragraph]:
    return [
        _warning(localised(tree.item(name).warning)),
        Paragraph(tr("Open first"), commas(panel_name(tree, p, timed=True) for p in to_open)),
    ]


def _instruction_lines(text: str) -> list[Paragraph]:
    """An FMEA's instructions start with headings of their own."""
    headings = {
        "Causes": tr_in("in an FMEA", "Causes"),
        "Controls": tr_in("in an FMEA", "Controls"),
    }
    lines = []
    while found := _OWN_HEADING.match(text):
        lines.append(Paragraph(headings[found[1]], found[2]))
        text = text[found.end() :]
    return [*lines, Paragraph(tr("How"), text)]


def symptom_warnings(tree: Tree, check: str, reported: Sequence[str] = ()) -> list[Paragraph]:
    """A chart's symptom is never a check, so its warning goes with those of its causes."""
    if not (tree.chart or tree.procedures):
        return []
    over = (gate for gate in tree.used_gates if check in tree.inputs[gate])
    texts = dict.fromkeys(localised(tree.gates[gate].warning) for gate in reported or over)
    return [_warning(text) for text in texts if text]


def repair_warnings(tree: Tree, faults: Sequence[str], reported: Sequence[str]) -> list[Paragraph]:
    """What was a danger while they were checked still is while they are repaired."""
    lines = (
        line
        for fault in faults
        for line in (
            *symptom_warnings(tree, fault, reported),
            _warning(localised(tree.item(fault).warning)),
        )
    )
    return with_text(*dict.fromkeys(lines))


def _warning(text: str) -> Paragraph:
    """One that starts like "CAUTION:" needs no heading of ours."""
    return Paragraph("" if _LABELLED.match(text) else tr("Warning"), text, "warning")
