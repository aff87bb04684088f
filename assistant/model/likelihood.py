"""The formulas that turn rates and expert grades into probabilities."""

import math

Triangle = tuple[float, float, float]

ASSUMED_PROBABILITY = 0.01

GRADE_TRIANGLES: dict[str, Triangle] = {
    "A": (0.8, 1.0, 1.0),
    "B": (0.6, 0.75, 0.9),
    "C": (0.3, 0.5, 0.7),
    "D": (0.1, 0.25, 0.4),
    "E": (0.0, 0.0, 0.2),
}
GRADE_RADIUS = 0.5

# Failures per item for the ratings 1 to 10, on the scale of the AIAG's FMEA manual (3rd edition).
RATING_PROBABILITIES = (1e-5, 1e-4, 5e-4, 1e-3, 2e-3, 5e-3, 1e-2, 2e-2, 5e-2, 1e-1)


def rate_probability(rate: float, hours: float) -> float:
    """1 − exp(−λt), without losing the digits of a small result."""
    return -math.expm1(-rate * hours)


def grade_triangle(grade: str) -> Triangle:
    """The fuzzy probability of an expert's grade, by Onisawa's conversion."""
    low, mode, high = GRADE_TRIANGLES[grade]
    score = (low + 2 * mode + high) / 4
    probability = math.pow(10, -2.301 * math.cbrt((1 - score) / score))
    return probability * (1 - GRADE_RADIUS), probability, probability * (1 + GRADE_RADIUS)
