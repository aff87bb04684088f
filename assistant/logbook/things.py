"""Following each gate, event and test through the versions of one tree."""

from collections import ChainMap, defaultdict
from collections.abc import Sequence

from assistant.search.correspondence import Correspondence, Profile, correspondence
from assistant.search.rewording import gist
from assistant.support.caching import cached_property

# The items of `Verdicts`, as a key for a cache.
FrozenVerdicts = frozenset[tuple[frozenset[str], bool]]


class Things:
    """Each has a number. Those that prove to be one have the same `root`. The oldest version is
    given first.
    """

    def __init__(self, profiles: Sequence[Profile], verdicts: FrozenVerdicts) -> None:
        self._joined: list[int] = []
        self._by_id: dict[str, int] = {}
        self._verdicts = dict(verdicts)
        self._ids: dict[Profile, dict[int, str]] = {}
        self.numbers: dict[Profile, dict[str, int]] = {}
        self.steps: dict[Profile, Correspondence] = {}
        for earlier, profile in zip([None, *profiles], profiles, strict=False):
            self._add(profile, earlier)
        self._join_as_decided([pair for pair, same in verdicts if same])

    def _join_as_decided(self, pairs: Sequence[frozenset[str]]) -> None:
        """Also those that were never in two versions that follow each other."""
        profiles = self.numbers if pairs else {}
        by_label = {p.nodes[e].words: ids[e] for p, ids in profiles.items() for e in p.events}
        named = ChainMap(self._by_id, by_label)
        for pair in pairs:
            if known := [named[name] for name in pair if name in named]:
                self._by_id |= dict.fromkeys(pair, self._join(known))

    @cached_property
    def _by_words(self) -> dict[str, int]:
        """Of events alone: a note that repeats the symptom names no cause."""
        wordings = {
            words: self.numbers[profile][event]
            for profile in self.numbers
            for event in profile.events
            for words in (*profile.nodes[event].labels, event)
        }
        events = set(map(self.root, wordings.values()))
        wordings |= {name: n for name, n in self._by_id.items() if self.root(n) in events}
        return {gist(words): number for words, number in wordings.items()}

    def _add(self, profile: Profile, earlier: Profile | None) -> None:
        before = self.numbers[earlier] if earlier else {}
        step = correspondence(earlier, profile, self._verdicts) if earlier else Correspondence()
        ancestors = defaultdict(list)
        for old, new in step.heirs.items():
            ancestors[new].append(before[old])
        numbers = self.numbers[profile] = {}
        claimed = {self.root(before[old]) for old in step.heirs}
        for name, node in profile.nodes.items():
            stated = (each for each in node.formerly if each not in profile.nodes)
            formerly = [f for f in stated if self._verdicts.get(frozenset((f, name)), True)]
            # What the last version lacked may be back, or be named as what this one was.
            absent = (each for each in (name, *formerly) if each not in before)
            known = [self._by_id[each] for each in absent if each in self._by_id]
            known = [number for number in known if self.root(number) not in claimed]
            numbers[name] = self._join([*ancestors[name], *known])
            self._by_id |= dict.fromkeys(formerly, numbers[name])
        self._by_id |= numbers
        self.steps[profile] = step

    def _join(self, numbers: Sequence[int]) -> int:
        """With none, a new one."""
        if not numbers:
            self._joined.append(len(self._joined))
        first, *others = map(self.root, numbers or self._joined[-1:])
        for other in others:
            self._joined[other] = first
        return first

    def root(self, number: int) -> int:
        while self._joined[number] != number:
            number = self._joined[number]
        return number

    def number(self, profile: Profile, name: str) -> int | None:
        """What the version lacks was named in the field, and goes by its words."""
        number = self.numbers[profile].get(name)
        number = self._by_words.get(gist(name)) if number is None else number
        return None if number is None else self.root(number)

    @cached_property
    def all_ids(self) -> dict[int | None, set[str]]:
        ids: dict[int | None, set[str]] = defaultdict(set)
        for numbers in (self._by_id, *self.numbers.values()):
            for name, number in numbers.items():
                ids[self.root(number)].add(name)
        return dict(ids)

    def ids_in(self, profile: Profile) -> dict[int, str]:
        if profile not in self._ids:
            numbers = reversed(self.numbers[profile].items())
            self._ids[profile] = {self.root(number): name for name, number in numbers}
        return self._ids[profile]
