"""Commands that share a logbook and trees with a team."""

from dataclasses import asdict
from typing import Any

import click

from assistant.cli import options
from assistant.cli.loading import library, load_tree
from assistant.cli.logbook_file import logbook
from assistant.cli.options import option
from assistant.cli.output import note, print_json, progress_bar, say, wants_json, warn
from assistant.library import publishing, syncing
from assistant.library.syncing import Synced
from assistant.logbook.exchange import ledger
from assistant.logbook.exchange.address import Address, overriding_target, required_target
from assistant.logbook.exchange.sync import AT_ONCE, GENTLY
from assistant.logbook.store import Logbook
from assistant.support.language import tr
from assistant.views.library import hiding_warning, published_lines, version_json
from assistant.views.sync import sync_lines, sync_warnings
from assistant.workflow.controller import login_name


@options.command("sync", options.json_option)
@click.argument("target", required=False)
@option("--forget", "Forget the target, so that the UI stops syncing.")
@click.option("--in-background", is_flag=True, hidden=True)
def sync(target: str | None, forget: bool, in_background: bool) -> None:
    """Exchange entries with the team, and fetch its published trees. Repeating does no harm.

    TARGET is a shared folder, or a URL like postgresql://user@host/database. It is remembered,
    without any password; NEXTCHECK_SYNC also sets one. The first sync by a database's owner sets
    it up.
    """
    book = logbook()
    address = required_target(book, target)
    if forget:
        ledger.forget(book, address.kept)
        say(tr("Forgot {target}. The logbook keeps all that it has.", target=address.shown))
        if overriding_target():
            warn(tr("NEXTCHECK_SYNC is still set, so the UI goes on syncing."))
        return
    with progress_bar():
        synced = syncing.sync(book, address, GENTLY if in_background else AT_ONCE)
    if target:
        _remember(book, address, synced)
    _warn(synced)
    if wants_json():
        print_json(_sync_json(synced, address))
        return
    lines = list(sync_lines(synced, address.shown))
    for line in lines or [tr("Nothing new to or from {target}.", target=address.shown)]:
        say(line)


@options.command("publish", options.technician_option, options.file_options, options.json_option)
@options.tree_argument
@option("--to TARGET", "The target, if not that of `sync`.", "target")
@option("--as NAME", "The tree's name, if not that of its file.", "name")
def publish(tree: tuple[str, ...], target: str | None, name: str | None) -> None:
    """Give the team TREE, or a new version of it, under its name.

    Every laptop has it after its next sync. To go back to an earlier version, give that as TREE:
    pump@2. `nextcheck trees pump` lists them.
    """
    loaded, book = load_tree(*tree), logbook()
    address = required_target(book, target)
    author = (options.setting("author") or "").strip() or login_name()
    with progress_bar():
        published = publishing.publish(book, address, loaded, author, name)
    if target and ledger.remembered(book) is None:
        _remember(book, address, published.synced)
    if wants_json():
        document = version_json(published.version) | {"is_new": published.is_new}
        print_json(document | {"sync": _sync_json(published.synced, address)})
    else:
        for line in (
            *sync_lines(published.synced, address.shown),
            *published_lines(published, loaded),
        ):
            say(line)
    _warn(published.synced)


def _remember(book: Logbook, address: Address, synced: Synced) -> None:
    if ledger.remembered(book) == address.kept:
        return
    ledger.remember(book, address.kept)
    if synced.was_empty and not synced.set_up:
        note(tr("The target held no sessions or trees yet, so this starts a new team."))
    if overriding_target():
        return
    note(tr("From now on, `nextcheck sync` and the UI use {target}.", target=address.shown))
    if address.has_password:
        note(tr("The password is not kept. Put it in libpq's password file, or in PGPASSWORD."))


def _warn(synced: Synced) -> None:
    for warning in (*sync_warnings(synced), *map(hiding_warning, library().hiding())):
        warn(warning)


def _sync_json(synced: Synced, address: Address) -> dict[str, Any]:
    return {
        "target": address.shown,
        **asdict(synced.received),
        "sent_entries": synced.sent.entries,
        "rivals": [list(map(version_json, rivals)) for rivals in synced.rivals],
        "set_aside": list(map(asdict, synced.aside)),
    }
