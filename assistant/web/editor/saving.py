"""Carrying out the form of a change, and checking it as a person types."""

from dataclasses import replace

from starlette.responses import JSONResponse, Response

from assistant.actions.editing.changes import Change, Done, Place
from assistant.actions.forms import FieldError, Typed, blamed_on
from assistant.library.pictures import keep_picture
from assistant.support.errors import NextcheckError, RefusedError
from assistant.support.language import tr
from assistant.views.tree_values import in_quotes
from assistant.web.editor.draft_page import change_of, shown, suggestion_of
from assistant.web.editor.forms import changed_in, overtaken, seen_again, with_value
from assistant.web.editor.frame import Frame
from assistant.web.editor.site import site_of
from assistant.web.links import local
from assistant.web.rendering import redirect
from assistant.web.visit import Visit


def send(visit: Visit) -> Response:
    frame = Frame(visit)
    if visit.typed("reject") and (suggestion := suggestion_of(frame)):
        frame.drafts.logbook.decide([suggestion.answered(accepted=False)], frame.author)
        return redirect(frame.link(None, "suggestions"))
    if (change := change_of(frame)) is None:
        return redirect(frame.link())
    try:
        frame.visit = _with_its_picture(frame)
        _require_up_to_date(frame, change)
        done = _made(frame, change, changed_in(change.form, frame.visit))
        is_changed = frame.drafts.save(frame.draft, done.draft, done.said) is not frame.draft
    except NextcheckError as error:
        return shown(frame, change, error)
    then = visit.typed("then")
    return redirect(local(then) if then else _next(frame, done, is_changed))


def _with_its_picture(frame: Frame) -> Visit:
    """It is kept at once, since a form that comes back cannot hold a file."""
    if not (upload := frame.visit.upload):
        return frame.visit
    with blamed_on("picture"):
        picture_hash = keep_picture(frame.drafts.logbook, upload.data, upload.name)
    site_of(frame.visit).uploads[name := f"pictures/{picture_hash[:12]}.jpg"] = picture_hash
    return with_value(frame.visit, "picture", name)


def _require_up_to_date(frame: Frame, change: Change) -> None:
    for field in overtaken(change.form, frame.visit):
        frame.visit = seen_again(frame.visit, field)
        said = tr(
            "Meanwhile this has become {text}. Save again to replace that.",
            text=in_quotes(field.value),
        )
        raise FieldError(field.name, RefusedError(said))


def _made(frame: Frame, change: Change, typed: Typed) -> Done:
    done, uploads = change.made(typed), site_of(frame.visit).uploads
    new = {name: uploads[name] for name in [typed.get("picture", "")] if name in uploads}
    return done._replace(draft=replace(done.draft, pictures={**done.draft.pictures, **new}))


def _next(frame: Frame, done: Done, is_changed: bool) -> str:
    """A list of causes is typed in one go, so one form leads to the next."""
    place, said = done.place, {"said": "yes" * is_changed}
    if frame.visit.asked("do") == "add" and place.section in ("events", "gates"):
        under = place.node if place.section == "gates" else place.under
        return frame.link(Place("events", "", under), do="add", **said)
    return frame.link(place, **said)


def check(visit: Visit) -> Response:
    """For the script, as a person types."""
    change = change_of(Frame(visit))
    return JSONResponse(dict(change.problems(changed_in(change.form, visit))) if change else {})
