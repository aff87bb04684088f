"""The figures of the overview's tables, as cells that keep their number for a workbook."""

from collections.abc import Iterable

from assistant.insights.overview import Proportion
from assistant.reports.document import Amount, Bar
from assistant.support.language import tr
from assistant.views.phrases import estimate, money, percent

UNKNOWN = "–"


def count(number: int) -> Amount:
    return Amount(f"{number:,}", number)


def hours(length: float | None, *, is_estimate: bool = False) -> str:
    """Long times are compared more easily in hours alone."""
    if length is None:
        return UNKNOWN
    digits = 0 if length >= 100 else 1 if length >= 1 else 2
    text = tr("{hours} h", hours=f"{round(length, digits):,.12g}")
    return Amount(estimate(text, is_estimate), length, tr("hours"))


def cost(amount: float | None) -> str:
    if amount is None:
        return UNKNOWN
    return Amount(money(round(amount) if abs(amount) >= 1000 else amount), amount)


def share(part: float) -> Amount:
    return Amount(percent(part), round(100 * part, 1), "%")


def rate(proportion: Proportion) -> str:
    if proportion.rate is None:
        return UNKNOWN
    text = tr(
        "{share} of {count}", share=percent(proportion.rate), count=f"{proportion.sessions:,}"
    )
    return Amount(text, round(100 * proportion.rate, 1), "%")


def bars(values: Iterable[float | None]) -> list[Bar]:
    known = [max(value or 0, 0) for value in values]
    return [Bar(value / (max(known) or 1)) for value in known]
