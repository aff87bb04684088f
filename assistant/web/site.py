"""What all of one server's pages share."""

import threading
from collections.abc import Callable, Sequence
from pathlib import Path

from assistant.library.contents import Contents
from assistant.library.identity import files_named
from assistant.library.library import Library
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.support.language import tr
from assistant.support.recent import Recent
from assistant.web.access import Key
from assistant.web.listening import Reach
from assistant.web.uploads import Uploads
from assistant.workflow.background_sync import BackgroundSync
from assistant.workflow.shared_sessions import SharedSessions

_MOST_UNRECORDED = 200
_MOST_HOLDINGS = 60


class Site:
    # Whether its sessions only try a draft out.
    is_trial = False

    def __init__(
        self,
        logbook: Logbook,
        library: Library,
        reach: Reach,
        technician: str | None = None,
        language: str | None = None,
    ) -> None:
        """The `technician` and the `language` are for a browser whose owner has given none."""
        self.logbook, self.reach = logbook, reach
        self.technician, self.language = technician, language
        self.library, self._contents = library, Contents()
        self.key = Key(logbook.path)
        self.to_import = Uploads()
        # What was typed in forms that were not recorded, for a browser with no script.
        self.unrecorded = Recent[Sequence[tuple[str, str]]](_MOST_UNRECORDED)
        # For each phone that is fetching held steps, what makes their next slice.
        self.holdings = Recent[Callable[[], bytes]](_MOST_HOLDINGS)
        # Set while nobody waits for a page.
        self.idle = threading.Event()
        self.sessions = SharedSessions(logbook)
        self.syncing = BackgroundSync(logbook, on_change=lambda: None)

    def tabs(self) -> dict[str, str]:
        """By address, the pages that the header leads to."""
        return {
            "/": tr("Home"),
            "/history": tr("History"),
            "/assets": tr("Assets"),
            "/overview": tr("Overview"),
            "/settings": tr("Settings"),
        }

    def picture(self, tree: Tree, check: str) -> Path | None:
        return self.library.picture(tree, check, files_named(self.logbook, tree.name))

    def contents(self) -> Contents:
        """Files may come, go and change while the server runs."""
        self._contents = contents = Contents.of(self.library, self._contents)
        return contents
