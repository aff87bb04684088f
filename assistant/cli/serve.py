"""The command that serves the pages for a phone or a tablet."""

import io

import click
import segno

from assistant.cli import options
from assistant.cli.loading import library
from assistant.cli.logbook_file import logbook
from assistant.cli.options import option
from assistant.cli.output import note, warn
from assistant.cli.streams import keeps_unicode
from assistant.support.language import tr
from assistant.web import listening, server
from assistant.web.access import Key
from assistant.web.site import Site

PORT = 8377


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
