"""Which page answers which address, and how a request gets to it and back."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Literal, NamedTuple

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import ImmutableMultiDict
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response
from starlette.routing import Route
from starlette.types import ASGIApp

from assistant.session.entries import entry_id
from assistant.support.errors import NextcheckError
from assistant.support.language import tr
from assistant.support.photos import MOST_BYTES, MOST_PHOTO_BYTES
from assistant.web.guard import Guard
from assistant.web.links import link, local
from assistant.web.offline import along, holding, installing, shell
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
from assistant.web.visit import FormTooLargeError, Visit, posted, visit_of

# After this long, a person is shown how far the work has come.
PATIENCE_SECONDS = 3.0


class Page(NamedTuple):
    """A `file` is for a browser or a script to read, so no other page may stand in for it.

    So is one that is made `aside`, which nobody waits for.
    """

    path: str
    make: Callable[[Visit], Response]
    kind: Literal["page", "file", "aside", "form", "form with a file"] = "page"
    most_bytes: int = MOST_BYTES  # Of the file that comes with a form.
    # Whether it is given the rest of a form whose file was too large.
    keeps_text: bool = False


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
    Page("/sessions/{session}/held", holding.first_slice, "aside"),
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
    Page(
        "/sessions/{session}/note",
        session_forms.send_note,
        "form with a file",
        MOST_PHOTO_BYTES,
        keeps_text=True,
    ),
    Page(
        "/sessions/{session}/attach",
        session_forms.send_document,
        "form with a file",
        MOST_PHOTO_BYTES,
        keeps_text=True,
    ),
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
    Page("/sign-out", settings.sign_out_page),
    Page("/sign-out", settings.sign_out, "form"),
    Page("/held/{holding}", holding.next_slice, "aside"),
    Page("/along", along.asset_to_take, "file"),
    Page("/along/held", along.first_slice, "aside"),
    Page("/along", along.start, "form"),
    Page("/offline", shell.shell_page, "file"),
    Page("/reach", shell.reached, "file"),
    Page("/manifest.webmanifest", installing.manifest, "file"),
    Page("/icon-{size}.png", installing.icon, "file"),
    Page("/worker.js", installing.worker, "file"),
    Page("/static/{name}", static_file, "file"),
    Page("/static/{version}/{name}", static_file, "file"),
]


def application(site: Site, pages: Sequence[Page] = PAGES) -> ASGIApp:
    handlers = _Handlers(site)
    routes = [
        Route(
            each.path,
            partial(handlers.answer, each),
            methods=["POST" if each.kind.startswith("form") else "GET"],
        )
        for each in pages
    ]
    routes.append(Route("/waiting/{thread}", handlers.wait))
    app = Starlette(routes=routes, exception_handlers={HTTPException: handlers.no_such_page})
    app.router.redirect_slashes = False  # Behind a proxy it would lead from HTTPS to HTTP.
    return Guard(app, site)


class _Handlers:
    def __init__(self, site: Site) -> None:
        self._site, self._threads = site, PageThreads(site.idle)

    async def answer(self, wanted: Page, request: Request) -> Response:
        visit = visit_of(request, self._site)
        if visit.is_given_up:  # It was held up on the way, and would be logged at the wrong time.
            return Response(status_code=408)
        try:
            if request.method == "POST":
                visit = await _with_its_form(visit, wanted, request)
            work = partial(_made, wanted.make, visit)
            thread = await self._threads.start(work, aside=wanted.kind == "aside")
        except NextcheckError as error:
            return failure_page(visit, error)
        except ClientDisconnect:
            return Response(status_code=400)
        is_for_a_person = wanted.kind not in ("file", "aside") and not visit.late
        response = await self._threads.outcome(
            thread, PATIENCE_SECONDS if is_for_a_person else None
        )
        if response and not _would_spoil_back(request, response):
            return response
        address = link(f"/waiting/{thread.name}", **_afterwards(visit, request.method))
        if response is None:
            return _waiting_page(visit, thread, address)
        self._threads.keep(thread)
        return redirect(address)

    async def wait(self, request: Request) -> Response:
        visit = visit_of(request, self._site)
        if thread := self._threads.find(name := visit.path["thread"]):
            response = await self._threads.outcome(thread, PATIENCE_SECONDS)
            return response or _waiting_page(visit, thread, visit.here)
        if not (visit.asked("sent") and self._threads.is_from_before(name)):
            return redirect(local(visit.asked("then")))
        return await run_in_threadpool(_made, _after_a_restart, visit)

    async def no_such_page(self, request: Request, error: Exception) -> Response:
        status = error.status_code if isinstance(error, HTTPException) else 404
        return problem_page(visit_of(request, self._site), tr("There is no such page."), status)


async def _with_its_form(visit: Visit, wanted: Page, request: Request) -> Visit:
    try:
        form, upload = await posted(request, wanted.most_bytes * (wanted.kind != "form"))
    except FormTooLargeError as error:
        if not (wanted.keeps_text and error.fields):
            raise
        return replace(visit, form=ImmutableMultiDict(list(error.fields)), unread=error)
    return replace(visit, form=form, upload=upload)


def _made(make: Callable[[Visit], Response], visit: Visit) -> Response:
    try:
        return make(visit)
    except Exception as error:  # noqa: BLE001  (Whatever it is, the browser is owed an answer.)
        return failure_page(visit, error)


def _would_spoil_back(request: Request, response: Response) -> bool:
    """A browser cannot go back to a page that answered a form, but only send the form again."""
    is_browser = "text/html" in request.headers.get("accept", "")
    return request.method == "POST" and is_browser and "location" not in response.headers


def _afterwards(visit: Visit, method: str) -> dict[str, str]:
    """`then` is where to go once a thread's own answer has been given, or is lost.

    For a form, `sent` is the id of the first entry that it would make.
    """
    if method != "POST":
        return {"then": visit.here}
    then = visit.with_query(seen=visit.typed("seen")) if "session" in visit.path else "/"
    return {"then": then, "sent": entry_id(visit.request_name if visit.typed("once") else "")}


def _after_a_restart(visit: Visit) -> Response:
    """A form that makes no entry may have been carried out all the same."""
    then = local(visit.asked("then"))
    if visit.site.logbook.has_entry(visit.asked("sent")):
        return redirect(then)
    said = tr("The server was restarted before it answered. Look whether that was saved.")
    if then.startswith("/sessions/"):
        said = tr("That was not saved, because the server was restarted. Please enter it again.")
    return problem_page(visit, said, 410, then)


def _waiting_page(visit: Visit, thread: PageThread, address: str) -> Response:
    response = page(visit, "waiting.html", status=202, thread=thread, address=address)
    response.headers["Refresh"] = f"0; url={address}"
    return response
