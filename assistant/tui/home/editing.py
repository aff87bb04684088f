"""The everyday edits of a tree, by the editor's own forms. They go into the same draft."""

from contextlib import suppress
from functools import partial
from pathlib import Path

from assistant.actions.editing import changes
from assistant.actions.editing.changes import Change, Done, Place
from assistant.actions.editing.reviewing import accept
from assistant.actions.forms import Answer, Typed
from assistant.insights.field_record import field_record
from assistant.library.drafts import Draft, Drafts
from assistant.library.suggestions import Suggestion
from assistant.model import edits
from assistant.model.tree import Tree
from assistant.support.errors import CancelledError
from assistant.support.language import tr, tr_n
from assistant.support.text import one_line, translations
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.dialog import Menu
from assistant.tui.dialogs.form import FormDialog
from assistant.tui.dialogs.picker import Picker
from assistant.tui.flow import ask
from assistant.tui.shell import Shell
from assistant.tui.team import publish_offer
from assistant.tui.widgets.text import Cell
from assistant.views import drafts as views
from assistant.views.paragraph import Paragraph, with_text
from assistant.views.phrases import headed
from assistant.views.suggestions import jobs, kind_words
from assistant.workflow.controller import login_name

_MOST_FLAWS = 3


class TreeEditing:
    def __init__(self, shell: Shell, drafts: Drafts, draft: Draft) -> None:
        self._shell, self._drafts, self._draft = shell, drafts, draft
        self._author = shell.technician or login_name()
        self._waiting: list[Suggestion] = []

    async def run(self) -> None:
        """Esc in a form leads back to the menu, and Esc there ends it."""
        ways = {
            "add": self._add_cause,
            "symptom": self._add_symptom,
            "change": self._describe,
            "review": self._review,
            "undo": self._undo,
        }
        while True:
            choice = await ask(await run_job(tr("Reading the tree"), self._menu))
            with suppress(CancelledError):
                if choice == "publish":
                    await self._publish()
                    return
                await ways[choice]()

    def _menu(self) -> Menu:
        draft, steps = self._draft, self._draft.steps
        self._waiting = self._drafts.waiting_for(draft)
        answers = [Answer("a", "add", tr("Add a cause"))]
        if draft.document.get("chart"):
            answers.append(Answer("y", "symptom", tr("Add a symptom")))
        answers.append(Answer("c", "change", tr("Reword one, or set its figures")))
        if count := len(self._waiting):
            words = tr_n("Review {n} suggestion", "Review {n} suggestions", count)
            answers.append(Answer("s", "review", words))
        if steps and steps.to_undo:
            answers.append(Answer("u", "undo", headed(tr("Undo"), steps.to_undo)))
        if steps and draft.tree:
            answers.append(Answer("P", "publish", tr("See the changes, and publish")))
        flaws = [
            Paragraph("", words, "bad") for flaw, words in views.flaw_lines(draft) if flaw.blocks
        ]
        advice = tr(
            "Changes are kept as a draft until you publish. `nextcheck edit` can change everything."
        )
        return Menu(
            tr("Edit {name}", name=draft.name),
            [*flaws[:_MOST_FLAWS], Paragraph("", advice, "quiet")],
            answers,
        )

    async def _make(self, change: Change) -> None:
        """A box holds one line, so a longer text is changed only if its box is."""
        fields = [
            each._replace(value=one_line(each.value))
            for each in change.form.fields
            if not each.group
        ]

        def made(typed: Typed) -> Done:
            return change.made({f.name: typed[f.name] for f in fields if typed[f.name] != f.value})

        done = await ask(FormDialog(change.form._replace(fields=fields), made))
        self._draft = self._drafts.save(self._draft, done.draft, done.said)

    async def _pick(self, title: str, *sections: str) -> Place:
        document = self._draft.document
        is_chart_top = document.get("chart") and document["top"]
        tables = {
            n: (s, t) for s, n, t in edits.tables(document) if s in sections and n != is_chart_top
        }

        def cells(name: str) -> list[Cell]:
            section, table = tables[name]
            return [
                Cell(edits.words_for(name, table)),
                Cell(views.facts(document, section, table), -22, "quiet"),
            ]

        words = {
            name: " ".join(translations(table.get("label"))) for name, (_, table) in tables.items()
        }
        name = await ask(Picker(title, words, cells))
        return Place(tables[name][0], name)

    async def _add_cause(self) -> None:
        under = self._draft.document["top"]
        if len(self._draft.document.get("gates", ())) > 1:
            under = (await self._pick(tr("A cause of what?"), "gates")).node
        await self._make(changes.add(self._draft, Place("events", "", under)))

    async def _add_symptom(self) -> None:
        await self._make(changes.add(self._draft, Place("gates", "", self._draft.document["top"])))

    async def _describe(self) -> None:
        place = await self._pick(tr("Change which?"), "events", "gates", "tests", "units")
        change = changes.describe(self._draft, place)
        record = await run_job(
            tr("Reading the logbook"), lambda: field_record(self._drafts.logbook, self._draft)
        )
        said = views.field_words(record, place.node, changes.table_in(self._draft, place))
        lines = [*with_text(Paragraph(tr("In the field"), said)), *change.form.lines]
        await self._make(change._replace(form=change.form._replace(lines=lines)))

    async def _review(self) -> None:
        by_id = {each.id: each for each in self._waiting}

        def cells(key: str) -> list[Cell]:
            each = by_id[key]
            return [
                Cell(each.label),
                Cell(kind_words(each), 11, "quiet"),
                Cell(jobs(each), -24, "quiet"),
            ]

        labels = {each.id: each.label for each in self._waiting}
        suggestion = by_id[await ask(Picker(tr("Suggestions"), labels, cells))]
        change = accept(self._draft, suggestion)
        answers = [Answer("a", "accept", tr("Accept")), Answer("r", "reject", tr("Reject"))]
        if await ask(Menu(change.form.title, change.form.lines, answers)) == "accept":
            briefer = change.form._replace(lines=change.form.lines[:2])
            await self._make(change._replace(form=briefer))
        else:
            rejection = suggestion.answered(accepted=False)
            self._drafts.logbook.decide([rejection], self._author)

    async def _undo(self) -> None:
        self._drafts.undo(self._draft.name)
        self._draft = self._drafts.open(self._draft.name)

    async def _publish(self) -> None:
        publish = partial(self._drafts.publish, self._draft, self._author)
        await publish_offer(self._shell, self._draft.offer(), publish)


async def edit_tree(shell: Shell, tree: Tree, path: Path) -> None:
    drafts = Drafts(shell.logbook, shell.library)
    draft = await run_job(tr("Reading the tree"), lambda: drafts.for_tree(tree, path))
    await TreeEditing(shell, drafts, draft).run()
