"""The asset that a command line names, and the tree for a job on it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager

import click

from assistant.actions.assets import misfit_form, near_form
from assistant.actions.forms import Form
from assistant.assets.changes import NearlyKnownError, nearly_known
from assistant.assets.finding import Asset, Naming, assets_in, meant_by
from assistant.cli.identity import note_file, tell_of_renamings
from assistant.cli.loading import library, load_tree
from assistant.cli.logbook_file import logbook
from assistant.cli.output import note, progress_bar, warn
from assistant.cli.streams import can_ask
from assistant.library.asset_trees import tree_for, tree_named
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.support.errors import NotFoundError
from assistant.support.language import tr
from assistant.support.text import printable
from assistant.views.assets import warnings_before
from assistant.views.phrases import headed


def asked(form: Form) -> str:
    """The answer to its question, by its key."""
    assert form.question
    answers = {each.key: each for each in form.question.answers}
    for line in form.lines:
        click.echo(printable(headed(line.heading, line.text)), err=True)
    for key, answer in answers.items():
        click.echo(printable(f"  {key}  {answer.words}"), err=True)
    keys = click.Choice([*answers], case_sensitive=False)
    return answers[click.prompt(printable(form.title), type=keys, err=True)].value


def asset_named(book: Logbook, typed: str, *, is_new: bool, must_go_on: bool = False) -> Naming:
    """A command that an earlier release had `must_go_on` where nobody can be asked."""
    naming = meant_by(book, typed)
    if is_new:
        return naming.as_typed()
    if naming.is_respelt:
        said = tr(
            "'{typed}' is taken as {asset}. If it is another, give --new.",
            typed=typed,
            asset=naming.name,
        )
        note(said)
    elif naming.near and can_ask():
        return asset_named(book, asked(near_form(naming)), is_new=True)
    elif naming.near and must_go_on:
        warn(nearly_known(naming))
    elif naming.near:
        raise NearlyKnownError(naming)
    return naming


def known_asset(book: Logbook, typed: str) -> Asset:
    """For a command that only reads, and so adds none."""
    if (asset := meant_by(book, typed).asset) is None:
        known = (each.name for each in assets_in(book).all)
        raise NotFoundError("asset", typed, known, tr("`nextcheck assets` lists them."))
    return asset


def known_tree(book: Logbook, typed: str) -> Tree:
    """A name or a file; or one that only the logbook has."""
    try:
        return load_tree(typed)
    except NotFoundError:
        if (known := tree_named(book, library(), typed)) is None:
            raise
        return known


def _tree_of_job(book: Logbook, naming: Naming, given: Tree | None) -> Tree:
    """The one that was `given`, unless it is for other equipment and the person thinks again."""
    if given and (form := misfit_form(book, naming.asset, given)):
        if not can_ask():
            warn(form.lines[0].text)
        elif asked(form) == "own":
            given = None
    tree = given or tree_for(book, library(), naming.asset)
    for line in warnings_before(naming.asset, tree):
        warn(line.text)
    return tree


@contextmanager
def for_a_job(
    files: Sequence[str], asset: str | None, *, is_new: bool
) -> Iterator[tuple[Logbook, Tree, str]]:
    """The logbook, the tree and the asset's name. Afterwards it notes where the tree came from."""
    with progress_bar():
        given = load_tree(*files) if files else None
    tree, name = tree_and_asset(book := logbook(), given, asset, is_new=is_new)
    if not tree.is_empty:
        tell_of_renamings(book, tree, files[0] if tree is given else tree.name)
    yield book, tree, name
    if tree is given:
        note_file(book, tree, files[0])


def tree_and_asset(
    book: Logbook, given: Tree | None, asset: str | None, *, is_new: bool
) -> tuple[Tree, str]:
    """With no tree `given`, it is the asset's own."""
    if asset and asset.strip():
        naming = asset_named(book, asset, is_new=is_new, must_go_on=given is not None)
        if naming.asset is None and given is None:
            note(tr("{asset} is a new asset, with no tree.", asset=naming.name))
        return _tree_of_job(book, naming, given), naming.name
    if given is None:
        raise click.UsageError("Give a tree, or --asset.")
    return given, ""
