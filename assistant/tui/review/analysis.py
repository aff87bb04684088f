"""A tree's analysis, with its measures sortable."""

from pathlib import Path
from typing import ClassVar

from textual.binding import BindingType

from assistant.analysis.analysis import Analysis, analyse
from assistant.diagnosis.simulation.comparison import compare, default_runs, default_strategies
from assistant.model.tree import Tree
from assistant.reports.analysis_report import MEASURE_WORDS, analysis_report, available_measures
from assistant.reports.comparison_report import comparison_report
from assistant.reports.drawing import with_diagram, write_drawing
from assistant.support.language import marked, tr
from assistant.tui.base_screen import COMMON_KEYS, bound, flow
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.saving import ask_and_write
from assistant.tui.review.document import SECTION_KEYS, DocumentScreen
from assistant.tui.shell import Shell
from assistant.views.paragraph import Paragraph


async def open_analysis(shell: Shell, tree: Tree) -> None:
    shell.push_screen(AnalysisScreen(await run_job(tr("Analysing"), lambda: analyse(tree))))


class AnalysisScreen(DocumentScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        *SECTION_KEYS,
        bound("s", "sort", marked("Sort the events by the next measure"), marked("Sort")),
        bound(
            "r",
            "approximate",
            marked("Switch the rare-event approximation on or off"),
            marked("Rare-event"),
        ),
        bound("c", "compare", marked("Compare the strategies on this tree"), marked("Compare")),
        bound(
            "w", "write", marked("Write the analysis as a page, or the diagram"), marked("Write")
        ),
        *COMMON_KEYS,
    ]
    GLOSSARY: ClassVar[list[Paragraph]] = [
        Paragraph(name, meaning) for name, meaning in MEASURE_WORDS.values()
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

    @flow
    async def action_approximate(self) -> None:
        tree, method = self._analysis.tree, None if self._analysis.approximation else "rare-event"
        self._show(await run_job(tr("Analysing"), lambda: analyse(tree, approximation=method)))

    @flow
    async def action_compare(self) -> None:
        tree = self._analysis.tree
        names = default_strategies(tree)
        comparison = await run_job(
            tr("Comparing the strategies"),
            lambda: compare(tree, names, default_runs(tree, names)),
        )
        self.app.push_screen(DocumentScreen(comparison_report(tree, comparison)))

    @flow
    async def action_write(self) -> None:
        from assistant.reports.rendering import write_page

        tree = self._analysis.tree

        def write(path: Path) -> None:
            if path.suffix.lower() in (".svg", ".dot", ".mmd"):
                write_drawing(tree, path)
            else:
                write_page(with_diagram(analysis_report(self._analysis, self._sort), tree), path)

        advice = tr(
            "End the name in .html or .md for the analysis, or in .svg, .dot or .mmd for the "
            "diagram."
        )
        await ask_and_write(
            self.app, tr("Write the analysis"), f"{tree.name}-analysis.html", advice, write
        )
