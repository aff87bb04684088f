"""Trees whose checks err, and brute force over their states."""

from dataclasses import replace
from functools import reduce
from unittest.mock import patch

from assistant.diagnosis.strategies.fastest_fix import planner, steps
from scripts.plain_solver import PlainSolver
from tests.support.trees import tree_of

RATES = {"miss": 0.1, "false_alarm": 0.05, "repair_success": 0.9}
_SHORT_SEARCH = replace(planner.EFFORT, solving=60_000_000, refining=20_000_000, state_draws=2000)
# A decorator for a test that does not depend on how good the plans are.
hasty = patch.object(steps, "effort_for", lambda tree: _SHORT_SEARCH)


def fuse_and_pump(**rates):
    events = {
        "FUSE": {"probability": 0.02, "check_time": "15 min", "repair_time": "5 min", **rates},
        "PUMP": {"probability": 0.01, "check_time": "30 min", "repair_time": "4 h", **rates},
    }
    return tree_of({"TOP": "or FUSE PUMP"}, events, verify_time="10 min")


def told(diagnosis, *lines):
    """Lines such as `FUSE ok`, `FUSE repair` and `still-failing`."""

    def add(state, line):
        name, _, what = line.rpartition(" ")
        if what == "still-failing":
            return state.still_failing()
        return state.repair(name) if what == "repair" else state.record(name, what)

    return reduce(add, lines, diagnosis)


class Tracker:
    """The weight of every state, carried forward step by step."""

    def __init__(self, tree):
        self.solver = PlainSolver(tree)
        self.weights = self.solver.start

    def happen(self, step, random):
        """Draw one of the step's outcomes, the unlikely too. None if it cannot go on."""
        afters = {each.name: each.forwards(self.weights) for each in self.solver.outcomes[step]}
        possible = [name for name, after in afters.items() if after.sum() > 1e-6]
        if not possible:
            return None
        outcome = random.choice(possible)
        self.weights = afters[outcome] / afters[outcome].sum()
        return outcome

    @property
    def chances(self):
        pairs = list(zip(self.solver.states, self.weights, strict=True))
        events = self.solver.tree.basic_events
        return {e: sum(weight for state, weight in pairs if e in state) for e in events}
