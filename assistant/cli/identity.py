"""Saying what has become of a tree's names, and the command that settles it."""

from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import click

from assistant.cli import options
from assistant.cli.file_arguments import one_file
from assistant.cli.loading import library, load_tree
from assistant.cli.logbook_file import logbook
from assistant.cli.options import option
from assistant.cli.output import note, print_json, say, wants_json, warn
from assistant.library import identity
from assistant.logbook.connection import LogbookError
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.search.correspondence import Pair
from assistant.support.language import tr
from assistant.support.system import for_shell
from assistant.views import suggestions as words
from assistant.views.phrases import headed, sentences
from assistant.workflow.controller import login_name

_MOST_ASKED = 10


def author() -> str:
    return (options.setting("author") or "").strip() or login_name()


def tell_of_renamings(book: Logbook, tree: Tree, typed: str, *, for_a_job: bool = True) -> None:
    """`typed` is how the command line named the tree. Before a job, nothing is said twice."""
    with suppress(LogbookError):  # Whatever needs the logbook next says why.
        found = identity.on_first_sight(book, library(), tree)
        if name := found.former_name:
            note(sentences(words.former_name_line(name), _to_undo(typed, name)))
        if name := found.twin:
            note(sentences(words.twin_line(name), _if_it_is(_same(typed, name))))
        unclear = found.unclear if for_a_job else identity.unclear_in(book, tree)
        tell_of_wordings(typed, found.recognised, unclear)
    in_use = library().team.index().trees.get(tree.name)
    if for_a_job and in_use and in_use.tree_hash != tree.content_hash and Path(typed).suffix:
        note(
            tr(
                "This file differs from {version}, which is published. Give {name} to use that.",
                version=f"{in_use.name}@{in_use.version}",
                name=for_shell(in_use.name),
            )
        )


def tell_of_a_twin(book: Logbook, tree: Tree, typed: str) -> None:
    """Before a file is published, so that a copy does not become its original's next version."""
    if name := identity.on_first_sight(book, library(), tree).twin:
        again = f"nextcheck publish {for_shell(typed, '--as', name)}"
        note(sentences(words.twin_line(name), _if_it_is(again)))


def _if_it_is(command: str) -> str:
    return headed(tr("If it is that one"), command)


def note_file(book: Logbook, tree: Tree, typed: str) -> None:
    identity.note_file(book, tree, library().find(typed))


def tell_of_wordings(typed: str, recognised: Sequence[Pair], unclear: Sequence[Pair]) -> None:
    if recognised:
        listing = headed(tr("To see them, or undo one"), _same(typed))
        way = listing if recognised[1:] else _to_undo(typed, *recognised[0])
        note(sentences(words.recognised_line(recognised), way))
    for pair in unclear[:_MOST_ASKED]:
        way = tr(
            "If so, {command} gives it that history. If not, add --not.",
            command=f"`{_same(typed, *pair)}`",
        )
        warn(sentences(words.unclear_question(pair), way))
    if unclear[_MOST_ASKED:]:
        warn(tr("{command} lists all that are unclear.", command=f"`{_same(typed)}`"))


def _same(*arguments: str) -> str:
    return f"nextcheck same {for_shell(*arguments)}"


def _to_undo(*arguments: str) -> str:
    return headed(tr("To undo that"), f"{_same(*arguments)} --not")


@options.command("same", options.technician_option, options.file_options, options.json_option)
@click.argument("tree", type=one_file)
@click.argument("old", required=False)
@click.argument("new", required=False)
@option("--not", "Say that they are different.", "differs")
def same(tree: str, old: str | None, new: str | None, differs: bool) -> None:
    """Say that what TREE called OLD is what it now calls NEW, so that it keeps its history.

    Without NEW, OLD is a name that TREE itself had. Its own name joins all trees of that name.
    With neither, list what was recognised and what is unclear.

    Whatever is said can be taken back by saying the opposite.
    """
    loaded, book = load_tree(tree), logbook()
    if old is None:
        _list(tree, identity.recognised_in(book, loaded), identity.unclear_in(book, loaded))
        return
    verdict = identity.verdict_on(book, loaded, old, new, same=not differs)
    book.decide([verdict], author())
    if wants_json():
        print_json(verdict.model_dump())
    else:
        say(tr("They are kept apart.") if differs else tr("They now share one history."))


def _list(typed: str, recognised: Sequence[Pair], unclear: Sequence[Pair]) -> None:
    if wants_json():
        pairs = {"recognised": recognised, "unclear": unclear}
        print_json({kind: [pair._asdict() for pair in each] for kind, each in pairs.items()})
        return
    for pair in recognised:
        say(words.recognised_line([pair]))
        say(f"  {_to_undo(typed, *pair)}", "dim")
    for pair in unclear:
        say(words.unclear_question(pair))
        say(f"  {_same(typed, *pair)} [--not]", "dim")
    if not unclear:
        say(tr("No wording is unclear."))
