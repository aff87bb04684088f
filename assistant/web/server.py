"""Running the server until it is stopped, with a sync now and then."""

import socket
import sys
import threading
from collections.abc import Sequence
from contextlib import suppress

import uvicorn

from assistant.web.app import PAGES, Page, application
from assistant.web.rendering import compile_templates
from assistant.web.site import Site
from assistant.workflow.background_sync import SYNC_EVERY_SECONDS

# A thread that is busy with a large tree keeps the interpreter for this long each time that
# another wants it, and a page wants it back some hundreds of times. Python's default is 5 ms.
_TURN_SECONDS = 0.0001


def server_for(site: Site, pages: Sequence[Page] = PAGES) -> uvicorn.Server:
    """There is no log of requests, since one of them holds the token."""
    config = uvicorn.Config(
        application(site, pages),
        http="h11",
        ws="none",
        lifespan="off",
        log_config=None,
        log_level="error",
        access_log=False,
        proxy_headers=False,
        server_header=False,
        timeout_graceful_shutdown=4,
    )
    return uvicorn.Server(config)


def run(site: Site, listener: socket.socket, pages: Sequence[Page] = PAGES) -> None:
    sys.setswitchinterval(_TURN_SECONDS)
    compile_templates()
    stopped = threading.Event()

    def keep_syncing() -> None:
        site.syncing.request()
        while not stopped.wait(SYNC_EVERY_SECONDS):
            site.syncing.request()

    threading.Thread(target=keep_syncing, daemon=True).start()
    try:
        with suppress(KeyboardInterrupt):
            server_for(site, pages).run([listener])
    finally:
        stopped.set()
        site.syncing.request()
        site.syncing.close()
