"""Looking back: the history, a session's report and the overview."""

import tempfile
from dataclasses import asdict, fields
from pathlib import Path

from starlette.responses import HTMLResponse, Response

from assistant.actions.periods import periods
from assistant.insights.overview import overview
from assistant.logbook import history
from assistant.logbook.history import Filter
from assistant.reports.overview import overview_report
from assistant.reports.rendering import as_html
from assistant.reports.session_report import session_report
from assistant.support.errors import RefusedError, one_of
from assistant.support.language import tr
from assistant.views.past_sessions import filter_text, summary_view
from assistant.views.phrases import word
from assistant.web.in_session import InSession
from assistant.web.links import link
from assistant.web.paging import Paged
from assistant.web.rendering import download, page
from assistant.web.visit import Visit

_ROWS = 30
_ENDINGS = ("html", "xlsx")


def _filter(visit: Visit) -> Filter:
    texts = {each.name: visit.asked(each.name) for each in fields(Filter)}
    del texts["whole_cause"]
    return Filter(whole_cause=tuple(visit.query.getlist("whole_cause")), **texts)


def history_page(visit: Visit) -> Response:
    logbook, chosen, problem = visit.site.logbook, _filter(visit), ""
    try:
        count = history.count(logbook, chosen)
    except RefusedError as error:
        count, problem = 0, error.plain
    paged = Paged.of(visit, count, _ROWS)
    found = history.sessions(logbook, chosen, _ROWS, paged.places.start) if paged.places else []
    return page(
        visit,
        "history.html",
        status=422 if problem else 200,
        problem=problem,
        chosen=chosen,
        described=filter_text(chosen),
        outcomes={state: word(state) for state in history.STATES},
        count=count,
        rows=[(each.row.session, summary_view(each)) for each in found],
        paged=paged,
        overview=link("/overview", **asdict(chosen)),
    )


def overview_page(visit: Visit) -> Response:
    chosen = _filter(visit)
    figures = overview(visit.site.logbook, chosen)
    return page(
        visit,
        "overview.html",
        document=overview_report(figures, chosen),
        described=filter_text(chosen) or tr("All time"),
        periods=[(each.words, link("/overview", **asdict(then))) for each, then in periods(chosen)],
        files={ending: link(f"/overview.{ending}", **asdict(chosen)) for ending in _ENDINGS},
    )


def overview_file(visit: Visit) -> Response:
    from assistant.reports.overview.saving import save_overview

    book, chosen = visit.site.logbook, _filter(visit)
    name = f"overview.{one_of('file', visit.path['ending'], _ENDINGS)}"
    with tempfile.TemporaryDirectory(prefix="nextcheck-") as folder:
        save_overview(book, overview(book, chosen, every_asset=True), chosen, Path(folder, name))
        return download(Path(folder, name).read_bytes(), name)


def report(visit: Visit) -> Response:
    """The diagram has a tab of its own."""
    at = InSession(visit)
    return at.page("report.html", "report", document=session_report(at.session, diagram=False))


def report_file(visit: Visit) -> Response:
    """The page that `nextcheck report` writes, which is made for paper."""
    session = InSession(visit).session
    name = "".join(filter(str.isalnum, session.short_id.encode("ascii", "ignore").decode()))
    headers = {"Content-Disposition": f'attachment; filename="report-{name}.html"'}
    return HTMLResponse(as_html(session_report(session)), headers=headers)
