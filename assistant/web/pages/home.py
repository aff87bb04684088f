"""The first page, and where an asset's label leads."""

from starlette.responses import Response

from assistant.assets.waiting import asset_record, unfixed_jobs
from assistant.library.search import Hit
from assistant.logbook import history
from assistant.logbook.history import Filter, Summary
from assistant.views.assets import in_full
from assistant.views.past_sessions import summary_view, waiting_heading
from assistant.views.sync import status_line
from assistant.web.links import link, session_link
from assistant.web.rendering import page, redirect
from assistant.web.visit import Visit

_MOST_LISTED = 8
_MOST_HITS = 20
_LOOKED_BACK = 50


def home(visit: Visit) -> Response:
    """With an `asset`, it is that asset's start page."""
    logbook, asset, words = visit.site.logbook, visit.asked("asset"), visit.asked("q").strip()
    is_asset = bool(words and history.sessions(logbook, Filter(asset=words), 1))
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
        is_asset=is_asset,
        waiting=[(each.row.session, summary_view(each)) for each in waiting],
        waiting_heading=waiting_heading(waiting),
        more=more,
        lines=in_full(asset_record(logbook, asset)),
        hits=_found(visit, words) if words else _trees(visit, asset),
        sync=[status_line(sync), *sync.warnings] if sync else [],
    )


def _found(visit: Visit, words: str) -> list[Hit]:
    return visit.site.contents().readable.find(words[:300], _MOST_HITS)


def _trees(visit: Visit, asset: str) -> list[Hit]:
    """Those that were used on the asset come first."""
    past = history.sessions(visit.site.logbook, Filter(asset=asset), _LOOKED_BACK) if asset else []
    used = {summary.row.tree for summary in past}
    return sorted(visit.site.contents().whole_trees(), key=lambda hit: hit.tree.name not in used)


def scanned(visit: Visit) -> Response:
    asset = visit.asked("asset")
    waiting = unfixed_jobs(visit.site.logbook, asset).waiting
    if len(waiting) == 1:
        return redirect(session_link(waiting[0].row.session, "open"))
    return redirect(link("/", asset=asset))
