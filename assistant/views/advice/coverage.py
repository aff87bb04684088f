"""The words for a tree too large to solve, where only the likeliest cut sets are used."""

from assistant.engine.compiled import Coverage
from assistant.support.language import tr
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import percent, sentences


def share_covered(coverage: Coverage) -> str:
    if coverage.share is None:
        return tr("Failures are too rare to tell what share of them these cover.")
    if coverage.share > 0.99:
        return tr("They cover over 99% of failures, by a sample.")
    return tr("They cover about {share} of failures, by a sample.", share=percent(coverage.share))


def coverage_lines(coverage: Coverage | None) -> list[Paragraph]:
    if coverage is None:
        return []
    said = tr("The tree is too large to solve, so the figures go by its likeliest cut sets.")
    return [Paragraph(tr("Estimate"), sentences(said, share_covered(coverage)), "quiet")]
