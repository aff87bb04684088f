"""The tree that serves an asset. The register has only its name."""

import os
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path

from assistant.assets.finding import Asset, Assets, assets_in
from assistant.library.identity import names_of
from assistant.library.library import Library
from assistant.library.suggestions import in_use
from assistant.logbook import this_laptop
from assistant.logbook.lineage import Lineages
from assistant.logbook.record import read_tree
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.model.validation import no_tree
from assistant.support.errors import TreeError
from assistant.support.text import name_key


def tree_named(logbook: Logbook, library: Library, name: str) -> Tree | None:
    """The library's; else the file that was given under this name; else the logbook's last copy."""
    if found := in_library(library, name):
        return library.named(found)
    if (file := this_laptop.tree_file(logbook, name)) and os.path.isfile(file):
        with suppress(TreeError):  # It may have needed options.
            return library.load(file)
    with logbook.querying() as db:
        for lineage in Lineages(db).named(name):
            if not (copy := in_use(db, lineage)).is_empty:
                stored = read_tree(db, logbook.path, copy.tree_hash, copy.name)
                return None if stored.stands_in else stored.tree
    return None


def in_library(library: Library, name: str) -> str:
    """Its name there, in whatever case or with whatever ending it was written; or nothing."""
    names = library.paths()
    loose = {name_key(each): each for each in reversed(names)}
    spellings = (name, Path(name).stem, name.replace(" ", "-"))
    found = (loose.get(name_key(each), "") for each in spellings)
    return name if name in names else next(filter(None, found), "")


def tree_for(logbook: Logbook, library: Library, asset: Asset | None) -> Tree:
    """With none, or one that this laptop lacks, the job can still be logged."""
    return (asset and asset.tree and tree_named(logbook, library, asset.tree)) or no_tree()


def name_for_register(logbook: Logbook, library: Library, tree: Tree, file: Path) -> str:
    """A file from outside the library is found again on this laptop, by that name."""
    if not in_library(library, tree.name):
        this_laptop.note_tree_file(logbook, tree.name, file)
    return tree.name


def is_for_another(assets: Assets, asset: Asset, names: list[str]) -> bool:
    """Whether the register speaks against a tree, which has had these names, for this asset."""
    if asset.tree_is_stated:
        return name_key(asset.tree) not in map(name_key, names)
    return bool(asset.model) and any(map(assets.models_of, names))


def misfits(logbook: Logbook, asset: Asset | None, tree: Tree) -> bool:
    if not asset or tree.is_empty or asset.tree == tree.name:
        return False
    is_registered = asset.tree_is_stated or bool(asset.model)
    return is_registered and is_for_another(assets_in(logbook), asset, names_of(logbook, tree))


def other_equipment(logbook: Logbook, tree: Tree) -> Callable[[str], bool]:
    """Says of an asset's name whether its jobs have nothing to do with this tree."""
    assets, names = assets_in(logbook), names_of(logbook, tree)

    @cache
    def is_other(name: str) -> bool:
        asset = assets.named(name) or next(iter(assets.spelt_like(name)), None)
        return asset is not None and is_for_another(assets, asset, names)

    return is_other
