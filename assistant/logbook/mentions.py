"""What single sessions have said that their tree lacks or gets wrong."""

import re
from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

from sqlite_utils import Database

from assistant.logbook.record import compact, utc_text
from assistant.session.entries import Entry, Noted
from assistant.session.session import Session
from assistant.support.text import name_key, one_line

# A cause that was added as it was found; one that a job was closed with; a step's wrong text.
MentionKind = Literal["added", "closing", "text"]

# Where a closing note goes on from what was wrong to what was done.
_CAUSE_ENDS = re.compile(r"(?<=\w\w)[.;!](?:\s|$)|[。；\n]|，(?=已|更换)| [-–—] |, (?=\w+ed\b)")


class MentionRow(NamedTuple):
    """`target` is the cause in a few words, or the id of the step. `symptoms` is a JSON list."""

    session: str
    entry: str
    kind: MentionKind
    tree: str
    tree_hash: str
    target: str
    text: str
    symptoms: str
    asset_key: str
    at: str
    day: str
    author: str
    simulated: bool
    # The equipment still failed after this cause was repaired.
    in_vain: bool
    complaint: str


def mentions_in(session: Session, day: str) -> Iterator[MentionRow]:
    def row(entry: Entry, kind: MentionKind, target: str, text: str, *over: str) -> MentionRow:
        return MentionRow(
            session=session.id,
            entry=entry.id,
            kind=kind,
            tree=session.started.tree,
            tree_hash=session.started.tree_hash,
            target=target,
            text=text,
            symptoms=compact([gate for gate in over if gate != session.tree_as_started.top]),
            asset_key=name_key(session.asset),
            at=utc_text(entry.at),
            day=day,
            author=entry.author,
            simulated=session.started.simulated,
            in_vain=kind == "added" and _did_not_help(session, target),
            complaint=session.complaint,
        )

    added = session.added_causes
    for step, gate in added:
        yield row(step.entry, "added", step.target, step.target, gate)
    stated = session.facts.causes or ()
    for name in (each for each in dict.fromkeys(stated) if not session.tree.has(each)):
        first = next(entry for entry in session.standing if name in _causes_in(entry))
        mention = row(first, "added", name, name, *session.open_symptoms[:1])
        yield mention._replace(entry=f"{first.id} {_causes_in(first).index(name)}")
    if session.ending and session.outcome == "other-cause" and not (added or stated):
        note = session.ending.details.note
        yield row(session.ending, "closing", cause_in(note), note, *session.open_symptoms[:1])
    for entry in session.standing:
        if isinstance(entry.details, Noted) and (objection := entry.details.objection):
            yield row(entry, "text", objection.step, objection.text)


def _causes_in(entry: Entry) -> tuple[str, ...]:
    facts = entry.details.facts
    return tuple(filter(None, (*(facts.causes or ()), facts.added_cause))) if facts else ()


def _did_not_help(session: Session, cause: str) -> bool:
    steps = [step for step in session.steps if step.is_evidence]
    repairs = [step.number for step in steps if step.kind == "repair" and step.target == cause]
    after = (step.result for step in steps if step.kind == "verify" and step.number > repairs[-1])
    return bool(repairs) and next(after, None) == "still-failing"


def cause_in(note: str) -> str:
    first = _CAUSE_ENDS.split(note[:1000], maxsplit=1)[0]
    return one_line(first if len(first) > 3 else note)[:200]


def exist(db: Database) -> bool:
    return bool(db.conn.execute("select 1 from mentions limit 1").fetchall())


def rows(db: Database, trees: Sequence[str] | None, *, simulated: bool = False) -> list[MentionRow]:
    """Of the trees with these names, or of all. The earliest comes first."""
    among = "1" if trees is None else f"tree in ({', '.join('?' * len(trees))})"
    query = f"select * from mentions where {among} and simulated = ? order by at, entry"
    return list(map(MentionRow._make, db.conn.execute(query, [*(trees or ()), simulated])))
