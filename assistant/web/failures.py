"""The page for whatever went wrong."""

import os
import sys
import traceback

from starlette.responses import Response

from assistant.logbook.connection import LogbookError
from assistant.support.errors import NextcheckError, NotFoundError, TooLargeError, own_failure
from assistant.support.language import tr
from assistant.support.text import printable
from assistant.web.links import session_link
from assistant.web.rendering import page
from assistant.web.visit import Visit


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
