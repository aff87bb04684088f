"""What a format's reader and its writer hand back; and the top, where a format names none."""

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any

from assistant.formats.excerpts import Excerpt
from assistant.model.validation import Locator
from assistant.support.errors import Problem


@dataclass
class RawTree:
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
    # By the `id` of a table's row, each symptom and cause that it links.
    origins: dict[int, list[tuple[str, str]]] = field(default_factory=dict)
    # For a table, what became of each part of the file. It is worked out only if it is asked for.
    excerpts: Callable[[], list[Excerpt]] = list


@dataclass
class Written:
    """A file's bytes, and what the format could not hold."""

    data: bytes
    dropped: list[str] = field(default_factory=list)


def roots_among(names: Collection[str], gates: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """Those of the names that none of the others uses."""
    used = {child for name in names if name in gates for child in gates[name]["inputs"]}
    return [name for name in names if name not in used]


def choice_of(tops: Iterable[str], said: str) -> Problem:
    listed = ", ".join(f"'{name}'" for name in tops)
    return Problem("", f"{said}; choose one with --top: {listed}", f"{said}; choose one: {listed}")


def settle_top(raw: RawTree, chosen: str | None, marked: Collection[str] = ()) -> None:
    """The top is the one gate that no other uses; or of several, the one that is `marked`."""
    gates: dict[str, dict[str, Any]] = raw.data["gates"]
    roots = roots_among(gates or raw.data["events"], gates)
    roots = [name for name in roots if name in marked] or roots
    # With no root the gates form a cycle, which validation shows.
    raw.data["top"] = chosen or next(iter(roots or gates), "")
    if chosen is None and not gates and len(roots) != 1:
        raw.problems.append(Problem("", "the file holds no gate, so there is no tree in it"))
    elif chosen is None and len(roots) > 1:
        raw.problems.append(choice_of(roots, f"there are {len(roots)} top gates"))
