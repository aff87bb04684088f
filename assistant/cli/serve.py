"""The commands that serve pages: those for a phone or a tablet, and the editor."""

import io
import os
import socket
import sys
import tempfile
import threading
import webbrowser
from contextlib import suppress
from pathlib import Path

import click
import segno

from assistant.cli import options
from assistant.cli.file_arguments import one_file
from assistant.cli.identity import author
from assistant.cli.loading import library, load_tree
from assistant.cli.logbook_file import logbook
from assistant.cli.options import option
from assistant.cli.output import note, print_json, wants_json, warn
from assistant.cli.streams import keeps_unicode
from assistant.library.drafts import Drafts
from assistant.support.errors import NextcheckError, NotFoundError
from assistant.support.language import tr
from assistant.web import listening, server
from assistant.web.access import Key
from assistant.web.site import Site

PORT, EDITOR_PORT = 8377, 8378


@options.command("serve", options.technician_option)
@option(
    "--host ADDRESS",
    "Where to listen. 0.0.0.0 lets phones on this network in; by default, only this computer.",
    default="127.0.0.1",
)
@option(
    "--port N",
    f"By default {PORT}; 0 takes any that is free.",
    type=click.IntRange(0, 65535),
    default=PORT,
)
@option("--url URL", "The address that people use, if a proxy stands in between.")
@option("--revoke", "Sign every browser out, and make a new token.")
def serve(host: str, port: int, url: str | None, revoke: bool) -> None:
    """Serve sessions, history and labels to browsers, until Ctrl+C.

    The first line is the address to open, and its QR code follows. Whoever opens it stays signed
    in, and can read and write the logbook. Plain HTTP suits only a network that you trust.
    """
    public = listening.public_origin(url) if url else ""
    book, trees = logbook(for_long=True), library()
    book.check()
    key = Key(book.path)
    valid = key.renew() if revoke else key.current() or key.renew()
    try:
        listener = listening.listen(host, port)
        reach = listening.reach_of(listener, host, public)
        _announce(f"{reach.origin}/?token={valid.token}")
    finally:
        if revoke:  # It holds for a server that is running, and so has this port.
            note(
                tr(
                    "Every browser has been signed out. If a server is running already, start it "
                    "again to see the new address."
                )
            )
    _advise(reach, listener.getsockname()[0])
    site = Site(book, trees, reach, options.setting("author"), options.setting("lang"))
    server.run(site, listener)


@options.command("edit", options.technician_option, options.file_options, options.json_option)
@click.argument("tree", type=one_file, required=False)
@option(
    "--host ADDRESS",
    "Where to listen. 0.0.0.0 lets a phone on this network in; by default, only this computer.",
    default="127.0.0.1",
)
@option(
    "--port N",
    f"By default {EDITOR_PORT}, or any that is free.",
    type=click.IntRange(0, 65535),
)
@option("--no-browser", "Only print the address.")
@option("--revoke", "Sign every browser out of the editor, and make a new key.")
def edit(tree: str | None, host: str, port: int | None, no_browser: bool, revoke: bool) -> None:
    """Open the editor in this computer's browser, until Ctrl+C. TREE is a name or a file.

    The first line is the address to open. Its key is not the phones' token, which cannot edit.
    Changes are kept as a draft in the logbook, and a file is never written to.
    """
    from assistant.web.editor.frame import draft_link
    from assistant.web.editor.routes import EDITOR_PAGES
    from assistant.web.editor.site import EditorSite

    book, trees = logbook(for_long=True), library()
    book.check()
    name = _draft_name(Drafts(book, trees), tree) if tree else ""
    listener = _listen_for_the_editor(host, port)
    reach = listening.reach_of(listener, host)
    with tempfile.TemporaryDirectory(prefix="nextcheck-", ignore_cleanup_errors=True) as scratch:
        site = EditorSite(book, trees, reach, Path(scratch), author(), options.setting("lang"))
        valid = site.key.renew() if revoke else site.key.current() or site.key.renew()
        address = reach.origin + (
            draft_link(name, token=valid.token) if name else f"/?token={valid.token}"
        )
        if wants_json():
            print_json({"url": address})
        elif listening.is_loopback(listener.getsockname()[0]):
            click.echo(address)
            note(tr("The editor runs until Ctrl+C."))
        else:
            _announce(address)
            warn(tr("Plain HTTP is not encrypted, and anyone with this address can publish trees."))
        if not no_browser and _has_desktop():
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.run(site, listener, EDITOR_PAGES)


def _draft_name(drafts: Drafts, typed: str) -> str:
    """A name may be that of a draft alone, or of a tree that only the logbook has."""
    try:
        path = drafts.library.find(typed)
    except NotFoundError:
        if Path(typed).suffix:
            raise
        return drafts.open(typed).name
    return drafts.for_tree(load_tree(typed), path).name


def _listen_for_the_editor(host: str, port: int | None) -> socket.socket:
    """The usual port keeps an open tab working after a restart."""
    if port is None:
        with suppress(NextcheckError):
            return listening.listen(host, EDITOR_PORT)
    return listening.listen(host, port or 0)


def _has_desktop() -> bool:
    """Without one, Python would take over the terminal with a text browser."""
    signs = ("DISPLAY", "WAYLAND_DISPLAY", "BROWSER")
    return sys.platform in ("win32", "darwin") or any(map(os.environ.get, signs))


def _announce(address: str) -> None:
    click.echo(address)
    code, drawn = segno.make(address, error="L", micro=False), io.StringIO()
    if not keeps_unicode():
        code.terminal(drawn, border=2)
        click.echo(drawn.getvalue(), nl=False, color=True)
        return
    code.terminal(drawn, compact=True, border=2)
    for line in drawn.getvalue().splitlines():  # Its blocks are the light squares.
        click.secho(line, fg="bright_white", bg="black")


def _advise(reach: listening.Reach, bound: str) -> None:
    if listening.is_loopback(bound) and not reach.proxied:
        note(tr("Only this computer can open it. For phones, add --host 0.0.0.0. Ctrl+C stops it."))
    elif not (listening.is_loopback(bound) and reach.origin.startswith("https:")):
        warn(
            tr(
                "Plain HTTP is not encrypted: use it only on a network that you trust. Anyone with "
                "this address can read and write the logbook. Ctrl+C stops it."
            )
        )
