"""The panels that show a diagnosis, for a live session and for its replay."""

from collections.abc import Sequence

from rich.cells import cell_len
from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.states import node_states
from assistant.session.session import Session
from assistant.support.language import tr, tr_in
from assistant.tui.widgets.card import Card
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.text import Cell, Prose, columns, toned
from assistant.views import phrases
from assistant.views.advice import ranking
from assistant.views.outline import NODE_LOOKS, Outline, diagram_title
from assistant.views.paragraph import Paragraph
from assistant.views.steps import StepView, result_word, step_view

# Columns are as wide as their first rows need, so that a long list costs no more than a short one.
_MEASURED_ROWS = 40
_ROOM_FOR_IDS = 64
_BAR = 8
_LONGEST_RESULT = 24


class Ranking(Rows):
    steps: Sequence[NextStep] = ()

    def present(self, diagnosis: Diagnosis, steps: Sequence[NextStep]) -> None:
        self.steps = steps
        with_verb = ranking.shows_verbs(diagnosis, steps)
        shares = ranking.importance_shares(diagnosis, steps)
        first = [ranking.ranked(diagnosis, s, with_verb=with_verb) for s in steps[:_MEASURED_ROWS]]
        verbs, ids, times, chances = (
            max((cell_len(getattr(row, part)) for row in first), default=0)
            for part in ("verb", "name", "time", "chance")
        )

        def draw(index: int, width: int) -> Content:
            row = ranking.ranked(diagnosis, steps[index], with_verb=with_verb)
            is_roomy = width >= _ROOM_FOR_IDS
            cells = [Cell(row.verb, verbs, "accent")] if verbs else []
            cells.append(Cell(row.label))
            if is_roomy and 0 < ids <= width // 5:
                cells.append(Cell(row.name, max(ids, cell_len(row.name)), "quiet"))
            if is_roomy and shares:
                cells.append(Cell(phrases.bar(shares[index], _BAR), _BAR, "accent"))
            for text, size in ((row.time, times), (row.chance, chances and max(chances, 5))):
                cells += [Cell(text, -max(size, cell_len(text)), "quiet")] if size else []
            return columns(width, *cells)

        heading = ranking.ranking_heading(diagnosis)
        self.titled(heading.title, heading.gloss)
        self.show(len(steps), draw, tr("Nothing is left to do."), cursor=0)


class CutSets(Rows):
    def present(self, diagnosis: Diagnosis) -> None:
        sets = diagnosis.cut_sets
        self.display = ranking.shows_cut_sets(diagnosis)

        def draw(index: int, width: int) -> Content:
            labels, chance = ranking.cut_set_words(diagnosis, sets[index])
            return columns(width, Cell(labels), Cell(chance, -5, "quiet"))

        heading = ranking.cut_sets_heading(diagnosis)
        self.titled(heading.title, heading.gloss, in_full=heading.in_full)
        self.show(len(sets), draw, ranking.no_cut_sets(diagnosis), cursor=0)


class Done(Rows):
    def present(self, session: Session) -> None:
        steps = session.steps
        longest = max((cell_len(result_word(step)) for step in steps), default=0)
        results = min(longest, _LONGEST_RESULT) + 2

        def draw(index: int, width: int) -> Content:
            return _step_row(step_view(session, steps[index]), len(str(len(steps))), results, width)

        self.titled(tr_in("the steps so far", "Done"))
        self.set_class(not steps, "empty")
        self.show(len(steps), draw, tr("Nothing yet."), cursor=len(steps))


def _step_row(step: StepView, digits: int, results: int, width: int) -> Content:
    cells = [
        Cell(str(step.number), -digits, "quiet"),
        Cell(step.result, results, step.tone),
        Cell(step.subject, 0, "plain" if step.is_evidence else "quiet", after=step.remarks),
    ]
    if width >= 78:
        cells.append(Cell(step.technician, 10, "quiet"))
    row = columns(width, *cells, Cell(step.time, -11, "quiet"))
    return row.stylize("strike") if step.withdrawn else row


class TreePanel(Rows):
    outline: Outline | None = None

    def present(self, diagnosis: Diagnosis, in_hand: str | None) -> None:
        tree, states = diagnosis.tree, node_states(diagnosis)
        outline = self.outline = self.outline or Outline(tree, with_steps=True)

        def draw(index: int, width: int) -> Content:
            name = outline.rows[index].name
            mark, tone = NODE_LOOKS[states[name]]
            gate = tree.gates.get(name)
            shared = (
                "↑" if outline.first_row[name] != index else "⇉" if name in outline.shared else ""
            )
            kind = phrases.gate_kind(gate) if gate and not diagnosis.way else ""
            tail = f"{shared} {kind}".strip()
            guides = outline.guides(index, width // 5)
            label = phrases.named(tree, name) if width >= _ROOM_FOR_IDS else tree.label_of(name)
            first, *rest = columns(
                width - len(guides),
                Cell(mark, 1, tone),
                Cell(outline.words(index, label), 0, tone),
                *([Cell(tail, -cell_len(tail), "quiet")] if tail else []),
            ).split("\n")
            passing = toned(guides.replace("├", "│").replace("└", " "), "quiet")
            lines = [toned(guides, "quiet") + first, *(passing + line for line in rest)]
            return Content("\n").join(lines)

        marks = tr("✓ ruled out ✗ found ! implied – cleared ○ open")
        self.titled(
            diagram_title(tree),
            tr("● the way taken ▶ here ○ ahead ≠ did not help") if diagnosis.way else marks,
        )
        self.show(len(outline.rows), draw, cursor=outline.first_row.get(in_hand or ""))

    def name_at(self, index: int) -> str:
        return self.outline.rows[index].name if self.outline else ""


class Notes(VerticalScroll, can_focus=False):
    """On a screen with room for it, every note stays in sight."""

    def compose(self) -> ComposeResult:
        yield Prose(id="note-lines")

    def present(self, notes: Sequence[Paragraph]) -> None:
        self.border_title = toned(phrases.headed(tr("Notes"), str(len(notes))))
        self.set_class(bool(notes), "filled")
        self.query_one(Prose).show(notes)


def diagnosis_panels(log: Rows) -> ComposeResult:
    """The card over the ranking, the cut sets and a log; the notes and the tree beside them."""
    search = Horizontal(Ranking(id="ranking"), CutSets(id="cut-sets"), id="search")
    work = Vertical(Card(id="card"), search, log, id="work")
    yield Horizontal(work, Vertical(Notes(), TreePanel(id="tree"), id="side"), id="main")
