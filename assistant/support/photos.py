"""A camera's file as a small JPEG that holds the picture and nothing else."""

import io
import struct
import threading
import warnings
from contextlib import suppress
from typing import NamedTuple

from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from assistant.support.errors import RefusedError, TooLargeError
from assistant.support.language import tr

MOST_BYTES = 20_000_000
MOST_PIXELS = 65_000_000
LONGEST_SIDE = 1600
# A picture of gravel or of a mesh is saved more coarsely, until it is no larger than this.
_WANTED_BYTES = 400_000
_QUALITIES = (80, 65, 50, 35, 20)
# Pillow reads dozens more, and some through other programs.
_FORMATS = ("JPEG", "PNG", "WEBP", "GIF")
_DAMAGE = (OSError, ValueError, TypeError, SyntaxError, EOFError, IndexError, struct.error)

# The largest image takes some hundreds of megabytes to decode.
_decoding = threading.Semaphore(2)
# Pillow warns of an image that is past our own limit, and so is refused anyway.
warnings.simplefilter("ignore", Image.DecompressionBombWarning)


class Jpeg(NamedTuple):
    data: bytes
    width: int
    height: int


def reduced(data: bytes, name: str) -> Jpeg:
    """Upright, and with no place, time or camera in it. `name` is the file's, for an error."""

    def unusable(cause: str) -> str:
        return tr("The picture '{name}' cannot be used: {cause}.", name=name, cause=cause)

    if len(data) > MOST_BYTES:
        cause = tr("it is larger than {size} MB", size=MOST_BYTES // 1_000_000)
        raise TooLargeError(unusable(cause))
    try:
        with _decoding, Image.open(io.BytesIO(data), formats=_FORMATS) as image:
            if image.width * image.height > MOST_PIXELS:
                raise Image.DecompressionBombError
            return _saved(_pixels_of(image))
    except Image.DecompressionBombError:
        cause = tr("it has more than {count} million pixels", count=MOST_PIXELS // 1_000_000)
        raise TooLargeError(unusable(cause)) from None
    except UnidentifiedImageError:
        raise RefusedError(unusable(tr("it is not a JPEG, PNG, WebP or GIF"))) from None
    except _DAMAGE:
        raise RefusedError(unusable(tr("it is damaged, or was cut short"))) from None


def _pixels_of(image: Image.Image) -> Image.Image:
    """On a new white sheet, so that none of the file's other contents can come along."""
    scale = min(LONGEST_SIDE / max(image.size), 1)
    size = max(round(image.width * scale), 1), max(round(image.height * scale), 1)
    image.draft("RGB", size)  # A JPEG is then decoded at a half, a quarter or an eighth.
    if image.mode.startswith("I"):  # Converting would clip 16 bits of grey, not scale them.
        image = image.convert("I").point(lambda level: level / 256)
    small = image.convert("RGBA").resize(size, Image.Resampling.LANCZOS, reducing_gap=2)
    sheet = Image.new("RGB", small.size, "white")
    sheet.paste(small, mask=small)
    with suppress(*_DAMAGE):  # Tags that cannot be read must not cost the picture.
        sheet.getexif()[ExifTags.Base.Orientation] = small.getexif().get(ExifTags.Base.Orientation)
        ImageOps.exif_transpose(sheet, in_place=True)
    return sheet


def _saved(image: Image.Image) -> Jpeg:
    for quality in _QUALITIES:
        image.save(file := io.BytesIO(), "JPEG", quality=quality, optimize=True)
        if file.tell() <= _WANTED_BYTES:
            break
    return Jpeg(file.getvalue(), *image.size)
