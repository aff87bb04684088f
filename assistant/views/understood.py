"""What was understood of a file, for a person to compare with it."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from assistant.model.tree import Tree
from assistant.support.language import tr, tr_in, tr_n
from assistant.support.text import localised, one_line
from assistant.views.drafts import facts
from assistant.views.notices import file_note_lines
from assistant.views.outline import Outline
from assistant.views.paragraph import Paragraph, with_text
from assistant.views.phrases import commas, dotted, sentences
from assistant.views.tree_values import value_text

_DEEPEST = 8
_MOST_NOTES, _MOST_LINES = 30, 600


@dataclass(frozen=True)
class Shown:
    """A gate or an event. In a chart, a symptom has the `depth` 0 and its causes 1."""

    section: str
    node: str
    under: str
    depth: int
    words: str
    facts: str
    lines: list[Paragraph] = field(default_factory=list)


class TreeAsRead:
    def __init__(self, tree: Tree) -> None:
        self.tree, self._document = tree, tree.document()
        own = [localised(tree.gates[each].warning).splitlines() for each in tree.symptoms]
        # Those that every symptom has are shown once.
        shared = set.intersection(*map(set, own)) if own[1:] else set()
        self.shared_warnings = [line for line in (own[0] if own else ()) if line in shared]

    def symptom(self, name: str, causes: Iterable[str]) -> Iterator[Shown]:
        yield self._shown(name, self.tree.top, 0)
        yield from (self._shown(cause, name, 1) for cause in causes)

    def whole(self) -> Iterator[Shown]:
        tree = self.tree
        if tree.symptoms and tree.lists_causes and tree.symptoms == tree.inputs[tree.top]:
            for name in tree.symptoms:
                yield from self.symptom(name, tree.inputs[name])
            return
        outline = Outline(tree)
        for place, row in enumerate(outline.rows):
            under = "" if row.parent is None else outline.rows[row.parent].name
            yield self._shown(row.name, under, outline.depth(place, _DEEPEST))
        yield from (self._shown(name, "", 0) for name in tree.outside_tests)

    def _shown(self, name: str, under: str, depth: int) -> Shown:
        tree, node = self.tree, self.tree.node(name)
        section = next(s for s in ("gates", "events", "tests") if name in self._document.get(s, ()))
        table = self._document[section][name]
        warnings = localised(node.warning).splitlines()
        lines = with_text(
            *(_warning(text) for text in warnings if text not in self.shared_warnings),
            Paragraph(tr("How"), localised(node.instructions)),
            Paragraph(tr("OK if"), value_text("reading", table["reading"]) if node.limits else ""),
            Paragraph(tr("Shows"), commas(map(tree.label_of, table.get("detects", ())))),
            Paragraph(tr("Remedy"), localised(table.get("repair"))),
            Paragraph(tr_in("spare part", "Part"), localised(table.get("part"))),
        )
        said = facts(self._document, section, table)
        return Shown(section, name, under, depth, tree.label_of(name), said, lines)


def _warning(text: str) -> Paragraph:
    return Paragraph("", text, "warning")


def chart_lines(tree: Tree) -> list[Paragraph]:
    """For a small terminal: a line on the file, each symptom with its causes, and then the rest."""
    understood, notes = TreeAsRead(tree), file_note_lines(tree)
    said = [line.text for line in notes if line.tone != "warning"]
    count = len(tree.warnings)
    warned = tr_n("{n} warning follows the chart.", "{n} warnings follow the chart.", count)
    head = with_text(
        Paragraph("", sentences(*said[:2])), Paragraph("", warned * bool(count), "warning")
    )
    chart = []
    for each in understood.whole():
        remedy = one_line(next((own.text for own in each.lines if own.heading == tr("Remedy")), ""))
        if not each.depth:
            chart.append(Paragraph("", dotted(each.words, each.facts), "good"))
        elif remedy and not remedy.startswith(each.words):
            chart.append(Paragraph("", f"• {each.words} → {remedy}"))
        else:
            chart.append(Paragraph("", f"• {each.words}"))
    shared = (Paragraph(tr("For all"), text, "warning") for text in understood.shared_warnings)
    rest = [line for line in notes if line.text not in said[:2]]
    return [*head, *_at_most(chart, _MOST_LINES), *shared, *_at_most(rest, _MOST_NOTES)]


def _at_most(lines: list[Paragraph], most: int) -> list[Paragraph]:
    more = tr("And {count} more.", count=f"{len(lines) - most:,}")
    return [*lines[:most], Paragraph("", more, "quiet")] if len(lines) > most else lines
