"""What a format's reader and its writer hand back."""

from dataclasses import dataclass, field
from typing import Any

from assistant.model.validation import Locator
from assistant.support.errors import Problem


@dataclass
class Draft:
    """A file before it is checked: the data of the equivalent TOML file, and where it came from."""

    data: dict[str, Any]
    locate: Locator
    problems: list[Problem] = field(default_factory=list)
    # The reader has worked the mission time into some probabilities.
    timed: bool = False
    # The reader has found the gate that the user named as the top, perhaps under a longer id.
    took_top: bool = False
    # House events whose value the reader has put in their place, so that they only seem unused.
    folded: set[str] = field(default_factory=set)
    # For a table, the names of the columns that may make the tree plan its repairs.
    planning_columns: list[str] | None = None


@dataclass
class Written:
    """A file's bytes, and what the format could not hold."""

    data: bytes
    dropped: list[str] = field(default_factory=list)
