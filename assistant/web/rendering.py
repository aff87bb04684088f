"""Filling in a template. Every value is escaped, and loses its control characters."""

import hashlib
import os
import secrets
import sys
import traceback
from functools import cache
from importlib.resources import files
from urllib.parse import quote

from jinja2 import Environment, PackageLoader, StrictUndefined
from starlette.responses import HTMLResponse, JSONResponse, RedirectResponse, Response

from assistant.logbook.connection import LogbookError
from assistant.reports.rendering import without_controls
from assistant.support import clock
from assistant.support.errors import NextcheckError, NotFoundError, TooLargeError, own_failure
from assistant.support.language import language_of_words, languages_read, tr, tr_in, tr_n
from assistant.support.photos import LONGEST_SIDE, MOST_PHOTO_BYTES
from assistant.support.text import printable
from assistant.views.phrases import dotted, headed
from assistant.web import links
from assistant.web.links import session_link
from assistant.web.script_words import script_words
from assistant.web.visit import Visit, milliseconds

# For what never changes under its address.
KEEP = {"Cache-Control": "private, max-age=31536000, immutable"}
_KINDS = {"css": "text/css", "js": "text/javascript", "svg": "image/svg+xml"}


def page(visit: Visit, template: str, /, *, status: int = 200, **values: object) -> Response:
    """`once` tells this page's forms from those of every other showing of it."""
    now, once = milliseconds(clock.now()), secrets.token_hex(12)
    return HTMLResponse(fragment(visit, template, **{"once": once, "now": now, **values}), status)


def fragment(visit: Visit, template: str, /, **values: object) -> str:
    found = _environment().get_template(template)
    return found.render(visit=visit, language=language_of_words(), **values)


def edition_of(visit: Visit, *facts: object) -> str:
    """It changes with the program, with who is reading and how, and with these `facts`."""
    reader = languages_read(), visit.name, visit.usual_name, visit.theme
    return hashlib.sha256(ascii([_version(), reader, facts]).encode()).hexdigest()[:16]


def compile_templates() -> None:
    """So that the first technician does not wait for it."""
    for name in _environment().list_templates():
        _environment().get_template(name)


def redirect(address: str) -> Response:
    """After a form, so that a reload does not send it again."""
    return RedirectResponse(address, 303)


def download(data: bytes, name: str) -> Response:
    saved_as = f"attachment; filename*=UTF-8''{quote(name, safe='', errors='replace')}"
    headers = {"Content-Disposition": saved_as}
    return Response(data, media_type="application/octet-stream", headers=headers)


def static_file(visit: Visit) -> Response:
    """An address with another version must not come to keep today's file."""
    if (name := visit.path["name"]) not in _static():
        raise NotFoundError("file", name, ())
    headers = KEEP if visit.path.get("version") == _version() else {}
    return Response(_static()[name], media_type=_KINDS[name.rpartition(".")[2]], headers=headers)


@cache
def _static() -> dict[str, bytes]:
    """A preview looks the same here as in a file of its own."""
    preview = files("assistant.reports") / "templates" / "preview.css"
    found = (*(files("assistant.web") / "static").iterdir(), preview)
    return {each.name: each.read_bytes() for each in found if each.name.endswith((*_KINDS,))}


@cache
def _version() -> str:
    """One for all, since the scripts import each other by their bare names."""
    loader, digest = PackageLoader("assistant.web"), hashlib.sha256()
    for name in loader.list_templates():
        digest.update(loader.get_source(_environment(), name)[0].encode())
    for _, contents in sorted(_static().items()):
        digest.update(contents)
    return digest.hexdigest()[:8]


def static_link(name: str) -> str:
    return f"/static/{_version()}/{name}"


def static_links() -> list[str]:
    return [static_link(name) for name in sorted(_static())]


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=PackageLoader("assistant.web"),
        autoescape=True,
        auto_reload=False,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=without_controls,
    )
    environment.globals.update(
        tr=tr,
        tr_in=tr_in,
        tr_n=tr_n,
        dotted=dotted,
        headed=headed,
        most_photo_bytes=MOST_PHOTO_BYTES,
        longest_side=LONGEST_SIDE,
        static=static_link,
        edition_of=edition_of,
        script_words=script_words,
        link=links.link,
        session_link=links.session_link,
        sessions_link=links.sessions_link,
        tree_link=links.tree_link,
    )
    return environment


def status_of(error: NextcheckError) -> int:
    statuses = {NotFoundError: 404, TooLargeError: 413, LogbookError: 503}
    return next((status for kind, status in statuses.items() if isinstance(error, kind)), 422)


def failure_page(visit: Visit, error: Exception) -> Response:
    if isinstance(error, NextcheckError):
        return problem_page(visit, error.plain, status_of(error))
    said = own_failure(error)
    print(printable(tr("Error: {message}", message=said)), file=sys.stderr)
    if os.environ.get("NEXTCHECK_DEBUG"):
        traceback.print_exception(error)
    return problem_page(visit, said, 500)


def problem_page(visit: Visit, problem: str, status: int, back: str = "") -> Response:
    if visit.late:
        return JSONResponse({"problem": printable(problem)}, status)
    if "session" in visit.path and status != 404:
        back = session_link(visit.path["session"])
    return page(visit, "problem.html", status=status, problem=problem, back=back)
