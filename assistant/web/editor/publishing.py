"""The pages that lead to a new version: conflicts first, then the differences and the yes."""

from urllib.parse import quote

from starlette.responses import Response

from assistant.actions.editing.publishing import conflict_form, publishing_form
from assistant.actions.forms import Field
from assistant.library.publishing import UnsentError, UnsettledError
from assistant.library.versions.merging import SIDES, Side
from assistant.library.versions.proposing import Proposal, propose
from assistant.logbook.exchange.address import has_target
from assistant.support.errors import NextcheckError
from assistant.support.language import tr
from assistant.views import suggestions as words
from assistant.views.paragraph import Paragraph
from assistant.web import cookies
from assistant.web.editor.frame import Frame
from assistant.web.forms import Button, PageForm, name_field
from assistant.web.links import link
from assistant.web.rendering import redirect, status_of
from assistant.web.visit import Visit


def _choices(visit: Visit) -> dict[str, Side]:
    return {
        key: side
        for key, value in visit.form.items()
        for side in SIDES
        if value == side and key != "technician"
    }


def publish_page(visit: Visit) -> Response:
    frame = Frame(visit)
    if frame.draft.tree is None:
        return redirect(frame.link(blocked="yes"))
    return _asked(frame, propose(frame.drafts.logbook, frame.draft.offer(), _choices(visit)))


def _asked(frame: Frame, proposal: Proposal, problem: str = "", status: int = 200) -> Response:
    visit, carried = frame.visit, [("once", "-"), *_choices(frame.visit).items()]
    if proposal.conflicts:
        asked = (conflict_form(proposal, each).fields[0] for each in proposal.conflicts[:200])
        fields = [
            Field(q.name, q.label, kind="choice", choices={a.value: a.words for a in q.answers})
            for q in asked
        ]
        advice = tr(
            "Somebody else has changed the same things. All other changes, yours and theirs, are "
            "kept."
        )
        form = PageForm(
            tr("Which is right?"), [Button(tr("Go on"))], fields, [Paragraph("", advice)], carried
        )
    else:
        told = publishing_form(proposal, has_team=has_target(frame.drafts.logbook))
        buttons = [Button(told.submit, "agreed", proposal.mark)] if told.submit else []
        form = PageForm(
            told.title, buttons, [name_field(visit)] if buttons else [], told.lines, carried
        )
    unclear = [
        (words.unclear_question(pair), *map(quote, pair))
        for pair in proposal.wordings.unclear[:100]
    ]
    return frame.page(
        "editor/publish.html", status=status, form=form, problem=problem, unclear=unclear
    )


def publish(visit: Visit) -> Response:
    frame = Frame(visit)
    if not (agreed := visit.typed("agreed")):
        return publish_page(visit)
    try:
        published = frame.drafts.publish(frame.draft, frame.author, _choices(visit), agreed)
    except UnsettledError as error:
        said = tr("Something has changed meanwhile, so nothing was published. Look again.")
        return _asked(frame, error.proposal, said, 409)
    except UnsentError:  # The draft has ended, so its page cannot show this.
        raise
    except NextcheckError as error:
        proposal = propose(frame.drafts.logbook, frame.draft.offer(), _choices(visit))
        return _asked(frame, proposal, error.plain, status_of(error))
    response = redirect(link("/", published=published.version.reference))
    return cookies.prefer(response, "technician", visit.typed("technician"))
