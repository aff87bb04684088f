"""What the session screen shows of a session, worked out away from the UI's thread."""

from concurrent.futures import wait

from assistant.diagnosis.strategies.lookahead.planner import Plan
from assistant.session.session import Session
from assistant.tui.dialogs.busy import Computation

# Most plans are ready within this, and then the screen changes once instead of twice.
_GRACE_SECONDS = 0.3


class Outlook:
    """Until the plan is ready, `diagnosis` advises by importance in place of `lookahead`."""

    def __init__(self, session: Session) -> None:
        self._closed = session.ending is not None
        self.plan: Plan | None = None
        self._chosen = chosen = session.diagnosis
        looks_ahead = chosen.strategy == "lookahead"
        self.diagnosis = chosen.with_strategy("importance") if looks_ahead else chosen
        _ = self.diagnosis.cut_sets, self.diagnosis.ranking, chosen.knowledge.suspects
        _ = self.diagnosis.doubts
        self.planning = Computation(lambda: None if session.ending else chosen.plan)
        wait([self.planning.future], _GRACE_SECONDS if looks_ahead else 0)
        self.catch_up()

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
            self.plan, self.diagnosis = future.result(), self._chosen
