"""The check that leaves the least expected time, with tests and shared access counted in."""

from collections.abc import Collection

from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.diagnosis.strategies.lookahead.planner import plan_for


def order(knowledge: Knowledge, avoid: Collection[str]) -> list[str]:
    return list(plan_for(knowledge.evidence, frozenset(avoid)).checks)
