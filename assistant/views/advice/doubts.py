"""The results and new parts that are worth another look, in words."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.support.language import marked, tr
from assistant.views.advice.options import time_now
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import dotted, headed, named, percent

if TYPE_CHECKING:
    from assistant.diagnosis.weighing.doubts import Doubt

_SHOWN = 3
# While there is another step to take, a smaller doubt would only distract from it.
_WORTH_INTERRUPTING = 0.1
_WHAT_MAY_BE_WRONG = {
    "ok": marked("a missed fault, ≈{chance}"),
    "faulty": marked("a false alarm, ≈{chance}"),
    "repair": marked("a remedy that did not work, ≈{chance}"),
    "part": marked("a bad new part, ≈{chance}"),
}


def doubts_to_show(diagnosis: Diagnosis) -> "list[Doubt]":
    """A plan of the whole job takes its own second looks, so it is interrupted only in a rut."""
    doubts = diagnosis.doubts
    if diagnosis.next_step is None:
        return doubts[:_SHOWN]
    if diagnosis.evidence.wanted:
        return []
    if diagnosis.plans_job:
        futile = diagnosis.evidence.futile_repairs
        return [doubt for doubt in doubts if doubt.check not in futile][:1] if futile else []
    return [doubt for doubt in doubts if doubt.probability >= _WORTH_INTERRUPTING][:1]


def doubt_text(diagnosis: Diagnosis, doubt: "Doubt") -> str:
    """The chance may rest on assumed error rates, so it is always marked as an estimate."""
    chance = tr(_WHAT_MAY_BE_WRONG[doubt.was], chance=percent(doubt.probability))
    return dotted(
        headed(named(diagnosis.tree, doubt.check), chance), time_now(diagnosis, doubt.step)
    )


def doubt_lines(diagnosis: Diagnosis, doubts: "Sequence[Doubt]") -> list[Paragraph]:
    return [
        Paragraph(
            tr("Doubt {number}", number=number) if doubts[1:] else tr("Doubt"),
            doubt_text(diagnosis, doubt),
            "warning",
        )
        for number, doubt in enumerate(doubts[:_SHOWN], 1)
    ]
