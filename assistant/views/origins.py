"""Where a tree in the library came from."""

from datetime import datetime

from assistant.formats.library import Listing
from assistant.formats.team_trees import TeamTree
from assistant.language import tr
from assistant.views.phrases import by_whom, commas, moment


def team_origin(tree: TeamTree) -> str:
    who = by_whom(tree.author, moment(datetime.fromisoformat(tree.at)))
    return tr("the team: version {version}, {who}", version=tree.version, who=who)


def origin(listing: Listing) -> str:
    if listing.published and not listing.hides:
        edited = tr("edited here") if listing.differs else ""
        return commas([team_origin(listing.published), edited])
    return tr("bundled") if listing.bundled else str(listing.path.parent)


def hiding_warning(listing: Listing) -> str:
    return tr(
        "'{name}' means {file} here, which differs from the team's version. Publish that file, or "
        "remove it.",
        name=listing.name,
        file=listing.path,
    )
