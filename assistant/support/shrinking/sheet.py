"""Pixels are put on a new white sheet, so that none of a file's other contents can come along."""

from collections.abc import Callable
from math import ceil

from PIL import Image

_STRIP_PIXELS = 1_000_000
# How far the filter looks to each side, in pixels of the sheet.
_REACH = 3


def drawn(
    size: tuple[int, int], wanted: tuple[int, int], rows: Callable[[int, int], Image.Image]
) -> Image.Image:
    """A strip at a time, since converting copies. `rows` gives those from a top to a bottom."""
    sheet = Image.new("RGB", wanted, "white")
    (width, height), scale = size, size[1] / wanted[1]
    step = max(int(_STRIP_PIXELS / width / scale), 1)
    for top in range(0, sheet.height, step):
        bottom = min(top + step, sheet.height)
        first = max(int((top - _REACH) * scale), 0)
        last = min(ceil((bottom + _REACH) * scale), height)
        box = 0, top * scale - first, width, min(bottom * scale, height) - first
        strip = _on_white(rows(first, last))
        sheet.paste(
            strip.resize((sheet.width, bottom - top), Image.Resampling.LANCZOS, box), (0, top)
        )
    return sheet


def _on_white(image: Image.Image) -> Image.Image:
    if image.mode.startswith("I"):  # Converting would clip 16 bits of grey, not scale them.
        image = image.convert("I").point(lambda level: level / 256)
    if not image.has_transparency_data:
        return image.convert("RGB")
    image = image.convert("RGBA")
    white = Image.new("RGB", image.size, "white")
    white.paste(image, mask=image)
    return white
