"""Taking an asset along: what to know before work on it, and a job to start out of reach."""

from starlette.responses import JSONResponse, Response

from assistant.actions.checking import SYMPTOMS
from assistant.actions.parameters import COMPLAINT, WORK_ORDER, blank
from assistant.actions.starting import started
from assistant.assets.finding import meant_by
from assistant.assets.waiting import asset_record
from assistant.library.asset_trees import tree_for
from assistant.model.tree import Tree
from assistant.session.facts import JobFacts
from assistant.session.session import Session
from assistant.support.errors import RefusedError
from assistant.support.language import tr
from assistant.support.text import one_line
from assistant.views import assets
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import dotted
from assistant.web import cookies
from assistant.web.forms import Button, PageForm, name_field
from assistant.web.in_session import InSession
from assistant.web.links import link, session_link
from assistant.web.offline.holding import Holding, sent
from assistant.web.offline.packing import without_files
from assistant.web.pages.session_forms import delivery
from assistant.web.rendering import fragment
from assistant.web.visit import Visit
from assistant.workflow.controller import with_intents
from assistant.workflow.intents import StateFacts
from assistant.workflow.shared_sessions import Delivered, sight_after


def asset_to_take(visit: Visit) -> Response:
    """The logbook keeps its tree, so that the job is logged on the one that the phone holds."""
    book = visit.site.logbook
    if not (naming := meant_by(book, visit.asked("asset"))).name:
        raise RefusedError(tr("Name an asset."))
    tree = tree_for(book, visit.site.library, naming.asset)
    book.keep_tree(tree)
    which = {"asset": naming.name, "tree": tree.name, "hash": tree.content_hash}
    record = asset_record(book, naming.name, tree=tree if tree.name else None)
    lines = [*assets.warnings_before(naming.asset, tree), *without_files(assets.in_full(record))]
    form = PageForm(
        dotted(one_line(naming.name), tr("No tree") if tree.is_empty else tree.title),
        [Button(tr("Start a new session"), look="plain" if record.waiting else "primary")],
        [name_field(visit), blank(COMPLAINT), blank(WORK_ORDER)],
        lines or [Paragraph("", tr("No earlier job has left anything to know."), "quiet")],
    )
    waiting = assets.to_resume(record.waiting)
    address, page = link("/along", **which), _supposed(visit, tree, naming.name)
    return JSONResponse(
        {
            "name": naming.name,
            "html": fragment(
                visit, "offline/asset.html", form=form, waiting=waiting, address=address
            ),
            "job": page.for_the_script() | {"held": link("/along/held", **which)},
            "first": SYMPTOMS.name if page.session.awaits_symptoms else "",
            "sessions": [session_link(session) for session, _ in waiting],
        }
    )


def _supposed(visit: Visit, tree: Tree, asset: str) -> InSession:
    typed, request = {"asset": asset}, f"along {asset}"
    return InSession(
        visit, started(visit.site.logbook, tree, visit.technician, typed, (), request=request)
    )


def _tree_held(visit: Visit) -> Tree:
    return visit.site.logbook.kept_tree(visit.asked("hash"), visit.asked("tree"))


def first_slice(visit: Visit) -> Response:
    return sent(visit, Holding(_supposed(visit, _tree_held(visit), visit.asked("asset"))).slice())


def start(visit: Visit) -> Response:
    """The complaint is stated after the start, so that it changes none of the held advice."""
    if (late := visit.late) is None:
        raise RefusedError(tr("This form is not whole. Load its page again."))
    book, request = visit.site.logbook, visit.request_name

    def new() -> Session:
        asset = meant_by(book, visit.asked("asset")).name
        typed = {"asset": asset, "work_order": visit.typed("work_order")}
        technician, tree = visit.required_technician(), _tree_held(visit)
        session = started(book, tree, technician, typed, (), request=request, at=late.at)
        complaint = visit.typed("complaint").strip()
        stated = [StateFacts(JobFacts(complaint=complaint))] if complaint else []
        return with_intents(session, stated, request, late.at)

    session = visit.site.sessions.start(request, new)
    response = delivery(visit, Delivered(session, sight_after(request, session)))
    return cookies.prefer(response, "technician", visit.typed("technician"))
