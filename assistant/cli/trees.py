"""Commands about tree files."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import click

from assistant.cli.loading import (
    announce,
    given_options,
    library,
)
from assistant.cli.options import command, file_options, files_argument, json_option
from assistant.cli.output import print_json, print_table, progress_bar, say, wants_json, warn
from assistant.library.library import (
    LibraryFile,
    hide_bundled,
    is_document,
    is_meant_as_tree,
    tree_files,
)
from assistant.model.tree import Tree
from assistant.support.errors import NextcheckError, NotFoundError, Problem, TreeError
from assistant.support.language import tr, tr_in, tr_n
from assistant.support.text import printable
from assistant.views.columns import figure, prose, short
from assistant.views.library import (
    compared_versions,
    hiding_warning,
    origin,
    version_json,
    version_remark,
)
from assistant.views.phrases import moment, repair_assumptions, session_assumptions


@command("trees", json_option)
@click.argument("name", required=False)
@click.option(
    "--hide-bundled/--show-bundled",
    "hidden",
    default=None,
    help="From now on, leave the bundled trees out of every list and search, or not.",
)
def trees(name: str | None, hidden: bool | None) -> None:
    """List your trees, the team's and the bundled ones; or the versions of the team's tree NAME.

    A broken file is listed too, with a warning.
    """
    if hidden is not None:
        hide_bundled(hidden)
    if name:
        _print_versions(name.partition("@")[0], list(library().team.index().trees))
        return
    files = list(library().read_all())
    for file in files:
        if file.error:
            warn(
                tr_n(
                    "{file} has {n} problem; `nextcheck validate` lists them.",
                    "{file} has {n} problems; `nextcheck validate` lists them.",
                    len(file.error.problems),
                    file=file.path,
                )
            )
        if file.hides and file.differs:
            warn(hiding_warning(file))
    if wants_json():
        print_json([_file_json(file) for file in files])
        return
    print_table(
        [
            short(tr("Name")),
            prose(tr_in("what a tree is about", "Failure")),
            figure(tr_in("number of events", "Events")),
            prose(tr_in("where a tree is kept", "From")),
        ],
        (
            [
                file.name,
                file.tree.title if file.tree else tr("(cannot be read)"),
                str(len(file.tree.basic_events)) if file.tree else "",
                origin(file),
            ]
            for file in files
        ),
    )


def _print_versions(name: str, known: list[str]) -> None:
    """Then how the one in use differs from each rival, or else from the one before it."""
    from assistant.cli.logbook_file import logbook
    from assistant.logbook import publications
    from assistant.views.changes import changes

    book = logbook()
    if not (versions := publications.history(book, name)):
        raise NotFoundError("published tree", name, known, tr("`nextcheck trees` lists them."))
    if wants_json():
        print_json(list(map(version_json, versions)))
        return
    heads = publications.heads(versions)
    columns = [tr("Version"), tr_in("by whom a tree was published", "By"), tr("When")]
    print_table(
        [*map(short, columns), prose("")],
        (
            [v.reference, v.row.author, moment(v.at), version_remark(v, versions, heads)]
            for v in versions
        ),
    )
    latest = versions[-1]
    for other in heads[:-1] or versions[-2:-1]:
        old, new = publications.tree_of(book, other), publications.tree_of(book, latest)
        if old and new:
            lines = changes(old.document(), new.document(), other.row.pictures, latest.row.pictures)
            for line in ("", *compared_versions(other, latest, lines)):
                say(line)


def _file_json(file: LibraryFile) -> dict[str, Any]:
    tree, team = file.tree, None if file.hides else file.published
    return {
        "name": file.name,
        "label": tree and tree.title,
        "events": tree and len(tree.basic_events),
        "gates": tree and len(tree.used_gates),
        "path": str(file.path),
        "bundled": file.bundled,
        "published": team and {"version": team.version, "author": team.author, "at": team.at},
        "error": file.error and str(file.error),
    }


@command("validate", file_options, json_option)
@files_argument("names", "TREE...")
def validate(names: tuple[str, ...]) -> None:
    """Report every problem in each TREE: a name, a file, or a folder of files.

    Files that form one tree, as tables or in Open-PSA, are checked together.
    """
    if _one_model(names):
        reports = [_validated(*names)]
    else:
        reports = [_validated(item) for name in names for item in _expanded(name)]
    if wants_json():
        print_json(reports)
    if not all(report["valid"] for report in reports):
        raise SystemExit(1)


def _one_model(names: tuple[str, ...]) -> bool:
    """Tables are joined only if one of them is no tree alone."""
    if len(names) < 2 or _error_in(*names):
        return False
    return all(name.lower().endswith(".xml") for name in names) or any(map(_error_in, names))


def _error_in(name: str, *more_files: str) -> NextcheckError | None:
    try:
        library().load(name, given_options(more_files))
    except NextcheckError as error:
        return error
    return None


def _is_only_a_document(path: Path) -> bool:
    error = _error_in(str(path)) if is_document(path) else None
    return isinstance(error, TreeError) and not is_meant_as_tree(path, error)


def _expanded(name: str) -> list[str]:
    if not os.path.isdir(name) or name in library().paths():
        return [name]
    if files := [path for path in tree_files(Path(name)) if not _is_only_a_document(path)]:
        return list(map(str, files))
    raise NextcheckError(tr("The folder '{folder}' holds no tree files.", folder=name))


def _validated(name: str, *more_files: str) -> dict[str, Any]:
    try:
        with progress_bar():
            tree = library().load(name, given_options(more_files))
    except NextcheckError as error:
        click.echo(printable(tr("Error: {message}", message=error)), err=True)
        problems = error.problems if isinstance(error, TreeError) else [Problem("", str(error))]
        return {"tree": name, "valid": False, "errors": _as_json(problems), "warnings": []}
    assumed = session_assumptions(tree, by_id=True)
    assumed += repair_assumptions(tree, by_id=True) if tree.plans_repairs else []
    warnings = [
        *_hidden_contradiction(tree),
        *tree.warnings,
        *library().missing_pictures(tree, library().find(name)),
        *(Problem("", said) for said in assumed),
    ]
    announce(name, tree.notes, warnings, lists_more=False)
    if not wants_json():
        gates = tr_n("{n} gate", "{n} gates", len(tree.used_gates))
        events = tr_n("{n} event", "{n} events", len(tree.basic_events))
        say(tr("{name}: valid ({gates}, {events})", name=name, gates=gates, events=events))
    return {"tree": name, "valid": True, "errors": [], "warnings": _as_json(warnings)}


def _as_json(problems: Iterable[Problem]) -> list[dict[str, str]]:
    return [{"place": problem.place, "message": problem.message} for problem in problems]


def _hidden_contradiction(tree: Tree) -> list[Problem]:
    """Reading warns of an impossible top, except one that negation hides in a large tree."""
    if tree.negating_gates and tree.fixed_top is None:
        from assistant.engine.compiled import compiled

        if not compiled(tree).top_can_occur:
            return [Problem("top", "the top cannot occur: its conditions exclude one another")]
    return []
