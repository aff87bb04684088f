"""The one form in which a finished job is logged."""

from starlette.responses import Response

from assistant.actions.past_job import LOG_JOB, before_logging
from assistant.actions.situation import Situation
from assistant.assets.finding import meant_by
from assistant.session.session import Session
from assistant.support.errors import NextcheckError
from assistant.web import cookies
from assistant.web.forms import form_page, on_a_page, typed_in
from assistant.web.links import link, session_link
from assistant.web.rendering import redirect
from assistant.web.visit import Visit
from assistant.workflow.controller import with_intents


def _situation(visit: Visit, request: str = "") -> Situation:
    site, naming = visit.site, meant_by(visit.site.logbook, visit.asked("asset"))
    return before_logging(site.logbook, site.library, naming, visit.technician, request=request)


def job_page(visit: Visit, error: NextcheckError | None = None) -> Response:
    if not (asset := visit.asked("asset").strip()):
        return redirect(link("/assets", **{"for": "log-job"}))
    form = on_a_page(LOG_JOB.form(_situation(visit)), visit)
    return form_page(visit, form, error, link("/", asset=asset))


def log(visit: Visit) -> Response:
    def logged() -> Session:
        visit.required_technician()
        at = _situation(visit, visit.request_name)
        return with_intents(at.session, LOG_JOB.from_form(at, typed_in(visit)), visit.request_name)

    try:
        session = visit.site.sessions.start(visit.request_name, logged)
    except NextcheckError as error:
        return job_page(visit, error)
    visit.site.syncing.request()
    return cookies.prefer(
        redirect(session_link(session.id)), "technician", visit.typed("technician")
    )
