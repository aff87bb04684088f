"""The command that shares a logbook and its trees with a team."""

from dataclasses import asdict
from typing import Any

import click

from assistant.cli import options
from assistant.cli.loading import library
from assistant.cli.logbook_file import logbook
from assistant.cli.options import option
from assistant.cli.output import note, print_json, progress_bar, say, wants_json, warn
from assistant.library import syncing
from assistant.library.syncing import Synced
from assistant.logbook.exchange import ledger
from assistant.logbook.exchange.address import Address, overriding_target, required_target
from assistant.logbook.exchange.sync import AT_ONCE, GENTLY
from assistant.logbook.store import Logbook
from assistant.support.language import tr
from assistant.views.library import hiding_warning, version_json
from assistant.views.sync import sync_lines, sync_warnings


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
        remember_target(book, address, synced)
    warn_of_sync(synced)
    if wants_json():
        print_json(sync_json(synced, address))
        return
    lines = list(sync_lines(synced, address.shown))
    for line in lines or [tr("Nothing new to or from {target}.", target=address.shown)]:
        say(line)


def remember_target(book: Logbook, address: Address, synced: Synced) -> None:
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


def warn_of_sync(synced: Synced | None) -> None:
    for warning in (
        *(sync_warnings(synced) if synced else ()),
        *map(hiding_warning, library().hiding()),
    ):
        warn(warning)


def sync_json(synced: Synced, address: Address) -> dict[str, Any]:
    return {
        "target": address.shown,
        **asdict(synced.received),
        "sent_entries": synced.sent.entries,
        "rivals": [list(map(version_json, rivals)) for rivals in synced.rivals],
        "set_aside": list(map(asdict, synced.aside)),
    }
