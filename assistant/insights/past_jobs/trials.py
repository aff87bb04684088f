"""Making chances of signs, by how well the same signs foretold past jobs that were tried as new.

`signs` are [sign, job, cause]. `usual` and `truth` are [job, cause], and each row makes 1.
"""

import numpy as np

from assistant.search.fragments import Floats

# How far each sign is trusted before any trial, and how far trials may be expected to move that.
# The signs: a cause's votes against the usual, its part of the votes, its name, and the asset.
_TRUST = np.array([1.2, 2.0, 8.0, 1.0])
_DOUBT = np.array([0.3, 1.0, 3.0, 0.4])
_IS_OF_WORDS = np.array([True, True, True, False])
# Before any trial, the odds that a team's complaints say anything of the cause.
_ODDS_OF_TELLING = 50
# Trials bear on the first cause's chance if theirs was about this near; and it counts as so many.
_NEAR, _UNTRIED = 0.08, 20
_ROUNDS, _SUREST = 6, 0.96
# Beside the plain count of jobs that said all the same words, the signs count as so many.
_SIGNS_AS_JOBS = 12
# Fewer jobs than this make no count.
A_FEW = 3


def whole(odds: Floats) -> Floats:
    return np.asarray(odds / odds.sum(axis=-1, keepdims=True))


def chances_by(trust: Floats, signs: Floats, usual: Floats) -> Floats:
    scores = np.log(usual) + np.einsum("s,sjc->jc", trust, signs)
    return whole(np.exp(scores - scores.max(axis=1, keepdims=True)))


def calibrated(signs: Floats, usual: Floats, truth: Floats) -> Floats:
    """The trust in each sign that best foretells the trials' causes, by Newton's method.

    That in the words is then cut by the chance that they say nothing at all.
    """
    trust = _TRUST.copy()
    for _ in range(_ROUNDS):
        for n, sign in enumerate(signs):
            chances = chances_by(trust, signs, usual)
            apart = sign - (chances * sign).sum(axis=1, keepdims=True)
            slope = (truth * apart).sum() - (trust[n] - _TRUST[n]) / _DOUBT[n] ** 2
            step = slope / ((chances * apart**2).sum() + 1 / _DOUBT[n] ** 2)
            trust[n] = max(trust[n] + np.clip(step, -_DOUBT[n], _DOUBT[n]), 0)

    def fit(trusted: Floats) -> float:
        return float((truth * np.log(chances_by(trusted, signs, usual))).sum())

    surprise = (((trust - _TRUST) / _DOUBT)[_IS_OF_WORDS] ** 2).sum() / 2
    gain = fit(trust) - surprise - fit(trust * ~_IS_OF_WORDS) + np.log(_ODDS_OF_TELLING)
    return np.where(_IS_OF_WORDS, trust * (1 + np.tanh(gain / 2)) / 2, trust)


def as_often_as_right(shares: Floats, trials: Floats, truth: Floats) -> Floats:
    """The first cause moves by as much as trials with a like chance were out. It stays first."""
    *_, second, first = 0, *np.sort(shares)
    if first >= 1:
        return shares
    shown, right = trials.max(axis=1), truth[np.arange(len(truth)), trials.argmax(axis=1)]
    nearness = np.exp(-(((shown - first) / _NEAR) ** 2) / 2)
    moved = min(first + nearness @ (right - shown) / (nearness.sum() + _UNTRIED), _SUREST)
    factor = max(moved / (1 - moved) * (1 - first) / first, (second / first) ** 0.5)
    return whole(np.where(shares == first, shares * factor, shares))


def no_surer_than_counted(shares: Floats, counts: Floats) -> Floats:
    """Trials teach boldness where each cause has its set phrase. Half a phrase deserves none."""
    total, first = counts.sum(), shares.argmax()
    if total < A_FEW or shares[first] <= max(counts[first] / total, 0.5):
        return shares
    return whole(counts + _SIGNS_AS_JOBS * shares)
