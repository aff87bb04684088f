"""What `learn` has put into which tree, so that no session is counted twice.

The next `learn` puts the earlier values back, and counts every session once. That needs no date,
and is right for sessions that arrive late or are corrected. A learning stays on its laptop until
its tree is published, and then goes with the publication.
"""

import json
from collections.abc import Iterable, Iterator, Mapping
from contextlib import suppress
from datetime import date

from pydantic import BaseModel, PositiveInt
from sqlite_utils import Database

from assistant.logbook import publications
from assistant.logbook.publications import PublicationRow
from assistant.logbook.store import Logbook
from assistant.model.edits import Document, heirs_in
from assistant.model.learned_values import LearnedValue, still_in
from assistant.model.tree import Tree
from assistant.support.text import name_key


class CountedExport(BaseModel, frozen=True, defer_build=True):
    """A table of work orders, which need not be at hand again: its jobs, by their causes."""

    file: str
    jobs: list[tuple[tuple[str, ...], PositiveInt]]

    def following(self, heirs: Mapping[str, str | None]) -> "CountedExport":
        jobs = [
            (tuple(heirs.get(event) or event for event in causes), count)
            for causes, count in self.jobs
            if all(heirs.get(event, event) for event in causes)
        ]
        return CountedExport(file=self.file, jobs=jobs)


class Learning(BaseModel, frozen=True, defer_build=True):
    """`source` is the hash of the tree that it began with. `sessions_of` are the names under which
    its sessions were logged, up to the `day` on which it was done.
    """

    name: str
    source: str
    day: date
    sessions_of: list[str]
    exports: list[CountedExport]
    values: list[LearnedValue]
    # Tells it from any other, whatever becomes of its values. Earlier releases wrote none.
    id: str = ""

    def is_from(self, other: "Learning") -> bool:
        return (self.id, self.source, self.day) == (other.id, other.source, other.day)

    def following(
        self, document: Document, displaced: Mapping[str, str | None] | None = None
    ) -> "Learning":
        """With the ids that its things have in this later version.

        The `displaced` have lost their id to another thing. Those with no heir are left out.
        """
        heirs = {**heirs_in(document), **(displaced or {})}
        # Of two that were joined, the one that kept its id keeps its value.
        own = {each.spot for each in self.values if each.spot.node not in heirs}
        values = []
        for each in self.values:
            if each.spot in own:
                values.append(each)
            elif (heir := heirs[each.spot.node]) and each.spot._replace(node=heir) not in own:
                values.append(each._replace(spot=each.spot._replace(node=heir)))
        exports = [each.following(heirs) for each in self.exports]
        return self.model_copy(update={"values": values, "exports": exports})

    def edited_in(self, document: Document) -> list[LearnedValue]:
        """Those of its values that this later version no longer has."""
        values = self.following(document).values
        kept = {each.spot for each in still_in(document, values)}
        return [each for each in values if each.spot not in kept]


def keep(logbook: Logbook, updated: Tree, learning: Learning) -> None:
    if learning.values:
        with logbook.writing() as db:
            row = learning.name, updated.content_hash, learning.model_dump_json()
            db.execute("replace into learnings values (?, ?, ?)", row)


def that_wrote(logbook: Logbook, tree: Tree) -> Learning | None:
    """The learning on this laptop whose result is this very tree, whatever its name is now."""
    with logbook.querying() as db:
        query = "select learning from learnings where tree_hash = ? order by rowid desc"
        return next(_read(text for (text,) in db.execute(query, [tree.content_hash])), None)


def behind(logbook: Logbook, tree: Tree, names: Iterable[str]) -> Learning | None:
    """The one, under any of these names, of whose values the tree has most."""
    with logbook.querying() as db:
        texts = [text for name in dict.fromkeys(names) for text in _under(db, name)]
    best, most, document = None, 1, tree.document() if texts else {}
    for learning in (each.following(document) for each in _read(texts)):
        if (count := len(still_in(document, learning.values))) >= most:
            best, most = learning, count
    return best


def _under(db: Database, name: str) -> Iterator[str]:
    """Of two that fit a tree equally, the later here is taken; so the team's come last."""
    query = "select learning from learnings where name_key(name) = ? order by rowid"
    yield from (text for (text,) in db.execute(query, [name_key(name)]).fetchall())
    for version in publications.histories(db).get(name_key(name), []):
        yield json.dumps(json.loads(version.row.details).get("learning"))


def published_with(row: PublicationRow) -> Learning | None:
    return next(_read([json.dumps(json.loads(row.details).get("learning"))]), None)


def _read(texts: Iterable[str]) -> Iterator[Learning]:
    for text in texts:
        with suppress(ValueError):  # A newer version's, in some other form.
            yield Learning.model_validate_json(text)
