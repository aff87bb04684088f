"""A baseline: check the likeliest unchecked member of any live cut set."""

from collections.abc import Collection

from assistant.diagnosis.believing.knowledge import Knowledge
from assistant.diagnosis.strategies.ties import highest_first


def order(knowledge: Knowledge, avoid: Collection[str]) -> list[str]:
    available = knowledge.available(avoid)
    suspects = available[knowledge.suspects[available]]
    return list(knowledge.model.names(highest_first(suspects, knowledge.p)))
