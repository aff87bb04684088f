"""Working out a job's held steps a slice at a time, whenever no page is waited for."""

import gzip
import secrets
import threading
import time

from starlette.responses import Response

from assistant.actions.holding.exploring import Exploration
from assistant.assets.readings import earlier_readings
from assistant.insights.past_jobs.in_session import precedents_in
from assistant.support.errors import NotFoundError
from assistant.web.in_session import InSession
from assistant.web.offline.packing import Packer, compact
from assistant.web.visit import Visit

# No slice is begun past these, which are for a whole job: bytes as sent, and seconds of work.
MOST_BYTES, MOST_SECONDS = 175_000, 60.0
# On a tree whose steps are slow, it stops sooner: no page can interrupt one.
_LEAST_SECONDS, _SECONDS_A_STEP = 5.0, 0.05
# The first slice is quick, since the signal may be about to go. Each takes twice the one before.
_FIRST_SECONDS, _LONGEST_SECONDS = 0.1, 2.0
# Before it is compressed, which leaves about a fifth.
_LARGEST_SLICE = 80_000
# Even on a busy server, a step is worked out this often.
_PATIENCE_SECONDS = 0.05
# A phone that has lost its signal never asks for the next slice.
_KEPT_SECONDS = 30
# However many phones ask, a page has only one step to contend with.
_turn = threading.Lock()


class Holding:
    """With `is_nearby`, it makes only a few steps: the phone has the likeliest ways already."""

    def __init__(self, page: InSession, *, is_nearby: bool = False) -> None:
        self._site, session = page.visit.site, page.session
        book = self._site.logbook
        at = page.situation.about(page.in_hand)._replace(
            precedents=precedents_in(book, session), readings=earlier_readings(book, session)
        )
        is_taken = page.taken is not None
        self._exploration = Exploration(
            at, is_taken=is_taken, asks_symptoms=page.is_held, is_nearby=is_nearby
        )
        self._steps = self._exploration.steps()
        self._packer = Packer(page.visit)
        self._name, self._edition = secrets.token_hex(8), page.edition()
        self._slices, self._made, self._bytes, self._seconds = 0, 0, 0, 0.0

    def slice(self) -> bytes:
        """As gzipped JSON. `more` is the address of the next; the last has `thin` instead."""
        began, seconds = time.thread_time(), _FIRST_SECONDS * 2 ** min(self._slices, 10)
        has_more = self._work(time.monotonic() + min(seconds, _LONGEST_SECONDS))
        self._seconds += time.thread_time() - began
        allowed = min(_LEAST_SECONDS + self._made * _SECONDS_A_STEP, MOST_SECONDS)
        has_more = has_more and self._bytes < MOST_BYTES and self._seconds < allowed
        address = f"{self._name}-{self._slices}"
        ending = {"more": f"/held/{address}"} if has_more else {"thin": self._exploration.thin()}
        about = {"edition": self._edition, "holding": self._name, "number": self._slices}
        packed = gzip.compress(compact({**about, **self._packer.slice(), **ending}).encode())
        self._slices, self._bytes = self._slices + 1, self._bytes + len(packed)
        if has_more:
            self._site.holdings.keep(address, self.slice)
            forgetting = threading.Timer(_KEPT_SECONDS, self._site.holdings.take, [address])
            forgetting.daemon = True
            forgetting.start()
        return packed

    def _work(self, until: float) -> bool:
        """Whether there is more to do."""
        while self._bytes < MOST_BYTES and self._packer.size < _LARGEST_SLICE:
            has_turn = _turn.acquire(timeout=_LONGEST_SECONDS if self._slices else 0)
            try:
                self._site.idle.wait(_PATIENCE_SECONDS)
                if (step := next(self._steps, None)) is None:
                    return False
                self._packer.add(step)
                self._made += 1
            finally:
                if has_turn:
                    _turn.release()
            if time.monotonic() > until:
                break
        return True


def first_slice(visit: Visit) -> Response:
    return sent(visit, Holding(InSession(visit), is_nearby=bool(visit.asked("nearby"))).slice())


def next_slice(visit: Visit) -> Response:
    if (make := visit.site.holdings.take(visit.path["holding"])) is None:
        raise NotFoundError("file", visit.path["holding"], ())
    return sent(visit, make())


def sent(visit: Visit, packed: bytes) -> Response:
    if not visit.takes_gzip:
        return Response(gzip.decompress(packed), media_type="application/json")
    return Response(packed, media_type="application/json", headers={"Content-Encoding": "gzip"})
