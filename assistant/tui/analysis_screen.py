"""A tree's analysis, with its measures sortable."""

from pathlib import Path
from typing import ClassVar

from textual.binding import Binding, BindingType

from assistant.analysis.analysis import Analysis, analyse
from assistant.diagnosis.comparison import compare, default_runs
from assistant.model.tree import Tree
from assistant.reports.analysis_report import MEASURE_WORDS, analysis_report, available_measures
from assistant.reports.comparison_report import comparison_report
from assistant.reports.drawing import with_diagram, write_drawing
from assistant.tui.base_screen import COMMON_KEYS, BaseScreen
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.saving import ask_and_write
from assistant.tui.document_screen import SECTION_KEYS, DocumentScreen
from assistant.views.paragraph import Paragraph
from assistant.vocabulary import STRATEGIES


async def open_analysis(page: BaseScreen, tree: Tree) -> None:
    def show(analysis: Analysis) -> None:
        page.app.push_screen(AnalysisScreen(analysis))

    await run_job(page.app, "Analysing", lambda: analyse(tree), show)


class AnalysisScreen(DocumentScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        *SECTION_KEYS,
        Binding("s", "sort", "Sort", tooltip="Sort the events by the next measure"),
        Binding(
            "r",
            "approximate",
            "Rare-event",
            tooltip="Switch the rare-event approximation on or off",
        ),
        Binding("c", "compare", "Compare", tooltip="Compare the strategies on this tree"),
        Binding("w", "write", "Write", tooltip="Write the analysis as a page, or the diagram"),
        *COMMON_KEYS,
    ]
    GLOSSARY: ClassVar[list[Paragraph]] = [
        Paragraph(name, f"{meaning}.") for name, meaning in MEASURE_WORDS.values()
    ]

    def __init__(self, analysis: Analysis) -> None:
        super().__init__(analysis_report(analysis, explain_all=False))
        self._analysis, self._sort = analysis, available_measures(analysis)[0]

    def _show(self, analysis: Analysis) -> None:
        self._analysis = analysis
        self.document = analysis_report(analysis, self._sort, explain_all=False)
        self.present()

    def action_sort(self) -> None:
        if self.place:
            self.action_turn(-self.place)
            return
        names = available_measures(self._analysis)
        self._sort = names[(names.index(self._sort) + 1) % len(names)]
        self._show(self._analysis)

    async def action_approximate(self) -> None:
        tree, method = self._analysis.tree, None if self._analysis.approximation else "rare-event"
        await run_job(
            self.app, "Analysing", lambda: analyse(tree, approximation=method), self._show
        )

    async def action_compare(self) -> None:
        tree = self._analysis.tree
        await run_job(
            self.app,
            "Comparing the strategies",
            lambda: comparison_report(tree, compare(tree, STRATEGIES, default_runs(tree))),
            lambda document: self.app.push_screen(DocumentScreen(document)),
        )

    def action_write(self) -> None:
        from assistant.reports.rendering import write_page

        tree = self._analysis.tree

        def write(path: Path) -> None:
            if path.suffix.lower() in (".svg", ".dot", ".mmd"):
                write_drawing(tree, path)
            else:
                write_page(with_diagram(analysis_report(self._analysis, self._sort), tree), path)

        advice = (
            "End the name in .html or .md for the analysis, or in .svg, .dot or .mmd for the "
            "diagram."
        )
        ask_and_write(self, "Write the analysis", f"{tree.name}-analysis.html", advice, write)
