"""What a reader makes of a file, before it is checked: the data of the equivalent TOML file."""

from dataclasses import dataclass, field
from typing import Any

from assistant.errors import Problem
from assistant.model.validation import Locator


@dataclass
class Draft:
    data: dict[str, Any]
    locate: Locator
    problems: list[Problem] = field(default_factory=list)
