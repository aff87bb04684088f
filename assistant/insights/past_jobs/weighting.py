"""The weights that a new job starts with, from its complaint and from its asset's past."""

from collections.abc import Iterator, Mapping

import numpy as np

from assistant.diagnosis.steering import stated_shares, steered
from assistant.engine.compiled import compiled
from assistant.engine.nodes import Floats
from assistant.insights.past_jobs.recall import Recalled, recalled
from assistant.insights.past_jobs.shares import Estimate, Job, Wording, estimate
from assistant.insights.past_jobs.tallies import named_in, tallies
from assistant.logbook.complaints import as_compared
from assistant.logbook.store import Logbook
from assistant.model.tree import Tree
from assistant.search.words import words_of
from assistant.session.facts import Weighting
from assistant.support.text import translations

# Beside a cause's own name: its instructions, and the name of a gate over it.
_INSTRUCTIONS, _GATE = 0.4, 0.6
_LONGEST_INSTRUCTIONS = 300
_MOST_WEIGHTS = 200
# With fewer jobs, a chart that has no likelihoods gets an order but no percentages.
_ENOUGH_JOBS = 10
# An import takes a cause that the tree lacks for no cause, so past jobs understate those.
_LEAST_UNLISTED = 0.3


def weighting_for(
    logbook: Logbook, tree: Tree, complaint: str, asset: str, *, simulated: bool = False
) -> Weighting | None:
    """None if nothing sets this job apart: no words of use, and no past on a registered asset."""
    events = tree.basic_events
    if len(events) < 2:
        return None
    with logbook.querying() as db:
        past = recalled(db, tree, complaint, asset, simulated=simulated)
    words, names = as_compared(complaint), dict(_own_words(tree)) if complaint else {}
    has_a_past = past.asset_key and any(job.row.asset_key == past.asset_key for job in past.jobs)
    if not (words or has_a_past):
        return None
    listed, share = stated_shares(tree), _unlisted_share(tree)
    stated = np.append(listed * (1 - share), [share] if share else [])
    found = _estimate(tree, past, names, stated, words)
    wanted, is_own = found.shares[: len(events)], found.is_spoken_of[: len(events)]
    if not is_own.any():
        return None
    by_chance = np.argsort(-wanted, kind="stable")
    is_own[by_chance[is_own[by_chance]][_MOST_WEIGHTS:]] = False
    weights = steered(tree, listed, wanted / wanted.sum(), is_own)
    likely = [events[n] for n in by_chance if is_own[n]]
    unlisted = (1 - wanted.sum()) / wanted.sum() * (1 - share) / share if share else 1.0
    return Weighting(
        causes={events[n]: _rounded(weights.causes[n]) for n in np.flatnonzero(is_own)},
        others=_rounded(weights.others),
        unlisted=_rounded(max(unlisted, _LEAST_UNLISTED)),
        are_counted=sum(bool(job.causes) for job in past.jobs) >= _ENOUGH_JOBS,
        tallies=tuple(tallies(past, complaint, asset, likely)),
        named=named_in(complaint, {event: names[event] for event in likely if event in names}),
    )


def _rounded(weight: float) -> float:
    return float(f"{weight:.4g}")


def _unlisted_share(tree: Tree) -> float:
    shares = tree.unlisted_shares
    return min(sum(shares.values()) / len(shares), 0.99) if shares else 0.0


def _estimate(
    tree: Tree, past: Recalled, names: Mapping[str, list[str]], stated: Floats, words: str
) -> Estimate:
    """The cause after the last event is the one that is not listed, if the tree allows for it."""
    index = compiled(tree).index
    unlisted = list(range(len(index), len(stated)))
    jobs = [
        Job(row.words, row.opening, row.asset_key, [index[e] for e in causes] or unlisted)
        for row, causes in past.jobs
    ]
    typical = sum(bool(job.causes) for job in jobs[: past.typical])
    wordings = list(_wordings(tree, names, unlisted)) if words else []
    new = Job(words, words, past.asset_key, ())
    return estimate(stated, [job for job in jobs if job.causes], typical, wordings, new)


def _own_words(tree: Tree) -> Iterator[tuple[str, list[str]]]:
    """Each event's names, and last its instructions, without the words of a symptom over it.

    "Too hot" says which symptom it is, and nothing for its temperature sensor.
    """
    of_symptoms: dict[str, set[str]] = {}
    for symptom in tree.symptoms:
        words = {word for text in tree.names_for(symptom) for word in words_of(text)}
        for event in compiled(tree).events_under(symptom):
            of_symptoms.setdefault(event, set()).update(words)
    for event in tree.basic_events:
        node, taken = tree.events[event], of_symptoms.get(event, set())
        how = " ".join(text[:_LONGEST_INSTRUCTIONS] for text in translations(node.instructions))
        texts = [*translations(node.label or event), how]
        own = [" ".join(w for w in as_compared(text).split() if w not in taken) for text in texts]
        yield event, [*map(as_compared, node.aliases), *own]


def _wordings(tree: Tree, names: Mapping[str, list[str]], unlisted: list[int]) -> Iterator[Wording]:
    model = compiled(tree)
    for event, (*texts, how) in names.items():
        yield from (Wording(text, [model.index[event]], 1.0, True) for text in texts if text)
        if how:
            yield Wording(how, [model.index[event]], _INSTRUCTIONS, True)
    for gate in tree.used_gates:
        node = tree.gates[gate]
        if gate != tree.top and (node.label or node.aliases or tree.chart):
            causes = [*model.indices(model.events_under(gate)), *unlisted]
            texts = [*tree.names_for(gate), *node.codes]
            yield from (Wording(as_compared(text), causes, _GATE, False) for text in texts)
