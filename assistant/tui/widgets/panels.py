"""The panels that show a diagnosis, for a live session and for its replay."""

from collections.abc import Sequence

from textual.app import ComposeResult
from textual.containers import Horizontal, Vertical, VerticalScroll
from textual.content import Content
from textual.widgets import Static

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.states import node_states
from assistant.model.text import one_line
from assistant.model.tree import Tree
from assistant.session.session import Session
from assistant.tui.widgets.rows import Rows
from assistant.tui.widgets.text import Cell, columns, paragraphs, toned
from assistant.views import options, phrases
from assistant.views.briefing import Briefing, causes_title, cut_sets_title
from assistant.views.outline import Outline
from assistant.views.paragraph import Paragraph
from assistant.views.steps import StepView, session_notes, step_view

NODE_LOOKS = {
    "ok": ("✓", "good"),
    "faulty": ("✗", "bad"),
    "skip": ("»", "warning"),
    "repair": ("+", "good"),
    "implied": ("!", "bad"),
    "cleared": ("–", "quiet"),
    "open": ("○", "plain"),
}


def _check_cells(tree: Tree, name: str, id_width: int, width: int) -> list[Cell]:
    """A check's id and label. Labels come first, so a long id gives way."""
    label = tree.label_of(name)
    with_id = label != one_line(name) and id_width <= width // 6
    return [Cell(one_line(name), id_width, "quiet"), Cell(label)] if with_id else [Cell(label)]


class Card(VerticalScroll):
    """The one thing to do now."""

    def compose(self) -> ComposeResult:
        with Horizontal(id="card-head"):
            yield Static(id="headline")
            yield Static(id="facts")
        yield Static(id="card-lines")

    def show(self, briefing: Briefing, extra: Sequence[Paragraph] = ()) -> None:
        self.border_title = toned(briefing.title)
        self.set_classes(briefing.tone)
        self.query_one("#headline", Static).update(toned(briefing.headline, "strong"))
        self.query_one("#facts", Static).update(toned(briefing.facts))
        self.query_one("#card-lines", Static).update(paragraphs([*briefing.lines, *extra]))
        self.call_after_refresh(self._allow_scrolling)

    def _allow_scrolling(self) -> None:
        self.can_focus = self.max_scroll_y > 0


class Ranking(Rows):
    steps: Sequence[NextStep] = ()

    def present(self, diagnosis: Diagnosis, steps: Sequence[NextStep]) -> None:
        self.steps = steps
        only_checks = all(step.kind == "check" for step in steps)
        if diagnosis.plans_job or diagnosis.evidence.wanted or not only_checks:
            self._present_options(diagnosis)
        else:
            self._present_checks(diagnosis, [step.target for step in steps])

    def _present_options(self, diagnosis: Diagnosis) -> None:
        steps, tree = self.steps, diagnosis.tree
        times = [options.time_now(diagnosis, step) for step in steps]

        def draw(index: int, width: int) -> Content:
            step = steps[index]
            label = options.FUNCTIONAL_TEST if step.kind == "verify" else tree.label_of(step.target)
            figures = [Cell(times[index], -max(1, *map(len, times)), "quiet")]
            if width >= 52:
                figures.append(Cell(options.chance_now(diagnosis, step), -6, "quiet"))
            verb = Cell(options.verb(diagnosis, step), 7, "accent")
            return columns(width, verb, Cell(label), *figures)

        self.titled("Ranking", "by time to a verified repair" if diagnosis.plans_job else "")
        self.show(len(steps), draw, "Nothing is left to do.", cursor=0)

    def _present_checks(self, diagnosis: Diagnosis, checks: Sequence[str]) -> None:
        tree = diagnosis.tree
        id_width = max((toned(one_line(check)).cell_length for check in checks[:60]), default=1)
        highest = max((diagnosis.importance(check) for check in checks), default=0) or 1

        def draw(index: int, width: int) -> Content:
            candidate = diagnosis.candidate(check := checks[index])
            cells = _check_cells(tree, check, id_width, width)
            time = Cell(phrases.check_time(tree, check, candidate.check_hours), -11, "quiet")
            chance = Cell(phrases.chance(tree, [check], candidate.probability), -6, "quiet")
            if diagnosis.strategy != "importance" or check in tree.gates or tree.lists_causes:
                # Importance is not all that put these in order, so its bars would only mislead.
                return columns(width, *cells, *(cell for cell in (time, chance) if cell.text))
            if width >= 52:
                cells.append(time)
            if width >= 64 and chance.text:
                cells.append(chance)
            size = min(max(width // 9, 4), 12)
            bar = Cell(phrases.bar(candidate.importance / highest, size), size, "accent")
            return columns(width, *cells, bar, Cell(phrases.number(candidate.importance), -8))

        order = "" if diagnosis.strategy == "importance" else f"by {diagnosis.strategy}"
        if tree.lists_causes:
            order = order or ("in the chart's order" if tree.in_chart_order else "")
            self.titled(causes_title(diagnosis), phrases.dotted(f"{len(checks):,} left", order))
        else:
            self.titled("Ranking", order or "troubleshooting importance")
        self.show(len(checks), draw, "Nothing is left to check.", cursor=0)


class CutSets(Rows):
    def present(self, diagnosis: Diagnosis) -> None:
        tree, sets, count = diagnosis.tree, diagnosis.cut_sets, diagnosis.cut_set_count
        self.display = not (tree.lists_causes or (diagnosis.plans_job and tree.any_event_suffices))
        short = all(len(event) <= 4 for cut_set in sets for event in cut_set.events)

        def draw(index: int, width: int) -> Content:
            events = sets[index].events
            text = " + ".join(map(tree.label_of, events))
            ids = phrases.ids(events)
            labelled = f"{ids}  {text}" if short and text != ids else text
            chance = phrases.chance(tree, events, sets[index].probability)
            return columns(width, Cell(labelled), Cell(chance, -6, "quiet"))

        extent = phrases.counted(count, "set") if count else ""
        self.titled(
            cut_sets_title(diagnosis),
            f"likeliest {len(sets)} of {extent}" if count > len(sets) else extent,
        )
        cause = phrases.ids(sorted(diagnosis.cause or ()))
        self.show(
            len(sets), draw, f"The cause is {cause}." if cause else "No cut set is open.", cursor=0
        )


class Done(Rows):
    def present(self, session: Session) -> None:
        steps, notes = session.steps, session_notes(session)

        def draw(index: int, width: int) -> Content:
            return _step_row(step_view(session, steps[index]), len(str(len(steps))), width)

        self.titled("Done", one_line(f"Note: {notes[-1].text}") if notes else "")
        empty = "Nothing yet."
        if session.next_check and session.can_be_followed:
            empty += " Make the check above, then press o for OK or f for Faulty."
        self.show(len(steps), draw, empty, cursor=len(steps))


def _step_row(step: StepView, digits: int, width: int) -> Content:
    cells = [
        Cell(str(step.number), -digits, "quiet"),
        Cell(step.result, 15, step.tone),
        Cell(step.subject, 0, "plain" if step.is_evidence else "quiet"),
    ]
    if step.remarks:
        cells.append(
            Cell(step.remarks, -min(toned(step.remarks).cell_length, width // 3), "accent")
        )
    if width >= 90:
        cells.append(Cell(step.technician, 10, "quiet"))
    row = columns(width, *cells, Cell(step.time, -11, "quiet"))
    return row.stylize("strike") if step.withdrawn else row


class TreePanel(Rows):
    outline: Outline | None = None

    def present(self, diagnosis: Diagnosis, in_hand: str | None) -> None:
        tree, states = diagnosis.tree, node_states(diagnosis)
        outline = self.outline = self.outline or Outline(tree)

        def draw(index: int, width: int) -> Content:
            name = outline.rows[index].name
            mark, tone = NODE_LOOKS[states[name]]
            gate = tree.gates.get(name)
            kind = f"{phrases.gate_kind(gate)}" if gate else ""
            shared = (
                "↑" if outline.first_row[name] != index else "⇉" if name in outline.shared else ""
            )
            guides = outline.guides(index, width // 5)
            return columns(
                width,
                *([Cell(guides[:-1], len(guides) - 1, "quiet")] if guides else []),
                Cell(mark, 1, tone),
                Cell(phrases.named(tree, name), 0, tone),
                Cell(tail := f"{shared} {kind}".strip(), -max(len(tail), 1), "quiet"),
            )

        self.titled("Fault tree", "✓ OK ✗ faulty ! implied – cleared ○ open")
        self.show(len(outline.rows), draw, cursor=outline.first_row.get(in_hand or ""))

    def name_at(self, index: int) -> str:
        return self.outline.rows[index].name if self.outline else ""


def diagnosis_panels(log: Rows) -> ComposeResult:
    """The card on top; under it the ranking, the cut sets and a log, with the tree beside them."""
    yield Card(id="card")
    search = Horizontal(Ranking(id="ranking"), CutSets(id="cut-sets"), id="search")
    yield Horizontal(Vertical(search, log, id="work"), TreePanel(id="tree"), id="main")
