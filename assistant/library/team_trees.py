"""The team's trees as files, in a folder beside the logbook, so that they are found like any other.

The logbook holds the record. The folder is a copy, which `syncing` writes.
"""

import json
import os
from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from pathlib import Path

from assistant.support.writing import stamp, write_text


@dataclass(frozen=True)
class TeamTree:
    """The version in use."""

    name: str
    version: str
    author: str
    at: str
    tree_hash: str
    # The user's own files that only repeat a published version, each with its `stamp`.
    copies: dict[str, str] = field(default_factory=dict)

    def replaces(self, path: Path) -> bool:
        is_namesake = path.stem == self.name
        return is_namesake and self.copies.get(os.path.realpath(path)) == stamp(path)


@dataclass(frozen=True)
class TeamIndex:
    """`trees` are by name. `versions` has each one's hash, by a reference such as `pump@2`."""

    trees: dict[str, TeamTree] = field(default_factory=dict)
    versions: dict[str, str] = field(default_factory=dict)


class TeamTrees:
    def __init__(self, logbook: Path) -> None:
        self.folder = Path(f"{logbook}.trees")
        self._index = self.folder / ".index.json"

    def file(self, name: str) -> Path:
        return self.folder / f"{name}.toml"

    def version_file(self, name: str, tree_hash: str) -> Path:
        return self.folder / "versions" / tree_hash[:12] / f"{name}.toml"

    def holds_version(self, path: Path) -> bool:
        return self.folder / "versions" in path.parents

    def picture_file(self, picture_hash: str) -> Path:
        return self.folder / "pictures" / f"{picture_hash[:32]}.jpg"

    def pictures_of(self, name: str, tree_hash: str) -> dict[str, str]:
        """A version's, as hashes by their names."""
        try:
            return dict(json.loads(self._list_of_pictures(name, tree_hash).read_bytes()))
        except (OSError, ValueError, TypeError):
            return {}

    def keep_pictures(self, name: str, tree_hash: str, pictures: Mapping[str, str]) -> None:
        write_text(self._list_of_pictures(name, tree_hash), json.dumps(pictures))

    def _list_of_pictures(self, name: str, tree_hash: str) -> Path:
        return self.version_file(name, tree_hash).with_name(f".{name}.pictures")

    def index(self) -> TeamIndex:
        """Empty if it cannot be read. The next sync writes it again."""
        try:
            stored = json.loads(self._index.read_bytes())
            trees = {name: TeamTree(**tree) for name, tree in stored["trees"].items()}
            return TeamIndex(trees, dict(stored["versions"]))
        except (OSError, ValueError, TypeError, KeyError, AttributeError):
            return TeamIndex()

    def keep(self, index: TeamIndex) -> None:
        write_text(self._index, json.dumps(asdict(index), indent=2))
