"""What is done with a draft as a whole: undoing, trying, downloading and reviewing."""

import tempfile
from pathlib import Path
from urllib.parse import quote, unquote

from starlette.responses import Response

from assistant.actions.starting import started
from assistant.formats.files import write_tree
from assistant.library import identity
from assistant.library.versions.proposing import propose
from assistant.logbook.decisions import SameThing
from assistant.model import edits
from assistant.support.errors import one_of
from assistant.support.language import tr
from assistant.views import suggestions as words
from assistant.views.changes import changes, in_brief
from assistant.views.library import proposed_changes
from assistant.views.phrases import dotted, listed
from assistant.web.editor.frame import Frame
from assistant.web.editor.site import site_of
from assistant.web.links import local, session_link
from assistant.web.rendering import redirect
from assistant.web.visit import Visit


def step(visit: Visit) -> Response:
    """Undo or redo, unless the page that asks for it is out of date."""
    frame = Frame(visit)
    if visit.typed("state") == frame.state:
        (frame.drafts.redo if visit.typed("redo") else frame.drafts.undo)(frame.draft.name)
    return redirect(local(visit.typed("then") or frame.link()))


def try_it(visit: Visit) -> Response:
    frame = Frame(visit)
    if (tree := frame.draft.tree) is None:
        return redirect(frame.link(blocked="yes"))
    symptoms = [
        each for each in (visit.asked("node"), visit.asked("under")) if each in tree.symptoms
    ][:1]
    session = started(site_of(visit).logbook, tree, frame.author, {}, symptoms, simulated=True)
    site_of(visit).sessions.start(session.id, lambda: session)
    return redirect(session_link(session.id, "symptoms" if session.awaits_symptoms else ""))


def _formats(frame: Frame) -> dict[str, tuple[str, str]]:
    """By its words, each one's ending and shape."""
    tree = frame.draft.tree
    fits = tree and tree.lists_causes and not (tree.outside_tests or tree.units or tree.access)
    chart = {tr("Excel, as a chart"): (".xlsx", "chart")} if fits else {}
    return chart | {
        tr("Excel, as a table of gates"): (".xlsx", "gates"),
        tr("TOML"): (".toml", "gates"),
    }


def download(visit: Visit) -> Response:
    frame = Frame(visit)
    ending = one_of("file", visit.asked("ending"), (".xlsx", ".toml"))
    shape = one_of("file", visit.asked("shape"), ("chart", "gates"))
    with tempfile.TemporaryDirectory(dir=site_of(visit).scratch) as folder:
        write_tree(frame.draft.valid_tree(), path := Path(folder, f"tree{ending}"), shape)
        data = path.read_bytes()
    name = quote(frame.draft.name + ending, safe="", errors="replace")
    disposition = f"attachment; filename*=UTF-8''{name}"
    return Response(
        data, media_type="application/octet-stream", headers={"Content-Disposition": disposition}
    )


def changes_page(visit: Visit) -> Response:
    """What the draft has changed, with the ways to take it elsewhere or to give it up."""
    frame = Frame(visit)
    draft = frame.draft
    lines = changes(draft.origin.document(), draft.document) if draft.origin else []
    if draft.tree and (proposal := propose(frame.drafts.logbook, draft.offer())).versions:
        lines = proposed_changes(proposal)
    files = [
        (text, frame.link(None, "download", ending=e, shape=s))
        for text, (e, s) in _formats(frame).items()
    ]
    return frame.page(
        "editor/changes.html", lines=in_brief(lines, 300), files=files if draft.tree else []
    )


def discard(visit: Visit) -> Response:
    frame = Frame(visit)
    frame.drafts.discard(frame.draft.name)
    return redirect("/")


def suggestions_page(visit: Visit) -> Response:
    frame = Frame(visit)
    document, tree = frame.draft.document, frame.draft.began_as
    rows = [
        (
            frame.link(suggestion=each.id),
            each.label,
            dotted(
                words.kind_words(each), listed(edits.label_of(document, p) for p in each.places)
            ),
            words.jobs(each),
        )
        for each in frame.suggestions
    ]
    recognised = identity.recognised_in(frame.drafts.logbook, tree) if tree else []
    return frame.page(
        "editor/suggestions.html",
        rows=rows[:500],
        unclear=[(words.unclear_question(pair), *map(quote, pair)) for pair in frame.unclear[:100]],
        recognised=[
            (words.recognised_line([pair]), *map(quote, pair)) for pair in recognised[:100]
        ],
    )


def settle_wording(visit: Visit) -> Response:
    frame = Frame(visit)
    old, new = (unquote(visit.typed(each)) for each in ("old", "new"))
    verdict = SameThing(tree=frame.draft.name, old=old, new=new, same=bool(visit.typed("same")))
    frame.drafts.logbook.decide([verdict], frame.author)
    return redirect(frame.link(None, "publish" if visit.typed("publishing") else "suggestions"))
