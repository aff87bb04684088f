"""Which answer each plain reading gives, as a table that needs no knowledge of limits or units."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import pairwise
from typing import NamedTuple

from assistant.actions.following import results_for
from assistant.actions.situation import Situation
from assistant.model.ranges import ranges_in
from assistant.model.readings import parse_reading
from assistant.model.tables import Limits
from assistant.session.answering import read_answer
from assistant.session.refusals import read_value
from assistant.support.errors import RefusedError

_PREFIXES = ("m", "k", "M")


class Bands(NamedTuple):
    """There is a result for below the first edge, for just on it, for above it, and so on.

    An empty one is for a person to decide.
    """

    edges: list[float]
    results: list[str]


def bands_for(at: Situation) -> dict[str, Bands]:
    """By what is typed after the number. Empty, if no reading decides the step in hand."""
    if (limits := at.limits) is None:
        return {}
    ranges = [limits]
    if at.written and not at.written.limits:
        ranges = [each.limits for each in ranges_in(at.written.answers).values()]
    bounds = sorted({end for each in ranges for end in (each.min, each.max) if end is not None})
    return {
        unit: _bands(at, [float(f"{bound / size:.12g}") for bound in bounds], unit)
        for unit, size in _units(limits)
    }


def _units(limits: Limits) -> Iterator[tuple[str, float]]:
    """Each with its size, in the unit of the limits."""
    yield from {"": 1.0, limits.unit: 1.0}.items()
    bare = limits.unit[1:] if limits.unit[1:] and limits.unit[0] in _PREFIXES else limits.unit
    for unit in (prefix + bare for prefix in ("", *_PREFIXES) if bare.isalpha()):
        with suppress(RefusedError):
            if unit != limits.unit and not parse_reading(f"0 {unit}", limits):
                yield unit, parse_reading(f"1 {unit}", limits)


def _bands(at: Situation, edges: list[float], unit: str) -> Bands:
    far = 1 + max(map(abs, edges), default=0)
    samples = [-far]
    for edge, following in pairwise([*edges, 2 * far]):
        samples += [edge, (edge + following) / 2]
    return Bands(edges, [_result(at, f"{value!r} {unit}".strip()) for value in samples])


def _result(at: Situation, reading: str) -> str:
    try:
        if at.written:
            return results_for(at.answers)[read_answer(at.written, None, reading)[0]]
        return read_value(at.session, at.target(), reading, None)[1]
    except RefusedError:
        return ""
