"""Taking a file in whole, and taking that back."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cache
from pathlib import Path
from typing import NamedTuple
from uuid import uuid4

from assistant.assets.finding import Assets, assets_in, read_assets
from assistant.formats.source import ReadOptions
from assistant.formats.table.days import DateOrder
from assistant.formats.table.plant.assets import ListedAsset, assets_in_table
from assistant.formats.table.plant.tables import tables_in
from assistant.formats.table.plant.work_orders import Settings, WorkOrder, work_orders_in
from assistant.imports.assets import AssetImport
from assistant.imports.jobs import JobImport
from assistant.imports.report import Report
from assistant.library.asset_trees import in_library, tree_named
from assistant.library.library import Library, tree_files
from assistant.logbook import decisions, imported, this_laptop
from assistant.logbook.bulk import bulk, each_session
from assistant.logbook.decisions import Decision, Imported, TakenBack
from assistant.logbook.record import moment_from
from assistant.logbook.store import Logbook, add_decisions
from assistant.model.tree import Tree
from assistant.session.entries import Stamp
from assistant.session.imported import taken_back
from assistant.support import clock
from assistant.support.errors import NotFoundError, Problem, RefusedError
from assistant.support.language import in_english, tr
from assistant.support.text import name_key, quoted


@dataclass(frozen=True)
class Request:
    """`tree` serves whatever has none of its own. A `preview` saves nothing."""

    path: Path
    tree: Tree | None = None
    options: ReadOptions = field(default_factory=ReadOptions)
    date_order: DateOrder | None = None
    planned: Sequence[str] = ()
    preview: bool = False


def import_file(logbook: Logbook, library: Library, request: Request, author: str) -> Report:
    """Raises UnclearDatesError if a person has to give the `date_order`."""
    report, listed, orders = _read(request)
    trees, import_id = _Trees(logbook, library, request, report), uuid4().hex[:8]
    assets = assets_in(logbook)
    of_assets = Report(report.file, "assets", warnings=report.warnings) if orders else report
    decided: list[Decision] = [
        *AssetImport(listed, assets, trees.name_for, of_assets).decisions(import_id)
    ]
    with bulk(logbook) as changes:
        if orders:
            report.new_assets += of_assets.new_assets
            assets = _with(logbook, decided) if decided else assets
            jobs = JobImport(logbook, assets, request.tree, trees.named, report)
            decided += jobs.new_facts(orders, import_id)
            stamp = Stamp(author, clock.now())
            jobs.take(orders, None if request.preview else changes, stamp, import_id)
            orders.clear()
        if not request.preview and (decided or report.added or report.updated):
            record = Imported(
                import_id=import_id,
                file=request.path.name,
                holds=report.kind,
                added=report.added,
                updated=report.updated,
            )
            changes.save([*decided, record], author)
            report.import_id = import_id
    return report


@in_english()
def _read(request: Request) -> tuple[Report, list[ListedAsset], list[WorkOrder]]:
    source, tables = tables_in(request.path, request.options)
    settings = Settings(clock.now(), request.date_order, request.planned)
    listed = [a for table in tables if table.kind == "assets" for a in assets_in_table(table)]
    orders = [o for each in tables if each.kind == "jobs" for o in work_orders_in(each, settings)]
    if request.tree and not orders:
        listed = [each._replace(tree=each.tree or request.tree.name) for each in listed]
    report = Report(
        str(request.path), tables[-1].kind, notes=source.notes, warnings=source.warnings
    )
    return report, listed, orders


def _with(logbook: Logbook, decided: Sequence[Decision]) -> Assets:
    """The assets as they would be, for a workbook that lists them beside its work orders."""
    with logbook.writing() as db:
        add_decisions(db, decided, "")
        assets = Assets(read_assets(db))
        db.conn.rollback()
    return assets


class _Trees:
    def __init__(
        self, logbook: Logbook, library: Library, request: Request, report: Report
    ) -> None:
        self._logbook, self._library, self._request = logbook, library, request
        self._warnings = report.warnings
        self.named, self.name_for = cache(self._named), cache(self._name_for)

    def _named(self, name: str) -> Tree | None:
        if (given := self._request.tree) and name_key(name) == name_key(given.name):
            return given
        if (tree := tree_named(self._logbook, self._library, name)) is None:
            said = (
                f"there is no tree {quoted(name)} here, so its assets' jobs go without one. Once "
                "it is published, import their work orders again to match them"
            )
            self._warnings.append(Problem("", said))
        return tree

    def _name_for(self, written: str) -> str:
        """A tree that the library lacks may lie beside the list."""
        if known := in_library(self._library, written):
            return known
        keys = name_key(written), name_key(Path(written).name)
        for file in tree_files(self._request.path.parent):
            if name_key(file.stem) in keys or name_key(file.name) in keys:
                if not self._request.preview:
                    this_laptop.note_tree_file(self._logbook, file.stem, file)
                said = (
                    f"the tree {quoted(written)} is taken to be {file.name}, beside the list. "
                    "Publish it, so that other laptops have it too"
                )
                self._warnings.append(Problem("", said))
                return file.stem
        self.named(written)
        return written


class PastImport(NamedTuple):
    record: Imported
    at: datetime
    author: str
    is_taken_back: bool


def past_imports(logbook: Logbook) -> list[PastImport]:
    """The latest first."""
    with logbook.querying() as db:
        gone = {each.import_id for each in decisions.of_kind(db, TakenBack)}
        found = list(decisions.with_rows(db, Imported))
    return [
        PastImport(
            each, moment_from(row.at, row.utc_offset_minutes), row.author, each.import_id in gone
        )
        for row, each in reversed(found)
    ]


def take_back(logbook: Logbook, name: str, author: str) -> PastImport:
    """By its id, or `last`. Its jobs are withdrawn, and what it changed is as it was before."""
    every = past_imports(logbook)
    standing = [each for each in every if not each.is_taken_back]
    named = [each for each in every if each.record.import_id == name.strip().lower()]
    if not (found := standing[:1] if name == "last" else named):
        raise NotFoundError("import", name, (), tr("`nextcheck imports` lists them."))
    if (chosen := found[0]).is_taken_back:
        raise RefusedError(tr("That import has been taken back already."))
    import_id, stamp = chosen.record.import_id, Stamp(author, clock.now())
    with logbook.querying() as db:
        names = imported.touched_by(db, import_id)
    with bulk(logbook) as changes:
        for session in each_session(logbook, names, tr("Taking the import back")):
            changes.add(session, taken_back(session, stamp, import_id))
        changes.save([TakenBack(import_id=import_id)], author)
    return chosen._replace(is_taken_back=True)
