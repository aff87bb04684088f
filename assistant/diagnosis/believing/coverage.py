"""A session on a tree too large to solve goes by its likeliest cut sets, and chooses them again
when the results have ruled out most of what those covered.
"""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.engine.bounds.truncated import TruncatedTree
from assistant.engine.compiled import CompiledTree, Conditions, Coverage, Fixed

# The sets are chosen again when their share may have fallen this many times.
_FALL = 4
_SHARE_IF_UNKNOWN = 0.5
# A sample cannot show that a share is all, or nothing.
_DOUBT = 0.001


def covering(knowledge: Knowledge) -> Knowledge:
    """The same evidence, in a truncated tree that suits it."""
    evidence, model = knowledge.evidence, knowledge.model
    if isinstance(model, TruncatedTree):
        if not _is_outgrown(knowledge, model):
            return knowledge
        model = model.whole
    seen = frozenset(evidence.event_results.items())
    model = _truncated(model, knowledge.conditions, seen, knowledge.p.tobytes())
    return type(knowledge)(replace(evidence, model=model))


@lru_cache(maxsize=8)
def _truncated(whole: CompiledTree, conditions: Conditions, seen: Fixed, p: bytes) -> TruncatedTree:
    return TruncatedTree(whole, conditions, dict(seen), np.frombuffer(p))


def coverage_now(knowledge: Knowledge) -> Coverage | None:
    """Results wear the share down, since what was left out is taken to be as likely as ever."""
    model = knowledge.model
    if not isinstance(model, TruncatedTree) or not model.coverage or model.coverage.share is None:
        return model.coverage
    return model.coverage._replace(share=_worn_down(model.coverage.share, knowledge, model))


def _worn_down(share: float, knowledge: Knowledge, model: TruncatedTree) -> float:
    share = min(max(share, _DOUBT), 1 - _DOUBT)
    remaining = min(knowledge.chance_of_all / model.first_chance, 1) if model.first_chance else 0
    return share * remaining / (share * remaining + 1 - share)


def _is_outgrown(knowledge: Knowledge, model: TruncatedTree) -> bool:
    seen = knowledge.evidence.event_results
    if any(faulty and event in model.left_out for event, faulty in seen.items()):
        return True
    if knowledge.cause is not None or model.coverage is None:
        return False
    share = _SHARE_IF_UNKNOWN if model.coverage.share is None else model.coverage.share
    if _worn_down(share, knowledge, model) > share / _FALL:
        return False
    # Where nothing can explain the results, the sets that they ruled out are the ones to doubt.
    return model.consistent(knowledge.conditions, frozenset(seen.items()))
