"""A session's pages of past jobs: those behind the advice, and what fixed them."""

from starlette.responses import Response

from assistant.actions.suggesting import ADD_CAUSE
from assistant.insights.past_jobs.in_session import fixes_in, jobs_behind
from assistant.views import like_jobs
from assistant.web.in_session import InSession
from assistant.web.paging import Paged
from assistant.web.visit import Visit

_FIXES, _JOBS_OF_A_FIX = 10, 10


def like_jobs_page(visit: Visit) -> Response:
    at = InSession(visit)
    sections = [
        (
            like_jobs.ground_heading(ground, len(jobs)),
            [(job.session, *like_jobs.job_words(job)) for job in jobs],
        )
        for ground, jobs in jobs_behind(visit.site.logbook, at.session, at.in_hand)
    ]
    return at.page("like_jobs.html", sections=sections)


def fixes_page(visit: Visit) -> Response:
    at = InSession(visit)
    at.require_work()
    fixes = fixes_in(visit.site.logbook, at.session)
    paged = Paged.of(visit, len(fixes), _FIXES)
    cards = [
        (
            like_jobs.fix_title(fix),
            like_jobs.fix_count(fix),
            like_jobs.fix_lines(fix),
            [(job.session, *like_jobs.job_words(job)) for job in fix.jobs[:_JOBS_OF_A_FIX]],
            at.form_link(ADD_CAUSE.name, text=fix.as_a_cause),
        )
        for fix in map(fixes.__getitem__, paged.places)
    ]
    return at.page("fixes.html", cards=cards, paged=paged)
