"""The queries on what was imported: by which import, and what still lacks its cause."""

from typing import NamedTuple

from sqlite_utils import Database

from assistant.model.validation import no_tree

# A job that had no tree goes by its asset's chart.
_WORDED = (
    "select iif(tree_hash = :none, ifnull(chart, ''), sessions.tree) as home, wording, session, "
    "stated_cause, work, complaint, is_unmatched from sessions indexed by sessions_to_match "
    "left join assets using (asset_key) where wording is not null"
)


class GroupRow(NamedTuple):
    """The session and the texts are those of one of its jobs."""

    tree: str
    wording: str
    jobs: int
    session: str
    stated_cause: str
    work: str
    complaint: str


def unmatched(db: Database) -> list[GroupRow]:
    """The commonest first."""
    rows = db.conn.execute(
        "select home, wording, count(*), min(session), stated_cause, work, complaint "
        f"from ({_WORDED} and is_unmatched) group by 1, 2 order by 3 desc, 1, 2",
        {"none": no_tree().content_hash},
    )
    return list(map(GroupRow._make, rows))


def in_group(db: Database, tree: str, wording: str) -> list[GroupRow]:
    """Each of its jobs, with those that have been given the group's cause already."""
    rows = db.conn.execute(
        "select home, wording, 1, session, stated_cause, work, complaint "
        f"from ({_WORDED} and wording = :wording) "
        "where name_key(home) = name_key(:tree) order by 4",
        {"none": no_tree().content_hash, "wording": wording, "tree": tree},
    )
    return list(map(GroupRow._make, rows))


def touched_by(db: Database, import_id: str) -> list[str]:
    """The sessions that have an entry of this import."""
    query = "select distinct session from entries where instr(details, ?) order by 1"
    return [name for (name,) in db.conn.execute(query, [f'"import_id":"{import_id}"'])]
