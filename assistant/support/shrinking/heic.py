"""A HEIC file, a tile at a time.

pillow-heif brings libheif for every system, but can only decode the whole picture, so the
library is called directly. The process ends after one picture, and only tiles are freed.
"""

import ctypes
from ctypes import byref, c_char_p, c_int, c_size_t, c_ubyte, c_uint32, c_void_p
from functools import cache
from importlib.metadata import files
from itertools import product
from math import isqrt

from PIL import Image

from assistant.support.shrinking import MOST_PIXELS, Flaw, FlawedError, check_size, fitted
from assistant.support.shrinking.sheet import drawn

# From libheif's enumerations of colour spaces, chromas and channels.
_RGB = 1
_THREE_BYTES, _FOUR_BYTES = 10, 11
_INTERLEAVED = 10


class _Error(ctypes.Structure):
    _fields_ = (("code", c_int), ("subcode", c_int), ("message", c_char_p))


class _Tiling(ctypes.Structure):
    """As it is seen. When turned, the tiles can begin above the picture, or to its left."""

    _fields_ = (
        ("version", c_int),
        ("columns", c_uint32),
        ("rows", c_uint32),
        ("tile_width", c_uint32),
        ("tile_height", c_uint32),
        ("width", c_uint32),
        ("height", c_uint32),
        ("above", c_uint32),
        ("to_the_left", c_uint32),
        ("dimensions", c_ubyte),
        ("dimension_sizes", c_uint32 * 8),
    )


def heic_sheet(data: bytes) -> Image.Image:
    """Upright already: in this format the container says how to turn it, and EXIF only repeats."""
    heif, handle, tiling = _library(), c_void_p(), _Tiling(version=1)
    _call("heif_init", None)
    context = c_void_p(heif.heif_context_alloc())
    _call("heif_context_read_from_memory_without_copy", context, data, c_size_t(len(data)), None)
    _call("heif_context_get_primary_image_handle", context, byref(handle))
    size = heif.heif_image_handle_get_width(handle), heif.heif_image_handle_get_height(handle)
    check_size(size, whole=False)
    _call("heif_image_handle_get_image_tiling", handle, False, byref(tiling))
    stored = tiling.width, tiling.height
    _call("heif_image_handle_get_image_tiling", handle, True, byref(tiling))
    whole = tiling.columns * tiling.rows == 1 or sorted(stored) != sorted(size)  # Or cropped.
    check_size(stored if whole else (tiling.tile_width, tiling.tile_height), whole=True)
    # A picture can be made of others, whose sizes were not checked above.
    heif.heif_context_set_maximum_image_size_limit(context, isqrt(MOST_PIXELS) + 1)
    if whole:
        return _piece(handle, None, (0, 0, *size), fitted(size))
    sheet = Image.new("RGB", fitted(size), "white")
    across = _spans(tiling.columns, tiling.tile_width, tiling.to_the_left, size[0], sheet.width)
    down = _spans(tiling.rows, tiling.tile_height, tiling.above, size[1], sheet.height)
    for (row, top, bottom, y, high), (column, left, right, x, wide) in product(down, across):
        sheet.paste(_piece(handle, (column, row), (left, top, right, bottom), (wide, high)), (x, y))
    return sheet


def _spans(
    count: int, side: int, offset: int, length: int, wanted: int
) -> list[tuple[int, int, int, int, int]]:
    """Along one axis, each tile that shows: its number, which part, and its place and length."""
    # libheif's offset tells on which side the tiles overhang, but is wrong about how far.
    before = count * side - length if offset else 0
    spans = []
    for number in range(count):
        start = number * side - before
        first, last = max(start, 0), min(start + side, length)
        place, end = round(first * wanted / length), round(last * wanted / length)
        if end > place:
            spans.append((number, first - start, last - start, place, end - place))
    return spans


def _piece(
    handle: c_void_p,
    tile: tuple[int, int] | None,
    box: tuple[int, int, int, int],
    wanted: tuple[int, int],
) -> Image.Image:
    """A part of a tile, or of the whole picture."""
    heif, image, stride = _library(), c_void_p(), c_int()
    mode, chroma = "RGB", _THREE_BYTES
    if heif.heif_image_handle_has_alpha_channel(handle):
        mode = "RGBa" if heif.heif_image_handle_is_premultiplied_alpha(handle) else "RGBA"
        chroma = _FOUR_BYTES
    if tile:
        _call(
            "heif_image_handle_decode_image_tile", handle, byref(image), _RGB, chroma, None, *tile
        )
    else:
        _call("heif_decode_image", handle, byref(image), _RGB, chroma, None)
    address = heif.heif_image_get_plane_readonly(image, _INTERLEAVED, byref(stride))
    width = heif.heif_image_get_width(image, _INTERLEAVED)
    height = heif.heif_image_get_height(image, _INTERLEAVED)
    left, top, right, bottom = box
    if not address or right > width or bottom > height:
        raise FlawedError(Flaw.DAMAGED)

    def rows(first: int, last: int) -> Image.Image:
        count = last - first
        pixels = ctypes.string_at(address + (top + first) * stride.value, count * stride.value)
        strip = Image.frombytes(mode, (width, count), pixels, "raw", mode, stride.value)
        return strip.crop((left, 0, right, count))

    piece = drawn((right - left, bottom - top), wanted, rows)
    heif.heif_image_release(image)
    return piece


def _call(name: str, *arguments: object) -> None:
    function = getattr(_library(), name)
    function.restype = _Error
    if function(*arguments).code:
        raise FlawedError(Flaw.DAMAGED)


@cache
def _library() -> ctypes.CDLL:
    import _pillow_heif

    # Windows finds a function only in the very file that has it. The others look in what a file
    # links to, which also serves where libheif is the system's.
    dlls = [file.locate() for file in files("pillow-heif") or () if file.match("libheif*.dll")]
    heif = ctypes.CDLL(str(dlls[0]) if dlls else _pillow_heif.__file__)
    heif.heif_context_alloc.restype = heif.heif_image_get_plane_readonly.restype = c_void_p
    return heif
