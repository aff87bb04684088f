"""A server in this process, so that it goes by the tests' clock."""

import tempfile
import threading
from contextlib import contextmanager
from pathlib import Path

from assistant.library.library import Library
from assistant.logbook.store import Logbook
from assistant.web import listening
from assistant.web.app import PAGES
from assistant.web.editor.routes import EDITOR_PAGES
from assistant.web.editor.site import EditorSite
from assistant.web.server import server_for
from assistant.web.site import Site
from tests.support.summaries import shared_cache
from tests.support.trees import SAMPLES

EXAMPLES = SAMPLES.parents[1] / "examples"


@contextmanager
def serving(logbook=None, *, port=0, url="", trees=(), editor=False, restarts=False, **options):
    """Gives the address with the token. One that `restarts` has left its port at the end."""
    book, listener = Logbook(logbook), listening.listen("127.0.0.1", port)
    reach = listening.reach_of(listener, "127.0.0.1", url)
    library = Library([*trees, EXAMPLES, SAMPLES / "awkward-text.toml"], book.path)
    if editor:
        site = EditorSite(book, library, reach, Path(tempfile.mkdtemp(dir=".")).absolute(), "Eve")
    else:
        site = Site(book, library, reach, **options)
    key, server = site.key, server_for(site, EDITOR_PAGES if editor else PAGES)
    thread = threading.Thread(target=server.run, args=([listener],), daemon=True)
    address = f"http://127.0.0.1:{listener.getsockname()[1]}"
    thread.start()
    try:
        with shared_cache():
            yield f"{address}/?token={(key.current() or key.renew()).token}"
    finally:
        server.should_exit = True
        if restarts:
            thread.join()
        site.syncing.close()


def begin(phone, tree="arresting-hook", **fields):
    phone.open(f"/trees/{tree}")
    return phone.tap("Start", **{"technician": "Li", **fields})


def taps(phone, *words):
    return [phone.tap(each) for each in words][-1]


def results(logbook):
    return [(step.target, step.result) for step in logbook.session("last").counted_steps()]


def heading(page):
    return page.root.findtext(".//h1").strip()
