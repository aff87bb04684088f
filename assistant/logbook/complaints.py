"""What each finished job was reported with, indexed so that like jobs are found among any number.

No search reads them all. It takes the latest, and those that share most with the words asked for.
"""

import json
import re
from collections.abc import Collection, Iterable, Sequence
from functools import lru_cache
from typing import NamedTuple

from sqlite_utils import Database

from assistant.logbook.record import UNDATED, compact
from assistant.search.words import NOT, TROUBLE, is_unspaced, words_of
from assistant.session.session import Session

_LONGEST, _MOST_WORDS = 600, 50
# A work order often goes on from what was reported to what was found.
_OPENING_ENDS = re.compile(r"[;!?~\n。；！？]|\.(?!\d)| [-–—] ")
_LONGEST_OPENING = 12
_KEY = 4
_NUMBER_BITS = 32


class ComplaintRow(NamedTuple):
    """`words`, `opening` and `work` are as a search compares them, with a space between."""

    session: str
    tree: str
    tree_hash: str
    asset_key: str
    # Counted from 1900.
    minute: int
    simulated: bool
    # Of its complaint; or if it had none, of its symptoms.
    words: str
    # Of its complaint's first sentence.
    opening: str
    # Of its cause and of what was done.
    work: str
    # These two are JSON lists of ids.
    causes: str
    symptoms: str
    has_cause: bool

    @property
    def cause_ids(self) -> tuple[str, ...]:
        return _ids(self.causes)

    @property
    def symptom_ids(self) -> tuple[str, ...]:
        return _ids(self.symptoms)


@lru_cache(maxsize=1024)
def _ids(listed: str) -> tuple[str, ...]:
    return tuple(json.loads(listed))


class Scope(NamedTuple):
    """The jobs on any of these trees or assets; with neither, all."""

    trees: Collection[str] = ()
    assets: Collection[str] = ()
    simulated: bool = False
    # Those with a cause, those without, or both.
    has_cause: tuple[bool, ...] = (True, False)


class Sample(NamedTuple):
    """The first `typical` rows are the latest, whatever they say. `total` are in the scope."""

    rows: list[ComplaintRow]
    typical: int
    total: int


def as_compared(text: str) -> str:
    return " ".join(words_of(text[:_LONGEST])[:_MOST_WORDS])


def row_of(session: Session, causes: Sequence[str]) -> ComplaintRow | None:
    """None unless it found a cause, or says what was done."""
    facts, tree, ending = session.facts, session.tree, session.ending
    if ending is None or session.outcome in ("planned", "abandoned", "no-fault-found"):
        return None
    note = ending.details.note if session.outcome == "other-cause" else None
    labels = (tree.names_for(name)[0] if name in tree.events else name for name in causes)
    if not (work := "\n".join(filter(None, (*labels, facts.stated_cause, facts.work, note)))):
        return None
    said = session.complaint or "\n".join(n for s in session.symptoms for n in tree.names_for(s))
    opening = _OPENING_ENDS.split(said[:_LONGEST].strip(), maxsplit=1)[0]
    opening = " ".join(opening.split()[:_LONGEST_OPENING])
    began, words = session.done_at(session.start) or UNDATED, as_compared(said)
    return ComplaintRow(
        session=session.id,
        tree=session.started.tree,
        tree_hash=session.started.tree_hash,
        asset_key="",
        minute=max(int((began - UNDATED).total_seconds() // 60), 0),
        simulated=session.started.simulated,
        words=words,
        opening=words if opening == said else as_compared(opening),
        work=as_compared(work),
        causes=compact(list(causes)),
        symptoms=compact(session.symptoms),
        has_cause=bool(causes or note),
    )


def _keys(word: str) -> list[str]:
    """A long word is also found by its end, in case of a typo at its start."""
    if word == NOT or (len(word) == 1 and not is_unspaced(word)):
        return []
    if word[0] == TROUBLE or not word.isalpha():
        return [word]
    return [word[:_KEY], f"-{word[-_KEY:]}"] if len(word) > _KEY + 2 else [word[:_KEY]]


def _postings(rows: Iterable[tuple[int, str, str]]) -> list[tuple[str, int]]:
    return sorted(
        {
            (key, number)
            for number, words, work in rows
            for word in f"{words} {work}".split()
            for key in _keys(word)
        }
    )


def write(db: Database, sessions: Collection[str], rows: Sequence[ComplaintRow]) -> None:
    """In place of whatever these sessions had."""
    run, theirs = db.conn.executemany, "where session in (select value from json_each(?))"
    names = [compact(list(sessions))]
    old = db.conn.execute(f"select number, words, work from complaints {theirs}", names)
    run("delete from complaint_keys where key = ? and number = ?", _postings(old))
    db.conn.execute(f"delete from complaints {theirs}", names)
    [(last,)] = db.conn.execute("select ifnull(max(number), 0) from complaints")
    numbered = list(enumerate(rows, last + 1))
    columns = ", ".join(ComplaintRow._fields)
    run(
        f"insert into complaints (number, {columns}) values (?{', ?' * len(ComplaintRow._fields)})",
        ((number, *row) for number, row in numbered),
    )
    new = ((number, row.words, row.work) for number, row in numbered)
    run("insert into complaint_keys values (?, ?)", _postings(new))


def exist(db: Database) -> bool:
    return bool(db.conn.execute("select 1 from complaints limit 1").fetchall())


def sample(db: Database, scope: Scope, text: str, *, latest: int, alike: int) -> Sample:
    """The `latest` jobs, and of the others as many `alike` as share most with the text."""
    import numpy as np

    def numbers(query: str, *values: object) -> "np.typing.NDArray[np.int64]":
        [(listed,)] = db.conn.execute(query, values)
        return np.fromstring(listed or "", dtype=np.int64, sep=",")

    among = {"tree": scope.trees, "asset_key": scope.assets}
    tests = [f"{name} in (select value from json_each(?))" for name in among if among[name]]
    dated = numbers(
        f"select group_concat(minute << {_NUMBER_BITS} | number) from complaints "
        f"where simulated = ? and has_cause in (?, ?) and ({' or '.join(tests) or 1})",
        scope.simulated,
        min(scope.has_cause),
        max(scope.has_cause),
        *(compact(list(each)) for each in among.values() if each),
    )
    in_scope = np.sort(dated)[::-1] & (1 << _NUMBER_BITS) - 1
    older = in_scope[latest:]
    if len(older) > alike:
        scores = np.zeros(older.max() + 1)
        for keys in filter(None, map(_keys, as_compared(text).split())):
            for key in keys:
                found = numbers(
                    "select group_concat(number) from complaint_keys where key = ?", key
                )
                rarity = np.log(1 + len(scores) / (1 + len(found)))
                scores[found[found < len(scores)]] += rarity / len(keys)
        best = older[np.argsort(-scores[older], kind="stable")[:alike]]
        older = best[scores[best] > 0]
    rows = db.conn.execute(
        f"select {', '.join(ComplaintRow._fields)} from json_each(?) "
        "cross join complaints on number = value order by key",
        [compact([*in_scope[:latest].tolist(), *older.tolist()])],
    )
    return Sample(list(map(ComplaintRow._make, rows)), min(latest, len(in_scope)), len(in_scope))
