"""A session that was continued in two places: the order of its entries, and who had seen what."""

from collections import defaultdict
from collections.abc import Collection, Container, Iterable, Iterator, Sequence
from datetime import datetime

from assistant.session.entries import (
    Entry,
    Noted,
    Redone,
    Reviewed,
    SignOff,
    Undone,
    Unknown,
    Verified,
)


def in_order(entries: Iterable[Entry]) -> tuple[Entry, ...]:
    """The same order on every laptop, with each entry after all that its author had seen.

    Branches are interleaved by the clock. A timer entry follows its parent at once, so a pause
    on one laptop does not stop the timer of a step that another has begun since.
    """
    work: list[Entry] = []
    timer_entries: dict[str | None, list[Entry]] = defaultdict(list)
    for entry in sorted(entries, key=lambda entry: (entry.seq, entry.at, entry.id)):
        if entry.is_work:
            work.append(entry)
        else:
            timer_entries[entry.parent].append(entry)
    ordered = []
    for entry in _interleaved(work) if count_forks(work) else work:
        ordered += [entry, *timer_entries.pop(entry.id, ())]
    return (*ordered, *(entry for orphans in timer_entries.values() for entry in orphans))


def count_forks(work: Sequence[Entry]) -> int:
    return len(work) - len({entry.parent for entry in work})


def _interleaved(work: list[Entry]) -> list[Entry]:
    moment: dict[str, datetime] = {}
    for entry in work:
        parents = [moment[parent] for parent in entry.parents if parent in moment]
        moment[entry.id] = max(entry.at, work[0].at, *parents)
    return sorted(work, key=lambda entry: (moment[entry.id], entry.seq, entry.id))


def heads(work: Sequence[Entry]) -> tuple[str, ...]:
    """The last entry of each branch."""
    followed = {parent for entry in work for parent in entry.parents}
    return tuple(entry.id for entry in work if entry.id not in followed)


def unseen(entries: Sequence[Entry], seen: Iterable[str]) -> list[Entry]:
    """The work that is new to someone who saw the session when these were its heads."""
    known, news = set(seen), []
    for entry in reversed(entries):
        if entry.id in known:
            known.update(entry.parents)
        elif entry.is_work:
            news.append(entry)
    return news[::-1]


def as_seen(entries: Sequence[Entry], seen: Collection[str]) -> list[Entry]:
    """The entries that someone had. `seen` are their heads, and their latest timer entries."""
    news = {entry.id for entry in unseen(entries, seen)}
    named_from = min((e.seq for e in entries if e.id in seen and not e.is_work), default=0)
    return [
        entry
        for entry in entries
        if not (entry.id in news or entry.parent in news)
        if entry.is_work or entry.id in seen or entry.seq < named_from
    ]


class Sight:
    """What the author of each entry had seen. Sets of entries are bits of an integer."""

    def __init__(self, work: Sequence[Entry], withdrawn: Container[str]) -> None:
        self._work = work
        self._standing = [entry for entry in work if entry.id not in withdrawn]
        self._bit: dict[str, int] = {}
        self._seen: dict[str, int] = {}
        deeds: dict[str, int] = {}
        for place, (entry, deed) in enumerate(zip(work, _deeds(work), strict=True)):
            self._bit[entry.id] = seen = deeds.setdefault(deed, 1 << place)
            for parent in _parents(work, place):
                seen |= self._seen.get(parent, 0)
            self._seen[entry.id] = seen

    def saw(self, author: Entry, other: Entry) -> bool:
        return bool(self._seen[author.id] & self._bit[other.id])

    @property
    def flagged(self) -> bool:
        """Whether two entries were written unaware of each other, and no review has seen both."""
        reviews = [entry for entry in self._standing if isinstance(entry.details, Reviewed)]
        earlier = 0
        for entry in self._work:
            if _makes_no_fork(entry) or earlier & self._bit[entry.id]:
                continue
            unseen = earlier & ~self._seen[entry.id]
            for review in reviews:
                if self.saw(review, entry):
                    unseen &= ~self._seen[review.id]
            if unseen:
                return True
            earlier |= self._bit[entry.id]
        return False

    @property
    def disputed_fixes(self) -> frozenset[str]:
        """Verdicts of "fixed" given while, on another branch, the equipment was still failing."""
        verdicts: dict[str, list[Entry]] = defaultdict(list)
        for entry in self._standing:
            if isinstance(entry.details, Verified):
                verdicts[entry.details.result].append(entry)
        return frozenset(
            fix.id
            for fix in verdicts["fixed"]
            for failure in verdicts["still-failing"]
            if not self.saw(fix, failure) and not self.saw(failure, fix)
        )


def _makes_no_fork(entry: Entry) -> bool:
    """What an export says is not work, and the next import can say it again."""
    is_imported = entry.details.facts and entry.details.facts.origin
    return isinstance(entry.details, SignOff | Unknown) or bool(is_imported and entry.parent)


def _deeds(work: Sequence[Entry]) -> Iterator[str]:
    """A name for each entry. Two people who withdraw the same entry agree, so they share one;
    as do two who bring it back. Withdrawing it after that is a new deed. So do two who only
    state the same facts.
    """
    turns: dict[str, list[str]] = defaultdict(list)
    for entry in work:
        if isinstance(entry.details, Undone | Redone):
            so_far = turns[entry.target]
            if so_far[-1:] != [entry.details.kind]:
                so_far.append(entry.details.kind)
            yield f"{entry.target} {len(so_far)}"
        elif isinstance(entry.details, Noted) and entry.details.facts and not entry.has_remark:
            yield f"{entry.parent} {entry.details.facts.model_dump_json()}"
        else:
            yield entry.id


def _parents(work: Sequence[Entry], place: int) -> Sequence[str]:
    """A review of format 1 saw all before it, unless there are more forks than it counted."""
    entry = work[place]
    counted = entry.details.forks if isinstance(entry.details, Reviewed) else 0
    if counted and counted >= count_forks(work[:place]):
        return [earlier.id for earlier in work[:place]]
    return entry.parents
