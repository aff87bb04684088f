"""The library as a front end lists and searches it."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from assistant.library.library import Library
from assistant.library.search import Hit, SearchIndex
from assistant.library.summaries import TreeSummary, summaries_of
from assistant.library.team_trees import TeamIndex
from assistant.support.caching import cached_property


@dataclass(frozen=True)
class Contents:
    """As of one moment, so that threads can share it while files come, go and change."""

    trees: Sequence[TreeSummary] = ()
    team: TeamIndex = field(default_factory=TeamIndex)

    @classmethod
    def of(cls, library: Library, earlier: "Contents | None" = None) -> "Contents":
        """It may be slow. If nothing has changed it is `earlier`, whose search is ready."""
        now = cls(team=library.team.index(), trees=summaries_of(library))
        return earlier if earlier and earlier == now else now

    def with_first(self, opened: Sequence[TreeSummary]) -> "Contents":
        """These go on top, in place of the library's summaries of the same files."""
        paths = {tree.path for tree in opened}
        return Contents([*opened, *(t for t in self.trees if t.path not in paths)], self.team)

    @cached_property
    def readable(self) -> "Contents":
        return Contents([tree for tree in self.trees if not tree.problem], self.team)

    def whole_trees(self) -> list[Hit]:
        return [Hit(tree, None, tree.title) for tree in self.trees]

    def find(self, words: str, limit: int | None = None) -> list[Hit]:
        """By the trees' own words alone. `looking_up` adds what the logbook knows."""
        return self.index.find(words, {})[:limit]

    @cached_property
    def index(self) -> SearchIndex:
        return SearchIndex(self.trees)
