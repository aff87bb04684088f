"""What the field says about a tree."""

import os
from dataclasses import replace
from pathlib import Path
from typing import ClassVar

from textual.binding import BindingType

from assistant.actions.forms import Field, Form
from assistant.formats.files import write_tree
from assistant.formats.source import ReadOptions
from assistant.insights.learning import Learned, learn, note_as_written
from assistant.logbook.exchange.address import target_of
from assistant.model.tree import Tree
from assistant.reports.learning_report import learning_report
from assistant.search.work_orders import work_orders
from assistant.support.language import marked, tr
from assistant.support.system import typed_path
from assistant.support.writing import require_another_file
from assistant.tui.base_screen import COMMON_KEYS, bound, flow
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.dialog import Notice
from assistant.tui.dialogs.form import FormDialog
from assistant.tui.dialogs.saving import ask_and_write
from assistant.tui.flow import ask
from assistant.tui.review.document import SECTION_KEYS, DocumentScreen
from assistant.tui.shell import Shell
from assistant.tui.team import publish_offer
from assistant.views.notices import warning_lines
from assistant.views.paragraph import Paragraph
from assistant.workflow.controller import login_name


async def open_learning(shell: Shell, source: Path, tree: Tree) -> None:
    learned = await run_job(tr("Learning from the logbook"), lambda: learn(shell.logbook, tree))
    shell.push_screen(LearnScreen(learned, source))


class LearnScreen(DocumentScreen):
    BINDINGS: ClassVar[list[BindingType]] = [
        *SECTION_KEYS,
        bound(
            "o", "orders", marked("Learn from a table of work orders too"), marked("Work orders")
        ),
        bound("w", "write", marked("Write the updated tree to a new file"), marked("Write tree")),
        bound(
            "P",
            "publish",
            marked("See the changes, and publish the updated tree"),
            marked("Publish"),
        ),
        *COMMON_KEYS,
    ]

    def __init__(self, learned: Learned, source: Path) -> None:
        super().__init__(learning_report(learned))
        self._learned, self._source = learned, source

    def check_action(self, action: str, parameters: tuple[object, ...]) -> bool:
        if action == "publish":
            return not (self._learned.simulated or self.shell.simulated)
        return True

    @flow
    async def action_publish(self) -> None:
        from assistant.library.publishing import offer_of, publish

        shell, book, learned = self.shell, self.shell.logbook, self._learned
        note_as_written(book, learned)
        source = await run_job(
            tr("Reading the tree"),
            lambda: offer_of(book, shell.library, learned.tree, self._source),
        )
        offer = replace(source, tree=learned.updated, origin=learned.tree, whole=False, stamp="")
        author = shell.technician or login_name()
        await publish_offer(
            shell,
            offer,
            lambda choices, mark: publish(
                book, target_of(book), offer, author, choices, agreed=mark
            ),
        )
        await shell.pop_screen()

    @flow
    async def action_orders(self) -> None:
        from assistant.formats.table.cause_counts import Export
        from assistant.library.asset_trees import other_equipment

        fields = [
            Field("file", tr("File"), hint=tr("a spreadsheet, with a row for each job")),
            Field(
                "cause", tr("Cause"), hint=tr("that column's heading, if the wrong one is taken")
            ),
        ]
        advice = tr("Their causes are matched to events by id, code or label.")
        values = await ask(
            FormDialog(Form(tr("Learn from work orders"), fields, [Paragraph("", advice)]), dict)
        )
        app, tree, heading = self.shell, self._learned.tree, values["cause"].strip()
        path = Path(os.path.expanduser(typed_path(values["file"])))

        def work() -> Learned:
            export = Export(path, ReadOptions(columns=(("cause", heading),) if heading else ()))
            export.require_headings()
            orders = work_orders(tree, export, None, other_equipment(app.logbook, tree))
            return learn(app.logbook, tree, work_orders=orders)

        learned = await run_job(tr("Learning from the work orders"), work)
        app.switch_screen(LearnScreen(learned, self._source))
        if (orders := learned.work_orders) and orders.warnings:
            app.push_screen(
                Notice(tr("How {name} was read", name=path.name), warning_lines(orders.warnings))
            )

    @flow
    async def action_write(self) -> None:
        def write(path: Path) -> list[str]:
            require_another_file(path, self._source)
            if orders := self._learned.work_orders:
                require_another_file(path, Path(orders.file))
            dropped = write_tree(self._learned.updated, path)
            note_as_written(self.shell.logbook, self._learned)
            return dropped

        name = f"{self._learned.tree.name}-learned.toml"
        await ask_and_write(
            self.app,
            tr("Write the updated tree"),
            name,
            tr("The tree in use is not changed."),
            write,
        )
