"""Finding the top, for the formats that do not name it."""

from collections.abc import Collection
from typing import Any

from assistant.errors import Problem
from assistant.formats.draft import Draft

_LISTED = 30


def settle_top(draft: Draft, chosen: str | None, marked: Collection[str] = ()) -> None:
    """The top is the one gate that no other uses; or of several, the one that is `marked`."""
    gates: dict[str, dict[str, Any]] = draft.data["gates"]
    used = {name for gate in gates.values() for name in gate["inputs"]}
    roots = [name for name in gates or draft.data["events"] if name not in used]
    roots = [name for name in roots if name in marked] or roots
    # With no root the gates form a cycle, which validation shows.
    draft.data["top"] = chosen or next(iter(roots or gates), "")
    if chosen is None and not gates and len(roots) != 1:
        draft.problems.append(Problem("", "the file holds no gate, so there is no tree in it"))
    elif chosen is None and len(roots) > 1:
        listed = ", ".join(f"'{name}'" for name in roots[:_LISTED]) + ", …" * (len(roots) > _LISTED)
        choose = f"there are {len(roots)} top gates; choose one"
        draft.problems.append(Problem("", f"{choose} with --top: {listed}", f"{choose}: {listed}"))
