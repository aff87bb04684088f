"""The team's trees as files, in a folder beside the logbook, so that they are found like any other.

The logbook holds the record. The folder is a copy, which `logbook/team_files` writes.
"""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path

from assistant.support.text import printable
from assistant.support.writing import NOT_ON_WINDOWS, stamp, write_text

LONGEST_NAME_BYTES = 150


@dataclass(frozen=True)
class TeamTree:
    """The version in use. `copies` are the user's own files that only repeat a published version,
    each with its `stamp`.
    """

    name: str
    version: str
    author: str
    at: str
    tree_hash: str
    copies: dict[str, str] = field(default_factory=dict)

    def replaces(self, path: Path) -> bool:
        return str(path) in self.copies and self.copies[str(path)] == stamp(path)


@dataclass(frozen=True)
class Index:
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

    def index(self) -> Index:
        """Empty if it cannot be read. The next sync writes it again."""
        try:
            stored = json.loads(self._index.read_bytes())
            trees = {name: TeamTree(**tree) for name, tree in stored["trees"].items()}
            return Index(trees, dict(stored["versions"]))
        except (OSError, ValueError, TypeError, KeyError, AttributeError):
            return Index()

    def keep(self, index: Index) -> None:
        write_text(self._index, json.dumps(asdict(index), indent=2))


def is_usable_name(name: str) -> bool:
    """Whether it can be a file's name on every laptop, and leads into no other folder."""
    is_plain = name == printable(name).strip() and not NOT_ON_WINDOWS.search(name)
    if not is_plain or name.startswith((".", "~$")) or any(sign in name for sign in "/\\@"):
        return False
    return 0 < len(name.encode()) <= LONGEST_NAME_BYTES
