"""What the field proposes for a tree: causes that it lacks, and texts that are wrong."""

import hashlib
import json
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cache, lru_cache, partial
from typing import Literal

from assistant.logbook import decisions, mentions, publications, register
from assistant.logbook.connection import Transaction
from assistant.logbook.decisions import Answered
from assistant.logbook.lineage import Copy, Lineage, Lineages
from assistant.logbook.mentions import MentionRow
from assistant.logbook.store import Logbook
from assistant.model import edits
from assistant.model.edits import Document
from assistant.model.graph import walk
from assistant.model.tree import Tree
from assistant.search.rewording import Likeness, gist, likeness
from assistant.search.symptoms import plainly_meant
from assistant.session.session import Session
from assistant.support.errors import NotFoundError, RefusedError
from assistant.support.language import tr
from assistant.support.text import capitalised, name_key, one_line

# Each new wording is compared with so many groups, the commonest first.
_MOST_COMPARED = 100
_LONGEST_SYMPTOM = 60
# The `source` of a chart that began with no tree.
FROM_THE_FIELD = "Causes found in the field"


@dataclass(frozen=True)
class Suggestion:
    """`places` are ids in the tree: the symptoms that a cause explained, or the step of a text."""

    tree: str
    kind: Literal["cause", "text"]
    label: str
    places: tuple[str, ...]
    mentions: tuple[MentionRow, ...]

    @property
    def id(self) -> str:
        """By its first mention, so that it is the same on every laptop, and stays as it grows."""
        return hashlib.sha256(self.mentions[0].entry.encode()).hexdigest()[:6]

    @property
    def sessions(self) -> list[str]:
        return list(dict.fromkeys(each.session for each in self.mentions))

    @property
    def complaint(self) -> str:
        """The commonest of its jobs'."""
        said = Counter(one_line(each.complaint) for each in self.mentions if each.complaint)
        return next((capitalised(text) for text, _ in said.most_common(1)), "")

    @property
    def in_vain(self) -> int:
        """In how many of its jobs the equipment still failed after this was repaired."""
        return len({each.session for each in self.mentions if each.in_vain})

    def answered(self, *, accepted: bool) -> Answered:
        entries = tuple(each.entry for each in self.mentions)
        return Answered(tree=self.tree, entries=entries, accepted=accepted)


def pending(logbook: Logbook, tree: Tree | None = None) -> list[Suggestion]:
    """Those that nobody has answered, for one tree or for all. The commonest come first."""
    with logbook.querying() as db:
        answered = _answers(db)
        rows = [row for row in mentions.rows(db, None) if row.entry not in answered]
        lineages = Lineages(db, tree)
        wanted = {lineages.of(*Copy.of(tree))} if tree and rows else None
        found = [
            each
            for lineage, own in _by_lineage(lineages, rows).items()
            if wanted is None or lineage in wanted
            for each in _gathered(lineage, Copy.of(tree) if tree else in_use(db, lineage), own)
        ]
    return sorted(found, key=lambda each: -len(each.sessions))


def named(suggestions: Sequence[Suggestion], typed: str) -> Suggestion:
    for each in suggestions:
        if each.id == typed.strip().lower():
            return each
    advice = tr("`nextcheck suggestions` lists them.")
    raise NotFoundError("suggestion", typed, (), advice)


def in_use(db: Transaction, lineage: Lineage) -> Copy:
    """Its latest published version; or with none, the last that was seen."""
    histories = publications.histories(db)
    for name in lineage.names:
        for version in histories.get(name_key(name), [])[-1:]:
            if (copy := Copy(version.row.name, version.row.tree_hash)) in lineage.copies:
                return copy
    return lineage.latest


def unlisted_finds(logbook: Logbook, session: Session) -> list[Suggestion]:
    """The causes that other jobs have found, and that this session's version of the tree lacks."""
    with logbook.querying() as db:
        if not (session.is_open and mentions.exist(db)):
            return []
        tree = session.tree_as_started
        if session.has_no_tree:
            tree = tree.model_copy(update={"name": register.placing_of(db, session.asset).chart})
        ours, lineages, answered = Copy.of(tree), Lineages(db, tree), _answers(db)
        lineage = lineages.of(*ours)
        rows = mentions.rows(db, lineage.names, simulated=session.started.simulated)
        rows = [row for row in rows if row.kind != "text" and row.session != session.id]
        published = partial(lineage.id_in, in_use(db, lineage))
        rows = [
            row
            for row in _by_lineage(lineages, rows).get(lineage, ())
            # One that was accepted is in a later version, unless it has been retired again.
            if row.entry not in answered
            or (answered[row.entry] and published(Copy(row.tree, row.tree_hash), row.target))
        ]
        return sorted(_gathered(lineage, ours, rows), key=lambda each: -len(each.sessions))


def bearing_on(session: Session, finds: Iterable[Suggestion]) -> list[Suggestion]:
    """Those of its symptoms, while its own cause is still to be found."""
    if not session.is_open or session.added_causes or session.awaits_symptoms:
        return []
    if session.status in ("cause_found", "verifying"):
        return []
    seen = set(session.diagnosis.found_faulty) & session.tree.gates.keys() - {session.tree.top}
    finds = (each for each in finds if each.in_vain < len(each.sessions))
    return [each for each in finds if not (seen and each.places) or seen.intersection(each.places)]


def _answers(db: Transaction) -> dict[str, bool]:
    """By entry, whether it was accepted."""
    return {e: each.accepted for each in decisions.of_kind(db, Answered) for e in each.entries}


def _by_lineage(lineages: Lineages, rows: Iterable[MentionRow]) -> dict[Lineage, list[MentionRow]]:
    found = defaultdict(list)
    for row in rows:
        if row.target and row.tree:  # With no tree and no asset, it is for no chart.
            found[lineages.of(row.tree, row.tree_hash)].append(row)
    return found


def _gathered(lineage: Lineage, wanted: Copy, rows: Iterable[MentionRow]) -> Iterator[Suggestion]:
    id_now = cache(lambda tree, tree_hash, name: lineage.id_in(wanted, Copy(tree, tree_hash), name))

    def over(row: MentionRow) -> Iterator[str]:
        return filter(None, (id_now(row.tree, row.tree_hash, s) for s in json.loads(row.symptoms)))

    causes, texts = [], defaultdict(list)
    for row in rows:
        target = id_now(row.tree, row.tree_hash, row.target)
        if row.kind == "text" and target:
            texts[target].append(row)
        elif row.kind != "text" and not target:
            causes.append(row)
        elif (
            target and _was_listed(lineage, row) and not lineage.is_under(wanted, target, over(row))
        ):
            causes.append(row._replace(target=target))
    for label, group in _alike(causes, [row.target for row in causes]):
        symptoms = dict.fromkeys(gate for row in group for gate in over(row))
        yield Suggestion(wanted.name, "cause", label, tuple(symptoms), group)
    for step, said in texts.items():
        for label, group in _alike(said, [one_line(row.text) for row in said]):
            yield Suggestion(wanted.name, "text", label, (step,), group)


def _was_listed(lineage: Lineage, row: MentionRow) -> bool:
    """In the job's own version, under some other symptom."""
    copy = Copy(row.tree, row.tree_hash)
    return row.kind == "added" and lineage.id_in(copy, copy, row.target) == row.target


def _alike(
    rows: Sequence[MentionRow], texts: Sequence[str]
) -> Iterator[tuple[str, tuple[MentionRow, ...]]]:
    """Each group with its commonest wording."""
    labels, groups = _labels(tuple(texts)), defaultdict(list)
    for row, text in zip(rows, texts, strict=True):
        groups[labels[gist(text)]].append(row)
    return ((label, tuple(group)) for label, group in groups.items())


@lru_cache(maxsize=16)
def _labels(texts: tuple[str, ...]) -> dict[str, str]:
    """By each gist, its group's label. A wording joins a group only if it is like all in that."""
    spellings: dict[str, Counter[str]] = defaultdict(Counter)
    for text in texts:
        spellings[gist(text)][text] += 1
    groups: list[list[str]] = []
    for each in sorted(spellings.values(), key=lambda each: -each.total()):
        [(text, _)] = each.most_common(1)
        fitting = (
            g
            for g in groups[:_MOST_COMPARED]
            if all(likeness(text, other) >= Likeness.LIKELY for other in g)
        )
        if group := next(fitting, None):
            group.append(text)
        else:
            groups.append([text])
    return {gist(text): capitalised(group[0]) for group in groups for text in group}


def take_in(document: Document, suggestion: Suggestion, words: str = "", symptom: str = "") -> str:
    """Change a tree's data as suggested, and return the id of what was added or changed.

    For a cause, `words` are a better name or that of a cause to join. For a text, they replace it.
    """
    heirs = edits.heirs_in(document)
    places = [heirs.get(each, each) for each in ([symptom] if symptom else suggestion.places)]
    places = [each for each in places if edits.section_of(document, each)]
    if suggestion.kind == "text":
        if not places:
            raise NotFoundError("check", suggestion.places[0], ())
        table = edits.table_of(document, places[0])
        key = "repair" if edits.section_of(document, places[0]) == "units" else "instructions"
        said = tr("A technician says: {text}", text=suggestion.label)
        table[key] = words.strip() or edits.with_line(table.get(key), said)
        return places[0]
    words = one_line(words) or suggestion.label
    name = edits.named_by(document, words) or words
    if edits.section_of(document, name) not in (None, "events"):
        raise RefusedError(
            tr(
                "The tree has '{name}' already, but not as a cause. Name what has failed.",
                name=name,
            )
        )
    is_new = not edits.section_of(document, name)
    if is_new:
        document.setdefault("events", {})[name] = edits.new_cause(document, name)
    for gate in places or ([_symptom_for(document, suggestion)] if is_new else []):
        if name not in walk(edits.inputs_of(document), [gate]):
            edits.link_as_cause(document, name, gate)
    wordings = {gist(each.target): each.target for each in reversed(suggestion.mentions)}
    wordings.pop(gist(name), None)
    edits.note_formerly(document, dict.fromkeys(reversed(wordings.values()), name))
    return name


def _symptom_for(document: Document, suggestion: Suggestion) -> str:
    """For a cause whose jobs chose none. In a chart of several, their complaint becomes one."""
    usual, complaint = edits.only_symptom(document), suggestion.complaint[:_LONGEST_SYMPTOM].strip()
    if meant := complaint and plainly_meant(document, complaint):
        return meant
    is_young = document.get("source") == FROM_THE_FIELD
    inputs = edits.inputs_of(document)
    has_several = document.get("chart") and sum(n in inputs for n in inputs.get(usual, ())) > 1
    if not (is_young or (complaint and has_several and usual == document["top"])):
        return usual
    words = complaint or tr("Other faults")
    if (name := edits.named_by(document, words)) not in inputs or name is None:
        name = edits.free_id(document, words)
        document["gates"][name] = {"label": words, "type": "or", "inputs": []}
        edits.link(document, name, document["top"])
    return name
