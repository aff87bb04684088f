"""Measured values beside their limits."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from assistant.errors import RefusedError
from assistant.model.readings import parse_reading, result_of, shown_limits, shown_value, standing
from assistant.model.tables import Limits
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import word

if TYPE_CHECKING:
    from assistant.logbook.readings import PastReading


def beside_limits(value: float, limits: Limits) -> str:
    """`21.5 V, below 22 to 29 V`."""
    place: str = standing(value, limits)
    if limits.min is None or limits.max is None:
        place = "is" if place == "within" else "should be"
    return f"{shown_value(value, limits.unit)}, {place} {shown_limits(limits)}"


def as_typed(text: str, limits: Limits) -> Paragraph:
    """What a value would decide, while it is being typed."""
    try:
        value = parse_reading(text, limits)
    except RefusedError:
        return Paragraph("", "")
    result = result_of(value, limits)
    return Paragraph(
        word(result), beside_limits(value, limits), "good" if result == "ok" else "bad"
    )


def earlier_lines(readings: "Sequence[PastReading]") -> list[Paragraph]:
    """An asset's readings for one check, the latest first."""
    texts = (f"{shown_value(each.value, each.unit)} on {each.day}" for each in readings)
    return [Paragraph("Earlier", ", ".join(texts), "quiet")] if readings else []
