"""A sync, and writing the published trees into the folder where they are found by name."""

import os
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import count
from pathlib import Path

from assistant.formats.files import read_tree, write_tree
from assistant.library.library import own_files
from assistant.library.pictures import kept_picture
from assistant.library.team_trees import TeamIndex, TeamTree, TeamTrees
from assistant.library.versions.merging import Conflict
from assistant.library.versions.rivals import reconcile
from assistant.logbook import publications, tree_files
from assistant.logbook.connection import kept_open
from assistant.logbook.exchange.address import Address
from assistant.logbook.exchange.sync import AT_ONCE, Exchanged, exchange
from assistant.logbook.publications import Version
from assistant.logbook.store import Logbook
from assistant.logbook.tree_files import TreeFileRow
from assistant.support import writing
from assistant.support.errors import NextcheckError
from assistant.support.writing import cannot_write, stamp


@dataclass(frozen=True)
class Synced(Exchanged):
    too_new: list[Version]  # Latest versions that need a newer nextcheck. An earlier one is used.
    kept: list[Path]  # The team's files that had been edited here, under their new names.
    disputes: list[Conflict]  # What keeps the rivals from being merged.


def sync(logbook: Logbook, address: Address, entries_at_once: int = AT_ONCE) -> Synced:
    with kept_open(logbook.path):
        logbook.check()
        disputes: list[Conflict] = []
        try:
            exchanged = exchange(
                logbook, address, entries_at_once, lambda: disputes.extend(reconcile(logbook))
            )
        except NextcheckError:
            with suppress(NextcheckError):  # The logbook's trees are of use without it.
                write_team_trees(logbook)
            raise
        too_new, kept = write_team_trees(logbook)
    return Synced(**vars(exchanged), too_new=too_new, kept=kept, disputes=disputes)


def write_team_trees(logbook: Logbook) -> tuple[list[Version], list[Path]]:
    """Returns what is `too_new` and what is `kept`. With nothing new, it reads no tree."""
    team = TeamTrees(logbook.path)
    too_new: list[Version] = []
    kept: list[Path] = []
    with logbook.querying() as db:
        histories, published_files = publications.histories(db), tree_files.rows(db)
    before, after = team.index(), TeamIndex()
    try:
        for versions in histories.values():
            usable = [version for version in versions if _written(logbook, team, version)]
            after.versions.update({each.reference: each.row.tree_hash for each in usable})
            if versions[-1] not in usable:
                too_new.append(versions[-1])
            if usable:
                name = usable[-1].row.name
                for version in usable:
                    is_new = version.reference not in before.versions
                    _write_pictures(logbook, team, version, is_new)
                in_use = _put_in_use(team, usable, before.trees.get(name), kept)
                copies = _copies(usable, before.trees.get(name), published_files)
                after.trees[name] = replace(in_use, copies=copies)
    except OSError as error:
        raise cannot_write(error.filename or team.folder, error.strerror) from None
    if after != before:
        team.keep(after)
    return too_new, kept


def _written(logbook: Logbook, team: TeamTrees, version: Version) -> bool:
    """Whether the version has its file. One that this nextcheck cannot read has none."""
    path = team.version_file(version.row.name, version.row.tree_hash)
    if path.is_file():
        return True
    if tree := publications.tree_of(logbook, version):
        path.parent.mkdir(parents=True, exist_ok=True)
        write_tree(tree, path)
    return tree is not None


def _put_in_use(
    team: TeamTrees, versions: list[Version], before: TeamTree | None, kept: list[Path]
) -> TeamTree:
    latest, published = versions[-1], {version.row.tree_hash for version in versions}
    name, tree_hash = latest.row.name, latest.row.tree_hash
    path = team.file(name)
    if not (before and before.tree_hash == tree_hash and path.is_file()):
        present = path.read_bytes() if path.exists() else None
        files = (team.version_file(name, version.row.tree_hash) for version in reversed(versions))
        is_as_written = present is None or any(_holds(file, present) for file in files)
        if not is_as_written and _hash_of(path) not in published:
            kept.append(_moved_aside(path))
        with writing.replacing(path) as temporary:
            temporary.write_bytes(team.version_file(name, tree_hash).read_bytes())
    return TeamTree(name, latest.label, latest.row.author, latest.at.isoformat(), tree_hash)


def _holds(file: Path, data: bytes) -> bool:
    return file.is_file() and file.read_bytes() == data


def _copies(
    versions: list[Version], before: TeamTree | None, known: list[TreeFileRow]
) -> dict[str, str]:
    """The user's files that hold nothing but what has been published."""
    published = {each for v in versions for each in (v.row.tree_hash, *v.row.sources)}
    hashes = {(each.path, each.stamp): each.tree_hash for each in known}
    files = (*(path for paths in own_files() for path in paths), *(Path(e.path) for e in known))
    copies = {}
    for own in (file for file in files if file.stem == versions[-1].row.name):
        path, now = os.path.realpath(own), stamp(own)
        was_a_copy = before and before.replaces(own)
        if was_a_copy or (hashes.get((path, now)) or _hash_of(own)) in published:
            copies[path] = now
    return copies


def _write_pictures(logbook: Logbook, team: TeamTrees, version: Version, is_new: bool) -> None:
    pictures, row = version.row.pictures, version.row
    for picture_hash in pictures.values():
        path = team.picture_file(picture_hash)
        if not path.is_file() and (data := kept_picture(logbook, picture_hash)):
            path.parent.mkdir(exist_ok=True)
            with writing.replacing(path) as temporary:
                temporary.write_bytes(data)
    if pictures and (is_new or not team.pictures_of(row.name, row.tree_hash)):
        team.keep_pictures(row.name, row.tree_hash, pictures)


def _hash_of(path: Path) -> str | None:
    try:
        return read_tree(path).content_hash
    except NextcheckError:
        return None


def _moved_aside(path: Path) -> Path:
    """It keeps its name, so that it can be published as it is."""
    folders = (path.parent / "edited" / str(number) for number in count(1))
    kept = next(folder for folder in folders if not (folder / path.name).exists()) / path.name
    kept.parent.mkdir(parents=True, exist_ok=True)
    writing.rename(path, kept)
    return kept
