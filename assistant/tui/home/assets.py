"""Choosing an asset, adding one, and changing one."""

from assistant.actions.assets import asset_form, facts_from, join_form, near_form
from assistant.actions.forms import Form, Typed
from assistant.assets.changes import change
from assistant.assets.finding import Asset, Assets, Naming, assets_in, meant_by
from assistant.logbook.decisions import AssetFacts
from assistant.support.language import marked, tr
from assistant.support.text import one_line
from assistant.tui.asking import answer_to
from assistant.tui.dialogs.busy import run_job
from assistant.tui.dialogs.form import FormDialog
from assistant.tui.dialogs.picker import Finder
from assistant.tui.flow import ask
from assistant.tui.shell import Shell
from assistant.tui.widgets.text import Cell
from assistant.views.assets import about, to_add
from assistant.workflow.controller import login_name


def asset_cells(asset: Asset | Naming) -> list[Cell]:
    """A name that is no asset's yet stands for adding it."""
    if isinstance(asset, Naming):
        return [Cell(to_add(asset.name), 0, "accent")]
    return [Cell(one_line(asset.name), 20, "accent"), Cell(about(asset) or tr("Asset"), 0, "quiet")]


class _AssetFinder(Finder[Asset | Naming, Naming]):
    PLACEHOLDER = marked("Part of an asset's name")

    def __init__(self, assets: Assets) -> None:
        super().__init__(tr("Which asset?"))
        self._assets = assets

    def matching(self, typed: str) -> list[Asset | Naming]:
        named, others = self._assets.matching(typed)
        is_new = typed.strip() and not self._assets.named(typed)
        return [*named, *others, *([Naming(typed, None)] if is_new else ())]

    def cells(self, item: Asset | Naming) -> list[Cell]:
        return asset_cells(item)

    def choose(self, item: Asset | Naming) -> None:
        self.answer(item if isinstance(item, Naming) else Naming(item.name, item))


async def read_assets(shell: Shell) -> Assets:
    return await run_job(tr("Reading the logbook"), lambda: assets_in(shell.logbook).ready())


async def choose_asset(shell: Shell) -> Naming:
    return await added_if_new(shell, await ask(_AssetFinder(await read_assets(shell))))


async def added_if_new(shell: Shell, naming: Naming) -> Naming:
    naming = naming if naming.asset else await settled(shell, naming.typed)
    if naming.asset:
        return naming
    asset = await edit_asset(shell, naming)
    return Naming(asset.name, asset)


async def settled(shell: Shell, typed: str) -> Naming:
    """A name that is nearly a known one is asked about."""
    naming = meant_by(shell.logbook, typed)
    if not naming.is_in_doubt:
        return naming
    return meant_by(shell.logbook, await answer_to(near_form(naming))).as_typed()


async def edit_asset(shell: Shell, naming: Naming) -> Asset:
    book, asset = shell.logbook, naming.asset

    def read(typed: Typed) -> tuple[AssetFacts, Form | None]:
        facts = facts_from(asset, typed)
        return facts, join_form(book, asset, facts)

    facts, joining = await ask(FormDialog(asset_form(book, shell.library, naming), read))
    if joining:
        await answer_to(joining)
    author = shell.technician or login_name()
    changed = await run_job(tr("Saving"), lambda: change(book, facts, author))
    shell.sync()
    return changed
