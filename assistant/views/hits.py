"""The words for what a search has found."""

from assistant.library.search import Hit
from assistant.support.language import tr, tr_n
from assistant.support.text import one_line
from assistant.views.phrases import aside, headed


def hit_words(hit: Hit) -> str:
    if hit.cause:
        return headed(tr("Cause"), hit.label)
    return hit.label if hit.symptom else tr("{label} (whole tree)", label=hit.label)


def led_here(hit: Hit) -> str:
    return tr_n("{n} like job", "{n} like jobs", hit.jobs) if hit.jobs else ""


def with_its_past(hit: Hit) -> str:
    return aside(hit_words(hit), led_here(hit))


def start_with(asset: str, complaint: str) -> str:
    """What is offered whether or not anything fits."""
    return tr("Start on {asset}: “{complaint}”", asset=one_line(asset), complaint=complaint)
