"""What the session screen shows of a session, worked out away from the UI's thread."""

from concurrent.futures import wait

from assistant.diagnosis.advice import Shortcut
from assistant.session.session import Session
from assistant.tui.dialogs.busy import Computation

# Most plans are ready within this, and then the screen changes once instead of twice.
_GRACE_SECONDS = 0.3


class Outlook:
    """Until the strategy has finished, `diagnosis` may advise by a quicker one."""

    def __init__(self, session: Session) -> None:
        self._closed = session.ending is not None
        self.shortcut: Shortcut | None = None
        self._chosen = session.diagnosis
        self.diagnosis = self._chosen.provisional
        _ = self.diagnosis.cut_sets, self.diagnosis.ranking, self.diagnosis.doubts
        self.planning = Computation(self._plan)
        wait([self.planning.future], _GRACE_SECONDS if self.provisional else 0)
        self.catch_up()

    def _plan(self) -> Shortcut | None:
        return self._chosen.shortcut if not self._closed and self._chosen.steps else None

    @property
    def provisional(self) -> bool:
        return self.diagnosis is not self._chosen

    def of(self, session: Session) -> "Outlook":
        """This one, if the session has changed in nothing that bears on the advice."""
        unchanged = session.diagnosis == self._chosen and bool(session.ending) == self._closed
        return self if unchanged else Outlook(session)

    def catch_up(self) -> None:
        future = self.planning.future
        if future.done() and not future.exception():
            self.shortcut, self.diagnosis = future.result(), self._chosen
