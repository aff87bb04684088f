"""Pages that are only pictures: their rules from the pixels, and their words from tesseract."""

import csv
import hashlib
import io
import os
import shutil
import subprocess
from collections.abc import Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from statistics import median

import numpy as np
from PIL import Image, ImageDraw

from assistant.formats.table.containers.pdf.file import PdfFile
from assistant.formats.table.containers.pdf.page import Page, Rule, Word, joined_rules
from assistant.support import progress
from assistant.support.errors import NextcheckError
from assistant.support.folders import cache_folder
from assistant.support.language import language, marked
from assistant.support.writing import write_text

_LONGEST_SIDE = 3300  # Pixels: 300 to the inch on a letter page.
_POINTS = 800  # The height that a scan is taken to have, whatever it claims.
_SHORTEST_RULE = 0.025  # Of the longest side.
_THICKEST_RULE = 4  # Points.
_PATIENCE = 120  # Seconds for one page.
_LEAST_CONFIDENCE = 55
_TESSERACT = {
    "de": "deu", "fr": "fra", "es": "spa", "it": "ita", "nl": "nld", "pt": "por", "ru": "rus",
    "ja": "jpn", "zh": "chi_sim",
}  # fmt: skip


def can_recognise() -> bool:
    return shutil.which("tesseract") is not None


def add_rules(page: Page, file: PdfFile) -> None:
    """For a scan that came with its words, but whose rules are only in its picture."""
    image = file.image(page.number, _LONGEST_SIDE // 2, grey=True)
    scale = page.width / image.width
    page.across, page.down = _rules_in(image, scale)
    page.is_scanned = True
    page.words = [word for word in page.words if not _is_a_rule(word, page)]


def _is_a_rule(word: Word, page: Page) -> bool:
    """OCR takes a piece of one for a letter."""
    is_stroke = word.text in ("I", "l", "|", "1", "i", "/", "!")
    return is_stroke and any(abs(r.at - word.x) < 4 and r.covers(word.y, 30) for r in page.down)


def recognised(file: PdfFile, numbers: Sequence[int]) -> dict[int, Page]:
    languages = _languages(language().split("-")[0])
    pool = ThreadPoolExecutor(min(os.cpu_count() or 1, 4))
    try:
        pages = {}
        for page in pool.map(lambda number: _page(file, number, languages), numbers):
            pages[page.number] = page
            progress.report_marked(
                marked("Recognising the scanned pages"), len(pages) / len(numbers)
            )
        return pages
    finally:
        pool.shutdown(cancel_futures=True)


@cache
def _languages(tag: str) -> str:
    installed = _tesseract(["--list-langs"]).split()
    return "+".join(name for name in (_TESSERACT.get(tag), "eng") if name in installed) or "eng"


def _tesseract(arguments: list[str], picture: bytes = b"") -> str:
    try:
        done = subprocess.run(
            ["tesseract", *arguments],
            input=picture,
            capture_output=True,
            timeout=_PATIENCE,
            check=True,
            env=os.environ | {"OMP_THREAD_LIMIT": "1"},
        )
    except (OSError, subprocess.SubprocessError) as error:
        said = getattr(error, "stderr", None) or str(error).encode()
        raise OSError(said.decode(errors="replace").strip().splitlines()[-1]) from None
    return done.stdout.decode(errors="replace")


def _page(file: PdfFile, number: int, languages: str) -> Page:
    """One that is hardly legible may be lying on its side."""
    image = file.image(number, _LONGEST_SIDE, grey=True)
    best: tuple[float, Page] | None = None
    for turn in (0, 270, 90):
        page, confidence = _read(_level(image.rotate(turn, expand=True)), number, languages)
        best = best if best and best[0] >= confidence else (confidence, page)
        if confidence > _LEAST_CONFIDENCE:
            break
    assert best
    return best[1]


def _read(image: Image.Image, number: int, languages: str) -> tuple[Page, float]:
    scale = _POINTS / max(image.size)
    across, down = _rules_in(image, scale)
    pen, reach = ImageDraw.Draw(image), 1.3 / scale
    for rule in across:  # tesseract would take them for letters.
        at, start, end = (each / scale for each in rule)
        pen.rectangle((start, at - reach, end, at + reach), fill=255)
    for rule in down:
        at, start, end = (each / scale for each in rule)
        pen.rectangle((at - reach, start, at + reach, end), fill=255)
    table = csv.DictReader(
        io.StringIO(_words_in(image, languages)), delimiter="\t", quoting=csv.QUOTE_NONE
    )
    found = [row for row in table if (row["text"] or "").strip()]
    confidence = median(float(row["conf"]) for row in found) if len(found) > 5 else 100
    words = list(_words(found, scale))
    page = Page(number, image.width * scale, image.height * scale, words, across, down)
    page.is_scanned = True
    return page, confidence


def _words_in(image: Image.Image, languages: str) -> str:
    """As tesseract's table. It takes seconds, so it is kept."""
    image.save(picture := io.BytesIO(), "PPM")
    name = hashlib.sha256(picture.getvalue() + languages.encode()).hexdigest()
    with suppress(OSError, ValueError):
        return (cache_folder() / f"{name}.words").read_text("utf-8")
    table = _tesseract(
        ["-", "-", "-l", languages, "--dpi", "300", "--psm", "11", "tsv"], picture.getvalue()
    )
    with suppress(OSError, NextcheckError):
        cache_folder().mkdir(parents=True, exist_ok=True)
        write_text(cache_folder() / f"{name}.words", table, synced=False)
    return table


def _words(found: list[dict[str, str]], scale: float) -> Iterator[Word]:
    """A word's box fits its letters, so its font's size and its baseline have to be guessed."""
    sized = []
    for row in found:
        text, (left, top, width, height) = (
            row["text"],
            (int(row[key]) * scale for key in ("left", "top", "width", "height")),
        )
        drops = any(letter in "gjpqy,;()" for letter in text)
        rises = any(not letter.islower() or letter in "bdfhiklt" for letter in text.strip(".,"))
        size = height / ((0.73 if rises else 0.53) + 0.21 * drops) if text.isascii() else height
        if float(row["conf"]) > 10 and text not in "|_~—":
            sized.append((text, left, left + width, top + height - 0.21 * size * drops, size))
    usual = median(each[4] for each in sized) if sized else 0
    for text, left, right, baseline, size in sized:
        own = size if size > 1.35 * usual and len(text) > 3 else usual
        yield Word(text, left, baseline - 0.8 * own, right, baseline + 0.2 * own)


def _level(image: Image.Image) -> Image.Image:
    """Turned by the small angle at which its lines of ink stand out most."""
    small = image.reduce(4).point(lambda level: 255 - level)
    small = small.crop(
        (small.width // 12, small.height // 12, small.width * 11 // 12, small.height * 11 // 12)
    )

    def sharpness(angle: float) -> float:
        rows = np.asarray(small.rotate(angle, Image.Resampling.BILINEAR), float).sum(axis=1)
        return float(np.square(np.diff(rows)).sum())

    rough = max((step / 2 for step in range(-6, 7)), key=sharpness)
    angle = max((rough + step / 10 for step in range(-3, 4)), key=sharpness)
    return image.rotate(angle, Image.Resampling.BICUBIC, fillcolor=255)


def _rules_in(image: Image.Image, scale: float) -> tuple[list[Rule], list[Rule]]:
    ink = np.asarray(image) < 160
    shortest, thickest = round(_SHORTEST_RULE * max(image.size)), round(_THICKEST_RULE / scale)
    found = []
    for pixels in (ink, ink.T):
        # A rule wavers by a pixel, and has paper on both sides, which a black banner has not.
        wide = pixels | np.roll(pixels, 1, 0)
        thin = wide & ~(np.roll(pixels, thickest, 0) & np.roll(pixels, -thickest, 0))
        steps = np.diff(np.pad(wide, ((0, 0), (1, 1))).astype(np.int8))
        (rows, starts), (_, ends) = np.nonzero(steps == 1), np.nonzero(steps == -1)
        long = ends - starts > shortest
        runs = zip(rows[long].tolist(), starts[long].tolist(), ends[long].tolist(), strict=True)
        rules = (
            Rule(y * scale, a * scale, b * scale) for y, a, b in runs if thin[y, a:b].mean() > 0.8
        )
        found.append(joined_rules(rules))
    return found[0], found[1]
