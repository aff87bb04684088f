"""Common-cause groups: each member fails with any event that strikes a set of members with it."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import accumulate, combinations
from typing import Any

from assistant.formats.open_psa.elements import Element, ElementError

# Every set of twelve members.
MOST_EVENTS = 4095

_FIRST_LEVEL = {"beta-factor": 2, "MGL": 2, "alpha-factor": 1, "phi-factor": 1}


def chances(
    group: Element,
    size: int,
    probability: Callable[[Element], float],
    warn: Callable[[Element, str], None],
) -> dict[int, float]:
    """For each number of members, the probability of one event that fails just so many."""
    title = group.get("name")
    model = next((m for m in _FIRST_LEVEL if m.lower() == group.get("model").lower()), None)
    if model is None:
        raise ElementError(
            group,
            f"the common-cause model '{group.get('model')}' of '{title}' is not one of "
            f"{', '.join(_FIRST_LEVEL)}",
        )
    distribution = group.child("distribution")
    factors = _factors(group, model, size)
    if size < 2 or not factors or distribution is None:
        raise ElementError(
            group, f"'{title}' needs two or more members, a distribution and factors"
        )
    total = probability(_expression(distribution))
    values = [probability(_expression(factor)) for factor in factors]
    if model in ("alpha-factor", "phi-factor") and not math.isclose(sum(values), 1, abs_tol=0.01):
        if not any(values):
            raise ElementError(group, f"the factors of '{title}' are all 0")
        warn(group, f"the factors of '{title}' add up to {sum(values):.6g}, not to 1")
    shares = _shares(model, size, values)
    if _too_many(size, shares):
        shares = {level: share for level, share in shares.items() if share or level == 1}
    if _too_many(size, shares):
        raise ElementError(
            group,
            f"'{title}' would need more than {MOST_EVENTS:,} events for its {size:,} members, "
            "which is the limit. Give fewer levels, or use beta-factor",
        )
    if model in ("MGL", "alpha-factor"):
        # A level's share is spread over the sets of that size which one member is in.
        return {k: share / math.comb(size - 1, k - 1) * total for k, share in shares.items()}
    return {level: share * total for level, share in shares.items()}


def _shares(model: str, size: int, factors: list[float]) -> dict[int, float]:
    if model == "beta-factor":
        return {size: factors[0], 1: 1 - factors[0]}
    if model == "MGL":
        shares, reached = {}, 1.0
        for level, further in enumerate([*factors, 0.0], 1):
            shares[level], reached = reached * (1 - further), reached * further
        return shares
    if model == "alpha-factor":
        # Factors count events, and an event of level k fails k members. Testing is not staggered.
        failures = [level * factor for level, factor in enumerate(factors, 1)]
        total = math.fsum(failures)
        return {level: count / total for level, count in enumerate(failures, 1)}
    return dict(enumerate(factors, 1))


def _too_many(size: int, levels: Mapping[int, float]) -> bool:
    counts = accumulate(math.comb(size, level) for level in levels)
    return any(count > MOST_EVENTS for count in counts)


def _factors(group: Element, model: str, size: int) -> list[Element]:
    """In the order of their levels. One with no level is for the next after the one before."""
    title, first = group.get("name"), _FIRST_LEVEL[model]
    holders = [group, *(child for child in group.children if child.tag == "factors")]
    factors = [child for holder in holders for child in holder.children if child.tag == "factor"]
    if model == "beta-factor":
        if len(factors) > 1:
            raise ElementError(group, f"the beta-factor group '{title}' takes one factor")
        return factors
    by_level, level = {}, first - 1
    for factor in factors:
        level = factor.count("level") if factor.get("level") else level + 1
        if not first <= level <= size:
            raise ElementError(
                factor, f"'{title}' has the levels {first} to {size}, and no level {level}"
            )
        if level in by_level:
            raise ElementError(factor, f"'{title}' has two factors for level {level}")
        by_level[level] = factor
    levels = range(first, first + len(by_level))
    if missing := [level for level in levels if level not in by_level]:
        raise ElementError(group, f"'{title}' has no factor for level {missing[0]}")
    return [by_level[level] for level in levels]


def _expression(holder: Element) -> Element:
    if len(holder.content) != 1:
        raise ElementError(holder, f"<{holder.tag}> holds one expression")
    return holder.content[0]


def events(
    group: Element, members: Sequence[str], labels: Mapping[str, str], by_level: Mapping[int, float]
) -> Iterator[tuple[str, dict[str, Any], tuple[str, ...]]]:
    """Each event's id, its data, and the members that it fails.

    An event has a label where those of its group or members say more than its id does.
    """
    title = group.get("name")
    for level, probability in by_level.items():
        for struck in combinations(members, level):
            words = [labels.get(member, member) for member in struck]
            if level == 1:
                name, label = f"{struck[0]} (alone)", f"{words[0]} (alone)"
            elif level == len(members):
                name = f"{title} (common cause)"
                label = f"{group.label or title} (common cause of all {level})"
            else:
                name = f"{title} (common cause of {' + '.join(struck)})"
                label = f"{group.label or title} (common cause of {' + '.join(words)})"
            says_more = (level > 1 and group.label) or (
                level < len(members) and words != list(struck)
            )
            data: dict[str, Any] = {"probability": probability}
            yield name, data | {"label": label} if says_more else data, struck
