"""Time and memory to make a photo small, for each kind of file: photos [FOLDER]

Making the files takes minutes and some gigabytes. They are kept in FOLDER, if one is given.
"""

import random
import sys
import tempfile
from pathlib import Path
from typing import Any

import pillow_heif
import pyvips
from PIL import Image

from scripts.benchmarks.measuring import header, row, succeeded

SIZES = {
    2: (1600, 1200),
    12: (4000, 3000),
    48: (8000, 6000),
    108: (12000, 9000),
    200: (16320, 12240),
}
_FAST = {"quality": 40, "enc_params": {"preset": "ultrafast"}}
# With each kind, the megapixels that it is tried at and how it is saved.
KINDS: dict[str, tuple[tuple[int, ...], dict[str, Any]]] = {
    "JPEG": ((2, 12, 48, 108, 200), {"format": "JPEG", "quality": 85}),
    "JPEG, progressive": ((48, 108), {"format": "JPEG", "progressive": True}),
    "JPEG, progressive, 4:4:4": ((108,), {"format": "JPEG", "progressive": True, "subsampling": 0}),
    "HEIC": ((12, 108, 200), {"format": "HEIF", "tile_size": 512, **_FAST}),
    "HEIC, one tile": ((48, 108), {"format": "HEIF", **_FAST}),
    "PNG": ((48, 108, 200), {"format": "PNG", "compress_level": 3}),
    "PNG, interlaced": ((48, 108), {}),
    "WebP": ((48, 108), {"format": "WEBP", "method": 0}),
    "WebP, lossless": ((48, 108), {"format": "WEBP", "lossless": True, "method": 0}),
    "GIF": ((48, 108), {"format": "GIF"}),
}

# The file is read first, since a server has it before it asks for it to be made small.
_MEASURED = """
import resource, sys, time
from concurrent.futures import ThreadPoolExecutor
from assistant.support.errors import NextcheckError
from assistant.support.photos import reduced

def peak(who):
    return resource.getrusage(who).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)

data, count = open(sys.argv[1], "rb").read(), int(sys.argv[2])
before, began = peak(resource.RUSAGE_SELF), time.perf_counter()
try:
    list(ThreadPoolExecutor(count).map(reduced, [data] * count, ["photo"] * count))
except NextcheckError:
    print("refused - -")
else:
    rise, child = peak(resource.RUSAGE_SELF) - before, peak(resource.RUSAGE_CHILDREN)
    print(f"{time.perf_counter() - began:.2f} {rise:.0f} {child:.0f}")
"""


def scene(size: tuple[int, int], *, grainy: bool) -> Image.Image:
    """With grain it is as large as a camera's file. Without loss it would be past the limit."""
    chance = random.Random(1)
    image = Image.frombytes("RGB", (400, 300), chance.randbytes(360_000))
    if not grainy:
        return image.resize(size, Image.Resampling.NEAREST)
    grain = Image.frombytes("L", (500, 500), chance.randbytes(250_000)).convert("RGB")
    image, faint = image.resize(size, Image.Resampling.BILINEAR), Image.new("L", grain.size, 14)
    for left in range(0, size[0], grain.width):
        for top in range(0, size[1], grain.height):
            image.paste(grain, (left, top), faint)
    return image


def made(folder: Path, kind: str, megapixels: int) -> Path:
    path = folder / f"{'-'.join(kind.replace(':', '').split(', '))}-{megapixels}"
    if path.exists():
        return path
    grainy = kind.startswith(("JPEG", "HEIC")) or kind == "WebP"
    image = scene(SIZES[megapixels], grainy=grainy)
    if kind == "PNG, interlaced":  # Pillow cannot write one.
        pixels = pyvips.Image.new_from_memory(image.tobytes(), *image.size, 3, "uchar")
        pixels.pngsave(str(path), interlace=True, compression=3)
    else:
        (image.convert("L") if kind == "GIF" else image).save(path, **KINDS[kind][1])
    return path


def measure(kind: str, megapixels: int, path: Path, count: int = 1) -> None:
    figures = succeeded([sys.executable, "-c", _MEASURED, path, count]).output.split()
    row(kind, megapixels, f"{path.stat().st_size / 1e6:.1f}", *figures)


def main(folder: Path) -> None:
    pillow_heif.register_heif_opener()
    folder.mkdir(exist_ok=True)
    header("Kind", "Megapixels", "File, MB", "Seconds", "Rise in peak, MB", "Child's peak, MB")
    for kind, (sizes, _) in KINDS.items():
        for megapixels in sizes:
            measure(kind, megapixels, made(folder, kind, megapixels))
    for kind, megapixels in (("JPEG", 2), ("PNG", 48), ("HEIC", 108)):
        measure(f"{kind}, 6 at once", megapixels, made(folder, kind, megapixels), 6)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(sys.argv[1] if sys.argv[1:] else scratch))
