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
from starlette.responses import HTMLResponse, RedirectResponse, Response

from assistant.logbook.connection import LogbookError
from assistant.reports.rendering import without_controls
from assistant.support.errors import NextcheckError, NotFoundError, TooLargeError, own_failure
from assistant.support.language import language_of_words, tr, tr_in, tr_n
from assistant.support.photos import MOST_BYTES
from assistant.support.text import printable
from assistant.views.phrases import dotted, headed
from assistant.web import links
from assistant.web.links import session_link
from assistant.web.visit import Visit

# For what never changes under its address.
KEEP = {"Cache-Control": "private, max-age=31536000, immutable"}
_STATIC = {
    "style.css": "text/css",
    "dark.css": "text/css",
    "script.js": "text/javascript",
    "editor.css": "text/css",
    "preview.css": "text/css",
    "editor.js": "text/javascript",
    "icon.svg": "image/svg+xml",
}


def page(visit: Visit, template: str, /, *, status: int = 200, **values: object) -> Response:
    """`once` tells this page's forms from those of every other showing of it."""
    text = (
        _environment()
        .get_template(template)
        .render(visit=visit, language=language_of_words(), once=secrets.token_hex(12), **values)
    )
    return HTMLResponse(text, status)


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
    if (name := visit.path["name"]) not in _STATIC:
        raise NotFoundError("file", name, ())
    return Response(_contents(name), media_type=_STATIC[name], headers=KEEP)


@cache
def _contents(name: str) -> bytes:
    """A preview looks the same here as in a file of its own."""
    own = files("assistant.web") / "static" / name
    return (own if own.is_file() else files("assistant.reports") / "templates" / name).read_bytes()


@cache
def _static_link(name: str) -> str:
    return links.link(f"/static/{name}", v=hashlib.sha256(_contents(name)).hexdigest()[:8])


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
        most_photo_bytes=MOST_BYTES,
        static=_static_link,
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


def problem_page(visit: Visit, problem: str, status: int) -> Response:
    is_within = "session" in visit.path and status != 404
    back = session_link(visit.path["session"]) if is_within else ""
    return page(visit, "problem.html", status=status, problem=problem, back=back)
