"""A session on a tree too large to solve goes by its likeliest cut sets, and chooses them again
when the results have ruled out most of what those covered.
"""

from collections.abc import Callable
from dataclasses import replace

from assistant.diagnosis.evidence import Evidence
from assistant.diagnosis.knowledge import Knowledge
from assistant.engine.truncated import TruncatedTree

# The sets are chosen again when their share may have fallen this many times.
_FALL = 4
_SHARE_IF_UNKNOWN = 0.5
# A sample cannot show that nothing is left out.
_LARGEST_SHARE = 0.999


def covering(knowledge: Knowledge, read: Callable[[Evidence], Knowledge]) -> Knowledge:
    """The same evidence, in a truncated tree that suits it."""
    evidence, model = knowledge.evidence, knowledge.model
    if isinstance(model, TruncatedTree):
        if not _is_outgrown(knowledge, model):
            return knowledge
        model = model.whole
    truncated = TruncatedTree(model, knowledge.conditions, evidence.seen, knowledge.p)
    return read(replace(evidence, model=truncated))


def _is_outgrown(knowledge: Knowledge, model: TruncatedTree) -> bool:
    seen = knowledge.evidence.seen
    if any(faulty and event in model.left_out for event, faulty in seen.items()):
        return True
    if knowledge.cause is not None or model.coverage is None:
        return False
    stated = model.coverage.share
    share = _SHARE_IF_UNKNOWN if stated is None else min(stated, _LARGEST_SHARE)
    # What was left out is taken to be as likely as ever, so that the share is now
    # share · r / (share · r + 1 − share), where r is the part of the sets' chance that remains.
    if knowledge.chance_of_all > model.first_chance * (1 - share) / (_FALL - share):
        return False
    # Where nothing can explain the results, the sets that they ruled out are the ones to doubt.
    return model.consistent(knowledge.conditions, frozenset(seen.items()))
