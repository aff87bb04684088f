"""What the words in a search box lead to: assets, symptoms, causes and trees.

Every front end asks here, so that all take the same words.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from assistant.assets.finding import Asset, assets_in
from assistant.library.contents import Contents
from assistant.library.search import Hit, Lead, Leads, Lookup
from assistant.library.summaries import TreeSummary, summary_of
from assistant.logbook import complaints
from assistant.logbook.complaints import ComplaintRow, Scope
from assistant.logbook.like_jobs import like_jobs
from assistant.logbook.lineage import Lineages
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.search.query import LONGEST
from assistant.support.text import name_key, one_line

_LATEST, _ALIKE = 200, 200
# So many jobs are supposed to have led elsewhere, so that one alone is only a hint.
_DOUBT = 0.5
# One symptom is taken unasked if it fits so many times better than the next.
_CLEARLY = 1.25


def look_up(contents: Contents, logbook: Logbook, typed: str, asset: Asset | None = None) -> Lookup:
    """With an asset, the search keeps to its tree."""
    assets, words = assets_in(logbook), one_line(typed[:LONGEST])
    if asset is None:
        asset, words = assets.named_in(words)
    if asset is None:
        hits = contents.index.find(words, _leads(logbook, contents.trees, words))
        return Lookup(None, words, hits, *assets.beside(words, has_other_hits=bool(hits)))
    if asset.tree:
        names = {name_key(asset.tree), name_key(Path(asset.tree).stem)}
        own = [tree for tree in contents.trees if name_key(tree.name) in names]
        hits = contents.index.find(words, _leads(logbook, own, words), {t.name for t in own})
        return Lookup(asset, words, hits)
    found = Lookup(asset, words, contents.find(words))
    # What is known to be a forklift has no use for a pump's symptoms. A tree may still be named.
    named = [hit for hit in found.hits if not (hit.symptom or found.complaint_for(hit))]
    return found._replace(hits=named) if asset.model else found


def hits_in(logbook: Logbook, tree: Tree, words: str) -> list[Hit]:
    """The same search, of one tree."""
    summary = summary_of(tree.name, Path(), tree)
    return Contents([summary]).index.find(words, _leads(logbook, [summary], words))


def symptoms_like(logbook: Logbook, tree: Tree, words: str) -> list[str]:
    """The best first. A cause that they name speaks for the symptoms that list it."""
    found = []
    for hit in hits_in(logbook, tree, words):
        found += [hit.symptom] if hit.symptom else []
        found += (symptom for symptom in tree.symptoms if hit.cause in tree.inputs[symptom])
    return list(dict.fromkeys(found))


def clear_symptom(hits: Sequence[Hit]) -> str | None:
    """That of the best hit, unless another is nearly as good."""
    has_a_rival = any(hit.symptom and _CLEARLY * hit.score > hits[0].score for hit in hits[1:])
    return hits[0].symptom if hits and not has_a_rival else None


def _leads(logbook: Logbook, trees: Sequence[TreeSummary], words: str) -> Leads:
    """To which symptoms the past jobs with like words led."""
    with logbook.querying() as db:
        if not (words and trees and complaints.exist(db)):
            return {}
        lineages, by_name = Lineages(db), {tree.name: tree for tree in trees}
        found = complaints.sample(db, Scope(), words, latest=_LATEST, alike=_ALIKE)
        led = defaultdict(list)
        for row, likeness in like_jobs(found.rows, words):
            for place in dict.fromkeys(_places(row, lineages, by_name)):
                led[place].append(likeness)
    for tree in {tree for tree, symptom in led if symptom}:
        led.pop((tree, None), None)
    votes = {place: sum(each**2 for each in own) for place, own in led.items()}
    total = sum(votes.values()) + _DOUBT
    return {place: Lead(len(own), own[0] * votes[place] / total) for place, own in led.items()}


def _places(
    row: ComplaintRow, lineages: Lineages, trees: dict[str, TreeSummary]
) -> Iterator[tuple[str, str | None]]:
    """A job that chose no symptom, such as an imported one, has that of its cause."""
    names = lineages.of(row.tree, row.tree_hash).names if row.tree else []
    if tree := next((trees[name] for name in names if name in trees), None):
        said, causes = (
            [lineages.thing(row.tree, row.tree_hash, name).id for name in ids]
            for ids in (row.symptom_ids, row.cause_ids)
        )
        symptoms = [*filter(tree.topic_names.__contains__, said)]
        symptoms = symptoms or [*filter(None, map(tree.symptom_over.get, causes))]
        yield from ((tree.name, symptom) for symptom in symptoms)
        yield from [(tree.name, None)] * (not symptoms)
