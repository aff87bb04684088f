"""The periods that a screen offers for the overview."""

from dataclasses import replace
from datetime import timedelta

from assistant.actions.forms import Answer
from assistant.logbook.history import Filter
from assistant.support import clock
from assistant.support.language import tr


def periods(chosen: Filter) -> list[tuple[Answer, Filter]]:
    """Each with these sessions, in that period."""
    today = clock.now().date()

    def last(days: int) -> tuple[str, str]:
        return (today - timedelta(days=days - 1)).isoformat(), ""

    spans = {
        tr("All time"): ("", ""),
        tr("Last 30 days"): last(30),
        tr("Last 90 days"): last(90),
        tr("Last 12 months"): last(365),
        **{str(year): (f"{year}-01-01", f"{year}-12-31") for year in (today.year, today.year - 1)},
    }
    return [
        (Answer(str(key), str(key), words), replace(chosen, since=since, until=until))
        for key, (words, (since, until)) in enumerate(spans.items(), 1)
    ]
