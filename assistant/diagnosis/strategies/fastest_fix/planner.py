"""Choosing how to plan a job, within a fixed amount of work: equal evidence gives equal advice."""

from collections.abc import Iterable
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import takewhile
from typing import Literal

import numpy as np
from threadpoolctl import ThreadpoolController

from assistant.diagnosis.believing.evidence import Evidence
from assistant.diagnosis.believing.knowledge import Cases, Knowledge
from assistant.diagnosis.believing.unlisted import with_unlisted
from assistant.diagnosis.findings import Findings
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.strategies.fastest_fix.one_step import OneStep
from assistant.diagnosis.strategies.fastest_fix.step_table import StepTable, in_order
from assistant.diagnosis.strategies.fastest_fix.sweep import Sweeper
from assistant.diagnosis.strategies.fastest_fix.value_iteration import (
    FirstPlans,
    Plans,
    Space,
    every_failure,
)
from assistant.diagnosis.weighing.belief import Belief, as_stated, chance_in, drawn
from assistant.engine.compiled import CompiledTree
from assistant.engine.nodes import Floats
from assistant.model.repairs import rates_of, verify_hours
from assistant.model.tree import Tree


@dataclass(frozen=True)
class JobEffort:
    """The limits of the search. `solving` and `refining` count multiplications."""

    listed_events: int = 14
    planned_events: int = 24
    most_states: int = 1025
    state_draws: int = 20_000
    solving: int = 4_000_000_000
    refining: int = 1_000_000_000
    most_draws: int = 3000
    least_draws: int = 300
    steps_tried: int = 14
    sweep_cells: int = 150_000_000


EFFORT = JobEffort()
# Where any one cause is enough and nothing errs, the sweep is near the best plan from the start.
_EFFORT_ON_A_CHART = JobEffort(solving=800_000_000, refining=600_000_000)
# Of more causes than this, a sample would leave out too many that are as likely as any.
_SAMPLED_CAUSES = 200

_LEAST_COVERAGE = 0.97
# A list of states serves while no event's chance by it is further than this from the exact one.
_GREATEST_DRIFT = 0.02
_SUSPECTED = 1e-9
# Looking one step ahead follows about this many sweeps for each step that it tries.
_SWEEPS_EACH = 5
_STEPS_LISTED = 60

# How far ahead the steps were planned.
Horizon = Literal["planned", "one-step", "rule"]


@dataclass(frozen=True)
class PlannedStep:
    step: NextStep
    # Of finding or meeting a fault, or of a pass.
    chance: float


@dataclass(frozen=True)
class JobPlan:
    steps: tuple[PlannedStep, ...]
    basis: Horizon
    # Expected from here to a verified repair, with parts counted as hours; if it was worked out.
    hours: float | None


@lru_cache(maxsize=16)
def effort_for(tree: Tree) -> JobEffort:
    return _EFFORT_ON_A_CHART if tree.lists_causes and _nothing_errs(tree) else EFFORT


def _nothing_errs(tree: Tree) -> bool:
    return not any(any(each.values()) for each in rates_of(tree))


@lru_cache(maxsize=4096)
def job_plan(evidence: Evidence, effort: JobEffort, *, refine: bool = True) -> JobPlan:
    """The belief must be possible. Not to `refine` is quicker where a job has left its plans."""
    tree, belief, evidence = evidence.model.tree, as_stated(evidence), with_unlisted(evidence)
    avoid = Knowledge(evidence).avoided
    # The matrices are small: more threads gain little, and stall badly on a busy machine.
    with _threads().limit(limits=1):
        if plan := _by_the_first_plans(evidence, belief, avoid, effort, refine):
            return plan
        table = _table(evidence.model, avoid, evidence.skipped_repairs, evidence.open_panels)
        is_list = _is_a_plain_list(evidence.model)
        is_long = is_list and len(evidence.model.events) > _SAMPLED_CAUSES
        if not is_long and (plan := _planned_afresh(table, belief, effort)):
            return plan
        # With nothing to err or to share, looking ahead on a sample would only add its noise.
        if is_long or (is_list and _nothing_errs(tree) and not (tree.units or table.panels)):
            return _by_exact_chances(table, belief, evidence.has_untested_repair)
        return _one_step(table, belief, effort)


_table = lru_cache(maxsize=4)(StepTable)


@cache
def _threads() -> ThreadpoolController:
    return ThreadpoolController()


def _ranked(
    table: StepTable, cases: Cases, hours: Floats, basis: Horizon, others: Iterable[int] = ()
) -> JobPlan:
    """The `others` follow the steps that have hours."""
    tried = in_order(hours)
    steps = [table.steps[number] for number in dict.fromkeys([*tried, *others])][:_STEPS_LISTED]
    planned = tuple(PlannedStep(step, chance_in(table.model, step, cases)) for step in steps)
    return JobPlan(planned, basis, float(hours[tried[0]]) if tried else None)


def _by_the_first_plans(
    evidence: Evidence, belief: Belief, avoid: frozenset[str], effort: JobEffort, refine: bool
) -> JobPlan | None:
    """The plans made at the start serve the whole job, and are refined if it leaves their path.

    None if the job has strayed beyond their states, or if they want a step that is not open.
    """
    known = tuple(takewhile(lambda finding: finding.known and finding.is_result, belief.findings))
    if (first := _first_plans(evidence.model, known, effort)) is None:
        return None
    plans, space, table = first.plans, first.space, first.space.table
    weights, as_planned = first.followed(belief.findings[len(known) :])
    if not weights.any() or np.abs(weights @ space.states - belief.now).max() > _GREATEST_DRIFT:
        return None
    closed = table.closed(evidence.open_panels)
    if refine and not as_planned:
        plans = plans.improved(weights, closed, effort.refining)
    hours = plans.hours(weights, closed)
    shut = {"check": avoid, "repair": evidence.skipped_repairs, "verify": frozenset()}
    is_shut = np.array([step.target in shut[step.kind] for step in table.steps])
    if is_shut[in_order(hours)[:1]].all():
        return None
    return _ranked(table, Cases(space.states, weights), np.where(is_shut, np.inf, hours), "planned")


@lru_cache(maxsize=8)
def _first_plans(model: CompiledTree, known: Findings, effort: JobEffort) -> FirstPlans | None:
    evidence = Evidence.of(model, known)
    if len(model.events) <= effort.listed_events:
        cases = every_failure(model, Knowledge(evidence).prior, known)
    else:
        cases = _likely_states(as_stated(evidence), effort)
    if cases is None:
        return None
    plans = _solved(StepTable(model, model.tree.uncheckable, (), ()), cases, effort, effort.solving)
    return FirstPlans(plans) if plans else None


def _planned_afresh(table: StepTable, belief: Belief, effort: JobEffort) -> JobPlan | None:
    plans = _solved(table, _likely_states(belief, effort), effort, effort.refining)
    if plans is None:
        return None
    space = plans.pricing.space
    hours = plans.hours(space.start, table.closed(()))
    plan = _ranked(table, Cases(space.states, space.start), hours, "planned")
    return plan if plan.steps else None


def _likely_states(belief: Belief, effort: JobEffort) -> Cases | None:
    if not belief.possible or (belief.now > _SUSPECTED).sum() > effort.planned_events:
        return None
    return drawn(belief, effort.state_draws)


def _solved(table: StepTable, cases: Cases | None, effort: JobEffort, work: int) -> Plans | None:
    space = None if cases is None else Space(table, cases, effort.most_states)
    if space is None or space.coverage < _LEAST_COVERAGE:
        return None
    return Plans.by_rule(space).improved(space.start, table.closed(()), work)


def _one_step(table: StepTable, belief: Belief, effort: JobEffort) -> JobPlan:
    """The larger the tree, the fewer cases; and with too few, no looking ahead at all."""
    size = sum(map(len, table.model.tree.inputs.values())) + 1
    draws = effort.sweep_cells // (size * _SWEEPS_EACH * effort.steps_tried)
    cases = drawn(belief, min(max(draws, effort.least_draws), effort.most_draws))
    ahead = OneStep(table, cases)
    if draws < effort.least_draws:
        return _ranked(table, cases, np.full(len(table.steps), np.inf), "rule", ahead.by_rule())
    return _ranked(table, cases, ahead.hours(effort.steps_tried), "one-step", ahead.by_rule())


def _is_a_plain_list(model: CompiledTree) -> bool:
    """Of causes that are each enough, and that only their own checks can tell apart."""
    tree = model.tree
    return (
        bool(model.leaks)
        and tree.any_event_suffices
        and not (tree.measurable_gates or tree.timed_tests)
    )


def _by_exact_chances(table: StepTable, belief: Belief, is_untested: bool) -> JobPlan:
    """The sweep itself. A second fault is rare here, so chances are simply added."""
    sweeper, model = Sweeper(table), table.model
    chances = belief.now[: sweeper.events]
    sweep = sweeper.sweep(chances, chances, table.closed(()))
    reached = sweep.reached[sweep.first] * (chances > 0)
    hours = float(chances @ (reached + sweep.extra) + belief.unlisted * reached.max())
    planned = []
    if is_untested:
        passes = max(1 - float(belief.now.sum()), 0.0)
        planned.append(PlannedStep(table.steps[table.verify], passes))
        hours += verify_hours(model.tree)
    for number in sweep.opening:
        step = table.steps[number]
        meets = chances[model.indices(model.tree.contents[step.target])].sum()
        planned.append(PlannedStep(step, min(float(meets), 1.0)))
    return JobPlan(tuple(planned), "rule", hours if planned else None)
