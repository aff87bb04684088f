"""Which page answers which address, and how a request gets to it and back."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple

from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp

from assistant.support.errors import NextcheckError
from assistant.support.language import tr
from assistant.support.photos import MOST_BYTES
from assistant.web.guard import Guard
from assistant.web.links import link, local, session_link
from assistant.web.pages import (
    assets,
    home,
    images,
    imports,
    labels,
    like_jobs,
    past_job,
    review,
    session,
    session_forms,
    session_lists,
    settings,
    start,
)
from assistant.web.rendering import failure_page, page, problem_page, redirect, static_file
from assistant.web.site import Site
from assistant.web.threads import PageThread, PageThreads
from assistant.web.visit import Visit, posted, visit_of

# After this long, a person is shown how far the work has come.
PATIENCE_SECONDS = 3.0


class Page(NamedTuple):
    """A `file` is for a browser or a script to read, so no other page may stand in for it."""

    path: str
    make: Callable[[Visit], Response]
    kind: Literal["page", "file", "form", "form with a file"] = "page"
    most_bytes: int = MOST_BYTES  # Of the file that comes with a form.


PAGES = [
    Page("/", home.home),
    Page("/scan", home.scanned),
    Page("/trees/{tree}", start.tree_page),
    Page("/trees/{tree}", start.start, "form"),
    Page("/start", start.tree_page),
    Page("/start", start.start, "form"),
    Page("/log-job", past_job.job_page),
    Page("/log-job", past_job.log, "form"),
    Page("/sessions/{session}", session.session_page),
    Page("/sessions/{session}/open", session.open_session),
    Page("/sessions/{session}/news", session.news, "file"),
    Page("/sessions/{session}/ranking", session_lists.ranking_page),
    Page("/sessions/{session}/cut-sets", session_lists.cut_sets_page),
    Page("/sessions/{session}/diagram", session_lists.diagram_page),
    Page("/sessions/{session}/like-jobs", like_jobs.like_jobs_page),
    Page("/sessions/{session}/fixes", like_jobs.fixes_page),
    Page("/sessions/{session}/choose/{purpose}", session_lists.pick_page),
    Page("/sessions/{session}/report", review.report),
    Page("/sessions/{session}/download", review.report_file, "file"),
    Page("/sessions/{session}/photos/{entry}", images.photo, "file"),
    Page("/sessions/{session}/documents/{entry}", images.document, "file"),
    Page("/sessions/{session}/picture", images.picture, "file"),
    Page("/sessions/{session}/{action}", session_forms.form_page),
    Page("/sessions/{session}/note", session_forms.send_note, "form with a file"),
    Page("/sessions/{session}/attach", session_forms.send_document, "form with a file"),
    Page("/sessions/{session}/{action}", session_forms.send, "form"),
    Page("/history", review.history_page),
    Page("/overview", review.overview_page),
    Page("/overview.{ending}", review.overview_file, "file"),
    Page("/assets", assets.assets_page),
    Page("/asset", assets.asset_page),
    Page("/asset/edit", assets.edit_page),
    Page("/asset/edit", assets.save, "form"),
    Page("/import", imports.import_page),
    Page("/import", imports.send, "form with a file"),
    Page("/import/take-back", imports.take_back_page),
    Page("/import/take-back", imports.taken_back, "form"),
    Page("/match", imports.match_page),
    Page("/match", imports.answer, "form"),
    Page("/labels", labels.labels_page),
    Page("/settings", settings.settings_page),
    Page("/settings", settings.save, "form"),
    Page("/static/{name}", static_file, "file"),
]


def application(site: Site, pages: Sequence[Page] = PAGES) -> ASGIApp:
    handlers = _Handlers(site)
    routes = [
        Route(
            each.path,
            partial(handlers.answer, each),
            methods=["GET" if each.kind in ("page", "file") else "POST"],
        )
        for each in pages
    ]
    routes.append(Route("/waiting/{thread}", handlers.wait))
    app = Starlette(routes=routes, exception_handlers={HTTPException: handlers.no_such_page})
    app.router.redirect_slashes = False  # Behind a proxy it would lead from HTTPS to HTTP.
    return Guard(app, site)


class _Handlers:
    def __init__(self, site: Site) -> None:
        self._site, self._threads = site, PageThreads()

    async def answer(self, wanted: Page, request: Request) -> Response:
        visit = visit_of(request, self._site)
        then = visit.here
        try:
            if request.method == "POST":
                form, upload = await posted(request, wanted.most_bytes * (wanted.kind != "form"))
                visit = replace(visit, form=form, upload=upload)
                then = session_link(visit.path["session"]) if "session" in visit.path else "/"
            thread = await self._threads.start(partial(_made, wanted, visit))
        except NextcheckError as error:
            return failure_page(visit, error)
        except ClientDisconnect:
            return Response(status_code=400)
        seconds = None if wanted.kind == "file" else PATIENCE_SECONDS
        response = await self._threads.outcome(thread, seconds)
        if response and _would_spoil_back(request, response):
            self._threads.keep(thread)
            return redirect(_waiting_link(thread, then))
        return response or _waiting_page(visit, thread, then)

    async def wait(self, request: Request) -> Response:
        """`then` is where to go once the thread's own answer has been given."""
        visit = visit_of(request, self._site)
        then = local(visit.asked("then"))
        if (thread := self._threads.find(visit.path["thread"])) is None:
            return redirect(then)
        return await self._threads.outcome(thread, PATIENCE_SECONDS) or _waiting_page(
            visit, thread, then
        )

    async def no_such_page(self, request: Request, error: Exception) -> Response:
        status = error.status_code if isinstance(error, HTTPException) else 404
        return problem_page(visit_of(request, self._site), tr("There is no such page."), status)


def _made(wanted: Page, visit: Visit) -> Response:
    try:
        return wanted.make(visit)
    except Exception as error:  # noqa: BLE001  (Whatever it is, the browser is owed an answer.)
        return failure_page(visit, error)


def _would_spoil_back(request: Request, response: Response) -> bool:
    """A browser cannot go back to a page that answered a form, but only send the form again."""
    is_browser = "text/html" in request.headers.get("accept", "")
    return request.method == "POST" and is_browser and "location" not in response.headers


def _waiting_link(thread: PageThread, then: str) -> str:
    return link(f"/waiting/{thread.name}", then=then)


def _waiting_page(visit: Visit, thread: PageThread, then: str) -> Response:
    address = _waiting_link(thread, then)
    response = page(visit, "waiting.html", status=202, thread=thread, address=address)
    response.headers["Refresh"] = f"0; url={address}"
    return response
