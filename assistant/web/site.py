"""What all of one server's pages share."""

from assistant.library.contents import Contents
from assistant.library.library import Library
from assistant.logbook.store import Logbook
from assistant.web.listening import Reach
from assistant.workflow.background_sync import BackgroundSync
from assistant.workflow.shared_sessions import SharedSessions


class Site:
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
        self.sessions = SharedSessions(logbook)
        self.syncing = BackgroundSync(logbook, on_change=lambda: None)

    def contents(self) -> Contents:
        """Files may come, go and change while the server runs."""
        self._contents = contents = Contents.of(self.library, self._contents)
        return contents
