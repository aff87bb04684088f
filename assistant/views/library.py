"""The words for published trees: who published which version, and what it changed."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from datetime import datetime
from typing import TYPE_CHECKING, Any

from assistant.library.library import LibraryFile
from assistant.library.team_trees import TeamTree
from assistant.support.language import tr
from assistant.support.system import for_shell
from assistant.views.phrases import by_whom, commas, headed, listed, moment, sentences

if TYPE_CHECKING:  # Listing the library does not wait for the logbook's imports.
    from assistant.library.publishing import Published
    from assistant.library.versions.proposing import Proposal
    from assistant.logbook.publications import Version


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
        "{versions} were published without each other's changes, and disagree. The last is in use "
        "until `nextcheck publish {name}` settles that, and merges the rest.",
        versions=listed(map(version_text, rivals)),
        name=for_shell(rivals[-1].row.name),
    )


def version_remark(version: Version, versions: list[Version], heads: list[Version]) -> str:
    """Whether it is in use or a rival, and which earlier one it repeats."""
    state = tr("a rival") if version in heads else ""
    earlier = versions[: versions.index(version)]
    twin = next((each for each in earlier if each.row.tree_hash == version.row.tree_hash), None)
    again = tr("the same as {version}", version=twin.reference) if twin else ""
    if version.parents[1:]:
        merged = (each.reference for each in earlier if each.row.id in version.parents)
        again = tr("merges {versions}", versions=listed(merged))
    return commas([tr("in use") if version == versions[-1] else state, again])


def in_use_text(proposal: Proposal) -> str:
    return version_text(proposal.versions[-1]) if proposal.versions else ""


def proposed_changes(proposal: Proposal) -> list[str]:
    """From the version in use; or with none, from the tree that it began as."""
    from assistant.views.changes import changes

    before, after, origin = proposal.before, proposal.after, proposal.origin
    if before is None:
        return changes(origin.document(), after.whole) if origin else []
    overridden = {each.spot for each in before.values} - {each.spot for each in after.values}
    added = proposal.wordings.added
    return changes(before.whole, after.whole, before.pictures, after.pictures, overridden, added)


def picture_warnings(proposal: Proposal) -> Iterator[str]:
    for name in proposal.without_pictures:
        picture = proposal.tree.node(name).picture
        said = tr(
            "its picture '{name}' is missing or cannot be read, and is not published", name=picture
        )
        yield headed(proposal.tree.label_of(name), said)


def merge_note(proposal: Proposal) -> str:
    """What a person would not expect to be there, if they knew only their own file."""
    base, versions = proposal.base, proposal.versions
    if base is None or base == versions[-1]:
        return ""
    return tr(
        "This was made from {base}. What has been published since is kept.", base=base.reference
    )


def published_lines(published: Published) -> Iterator[str]:
    version, proposal = published.version, published.proposal
    if not proposal.is_new:
        if note := merge_note(proposal):
            yield sentences(
                tr("This adds nothing to {version}.", version=version_text(version)), note
            )
            back = proposal.base.reference if proposal.base else ""
            yield headed(tr("To go back instead"), f"nextcheck publish {for_shell(back)}")
        else:
            yield tr("This is published already, as {version}.", version=version_text(version))
        return
    yield sentences(tr("Published {version}.", version=version_text(version)), merge_note(proposal))
    if proposal.versions:
        yield from compared_versions(proposal.versions[-1], version, proposed_changes(proposal))
    else:
        yield from _indented(proposed_changes(proposal))


def compared_versions(old: Version, new: Version, lines: Sequence[str]) -> Iterator[str]:
    if not lines:
        yield tr("{new} has the same values as {old}.", old=old.reference, new=new.reference)
        return
    yield tr("From {old} to {new}:", old=old.reference, new=new.reference)
    yield from _indented(lines)


def _indented(changed: Sequence[str]) -> list[str]:
    from assistant.views.changes import in_brief

    return [f"  {line}" for line in in_brief(changed)]


def team_origin(tree: TeamTree) -> str:
    who = by_whom(tree.author, moment(datetime.fromisoformat(tree.at)))
    return tr("published: version {version}, {who}", version=tree.version, who=who)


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
