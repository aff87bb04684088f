"""Ratings of how often something occurs, as estimates of its probability."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass

from assistant.formats.table import values
from assistant.formats.table.grid import Cell, Percentage, plain
from assistant.model.likelihood import GRADE_TRIANGLES, grade_triangle
from assistant.support.text import unaccented

# Failures per item for the ratings 1 to 10, on the scale of the AIAG's FMEA manual (3rd edition).
_PER_ITEM = (1e-5, 1e-4, 5e-4, 1e-3, 2e-3, 5e-3, 1e-2, 2e-2, 5e-2, 1e-1)
_WORDS = {
    1: "remote, very low, very rare, improbable, very unlikely, 极低, 很低, 极少, sehr gering, "
    "unwahrscheinlich, tres faible, muy baja, remota",
    3: "low, l, rare, unlikely, seldom, uncommon, 低, 较低, 很少, gering, niedrig, selten, "
    "faible, baja",
    5: "medium, m, med, moderate, occasional, possible, sometimes, 中, 中等, 偶尔, 有时, mittel, "
    "gelegentlich, moyenne, moyen, occasionnel, media, moderada, ocasional",
    7: "high, h, likely, probable, common, often, 高, 较高, 常见, hoch, elevee, forte, alta",
    9: "very high, frequent, very likely, very common, 很高, 极高, 经常, 频繁, sehr hoch, haufig, "
    "tres elevee, muy alta, frecuente",
}
_RATING_OF = {word: rating for rating, words in _WORDS.items() for word in words.split(", ")}
_FIGURE = re.compile(
    r"(?:[^\W\d][^(]*\()?(\d{1,9}(?:[.,]\d+)?)"
    r"(?:\)|\s*[-–:=(]\s*[^\W\d].*| ?/ ?(?:5|10))?"
)


@dataclass(frozen=True)
class Scale:
    """A column of ratings from 1 to 10, or of words. Larger figures are weights, with a `total`."""

    total: float | None = None

    @classmethod
    def of(cls, cells: Iterable[Cell], *, counted: bool = False) -> "Scale | None":
        """None for a column of probabilities."""
        filled = [_certain(cell) for cell in cells if not values.is_nothing(cell)]
        figures = [figure for cell in filled if (figure := _figure(cell)) is not None]
        if any(map(_is_chance, filled)):
            return None
        is_weight = counted or max(figures, default=0) > len(_PER_ITEM)
        return cls(sum(figures) if is_weight and any(figures) else None)

    def probability(self, cell: Cell) -> float:
        """Raises ValueError. A rating of 0 is no proof that a thing cannot happen."""
        words = unaccented(values.text(cell)).strip(". ")
        if words.upper() in GRADE_TRIANGLES:
            return grade_triangle(words.upper())[1]
        figure = _RATING_OF.get(words, _figure(cell))
        if figure is None:
            raise ValueError(f"'{plain(cell)[:40]}' is not a rating such as 3, or 'low'")
        if self.total is not None:
            return max(figure, 0.1) / self.total * _PER_ITEM[-1]
        if figure < 1:
            return _PER_ITEM[0] / 10
        below, above = _PER_ITEM[math.floor(figure) - 1], _PER_ITEM[math.ceil(figure) - 1]
        return below * math.pow(above / below, figure % 1)


def _figure(cell: Cell) -> float | None:
    """The figure in `3`, `3/10`, `3 - Low` or `Low (3)`."""
    if isinstance(cell, float):
        return cell if cell >= 0 else None
    found = _FIGURE.fullmatch(plain(cell)[:100])
    return float(found[1].replace(",", ".")) if found else None


def _is_chance(cell: Cell) -> bool:
    """A fraction in any form; but 3/5 and 7/10 are ratings."""
    text = plain(cell)[:100]
    if isinstance(cell, Percentage) or "%" in text:
        return True
    if re.fullmatch(r"[2-9] ?/ ?(?:5|10)", text):
        return False
    with suppress(ValueError):
        return bool(0 < values.probability(cell, "").get("probability", 0) < 1)
    return False


def _certain(cell: Cell) -> Cell:
    with suppress(ValueError):
        return values.without_doubt(cell)[0]
    return cell
