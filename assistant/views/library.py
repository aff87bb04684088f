"""The words for published trees: who published which version, and what it changed."""

from __future__ import annotations

import json
from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any

from assistant.library.library import LibraryFile
from assistant.library.team_trees import TeamTree
from assistant.model.differences import LIKELIHOOD, Difference, differences
from assistant.model.tree import Tree
from assistant.support.language import tr
from assistant.support.system import for_shell
from assistant.support.text import one_line
from assistant.views.phrases import by_whom, commas, headed, listed, moment, named

if TYPE_CHECKING:  # Listing the library does not wait for the logbook's imports.
    from assistant.library.publishing import Published
    from assistant.logbook.publications import Version

_MOST_DIFFERENCES = 30
_LONGEST_VALUE = 60


def version_text(version: Version) -> str:
    who = by_whom(version.row.author, moment(version.at))
    return tr("{text} ({more})", text=version.reference, more=who)


def version_json(version: Version) -> dict[str, Any]:
    return {
        "name": version.row.name,
        "version": version.label,
        "author": version.row.author,
        "at": version.at.isoformat(),
        "tree_hash": version.row.tree_hash,
    }


def rivals_warning(rivals: Sequence[Version]) -> str:
    return tr(
        "{versions} were published without each other's changes. All are kept, and the last is in "
        "use. `nextcheck trees {name}` compares them; publishing the right one, or a blend, "
        "settles it.",
        versions=listed(map(version_text, rivals)),
        name=for_shell(rivals[-1].row.name),
    )


def version_remark(version: Version, versions: list[Version], heads: list[Version]) -> str:
    """Whether it is in use or a rival, and which earlier one it repeats."""
    state = tr("a rival") if version in heads else ""
    earlier = versions[: versions.index(version)]
    twin = next((each for each in earlier if each.row.tree_hash == version.row.tree_hash), None)
    again = tr("the same as {version}", version=twin.reference) if twin else ""
    return commas([tr("in use") if version == versions[-1] else state, again])


def published_lines(published: Published, tree: Tree) -> Iterator[str]:
    version = published.version
    if not published.is_new:
        yield tr("The team has this already, as {version}.", version=version_text(version))
        return
    yield tr("Published {version}.", version=version_text(version))
    if published.previous:
        yield from changes(published.earlier[-1], published.previous, version, tree)


def changes(old: Version, old_tree: Tree, new: Version, new_tree: Tree) -> Iterator[str]:
    found = differences(old_tree, new_tree)
    # Marks of estimates come and go with their values, and are told only if that is all.
    found = [each for each in found if each.spot.key != "estimated"] or found
    if not found:
        yield tr("{new} has the same values as {old}.", old=old.reference, new=new.reference)
        return
    yield tr("From {old} to {new}:", old=old.reference, new=new.reference)
    for each in found[:_MOST_DIFFERENCES]:
        yield "  " + _difference_text(each, old_tree if each.new is None else new_tree)
    if len(found) > _MOST_DIFFERENCES:
        yield "  " + tr("and {count} more", count=f"{len(found) - _MOST_DIFFERENCES:,}")


def _difference_text(difference: Difference, tree: Tree) -> str:
    (section, node, key), old, new = difference
    subject = named(tree, node) if section not in ("", "access") else one_line(node)
    if not key and old is None:
        return tr("{name} is added", name=subject)
    if not key:
        return tr("{name} is removed", name=subject)
    if key == LIKELIHOOD:
        key = "/".join(dict.fromkeys([*(old or ()), *(new or ())]))
        old, new = (next(iter(value.values())) if value else None for value in (old, new))
    return headed(subject, f"{key} {_change_text(old, new)}")


def _change_text(old: Any, new: Any) -> str:
    """Of a list of names, only those that came and went; of a label, only what was reworded."""
    if _are_names(old) and _are_names(new):
        came = (f"+{_value_text(name)}" for name in new or () if name not in (old or ()))
        went = (f"−{_value_text(name)}" for name in old or () if name not in (new or ()))
        if changed := [*came, *went]:
            return listed(changed, 6)
    if isinstance(old, dict) and isinstance(new, dict):
        keys = (key for key in old | new if old.get(key) != new.get(key))
        return commas(f"{_value_text(k)} {_change_text(old.get(k), new.get(k))}" for k in keys)
    if isinstance(old, str) and isinstance(new, str):
        differing = (at for at, (a, b) in enumerate(zip(old, new, strict=False)) if a != b)
        start = next(differing, min(len(old), len(new))) - _LONGEST_VALUE // 3
        if start > _LONGEST_VALUE // 3:
            old, new = f"…{old[start:]}", f"…{new[start:]}"
    return f"{_value_text(old)} → {_value_text(new)}"


def _are_names(value: Any) -> bool:
    return value is None or (isinstance(value, list) and all(type(each) is str for each in value))


def _value_text(value: Any) -> str:
    if value is None:
        return "–"
    text = one_line(value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
    return text if len(text) <= _LONGEST_VALUE else text[: _LONGEST_VALUE - 1] + "…"


def team_origin(tree: TeamTree) -> str:
    who = by_whom(tree.author, moment(datetime.fromisoformat(tree.at)))
    return tr("the team: version {version}, {who}", version=tree.version, who=who)


def origin(file: LibraryFile) -> str:
    if file.published and not file.hides:
        edited = tr("edited here") if file.differs else ""
        return commas([team_origin(file.published), edited])
    return tr("bundled") if file.bundled else str(file.path.parent)


def hiding_warning(file: LibraryFile) -> str:
    return tr(
        "'{name}' means {file} here, which differs from the team's version. Publish that file, or "
        "remove it.",
        name=file.name,
        file=file.path,
    )
