"""Printing the versions of a published tree."""

from typing import Any

from assistant.cli.logbook_file import logbook
from assistant.cli.output import print_json, print_table, say, wants_json
from assistant.logbook import publications
from assistant.logbook.publications import Version
from assistant.support.errors import NotFoundError
from assistant.support.language import tr, tr_in
from assistant.views.columns import prose, short
from assistant.views.library import changes, version_remark
from assistant.views.phrases import moment


def version_json(version: Version) -> dict[str, Any]:
    return {
        "name": version.row.name,
        "version": version.label,
        "author": version.row.author,
        "at": version.at.isoformat(),
        "tree_hash": version.row.tree_hash,
    }


def print_versions(name: str, known: list[str]) -> None:
    """Then how the one in use differs from each rival, or else from the one before it."""
    book = logbook()
    if not (versions := publications.history(book, name)):
        raise NotFoundError("published tree", name, known, tr("`nextcheck trees` lists them."))
    if wants_json():
        print_json(list(map(version_json, versions)))
        return
    columns = [tr("Version"), tr_in("by whom a tree was published", "By"), tr("When")]
    print_table(
        [*map(short, columns), prose("")],
        ([v.reference, v.row.author, moment(v.at), version_remark(v, versions)] for v in versions),
    )
    latest = versions[-1]
    for other in publications.heads(versions)[:-1] or versions[-2:-1]:
        old, new = publications.tree_of(book, other), publications.tree_of(book, latest)
        for line in ("", *changes(other, old, latest, new)) if old and new else ():
            say(line)
