"""A large PNG or WebP, which libvips shrinks while it reads. Pillow would hold all of it."""

import struct

import pyvips
from PIL import Image

from assistant.support.shrinking import Flaw, FlawedError, fitted

# Each further thread holds its own rows.
pyvips.concurrency_set(1)
pyvips.cache_set_max(0)


def png_sheet(data: bytes, size: tuple[int, int]) -> Image.Image:
    return _sheet("pngload_buffer", data, fitted(size))


def webp_sheet(data: bytes, size: tuple[int, int]) -> Image.Image:
    wanted = fitted(size)
    scale = max(wanted[0] / size[0], wanted[1] / size[1])
    return _sheet("webpload_buffer", data, wanted, scale=scale)


def png_exif(data: bytes) -> bytes:
    """It may follow the pixels, where Pillow finds it only by decoding them."""
    place = 8
    while place + 8 <= len(data):
        length, kind = struct.unpack_from(">I4s", data, place)
        if kind == b"eXIf":
            return data[place + 8 : place + 8 + length]
        place += length + 12
    return b""


def _sheet(loader: str, data: bytes, wanted: tuple[int, int], **options: float) -> Image.Image:
    """The loader is named, since libvips would otherwise choose among all that it has."""
    try:
        image = pyvips.Operation.call(loader, data, access="sequential", fail_on="error", **options)
        if image.format == "ushort":
            grey = image.bands < 3
            image = image.cast("uchar", shift=True).copy(interpretation="b-w" if grey else "srgb")
        if image.hasalpha():
            image = image.flatten(background=255)
        image = image.resize(wanted[0] / image.width, vscale=wanted[1] / image.height)
        pixels = image.write_to_memory()
    except pyvips.Error:
        raise FlawedError(Flaw.DAMAGED) from None
    mode = "L" if image.bands == 1 else "RGB"
    return Image.frombytes(mode, (image.width, image.height), pixels).convert("RGB")
