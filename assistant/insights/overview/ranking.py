"""How the overview's lists are ordered, and where they end."""

from collections import Counter
from typing import TypeVar

from assistant.logbook.lineage import Thing

# Each list keeps its first rows only; `export` has everything.
MOST_ROWS = 200

Key = TypeVar("Key", str, tuple[str, str], tuple[Thing, ...])


def commonest(counts: Counter[Key]) -> list[tuple[Key, int]]:
    return sorted(counts.items(), key=lambda item: (-item[1], item[0]))[:MOST_ROWS]
