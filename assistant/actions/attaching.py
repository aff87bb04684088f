"""A file that goes with a note: a photo, which is made smaller, or a document as it is."""

import os
from pathlib import Path

from assistant.session.fields import Attachment, Photo
from assistant.support.errors import RefusedError, TooLargeError
from assistant.support.language import tr
from assistant.support.system import typed_path
from assistant.support.text import one_line

MOST_DOCUMENT_BYTES = 5_000_000
_PHOTO_ENDINGS = (".jpg", ".jpeg", ".heic", ".heif", ".png", ".webp", ".gif")


def attached(data: bytes, name: str, *, is_photo: bool = False) -> Photo | Attachment:
    # A browser may send the whole path.
    name = one_line(name.replace("\\", "/").rpartition("/")[2])[-100:] or "file"
    if is_photo or name.lower().endswith(_PHOTO_ENDINGS):
        from assistant.support.photos import reduced

        return Photo.of(*reduced(data, name))
    if not data:
        raise RefusedError(tr("'{name}' cannot be attached: it is empty.", name=name))
    if len(data) > MOST_DOCUMENT_BYTES:
        size = MOST_DOCUMENT_BYTES // 1_000_000
        said = tr("'{name}' cannot be attached: it is over {size} MB.", name=name, size=size)
        raise TooLargeError(said)
    return Attachment.of(data, name)


def attached_file(typed: str) -> Photo | Attachment:
    from assistant.support.photos import MOST_PHOTO_BYTES

    path = Path(os.path.expanduser(typed if os.path.exists(typed) else typed_path(typed)))
    try:
        with path.open("rb") as file:
            return attached(file.read(MOST_PHOTO_BYTES + 1), path.name)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        said = tr("'{name}' cannot be attached: {cause}.", name=path, cause=cause)
        raise RefusedError(said) from None
