"""Decoding a picture a piece at a time. Here is what its parts share, which needs no library."""

from enum import IntEnum
from typing import NamedTuple

LONGEST_SIDE = 1600
# What is sold as 200 or 108 megapixels can be a little more.
MOST_PIXELS = 210_000_000
# For a file whose decoder holds all of the picture at once.
MOST_WHOLE_PIXELS = 110_000_000


class Jpeg(NamedTuple):
    data: bytes
    width: int
    height: int


class Flaw(IntEnum):
    """Each is also an exit status, and none is one that Python or a crash gives."""

    UNKNOWN_KIND = 10
    DAMAGED = 11
    TOO_MANY_PIXELS = 12
    TOO_MANY_WHOLE_PIXELS = 13


class FlawedError(Exception):
    def __init__(self, flaw: Flaw) -> None:
        super().__init__(flaw)
        self.flaw = flaw


def check_size(size: tuple[int, int], *, whole: bool) -> None:
    pixels = size[0] * size[1]
    if not pixels:
        raise FlawedError(Flaw.DAMAGED)
    if pixels > MOST_PIXELS:
        raise FlawedError(Flaw.TOO_MANY_PIXELS)
    if whole and pixels > MOST_WHOLE_PIXELS:
        raise FlawedError(Flaw.TOO_MANY_WHOLE_PIXELS)


def fitted(size: tuple[int, int]) -> tuple[int, int]:
    scale = min(LONGEST_SIDE / max(size), 1)
    return max(round(size[0] * scale), 1), max(round(size[1] * scale), 1)
