"""The chance that a component is down at a time, under each model that a format may name.

Rates are per hour and times in hours. Impossible arguments raise ValueError with the cause.
"""

import math

from assistant.model.likelihood import rate_probability

MOST_PHASES = 100
# A time that is this close to a test's, as a share of itself, differs only by rounding.
_ROUNDING = 1e-12

# The chances of being available, failed unnoticed, and in repair; and a row for each of them.
_State = tuple[float, ...]
_Step = tuple[_State, ...]


def repairable(on_demand: float, rate: float, repair: float, time: float) -> float:
    _require_probabilities(on_demand)
    settled = rate_probability(rate + repair, time)
    return on_demand * (1 - settled) + (rate / (rate + repair) * settled if settled else 0)


def weibull(scale: float, shape: float, shift: float, time: float) -> float:
    if not (scale > 0 and shape > 0):
        raise ValueError("its scale and its shape must be above 0")
    try:
        return -math.expm1(-math.pow((time - shift) / scale, shape)) if time > shift else 0.0
    except OverflowError:
        return 1.0


def lognormal(mean: float, deviation: float, time: float) -> float:
    """The mean and the deviation are those of the lifetime's logarithm."""
    if not deviation > 0:
        raise ValueError("its standard deviation must be above 0")
    return math.erfc((mean - math.log(time)) / (deviation * math.sqrt(2))) / 2


def erlang(phases: int, rate: float, repair: float, time: float) -> float:
    """It wears through each phase at the rate, and a repair takes it back to the first."""
    fastest = max(rate, repair)
    if not (rate and time):
        return 0.0
    import numpy as np

    # The chain's exponential, from terms that are never negative, so a tiny chance keeps its
    # digits: a short time as a Poisson number of jumps, then doubled up to the whole.
    leaving = np.array([rate] * phases + [repair]) / fastest
    jump = np.diag(1 - leaving) + np.roll(np.diag(leaving), 1, axis=1)
    doublings = max(math.ceil(math.log2(fastest) + math.log2(time)), 0)
    expected = math.ldexp(fastest, -doublings) * time
    step = term = np.identity(phases + 1)
    for jumps in range(1, phases + 20):
        term = term @ jump * (expected / jumps)
        step = step + term
    for _ in range(doublings):
        step = step / step.sum(axis=1, keepdims=True)
        step = step @ step
    return float(step[0, -1] / step[0].sum())


def tested(rate: float, period: float, first: float, time: float) -> float:
    """Each test finds any failure, and the repair takes no time. At a test, it is yet to come."""
    _require_period(period)
    since = time if time <= first else _since_test(period, first, time)[1] or period
    return rate_probability(rate, since)


def tested_and_repaired(
    rate: float, repair: float, period: float, first: float, time: float
) -> float:
    """Each test sends a failed component for repair, after which it may fail again."""
    _require_period(period)
    if time <= first:
        return rate_probability(rate, time)

    def carried(hours: float) -> float:
        """How much likelier it is to be down this long after a test if it was down at the test."""
        return math.exp(-rate * hours) - _mended(rate, repair, hours)

    periods, rest = _since_test(period, first, time)
    ratio = carried(period)
    series = periods if ratio == 1 else (1 - ratio**periods) / (1 - ratio)
    at_test = (
        rate_probability(rate, first) * ratio**periods + rate_probability(rate, period) * series
    )
    return rate_probability(rate, rest) + at_test * carried(rest)


def imperfectly_tested(*arguments: float) -> float:
    """A test takes time, may cause a failure and may miss one; a repair may fail at once.

    The arguments are in Open-PSA's order. A component that is in repair is not tested.
    """
    rate, rate_in_test, repair, period, first, harm, duration, *rest = arguments
    available_in_test, coverage, bad_restart, time = rest
    _require_period(period)
    _require_probabilities(harm, coverage, bad_restart)
    if duration > period:
        raise ValueError("a test lasts longer than the time between tests")

    def from_repair(hours: float) -> _State:
        working = (1 - bad_restart) * _mended(rate, repair, hours)
        failed = max(rate_probability(repair, hours) - working, 0)
        return working, failed, math.exp(-repair * hours)

    def running(hours: float) -> _Step:
        from_working = math.exp(-rate * hours), rate_probability(rate, hours), 0
        return from_working, (0, 1, 0), from_repair(hours)

    def testing(hours: float) -> _Step:
        fails = harm + (1 - harm) * rate_probability(rate_in_test, hours)
        from_working = 1 - fails, fails * (1 - coverage), fails * coverage
        return from_working, (0, 1 - coverage, coverage), from_repair(hours)

    state = running(min(time, first))[0]
    if time <= first:
        return state[1]
    periods, since = _since_test(period, first, time)
    cycle = tuple(_after(row, running(period - duration)) for row in testing(duration))
    while periods:
        periods, odd = divmod(periods, 2)
        state = _after(state, cycle) if odd else state
        cycle = tuple(_after(row, cycle) for row in cycle)
    if since > duration + _ROUNDING * time:
        return sum(_after(_after(state, testing(duration)), running(since - duration))[1:])
    step = testing(since)
    taken_out = 0 if available_in_test else state[0] * step[0][0]
    return sum(_after(state, step)[1:]) + taken_out


def _after(state: _State, step: _Step) -> _State:
    chances = [math.fsum(state[old] * step[old][new] for old in range(3)) for new in range(3)]
    return tuple(chance / sum(chances) for chance in chances)


def _mended(rate: float, repair: float, hours: float) -> float:
    """The chance that a component in repair is back within this time, and has not failed again."""
    gap = abs(repair - rate)
    spread = rate_probability(gap, hours) / gap if gap else hours
    return repair * math.exp(-min(rate, repair) * hours) * spread


def _since_test(period: float, first: float, time: float) -> tuple[int, float]:
    """The whole periods since the first test, and the rest: 8760 h is just 100 times 87.6 h."""
    periods, rest = divmod(time - first, period)
    if min(rest, period - rest) <= _ROUNDING * time:
        return round((time - first) / period), 0.0
    return int(periods), rest


def _require_period(period: float) -> None:
    if not period > 0:
        raise ValueError("the time between tests must be above 0")


def _require_probabilities(*values: float) -> None:
    for value in values:
        if not 0 <= value <= 1:
            raise ValueError(f"{value:g} stands where a probability belongs")
