"""The first page, and where an asset's label leads."""

from starlette.responses import Response

from assistant.assets.changes import nearly_known
from assistant.assets.finding import Asset, assets_in, meant_by
from assistant.assets.waiting import asset_record, unfixed_jobs
from assistant.library.search import Hit
from assistant.logbook import history
from assistant.logbook.history import Filter, Summary
from assistant.support.language import tr
from assistant.views.assets import about, in_full, to_add
from assistant.views.past_sessions import summary_view, waiting_heading
from assistant.views.phrases import headed
from assistant.views.sync import status_line
from assistant.web.links import link, session_link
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
    hits = _found(visit, words) if words else _trees(visit, asset)
    first, last, is_new = list(naming.near), list[Asset](), False
    if words and not asset:
        first, last, is_new = assets_in(logbook).beside(words, has_other_hits=bool(hits))
    waiting: list[Summary] = []
    more = []
    for state in () if words else ("open", "deferred"):
        chosen = Filter(outcome=state, asset=asset)
        found = history.sessions(logbook, chosen, _MOST_LISTED + 1)
        waiting += found[:_MOST_LISTED]
        more += [chosen] if found[_MOST_LISTED:] else []
    sync = visit.site.syncing.state
    return page(
        visit,
        "home.html",
        asset=asset,
        words=words,
        about=about(naming.asset) if naming.asset else "",
        own_tree=naming.asset.tree if naming.asset else "",
        doubt=nearly_known(naming) if naming.near else "",
        first=list(map(_row, first[:_MOST_HITS])),
        last=list(map(_row, last[:_MOST_LISTED])),
        add=(to_add(words), adding_link(words, "start")) if is_new else None,
        waiting=[(each.row.session, summary_view(each)) for each in waiting],
        waiting_heading=waiting_heading(waiting),
        more=more,
        lines=in_full(asset_record(logbook, asset)),
        hits=hits,
        sync=[status_line(sync), *sync.warnings] if sync else [],
    )


def _row(asset: Asset) -> tuple[str, str, str]:
    return link("/scan", asset=asset.name), headed(tr("Asset"), asset.name), about(asset)


def _found(visit: Visit, words: str) -> list[Hit]:
    return visit.site.contents().readable.find(words[:300], _MOST_HITS)


def _trees(visit: Visit, asset: str) -> list[Hit]:
    """Those that were used on the asset come first."""
    past = history.sessions(visit.site.logbook, Filter(asset=asset), _LOOKED_BACK) if asset else []
    used = {summary.row.tree for summary in past}
    return sorted(visit.site.contents().whole_trees(), key=lambda hit: hit.tree.name not in used)


def scanned(visit: Visit) -> Response:
    asset = meant_by(visit.site.logbook, visit.asked("asset")).name
    waiting = unfixed_jobs(visit.site.logbook, asset).waiting
    if len(waiting) == 1:
        return redirect(session_link(waiting[0].row.session, "open"))
    return redirect(link("/", asset=asset))
