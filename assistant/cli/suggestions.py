"""The command that lists what the field proposes, and answers it."""

from collections.abc import Sequence

import click

from assistant.cli import options
from assistant.cli.file_arguments import one_file
from assistant.cli.identity import author
from assistant.cli.loading import library, load_tree
from assistant.cli.logbook_file import logbook
from assistant.cli.options import option
from assistant.cli.output import print_json, print_table, say, wants_json
from assistant.cli.publish import publish_offer, report
from assistant.library import identity
from assistant.library.drafts import Drafts
from assistant.library.suggestions import Suggestion, named, pending
from assistant.logbook.exchange.address import target_of
from assistant.logbook.store import Logbook
from assistant.support.errors import NotFoundError
from assistant.support.language import tr
from assistant.support.text import name_key
from assistant.views.columns import prose, short
from assistant.views.phrases import commas
from assistant.views.suggestions import jobs, kind_words, suggestion_json


@options.command(
    "suggestions", options.technician_option, options.file_options, options.json_option
)
@click.argument("tree", type=one_file, required=False)
@option("--accept ID", "Take it into the tree, and publish that.")
@option("--reject ID", "Stop showing it, until another job brings it up.")
@option("--as TEXT", "With --accept: a better wording, or a listed cause to join it to.", "words")
@option("--symptom ID", "With --accept: the symptom to put it under.")
def suggestions(
    tree: str | None, accept: str | None, reject: str | None, words: str | None, symptom: str | None
) -> None:
    """List the causes that technicians found and TREE lacks, and the texts that they call wrong.

    An accepted cause goes under its symptom, and its past jobs count for it. An accepted
    correction is added to its step's text, or with --as replaces that.
    """
    if (accept and reject) or ((words or symptom) and not accept):
        raise click.UsageError("Give --accept or --reject. --as and --symptom go with --accept.")
    book = logbook()
    found = _of(book, tree) if tree else pending(book)
    if accept:
        chosen = named(found, accept)
        offer = Drafts(book, library()).accepting(chosen, words or "", symptom or "")
        address = target_of(book)
        published = publish_offer(book, address, offer, {}, [chosen.answered(accepted=True)])
        report(published, address, suggestion=suggestion_json(chosen))
    elif reject:
        chosen = named(found, reject)
        book.decide([chosen.answered(accepted=False)], author())
        if wants_json():
            print_json({"suggestion": suggestion_json(chosen)})
        else:
            say(tr("Rejected: {label}", label=chosen.label))
    elif wants_json():
        print_json(list(map(suggestion_json, found)))
    else:
        _print(found)


def _of(book: Logbook, typed: str) -> list[Suggestion]:
    """The tree may be a file, or a name that only the logbook knows."""
    try:
        names = identity.names_of(book, load_tree(typed))
    except NotFoundError:
        if not (names := identity.names_of(book, typed)):
            raise
    return [each for each in pending(book) if name_key(each.tree) in map(name_key, names)]


def _print(found: Sequence[Suggestion]) -> None:
    if not found:
        say(tr("No suggestion waits. They come from causes that technicians name themselves."))
        return
    columns = [
        short("ID"),
        short(tr("Tree")),
        short(tr("Kind")),
        prose(tr("Suggestion")),
        prose(tr("For")),
        prose(tr("Jobs")),
    ]
    print_table(
        columns,
        ([s.id, s.tree, kind_words(s), s.label, commas(s.places), jobs(s)] for s in found),
    )
    say()
    say(
        tr("`nextcheck suggestions --accept ID` publishes one. `nextcheck edit` reviews them."),
        "dim",
    )
