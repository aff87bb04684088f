"""A draft's page: its outline, and beside that the form of one change."""

from typing import NamedTuple

from starlette.responses import Response

from assistant.actions.editing.changes import CHANGES, Change, Place, adding_words, table_in
from assistant.actions.editing.reviewing import accept
from assistant.actions.forms import FieldError
from assistant.library.drafts import Draft
from assistant.library.suggestions import Suggestion, named
from assistant.model import edits
from assistant.reports.drawing import sheet_showing
from assistant.support.errors import NextcheckError, NotFoundError, one_of
from assistant.support.language import tr
from assistant.views import drafts as views
from assistant.views.drafts import DraftRow
from assistant.web.editor.forms import changed_in, on_a_page
from assistant.web.editor.frame import Frame
from assistant.web.editor.site import site_of
from assistant.web.forms import Button
from assistant.web.pages.images import drawn_again
from assistant.web.paging import Paged
from assistant.web.rendering import redirect, status_of
from assistant.web.visit import Visit

_ROWS = 250
_MOST_FLAWS = 20
_DIAGRAM_COLUMNS = 5


class Line(NamedTuple):
    """One of the outline. With no `section`, it leads to the form that adds a cause."""

    address: str
    words: str
    depth: int
    section: str = ""
    facts: str = ""
    field: str = ""
    is_chosen: bool = False
    is_flawed: bool = False


def _place(visit: Visit) -> Place:
    return Place(*map(visit.asked, Place._fields))


def suggestion_of(frame: Frame) -> Suggestion | None:
    return named(frame.suggestions, typed) if (typed := frame.visit.asked("suggestion")) else None


def change_of(frame: Frame) -> Change | None:
    visit, place = frame.visit, _place(frame.visit)
    if suggestion := suggestion_of(frame):
        return accept(frame.draft, suggestion)
    name = visit.asked("do") or ("describe" if place.node else "")
    return CHANGES[one_of("action", name, list(CHANGES))](frame.draft, place) if name else None


def draft_page(visit: Visit) -> Response:
    frame = Frame(visit)
    try:
        return shown(frame, change_of(frame))
    except NotFoundError:  # It has been undone, or changed in another tab.
        gate = visit.asked("under")
        is_there = (
            gate in frame.draft.document.get("gates", ()) and gate != frame.draft.document["top"]
        )
        return redirect(frame.link(Place("gates", gate) if is_there else None))


def shown(frame: Frame, change: Change | None, error: NextcheckError | None = None) -> Response:
    visit, draft, place = frame.visit, frame.draft, _place(frame.visit)
    document, is_chart = draft.document, bool(frame.draft.document.get("chart"))
    rows = views.outline(
        document,
        place.under if place.section != "gates" or not place.node else place.node,
        visit.asked("q"),
    )
    chosen = next((n for n, row in enumerate(rows) if _is_at(row, place)), 0)
    paged = Paged.of(visit, len(rows), _ROWS, chosen)
    flaws = list(views.flaw_lines(draft))
    reject = [Button(tr("Reject"), "reject", "yes", "plain")] if visit.asked("suggestion") else []
    is_described = bool(change and place.node and visit.asked("do") in ("", "describe"))
    table = table_in(draft, place) if is_described else {}
    record = site_of(visit).field_record(draft)
    picture = visit.typed("picture") or table.get("picture", "")
    has_picture = picture in draft.pictures or picture in site_of(visit).uploads
    errors = dict(change.problems(changed_in(change.form, visit))) if change and error else {}
    errors |= {error.name: error.plain} if isinstance(error, FieldError) else {}
    boxes = {f.name for f in change.form.fields if f.kind in ("text", "long")} if change else set()
    return frame.page(
        "editor/draft.html",
        status=status_of(error) if error else 200,
        lines=_lines(frame, [rows[each] for each in paged.places], place),
        paged=paged,
        is_chart=is_chart,
        top=document["top"],
        others={
            section: _lines(
                frame,
                [DraftRow(section, name, "", 0) for name in document.get(section, ())][:_ROWS],
                place,
            )
            for section in ("tests", "units", "access")
        },
        adding=lambda section, under="": (
            adding_words(draft, at := Place(section, "", under)),
            frame.link(at, do="add"),
        ),
        flaws=[
            (words, _flaw_link(frame, flaw.section, flaw.node), flaw.blocks)
            for flaw, words in flaws[:_MOST_FLAWS]
        ],
        more_flaws=len(flaws[_MOST_FLAWS:]),
        form=change and on_a_page(change.form, visit, *reject),
        problem=(tr("Not saved yet.") if errors and boxes.issuperset(errors) else error.plain)
        if error
        else "",
        errors=errors,
        place=place,
        is_described=is_described,
        field=views.field_words(record, place.node, table) if is_described else "",
        jobs=record.jobs,
        picture=frame.link(None, "picture", name=picture) if has_picture else "",
        diagram="" if is_chart else _diagram(draft, place),
    )


def _is_at(row: DraftRow, place: Place) -> bool:
    if place.node:
        return row[:2] == place[:2] and place.under in ("", row.under)
    return row.node == place.under


def _flaw_link(frame: Frame, section: str, node: str) -> str:
    document = frame.draft.document
    if section == "gates" and not document["gates"][node]["inputs"]:
        is_symptom = document.get("chart") and node == document["top"]
        return frame.link(Place("gates" if is_symptom else "events", "", node), do="add")
    return frame.link(Place(section, node), do="describe")


def _lines(frame: Frame, rows: list[DraftRow], place: Place) -> list[Line]:
    """After the causes of each gate comes the way to add one."""
    document, record = frame.draft.document, site_of(frame.visit).field_record(frame.draft)
    flawed = {flaw[:2] for flaw in frame.draft.flaws}
    lines: list[Line] = []
    unfolded: list[DraftRow] = []

    def close_down_to(depth: int) -> None:
        while unfolded and unfolded[-1].depth >= depth:
            gate = unfolded.pop()
            adding = Place("events", "", gate.node)
            lines.append(
                Line(
                    frame.link(adding, do="add"),
                    tr("Add a cause"),
                    gate.depth + 1,
                    facts="" if document.get("chart") else edits.label_of(document, gate.node),
                    is_chosen=adding == place,
                )
            )
            if not (gate.depth or document.get("chart")):
                group = frame.link(Place("gates", "", gate.node), do="add")
                lines.append(Line(group, adding_words(frame.draft, Place("gates")), 1))

    for row in rows:
        close_down_to(row.depth)
        table = document[row.section][row.node]
        lines.append(
            Line(
                frame.link(Place(*row[:3]), q=frame.visit.asked("q")),
                edits.words_for(row.node, table),
                row.depth,
                row.section,
                views.facts(document, row.section, table),
                views.field_words(record, row.node, table) if row.section == "events" else "",
                bool(place.node) and _is_at(row, place),
                row[:2] in flawed,
            )
        )
        unfolded += [row] * row.is_unfolded
    close_down_to(0)
    return lines


def _diagram(draft: Draft, place: Place) -> str:
    tree = draft.drawable
    return sheet_showing(tree, place.node or place.under, _DIAGRAM_COLUMNS) if tree else ""


def picture(visit: Visit) -> Response:
    if not (file := site_of(visit).picture_file(Frame(visit).draft, name := visit.asked("name"))):
        raise NotFoundError("file", name, ())
    return drawn_again(file)
