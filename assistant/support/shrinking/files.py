"""Which decoder a file goes to, and the JPEG that is made of its pixels."""

import io
import struct
import warnings
from contextlib import suppress

from PIL import ExifTags, Image, ImageOps, UnidentifiedImageError

from assistant.support.shrinking import LONGEST_SIDE, Flaw, FlawedError, Jpeg, check_size, fitted
from assistant.support.shrinking.sheet import drawn

# A picture of gravel or of a mesh is saved more coarsely, until it is no larger than this.
_WANTED_BYTES = 400_000
_QUALITIES = (80, 65, 50, 35, 20)
# Pillow reads dozens more, and some through other programs.
_FORMATS = ("JPEG", "PNG", "WEBP", "GIF")
# AVIF and video have the same container, under other brands.
_HEIC_BRANDS = (b"heic", b"heix", b"heim", b"heis", b"hevc", b"hevx")
_DAMAGE = (OSError, ValueError, TypeError, SyntaxError, EOFError, IndexError, struct.error)
_SMALL_BYTES = 2_000_000
_SMALL_PIXELS = LONGEST_SIDE**2
# Some hundreds of rows are held at once, and a PNG may have no more than that.
_WIDEST_STREAMED = 65_535

# Pillow warns of an image that is within our own limits.
warnings.simplefilter("ignore", Image.DecompressionBombWarning)


def is_small(data: bytes) -> bool:
    """Whether Pillow alone can decode it, in little memory, or at once refuse it."""
    if len(data) > _SMALL_BYTES or _is_heic(data):
        return False
    try:
        # Merely opening an animation can fill its whole frame.
        if data.startswith(b"GIF") and not _few(struct.unpack_from("<HH", data, 6)):
            return False
        with Image.open(io.BytesIO(data), formats=_FORMATS) as image:
            return _few(image.size)
    except Image.DecompressionBombError:
        return False
    except _DAMAGE:
        return True


def as_jpeg(data: bytes) -> Jpeg:
    try:
        sheet = _upright(data)
    except Image.DecompressionBombError:
        raise FlawedError(Flaw.TOO_MANY_PIXELS) from None
    except UnidentifiedImageError:
        raise FlawedError(Flaw.UNKNOWN_KIND) from None
    except _DAMAGE:
        raise FlawedError(Flaw.DAMAGED) from None
    for quality in _QUALITIES:
        sheet.save(file := io.BytesIO(), "JPEG", quality=quality, optimize=True)
        if file.tell() <= _WANTED_BYTES:
            break
    return Jpeg(file.getvalue(), *sheet.size)


def _few(size: tuple[int, int]) -> bool:
    return size[0] * size[1] <= _SMALL_PIXELS


def _is_heic(data: bytes) -> bool:
    box = data[: min(int.from_bytes(data[:4]), 256)]
    return box[4:8] == b"ftyp" and any(brand in box for brand in _HEIC_BRANDS)


def _upright(data: bytes) -> Image.Image:
    if _is_heic(data):
        from assistant.support.shrinking.heic import heic_sheet

        return heic_sheet(data)
    image = Image.open(io.BytesIO(data), formats=_FORMATS)
    kind, size, tags = image.format, image.size, image.info
    check_size(size, whole=_is_decoded_whole(image))
    if kind in ("PNG", "WEBP") and not _few(size):
        del image  # It holds a copy of a WebP file.
        from assistant.support.shrinking.streaming import png_exif, png_sheet, webp_sheet

        sheet = (png_sheet if kind == "PNG" else webp_sheet)(data, size)
        if kind == "PNG" and (exif := png_exif(data)):
            tags["exif"] = exif
    else:
        image.draft("RGB", fitted(size))  # A JPEG is decoded at a half, a quarter or an eighth.
        width = image.width
        sheet = drawn(image.size, fitted(size), lambda top, end: image.crop((0, top, width, end)))
    with suppress(*_DAMAGE):  # Tags that cannot be read must not cost the picture.
        tagged = Image.new("1", (1, 1))
        tagged.info = tags
        sheet.getexif()[ExifTags.Base.Orientation] = tagged.getexif().get(ExifTags.Base.Orientation)
        ImageOps.exif_transpose(sheet, in_place=True)
    return sheet


def _is_decoded_whole(image: Image.Image) -> bool:
    if image.format == "PNG":
        return bool(image.info.get("interlace")) or image.width > _WIDEST_STREAMED
    return image.format in ("WEBP", "GIF") or bool(image.info.get("progressive"))
