"""The command that searches every known tree. It reads no tree that it has seen before."""

from typing import TYPE_CHECKING

import click

from assistant.cli import options
from assistant.cli.output import print_json, print_table, progress_bar, say, wants_json, warn
from assistant.library.contents import Contents
from assistant.library.library import Library
from assistant.library.search import Hit, Lookup
from assistant.support.folders import logbook_path
from assistant.support.language import tr
from assistant.support.system import for_shell
from assistant.support.text import aside, one_line
from assistant.views.columns import prose, short
from assistant.views.hits import hit_words, led_here
from assistant.views.phrases import commas, headed, sentences

if TYPE_CHECKING:
    from assistant.assets.finding import Asset

_MOST = 20


@options.command("find", options.json_option)
@click.argument("words", nargs=-1, required=True, metavar="WORDS...")
@options.option("--asset NAME", "Keep to this asset's tree.", default="")
def find(words: tuple[str, ...], asset: str) -> None:
    """Search the trees and the assets for a complaint, a code or a name, and list the best."""
    with progress_bar():
        contents = Contents.of(Library(options.setting("trees") or (), options.setting("db")))
    for tree in contents.trees:
        if tree.problem:
            warn(
                tr(
                    "{file} is not searched; `nextcheck validate` says what is wrong.",
                    file=tree.path,
                )
            )
    found = _looked_up(contents.readable, " ".join(words), asset)
    hits, after = found.hits[:_MOST], found.after[:_MOST]
    if wants_json():
        listed = ({"tree": h.tree.name, "symptom": h.symptom, "label": h.label} for h in hits)
        print_json([*map(_as_json, found.before[:_MOST]), *listed, *map(_as_json, after)])
        return
    rows = [
        *map(_asset_row, found.before[:_MOST]),
        *([hit.tree.name, _described(hit)] for hit in hits),
        *map(_asset_row, after),
    ]
    if rows:
        print_table([short(tr("Tree")), prose(tr("What fits"))], rows)
    else:
        say(tr("Nothing matches. `nextcheck trees` lists the trees."))
        say(tr("`nextcheck similar` looks in past jobs."), "dim")
    if arguments := _to_start(found):
        folders = [part for each in options.setting("trees") or () for part in ("--trees", each)]
        say()
        command = f"nextcheck diagnose {for_shell(*arguments, *folders)}"
        say(tr("Then: {command}", command=command), "dim")


def _looked_up(contents: Contents, words: str, asset: str) -> Lookup:
    """Opening a logbook takes longer than the search, so that waits until there is one."""
    if not (asset or logbook_path(options.setting("db")).exists()):
        return Lookup(None, words, contents.find(words))
    from assistant.cli.logbook_file import logbook
    from assistant.cli.naming import known_asset
    from assistant.library.looking_up import look_up
    from assistant.logbook.connection import LogbookError

    try:
        book = logbook()
        return look_up(contents, book, words, known_asset(book, asset) if asset else None)
    except LogbookError as error:
        warn(sentences(str(error), tr("Only the trees are searched.")))
        return Lookup(None, words, contents.find(words))


def _as_json(asset: "Asset") -> dict[str, str | None]:
    return {"tree": asset.tree or None, "symptom": None, "label": asset.name, "asset": asset.name}


def _asset_row(asset: "Asset") -> list[str]:
    return [asset.tree, aside(headed(tr("Asset"), one_line(asset.name)), one_line(asset.model))]


def _to_start(found: Lookup) -> list[str]:
    """The arguments for a job on the best of them."""
    if asset := next(iter(found.before or (() if found.hits else found.after)), None):
        return ["--asset", asset.name]
    best = next(iter(found.hits), None)
    given = {
        "--symptom": best and best.symptom,
        "--asset": found.asset and found.asset.name,
        "--complaint": found.complaint_for(best) if best else found.asset and found.complaint,
    }
    flags = [part for flag, value in given.items() if value for part in (flag, value)]
    return [best.tree.name, *flags] if best else flags


def _described(hit: Hit) -> str:
    name = one_line(hit.symptom or hit.cause or hit.label)
    return aside(hit_words(hit), commas([name * (name != hit.label), led_here(hit)]))
