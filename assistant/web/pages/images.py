"""A note's photo or document, and a check's picture. They are asked for by entry and by check."""

from functools import lru_cache
from pathlib import Path

from starlette.responses import Response

from assistant.support.errors import NextcheckError, NotFoundError
from assistant.support.photos import MOST_PHOTO_BYTES, reduced
from assistant.support.writing import stamp
from assistant.web.in_session import InSession
from assistant.web.rendering import KEEP, download
from assistant.web.visit import Visit


def photo(visit: Visit) -> Response:
    for entry in InSession(visit).session.entries:
        if entry.id == visit.path["entry"] and entry.photo:
            headers = KEEP | {"Vary": "Cookie"}  # Or it would still open after signing out.
            return Response(entry.photo.data, media_type="image/jpeg", headers=headers)
    raise NotFoundError("file", visit.path["entry"], ())


def document(visit: Visit) -> Response:
    """It is only ever saved, so that no file can run as a page of this site."""
    for entry in InSession(visit).session.entries:
        if entry.id == visit.path["entry"] and entry.attachment:
            return download(entry.attachment.data, entry.attachment.name)
    raise NotFoundError("file", visit.path["entry"], ())


def picture(visit: Visit) -> Response:
    check = visit.asked("check")
    if (file := visit.site.picture(InSession(visit).session.tree_as_started, check)) is None:
        raise NotFoundError("file", check, ())
    return drawn_again(file)


def drawn_again(file: Path) -> Response:
    return Response(_as_jpeg(file, stamp(file)), media_type="image/jpeg")


@lru_cache(maxsize=64)
def _as_jpeg(file: Path, stamped: str) -> bytes:
    """Only pixels leave the folder, whatever file a tree names."""
    try:
        with file.open("rb") as opened:
            return reduced(opened.read(MOST_PHOTO_BYTES + 1), file.name).data
    except OSError as error:
        raise NextcheckError(f"{file.name}: {error.strerror}") from None
