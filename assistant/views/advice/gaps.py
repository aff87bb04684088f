"""What the advice leaves out: causes that are not listed, and a large tree's rarer ones."""

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.engine.compiled import Coverage
from assistant.support.language import tr
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import commas, estimate, percent, sentences, share_covered

# From here on it is said beside the step too, and not only over the ranking.
_WORTH_A_LINE = 0.2
_CERTAIN = 0.995


def coverage_lines(coverage: Coverage | None) -> list[Paragraph]:
    if coverage is None:
        return []
    said = tr("The tree is too large to solve, so the figures go by its likeliest cut sets.")
    return [Paragraph(tr("Estimate"), sentences(said, share_covered(coverage.share)), "quiet")]


def unlisted_words(diagnosis: Diagnosis) -> str:
    return tr("not listed {chance}", chance=_chance(diagnosis)) if _is_open(diagnosis) else ""


def unlisted_lines(diagnosis: Diagnosis) -> list[Paragraph]:
    tree, gaps = diagnosis.tree, diagnosis.without_listed_cause
    symptoms = [symptom for symptom in diagnosis.symptoms if symptom in gaps]
    if symptoms and diagnosis.unlisted > _CERTAIN:
        labels = commas(map(tree.label_of, symptoms))
        return [Paragraph(tr("No listed cause is left for"), labels, "warning")]
    if not _is_open(diagnosis) or diagnosis.unlisted < _WORTH_A_LINE:
        return []
    said = tr("The chance that the cause is not listed: {chance}.", chance=_chance(diagnosis))
    return [Paragraph("", said, "quiet")]


def _is_open(diagnosis: Diagnosis) -> bool:
    return bool(diagnosis.tree.unlisted_shares) and diagnosis.cause is None


def _chance(diagnosis: Diagnosis) -> str:
    """With no likelihoods it takes all causes to be alike, which is no ground for a percentage."""
    tree, chance = diagnosis.tree, diagnosis.unlisted
    if tree.has_likelihoods:
        is_guessed = any(map(tree.probability_is_estimate, tree.basic_events))
        return estimate(percent(chance), tree.unlisted_is_estimate or is_guessed)
    if chance > 0.6:
        return tr("likely")
    return tr("≈1 in {count}", count=round(1 / chance)) if chance > 0.01 else tr("unlikely")
