"""The commands of the asset register."""

from typing import Any

import click

from assistant.actions.assets import join_form
from assistant.assets.changes import change, typed_hours
from assistant.assets.finding import Asset, assets_in
from assistant.cli import options
from assistant.cli.documents import print_document
from assistant.cli.file_arguments import one_file
from assistant.cli.identity import author
from assistant.cli.loading import library, load_tree
from assistant.cli.logbook_file import logbook
from assistant.cli.naming import asset_named
from assistant.cli.options import option
from assistant.cli.output import note, print_json, print_table, say, wants_json
from assistant.cli.streams import can_ask
from assistant.library.asset_trees import name_for_register, tree_named
from assistant.logbook.decisions import AssetFacts
from assistant.logbook.store import Logbook
from assistant.support.errors import NotFoundError
from assistant.support.language import tr
from assistant.support.system import for_shell
from assistant.support.text import printable
from assistant.views.columns import figure, prose
from assistant.views.phrases import aside, headed


@options.command("assets", options.json_option)
@click.argument("words", nargs=-1)
@option("--all", "The retired ones too.", "with_retired")
def list_assets(words: tuple[str, ...], with_retired: bool) -> None:
    """List the assets; with WORDS, those that have them in a name, a model or a location."""
    every = assets_in(logbook())
    found = sorted(every.all if with_retired else every.in_service, key=lambda each: each.key)
    if words:
        found = [each for group in every.matching(" ".join(words)) for each in group]
    if wants_json():
        print_json([each.as_json() for each in found])
    elif found:
        texts = map(prose, (tr("Asset"), tr("Model"), tr("Location"), tr("Tree")))
        print_table([*texts, figure(tr("Sessions"))], map(_cells, found))
    elif words:
        say(tr("No asset matches."))
    else:
        say(tr("No assets yet. `nextcheck import` takes a list, and `nextcheck asset` adds one."))


def _cells(asset: Asset) -> list[str]:
    name = aside(asset.name, tr("Retired") if asset.retired else "")
    return [name, asset.model, asset.location, asset.tree, f"{asset.jobs:,}"]


@options.command("asset", options.technician_option, options.file_options, options.json_option)
@click.argument("name")
@option("--tree TREE", "Its tree, which also serves the rest of its model.", type=one_file)
@option("--model TEXT", "Its make and model.")
@option("--location TEXT", "Where it is.")
@option("--hours N", "Its running hours.")
@option("--also NAME", "Another name for it, such as a serial number.", multiple=True)
@option("--apart NAME", "A name that is not its own after all. This undoes a join.", multiple=True)
@option("--rename NEW", "Its new name. That of another asset joins the two.")
@option("--retire", "Stop listing it. Its history stays.")
@option("--in-service", "List it again.")
@option("--new", "Add it, however like a known one it is.")
def asset(name: str, new: bool, retire: bool, in_service: bool, **given: Any) -> None:
    """Show the asset NAME; or with any option, add or change it. An empty value clears a fact."""
    if retire and in_service:
        raise click.UsageError("Give --retire or --in-service.")
    book = logbook()
    naming = asset_named(book, name, is_new=new)
    facts = AssetFacts(
        asset=naming.name,
        model=given["model"],
        location=given["location"],
        tree=given["tree"] and _tree_name(book, given["tree"]),
        hours=None if given["hours"] is None else typed_hours(given["hours"]),
        retired=retire if retire or in_service else None,
        also=given["also"],
        apart=given["apart"],
        renamed=given["rename"] or "",
    )
    found, is_changed = naming.asset, new or facts != AssetFacts(asset=naming.name)
    if found is None and (not is_changed or facts.renamed or facts.apart or retire or in_service):
        known = (each.name for each in assets_in(book).all)
        raise NotFoundError("asset", name, known, tr("To add it, give --model, --tree or --new."))
    if is_changed or found is None:
        _confirm_any_join(book, found, facts)
        found = change(book, facts, author())
    if wants_json():
        print_json(found.as_json())
        return
    from assistant.reports.asset_report import read_asset_report

    report = read_asset_report(book, found.name)
    print_document(report.only_facts() if is_changed else report, most_rows=10)


def _tree_name(book: Logbook, typed: str) -> str:
    try:
        tree = load_tree(typed)
    except NotFoundError:
        if (known := tree_named(book, library(), typed)) is None:
            raise
        return known.name
    if tree.name not in library().paths():
        command = f"nextcheck publish {for_shell(typed)}"
        note(headed(tr("So that other laptops have this tree too"), command))
    return name_for_register(book, library(), tree, library().find(typed))


def _confirm_any_join(book: Logbook, found: Asset | None, facts: AssetFacts) -> None:
    if form := join_form(book, found, facts):
        for line in form.lines:
            click.echo(printable(headed(line.heading, line.text)), err=True)
        if can_ask():
            click.confirm(form.title, abort=True, err=True)
