"""What the field says of each cause, to set beside it while a tree is edited."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from statistics import median
from typing import NamedTuple

from assistant.insights.field_results import field_results
from assistant.library.drafts import Draft
from assistant.logbook.history import Filter
from assistant.logbook.store import Logbook


class Experience(NamedTuple):
    """In how many jobs it was `found`; and the median of so many `timings` of its check."""

    found: int
    timings: int
    check_hours: float


@dataclass(frozen=True)
class FieldRecord:
    jobs: int = 0
    found: Counter[str] = field(default_factory=Counter)
    timings: dict[str, list[float]] = field(default_factory=dict)

    def of(self, names: Iterable[str]) -> Experience:
        """Of one thing, by all the ids that it has had."""
        ids = set(names)
        hours = [each for name in ids for each in self.timings.get(name, ())]
        return Experience(sum(self.found[name] for name in ids), len(hours), median(hours or [0.0]))


def field_record(logbook: Logbook, draft: Draft) -> FieldRecord:
    """From real work alone, by the ids that the draft began with. A fault that a repair showed
    counts as found.
    """
    if (tree := draft.began_as) is None:
        return FieldRecord()
    results = field_results(logbook, tree, Filter(), [tree.name], beside_real_work=True)
    found: Counter[str] = Counter()
    for story, count in results.stories.items():
        faults = {each.target for each in story if each.faulty and not each.doubted}
        if [each.kind for each in story[-2:]] == ["repair", "fixed"]:
            faults.add(story[-2].target)
        found.update(dict.fromkeys(faults, count))
    return FieldRecord(results.stories.total(), found, dict(results.timings))
