"""The command that searches every known tree. It reads no tree that it has seen before."""

import click

from assistant.cli import options
from assistant.cli.output import print_json, print_table, progress_bar, say, wants_json, warn
from assistant.library.contents import Contents
from assistant.library.library import Library
from assistant.library.search import Hit
from assistant.support.language import tr
from assistant.support.system import for_shell
from assistant.support.text import aside, one_line
from assistant.views.columns import prose, short

_MOST = 20


@options.command("find", options.json_option)
@click.argument("words", nargs=-1, required=True, metavar="WORDS...")
def find(words: tuple[str, ...]) -> None:
    """Search every known tree for a complaint or a fault code, and list the best matches."""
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
    hits = contents.readable.find(" ".join(words), _MOST)
    if wants_json():
        print_json([{"tree": h.tree.name, "symptom": h.symptom, "label": h.label} for h in hits])
    elif hits:
        _print_hits(hits)
    else:
        say(tr("Nothing matches. `nextcheck trees` lists the trees."))


def _print_hits(hits: list[Hit]) -> None:
    print_table(
        [short(tr("Tree")), prose(tr("Symptom"))],
        ([hit.tree.name, _described(hit)] for hit in hits),
    )
    best = hits[0]
    folders = [part for folder in options.setting("trees") or () for part in ("--trees", folder)]
    symptom = ["--symptom", best.symptom] if best.symptom else []
    say()
    arguments = for_shell(best.tree.name, *symptom, *folders)
    command = f"nextcheck diagnose {arguments}"
    say(tr("Then: {command}", command=command), "dim")


def _described(hit: Hit) -> str:
    if hit.symptom is None:
        return tr("{label} (the whole tree)", label=hit.label)
    return hit.label if one_line(hit.symptom) == hit.label else aside(hit.label, hit.symptom)
