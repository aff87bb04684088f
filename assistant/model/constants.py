"""Finding a top that never occurs, or always does, without building a diagram."""

from collections.abc import Mapping, Sequence
from functools import cache, reduce
from operator import and_, or_, xor

from assistant.model.tables import Event, Gate

# With this many uncertain events or fewer, every state of them is tried.
_MOST_TRIED = 10


def certain_state(event: Event) -> bool | None:
    """False if the event never fails, True if it always has, and otherwise None."""
    if event.house is not None:
        return event.house
    if event.rate == 0:
        return False
    return bool(event.probability) if event.probability in (0, 1) else None


def fixed_state(
    order: Sequence[str], gates: Mapping[str, Gate], events: Mapping[str, Event]
) -> bool | None:
    """The state of the last node, if it has only one. Each node follows its inputs in `order`.

    Without negation None means that it has both. With it, a large tree may hide a contradiction.
    """
    states = {name: certain_state(events[name]) for name in order if name not in gates}
    uncertain = [name for name, state in states.items() if state is None]
    if len(uncertain) <= _MOST_TRIED:
        return _by_truth_table(order, gates, states, uncertain)
    if len(uncertain) == len(states):
        return None
    for name in filter(gates.__contains__, order):
        states[name] = _propagated(gates[name], [states[child] for child in gates[name].inputs])
    return states[order[-1]]


@cache
def every_state(events: int) -> tuple[int, ...]:
    """A truth table's columns, as integers: runs of ones and zeros, each twice as long."""
    always = (1 << (1 << events)) - 1
    return tuple(always // ((1 << (1 << place)) + 1) for place in range(events))


def in_at_least(count: int, sets: Sequence[int]) -> int:
    """The bits that at least `count` of the sets have: a vote, in many cases at once."""
    if count == 1:
        return reduce(or_, sets)
    if count == len(sets):
        return reduce(and_, sets)
    # Each case has a binary counter, with an integer for each digit. It starts `count` short of
    # running over.
    digits = (count - 1).bit_length()
    counter = [-1 if -count >> place & 1 else 0 for place in range(digits)]
    ran_over = 0
    for carry in sets:
        for place in range(digits):
            counter[place], carry = counter[place] ^ carry, counter[place] & carry
        ran_over |= carry
    return ran_over


def _propagated(gate: Gate, inputs: list[bool | None]) -> bool | None:
    failed, unknown = inputs.count(True), inputs.count(None)
    if gate.type in ("not", "xor"):
        return None if unknown else bool(failed % 2) != (gate.type == "not")
    if failed < gate.threshold <= failed + unknown:
        return None
    return failed >= gate.threshold


def _by_truth_table(
    order: Sequence[str],
    gates: Mapping[str, Gate],
    states: Mapping[str, bool | None],
    uncertain: list[str],
) -> bool | None:
    """A node's column is an integer, with a bit for each state of the uncertain events."""
    always = (1 << (1 << len(uncertain))) - 1
    columns = {name: always if state else 0 for name, state in states.items()}
    columns.update(zip(uncertain, every_state(len(uncertain)), strict=True))
    for name in filter(gates.__contains__, order):
        gate = gates[name]
        inputs = [columns[child] for child in gate.inputs]
        if gate.type in ("not", "xor"):
            columns[name] = reduce(xor, inputs, always if gate.type == "not" else 0)
        else:
            columns[name] = in_at_least(gate.threshold, inputs)
    return {0: False, always: True}.get(columns[order[-1]])
