"""What has become of a tree's names since it was last seen, and a person's word on that."""

import os
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from assistant.library.library import Library
from assistant.logbook import decisions, tree_files
from assistant.logbook.connection import LogbookError
from assistant.logbook.decisions import Decision, SameThing, SameTree
from assistant.logbook.lineage import Copy, Lineages
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.search.correspondence import Pair, Profile
from assistant.support.errors import NotFoundError, RefusedError
from assistant.support.language import marked, tr
from assistant.support.system import for_shell
from assistant.support.text import name_key, storable


@dataclass(frozen=True)
class Renamings:
    recognised: list[Pair] = field(default_factory=list)
    unclear: list[Pair] = field(default_factory=list)
    # The name that the tree had; or that of a tree which is like it, and is kept apart.
    former_name: str = ""
    twin: str = ""

    def __bool__(self) -> bool:
        return bool(self.recognised or self.unclear or self.former_name or self.twin)


def on_first_sight(logbook: Logbook, library: Library, tree: Tree) -> Renamings:
    """Nothing, once this version has had a session or been published."""
    ours = Copy.of(tree)
    with logbook.querying() as db:
        if Lineages(db).has(ours):
            return Renamings()
        lineages = Lineages(db, tree)
        lineage = lineages.of(*ours)
        is_new_name = all(copy == ours or copy.name != ours.name for copy in lineage.copies)
        former = lineage.names[1] if is_new_name and lineage.names[1:] else ""
        is_untitled = not lineages.profile(ours).titles
        is_decided = any(
            name_key(d.tree) == name_key(tree.name) for d in decisions.of_kind(db, SameTree)
        )
        old_files = [Path(each.path) for each in tree_files.rows(db) if each.name == former]
        found = Renamings(lineage.recognised_in(ours), lineage.unclear_in(ours), former)
    # With no title to go by, only the old file's absence tells a renaming from a copy.
    if former and is_untitled and not is_decided and _is_still_there(library, former, old_files):
        with suppress(LogbookError):
            logbook.decide([SameTree(tree=tree.name, old=former, same=False)], "")
            found = Renamings(twin=former)
    return found


def files_named(logbook: Logbook, name: str) -> Iterator[Path]:
    """Those that this laptop has started jobs from under this name, the latest first."""
    with logbook.querying() as db:
        rows = tree_files.rows(db)
    yield from (Path(row.path) for row in reversed(rows) if row.name == name)


def is_new_file(logbook: Logbook, tree: Tree) -> bool:
    """Whether it was read from a table or a manual that nobody has worked from yet.

    A changed file counts as new only if something in it is in doubt.
    """
    if not (tree.symptoms and any(note.startswith("read as") for note in tree.notes)):
        return False
    with logbook.querying() as db:
        lineages = Lineages(db)
        is_known = any(not c.is_empty for each in lineages.named(tree.name) for c in each.copies)
        return not lineages.has(Copy.of(tree)) and (bool(tree.warnings) or not is_known)


def note_file(logbook: Logbook, tree: Tree, file: Path) -> None:
    """After a job has been started from it, so that a copy of it can be told from a renaming."""
    with suppress(LogbookError):
        with logbook.querying() as db:
            is_news = Lineages(db).has(Copy.of(tree)) and not tree_files.at(db, file)
        if is_news:
            with logbook.writing(patient=False) as db:
                tree_files.note(db, file, tree)


def _is_still_there(library: Library, name: str, files: list[Path]) -> bool:
    found = library.paths().get(name)
    is_own = found is not None and library.team.folder not in found.parents
    return is_own or any(map(os.path.isfile, files))


def names_of(logbook: Logbook, tree: Tree | str) -> list[str]:
    """All that a tree has had. It may be given by one of them."""
    with logbook.querying() as db:
        if isinstance(tree, Tree):
            return Lineages(db, tree).of(*Copy.of(tree)).names
        return [name for lineage in Lineages(db).named(storable(tree)) for name in lineage.names]


def unclear_in(logbook: Logbook, tree: Tree) -> list[Pair]:
    with logbook.querying() as db:
        return Lineages(db, tree).of(*(ours := Copy.of(tree))).unclear_in(ours)


def recognised_in(logbook: Logbook, tree: Tree) -> list[Pair]:
    with logbook.querying() as db:
        return Lineages(db, tree).of(*(ours := Copy.of(tree))).recognised_in(ours)


def verdict_on(logbook: Logbook, tree: Tree, old: str, new: str | None, *, same: bool) -> Decision:
    """On two wordings in this tree; or with no `new`, on the name of another tree, or its own."""
    with logbook.querying() as db:
        lineages = Lineages(db, tree)
        if new is None:
            names = {copy.name for copy in lineages.seen}
            if old not in names:
                raise NotFoundError(
                    "tree", old, names, tr("`nextcheck history` shows their names.")
                )
            return SameTree(tree=tree.name, old=old, same=same)
        ours = lineages.of(*Copy.of(tree))
        namesakes = [*dict.fromkeys([ours, *lineages.named(tree.name)])]
        profiles = [lineages.profile(copy) for each in namesakes for copy in each.copies]
        (earlier, old_id), (later, new_id) = (_among(profiles, each) for each in (old, new))
        nodes = lineages.profile(Copy.of(tree)).nodes
        known = {name for copy in ours.copies for name in lineages.profile(copy).nodes}
    if same and not known.issuperset((old_id, new_id)):
        command = f"`nextcheck same {for_shell(tree.name, tree.name)}`"
        said = marked(
            "That wording is in a tree of this name that was taken for other equipment. If the "
            "two are one, run {command} first."
        )
        raise RefusedError(tr(said, command=command))
    are_ids = (old, new) == (old_id, new_id)
    old, new = (old_id, new_id) if are_ids else Pair.of(earlier, old_id, later, new_id)
    if old == new or (same and {old, new} <= {*nodes, *(node.words for node in nodes.values())}):
        raise RefusedError(
            tr(
                "Give a wording that the tree has lost, and one that it has. The editor joins two "
                "that it has."
            )
        )
    return SameThing(tree=tree.name, old=old, new=new, same=same)


def _among(profiles: list[Profile], typed: str) -> tuple[Profile, str]:
    """An id, by itself or by its label, with the last version that has it."""
    for profile in reversed(profiles):
        if typed in profile.nodes:
            return profile, typed
    for profile in reversed(profiles):
        for name, node in profile.nodes.items():
            if name_key(typed) in (name_key(name), *node.labels):
                return profile, name
    raise NotFoundError("check", typed, {name for each in profiles for name in each.nodes})
