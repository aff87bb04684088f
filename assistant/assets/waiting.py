"""What waits on an asset: its unfinished jobs, and what earlier ones found and left."""

from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial

from sqlite_utils import Database

from assistant.logbook.connection import LogbookError
from assistant.logbook.faults import still_there
from assistant.logbook.history import Summary, summaries
from assistant.logbook.register import key_of
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.session.session import Session
from assistant.support.errors import TooLargeError
from assistant.support.text import name_key

_RECENT = 3
_OTHERS = "asset_key = ? and session != ?"
_WAITING = "(ifnull(outcome, 'deferred') = 'deferred')"
_TELLS_SOMETHING = (
    "causes != '[]' or swapped != '[]' or other_cause is not null "
    "or outcome = 'done' and complaint || work != ''"
)


@dataclass(frozen=True)
class LeftFault:
    found_in: Summary
    event: str


@dataclass(frozen=True)
class AssetRecord:
    """What a technician should know about an asset before starting on it."""

    unrepaired: list[LeftFault] = field(default_factory=list)
    recent: list[Summary] = field(default_factory=list)
    # Its open and deferred sessions, the newest first.
    waiting: list[Summary] = field(default_factory=list)
    # The last that ended, if it found nothing and no cause has been found since.
    no_fault: Summary | None = None
    # By id, the sessions of `waiting`, `no_fault` and `left`, with their entries.
    in_full: dict[str, Session] = field(default_factory=dict)
    # Those that ended without a fix, with notes or open panels that nobody has acknowledged.
    left: list[Summary] = field(default_factory=list)


def unfixed_jobs(logbook: Logbook, asset: str, besides: str = "") -> AssetRecord:
    """Only `waiting` and `left`, which is quick enough to ask for again and again."""
    if not name_key(asset):
        return AssetRecord()
    with logbook.querying() as db:
        return _unfixed(db, logbook, [key_of(db, asset), besides])


def _unfixed(db: Database, logbook: Logbook, values: list[str]) -> AssetRecord:
    return AssetRecord(
        waiting=summaries(db, logbook.path, f"{_OTHERS} and {_WAITING}", values),
        left=summaries(db, logbook.path, f"{_OTHERS} and left_behind", values),
    )


def asset_record(
    logbook: Logbook,
    asset: str,
    besides: str = "",
    *,
    brief: bool = False,
    tree: Tree | None = None,
) -> AssetRecord:
    """From all of its sessions `besides` one. A `brief` one reads no session whole, which on a
    large tree is slow. Faults get the words of a `tree` that a job is about to start on.
    """
    if not name_key(asset):
        return AssetRecord()
    with logbook.querying() as db:
        key = key_of(db, asset)
        worded = partial(summaries, db, logbook.path, newest=tree)
        unrepaired = [
            LeftFault(worded("session = ?", [fault.session])[0], fault.event)
            for fault in still_there(db, key, besides)
        ]
        recent = worded(f"{_OTHERS} and ({_TELLS_SOMETHING})", [key, besides], limit=_RECENT)
        unfixed = _unfixed(db, logbook, [key, besides])
        waiting, left = unfixed.waiting, unfixed.left
        last_ended = (
            f"select session from sessions where {_OTHERS} and not {_WAITING} "
            "and outcome not in ('abandoned', 'planned') "
            "order by ended_at desc, started_at desc limit 1"
        )
        found_since = (
            "select 1 from faults where faults.asset_key = sessions.asset_key and in_cause "
            "and at > ended_at"
        )
        found_nothing = (
            f"session = ({last_ended}) and outcome = 'no-fault-found' "
            f"and not exists ({found_since})"
        )
        no_fault = summaries(db, logbook.path, found_nothing, [key, besides])
    in_full = {} if brief else dict(_read_whole(logbook, [*no_fault, *waiting, *left]))
    return AssetRecord(unrepaired, recent, waiting, next(iter(no_fault), None), in_full, left)


def _read_whole(logbook: Logbook, sessions: Iterable[Summary]) -> Iterator[tuple[str, Session]]:
    """One that cannot be read must not keep anyone from starting another."""
    for summary in sessions:
        with suppress(LogbookError, TooLargeError):
            yield summary.row.session, logbook.session(summary.row.session)
