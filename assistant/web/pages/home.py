"""The first page, and where an asset's label leads."""

from starlette.responses import Response

from assistant.assets.changes import nearly_known
from assistant.assets.finding import Asset, meant_by
from assistant.assets.waiting import asset_record, unfixed_jobs
from assistant.library.looking_up import look_up
from assistant.library.search import Hit, Lookup
from assistant.logbook import history
from assistant.logbook.history import Filter, Summary
from assistant.support.language import tr
from assistant.views.assets import about, in_full, to_add
from assistant.views.hits import hit_words, led_here, start_with
from assistant.views.past_sessions import summary_view, waiting_heading
from assistant.views.phrases import dotted, headed
from assistant.views.sync import status_line
from assistant.web.links import link, session_link, tree_link
from assistant.web.pages.assets import adding_link
from assistant.web.rendering import page, redirect
from assistant.web.visit import Visit

_MOST_LISTED = 8
_MOST_HITS = 20
_LOOKED_BACK = 50


def home(visit: Visit) -> Response:
    """With an `asset`, it is that asset's start page."""
    logbook, words = visit.site.logbook, visit.asked("q").strip()
    asset = (naming := meant_by(logbook, visit.asked("asset"))).name
    own_tree = naming.asset.tree if naming.asset else ""
    found = Lookup(naming.asset, "", [] if words else _trees(visit, asset, own_tree))
    if words:
        found = look_up(visit.site.contents().readable, logbook, words, naming.asset)
    if asset:
        found = found._replace(before=naming.near, after=(), is_new=False)
    meant = asset or (found.asset.name if found.asset else "")
    waiting: list[Summary] = []
    more = []
    for state in () if words else ("open", "deferred"):
        chosen = Filter(outcome=state, asset=asset)
        sessions = history.sessions(logbook, chosen, _MOST_LISTED + 1)
        waiting += sessions[:_MOST_LISTED]
        more += [chosen] if sessions[_MOST_LISTED:] else []
    sync = visit.site.syncing.state
    return page(
        visit,
        "home.html",
        asset=asset,
        words=words,
        about=about(naming.asset) if naming.asset else "",
        own_tree=own_tree and _title_of(visit, own_tree),
        doubt=nearly_known(naming) if naming.near else "",
        first=list(map(_row, found.before[:_MOST_HITS])),
        last=list(map(_row, found.after[:_MOST_LISTED])),
        add=(to_add(words), adding_link(words, "start")) if found.is_new else None,
        waiting=[(each.row.session, summary_view(each)) for each in waiting],
        waiting_heading=waiting_heading(waiting),
        more=more,
        lines=in_full(asset_record(logbook, asset)),
        hits=[_hit_row(hit, meant, found) for hit in found.hits[: _MOST_HITS if words else None]],
        anyway=(
            start_with(meant, found.complaint),
            link("/start", asset=meant, words=found.complaint),
        )
        if meant and words
        else None,
        sync=[status_line(sync), *sync.warnings] if sync else [],
    )


def _title_of(visit: Visit, name: str) -> str:
    return next((tree.title for tree in visit.site.contents().trees if tree.name == name), name)


def _row(asset: Asset) -> tuple[str, str, str]:
    return link("/scan", asset=asset.name), headed(tr("Asset"), asset.name), about(asset)


def _hit_row(hit: Hit, asset: str, found: Lookup) -> tuple[str, str, str, bool]:
    """Its address, its words, what goes under those, and whether it cannot be read.

    A file's name is shown only where the title is not enough.
    """
    tree, is_whole = hit.tree, not (hit.symptom or hit.cause)
    address = tree_link(tree.name, symptom=hit.symptom, asset=asset, words=found.complaint_for(hit))
    has_a_twin = any(
        each.tree.title == tree.title and each.tree.name != tree.name for each in found.hits
    )
    name = tree.name if (has_a_twin or tree.problem) and tree.name != tree.title else ""
    under = dotted("" if is_whole else tree.title, name, led_here(hit))
    return address, hit.label if is_whole else hit_words(hit), under, bool(tree.problem)


def _trees(visit: Visit, asset: str, own: str) -> list[Hit]:
    """Besides the asset's `own`. Those that were used on it come first."""
    past = history.sessions(visit.site.logbook, Filter(asset=asset), _LOOKED_BACK) if asset else []
    used = {summary.row.tree for summary in past}
    others = (hit for hit in visit.site.contents().whole_trees() if hit.tree.name != own)
    return sorted(others, key=lambda hit: hit.tree.name not in used)


def scanned(visit: Visit) -> Response:
    asset = meant_by(visit.site.logbook, visit.asked("asset")).name
    waiting = unfixed_jobs(visit.site.logbook, asset).waiting
    if len(waiting) == 1:
        return redirect(session_link(waiting[0].row.session, "open"))
    return redirect(link("/", asset=asset))
