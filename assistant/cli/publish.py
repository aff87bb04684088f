"""The command that publishes a tree, and settling its conflicts at a prompt."""

from collections.abc import Sequence
from typing import Any

import click

from assistant.cli import options
from assistant.cli.identity import author, tell_of_a_twin, tell_of_wordings
from assistant.cli.loading import library, load_tree
from assistant.cli.logbook_file import logbook
from assistant.cli.options import option
from assistant.cli.output import print_json, progress_bar, say, wants_json, warn
from assistant.cli.streams import can_ask
from assistant.cli.team import remember_target, sync_json, warn_of_sync
from assistant.library import publishing
from assistant.library.publishing import Published, UnsettledError
from assistant.library.versions.merging import ALL, SIDES, Side
from assistant.library.versions.proposing import Offer, Proposal, propose
from assistant.logbook.decisions import Decision
from assistant.logbook.exchange import ledger
from assistant.logbook.exchange.address import Address, target_of
from assistant.logbook.store import Logbook
from assistant.support.errors import RefusedError
from assistant.support.language import tr
from assistant.support.text import printable
from assistant.views.changes import dispute_lines
from assistant.views.library import (
    in_use_text,
    picture_warnings,
    proposed_changes,
    published_lines,
    version_json,
)
from assistant.views.sync import sync_lines


@options.command("publish", options.technician_option, options.file_options, options.json_option)
@options.tree_argument
@option("--to TARGET", "The team's target, if not that of `sync`.", "target")
@option("--as NAME", "The tree's name, if not that of its file.", "name")
@option("--keep mine|theirs", "Settle every conflict for this side.", type=options.words(*SIDES))
@option("--preview", "Only show what would change.")
def publish(
    tree: tuple[str, ...], target: str | None, name: str | None, keep: Side | None, preview: bool
) -> None:
    """Make TREE the version in use: on this laptop, and after their next sync on the team's.

    What TREE changes is merged with whatever has changed since it was made. A learned
    value stays until its figure is edited.

    To go back to an earlier version, give that as TREE: pump@2. `nextcheck trees pump` lists them.
    """
    loaded, book, trees = load_tree(*tree), logbook(), library()
    file = trees.find(tree[0])
    if not name:
        tell_of_a_twin(book, loaded, tree[0])
    offer = publishing.offer_of(book, trees, loaded, file, name or "")
    choices: dict[str, Side] = {ALL: keep} if keep else {}
    if preview:
        _preview(propose(book, offer, choices))
        return
    address = target_of(book, target)
    published = publish_offer(book, address, offer, choices)
    if address and published.synced and target and ledger.remembered(book) is None:
        remember_target(book, address, published.synced)
    for line in picture_warnings(published.proposal):
        warn(line)
    wordings = published.proposal.wordings
    if published.proposal.is_new:
        tell_of_wordings(published.version.row.name, wordings.recognised, wordings.unclear)
    report(published, address)


def publish_offer(
    book: Logbook,
    address: Address | None,
    offer: Offer,
    choices: dict[str, Side],
    decided: Sequence[Decision] = (),
) -> Published:
    while True:
        try:
            with progress_bar():
                return publishing.publish(book, address, offer, author(), choices, decided=decided)
        except UnsettledError as error:
            choices |= _settled(error.proposal)


def _settled(proposal: Proposal) -> dict[str, Side]:
    conflicts, in_use = proposal.conflicts, in_use_text(proposal)
    if not can_ask():
        advice = tr(
            "Give --keep mine for the first side of each, or --keep theirs for the second. In a "
            "terminal, you are asked about each."
        )
        if conflicts[0].kind == "other equipment":
            advice = tr("Give another name with --as. To replace that tree, give --keep mine.")
        lines = (f"  {line}" for line in dispute_lines(conflicts, in_use))
        raise RefusedError(
            "\n".join([tr("Nothing was published. A person has to choose:"), *lines, advice])
        )
    choices: dict[str, Side] = {}
    for conflict in conflicts:
        about, *sides = dispute_lines([conflict], in_use)
        numbered = (f"  {number} {side.strip()}" for number, side in enumerate(sides, 1))
        click.echo(printable("\n".join([about, *numbered])), err=True)
        number = click.prompt(tr("Which is right?"), type=click.IntRange(1, 2), err=True)
        choices[conflict.key] = SIDES[number - 1]
    return choices


def _preview(proposal: Proposal) -> None:
    conflicts = list(dispute_lines(proposal.conflicts, in_use_text(proposal)))
    changed = [] if conflicts else proposed_changes(proposal)
    if wants_json():
        print_json(
            {
                "name": proposal.name,
                "is_new": proposal.is_new,
                "changes": changed,
                "conflicts": conflicts,
            }
        )
        return
    for line in (*conflicts, *changed):
        say(line)
    say(tr("Nothing was published."))


def report(published: Published, address: Address | None, **more: Any) -> None:
    synced, proposal = published.synced, published.proposal
    if wants_json():
        about = {"is_new": proposal.is_new, "changes": proposed_changes(proposal)}
        sync = sync_json(synced, address) if synced and address else None
        print_json(version_json(published.version) | about | {"sync": sync} | more)
    else:
        exchanged = sync_lines(synced, address.shown) if synced and address else ()
        for line in (*exchanged, *published_lines(published)):
            say(line)
    warn_of_sync(synced)
