"""Brute force over every state of a small tree. It shares no code with the engine."""

from itertools import combinations
from math import prod

from assistant.diagnosis.next_step import NextStep


def holds(tree, name, faulty):
    if name in tree.events:
        return name in faulty if tree.events[name].house is None else tree.events[name].house
    gate = tree.gates[name]
    count = sum(holds(tree, child, faulty) for child in gate.inputs)
    return {
        "or": count > 0,
        "and": count == len(gate.inputs),
        "atleast": count >= (gate.min or 0),
        "not": count == 0,
        "xor": count % 2 == 1,
    }[gate.type]


def minimal(sets):
    least = []
    for candidate in sorted(sets, key=len):
        if not any(other <= candidate for other in least):
            least.append(candidate)
    return set(least)


class Truth:
    def __init__(self, tree):
        self.tree = tree
        self.events = events = tree.basic_events
        self.p = {event: tree.probability(event) for event in events}
        self.states = [
            frozenset(c) for n in range(len(events) + 1) for c in combinations(events, n)
        ]
        self.weights = {state: self.weight(state) for state in self.states}
        self.failures = [state for state in self.states if holds(tree, tree.top, state)]
        self.cut_sets = minimal(self.failures)

    def weight(self, state, p=None):
        return prod(chance if e in state else 1 - chance for e, chance in (p or self.p).items())

    def total(self, states, p=None):
        return sum(self.weight(state, p) if p else self.weights[state] for state in states)

    def top(self, **changed):
        return self.total(self.failures, self.p | changed)


def follow(diagnosis, faulty):
    """Answer truthfully until the advice ends. Returns the last state, the checks and the hours."""
    checks, hours = [], 0.0
    while check := diagnosis.next_check:
        assert check not in checks
        checks.append(check)
        hours += diagnosis.hours(NextStep("check", check))
        diagnosis = diagnosis.record(
            check, "faulty" if holds(diagnosis.tree, check, faulty) else "ok"
        )
    return diagnosis, checks, hours
