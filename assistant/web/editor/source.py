"""A draft's file, beside what the draft makes of it."""

from pathlib import Path

from starlette.responses import Response

from assistant.actions.editing.changes import Place
from assistant.formats.files import FileAsRead, read_beside_source
from assistant.reports.preview import PAGE_PIXELS, preview_body
from assistant.support.errors import NotFoundError
from assistant.views.understood import Shown
from assistant.web.editor.frame import Frame
from assistant.web.editor.site import site_of
from assistant.web.rendering import redirect
from assistant.web.visit import Visit


def _as_read(frame: Frame) -> FileAsRead | None:
    """One that was uploaded is held for as long as the editor runs."""
    files, draft = site_of(frame.visit).files, frame.draft
    if draft.name not in files and frame.has_source:
        files[draft.name] = read_beside_source(Path(draft.file))
    return files.get(draft.name)


def source_page(visit: Visit) -> Response:
    frame = Frame(visit)
    if (read := _as_read(frame)) is None:
        return redirect(frame.link())

    def link_to(shown: Shown) -> str:
        is_there = shown.node in frame.draft.document.get(shown.section, ())
        return frame.link(Place(shown.section, shown.node, shown.under)) if is_there else ""

    tree = frame.draft.drawable or read.tree
    body = preview_body(read, tree, lambda page: frame.link(None, "page", number=page), link_to)
    return frame.page("editor/source.html", body=body, name=read.path.name)


def page_picture(visit: Visit) -> Response:
    read, number = _as_read(Frame(visit)), visit.asked("number")
    if read is None or number not in (str(each.page) for each in read.excerpts if each.page):
        raise NotFoundError("file", number, ())
    from assistant.formats.table.containers.pdf.file import page_as_jpeg

    return Response(page_as_jpeg(read.path, int(number), PAGE_PIXELS), media_type="image/jpeg")
