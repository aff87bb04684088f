"""Which job of the logbook a row of an export is, if any.

A row's fingerprint has three parts: the occasion (its asset, day and complaint), its other words,
and a count that tells like rows apart.
"""

import hashlib
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from assistant.formats.table.plant.work_orders import WorkOrder
from assistant.logbook.job_keys import (
    KnownJob,
    are_near,
    number_key,
    of_occasions,
    spelling_key,
    with_numbers,
)
from assistant.logbook.store import Logbook
from assistant.session.facts import Origin
from assistant.support.caching import cached_property

# A date that is put right moves by no more. A standing order's next job may come soon after.
_MOST_DAYS_MOVED = 7


class Row(NamedTuple):
    """Its `origin` has a fingerprint with no count yet."""

    order: WorkOrder
    asset_key: str
    origin: Origin

    @property
    def occasion(self) -> str:
        return self.origin.fingerprint.partition("-")[0]


def _digest(*values: object) -> str:
    text = " ".join(repr(values).casefold().split())
    return hashlib.blake2b(text.encode(errors="replace"), digest_size=8).hexdigest()


def origin_of(order: WorkOrder, import_id: str) -> Origin:
    """In the file's own time, since two laptops may be in different zones."""
    failed_at = order.failed_at and order.failed_at.replace(tzinfo=None)
    when_and_what = spelling_key(order.asset), failed_at and failed_at.date(), order.complaint
    words = _digest(order.causes, order.work)
    occasion = _digest(*when_and_what, "" if all(when_and_what) else words)
    digest = _digest(*order._replace(row=0, failed_at=failed_at))
    return Origin(import_id=import_id, fingerprint=f"{occasion}-{words[:8]}", digest=digest)


class _Occasion:
    """The known jobs of one occasion. There may be thousands, if rows have no asset or date."""

    def __init__(self, known: Sequence[KnownJob]) -> None:
        self.left = {each.session: each for each in known}
        self.fingerprints = {each.fingerprint for each in known}
        self._by_digest: dict[str, list[KnownJob]] = defaultdict(list)
        for each in reversed(known):
            self._by_digest[each.digest].append(each)

    def take_unchanged(self, digest: str) -> KnownJob | None:
        alike = self._by_digest.get(digest, [])
        while alike:
            if found := self.left.pop(alike.pop().session, None):
                return found
        return None


class Pairing:
    """For one file, a batch at a time. `in_file` has the number and the asset of each row."""

    def __init__(self, logbook: Logbook, in_file: Iterable[tuple[str, str]]) -> None:
        self._logbook, self._every_row = logbook, in_file
        self._occasions: dict[str, _Occasion] = {}
        self._counts: Counter[str] = Counter()
        self._claimed: set[str] = set()

    @cached_property
    def _in_file(self) -> set[tuple[str, str]]:
        return set(self._every_row)

    def pair(self, rows: Sequence[Row]) -> list[tuple[Origin, KnownJob | None]]:
        """Rows that have not changed go first, so that no like row takes their job."""
        numbers = [number_key(row.order.number) for row in rows]
        by_number = defaultdict(list)
        with self._logbook.querying() as db:
            for known in with_numbers(db, numbers):
                by_number[known.number].append(known)
            unread = {row.occasion for row in rows} - self._occasions.keys()
            self._occasions |= {k: _Occasion(v) for k, v in of_occasions(db, unread).items()}
        found = [self._claim(self._unchanged(row)) for row in rows]
        for place, (row, number) in enumerate(zip(rows, numbers, strict=True)):
            found[place] = found[place] or self._claim(
                self._changed(row, number, by_number[number])
            )
        pairs = [(self._counted(row, known), known) for row, known in zip(rows, found, strict=True)]
        self._occasions = {k: v for k, v in self._occasions.items() if len(v.fingerprints) > 1}
        return pairs

    def _claim(self, known: KnownJob | None) -> KnownJob | None:
        if known is None or known.session in self._claimed:
            return None
        self._claimed.add(known.session)
        if occasion := self._occasions.get(known.fingerprint.partition("-")[0]):
            occasion.left.pop(known.session, None)
        return known

    def _unchanged(self, row: Row) -> KnownJob | None:
        occasion = self._occasions.get(row.occasion)
        return occasion.take_unchanged(row.origin.digest) if occasion else None

    def _changed(self, row: Row, number: str, numbered: Sequence[KnownJob]) -> KnownJob | None:
        occasion = self._occasions.get(row.occasion)
        alike = (
            each
            for each in (occasion.left.values() if occasion else ())
            if not (number and each.number) and _has_only_gained(row, each)
        )
        same = (each for each in numbered if self._is_the_same(row, each))
        return next(
            (k for own in (same, alike) for k in own if k.session not in self._claimed), None
        )

    def _is_the_same(self, row: Row, known: KnownJob) -> bool:
        """Of two with one number, which may have been used again, or serve several assets."""
        day = row.order.failed_at.date().isoformat() if row.order.failed_at else None
        short, long = sorted((row.order.complaint.casefold(), known.complaint.casefold()), key=len)
        if row.asset_key and known.asset_key and row.asset_key != known.asset_key:
            is_anothers = (known.number, known.asset_key) in self._in_file
            return not is_anothers and day == known.day and (short == long or not known.imported)
        if day in (None, known.day) or not known.imported:
            return are_near(day, known.day)
        return (
            are_near(day, known.day, None if short == long else _MOST_DAYS_MOVED) and short in long
        )

    def _counted(self, row: Row, known: KnownJob | None) -> Origin:
        """A known job keeps its count, and a new one gets one that no known job has."""
        words = row.origin.fingerprint
        if known and known.fingerprint.startswith(words):
            return row.origin.model_copy(update={"fingerprint": known.fingerprint})
        occasion = self._occasions.get(row.occasion)
        while True:
            self._counts[words] += 1
            fingerprint = f"{words}-{self._counts[words]}"
            if not (occasion and fingerprint in occasion.fingerprints):
                return row.origin.model_copy(update={"fingerprint": fingerprint})


def _has_only_gained(row: Row, known: KnownJob) -> bool:
    """In a log that is kept by hand, the work is filled in later."""
    if known.fingerprint.startswith(row.origin.fingerprint):
        return True
    cause = next(iter(row.order.causes), "")
    return known.imported and known.work in row.order.work and known.stated_cause in cause
