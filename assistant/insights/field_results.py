"""Which sessions can teach something about a tree, and what each of them found."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace

from assistant.diagnosis.findings import Finding, Findings
from assistant.insights.unlisted_lessons import Solved
from assistant.logbook.derived import StepRow
from assistant.logbook.history import Filter
from assistant.logbook.selection import Headline, Selection, selected
from assistant.logbook.store import Logbook
from assistant.model.graph import walk
from assistant.model.tree import Tree
from assistant.support.errors import one_of
from assistant.support.vocabulary import RESULTS

# A shorter measured time is a result keyed in after the fact, not a check being made.
SHORTEST_MEASURED_HOURS = 10 / 3600


@dataclass
class LeftOut:
    """How many sessions under the tree's name were not used, for each reason."""

    other_tree: int = 0
    simulated: int = 0
    needs_newer_version: int = 0
    same_fault: int = 0


@dataclass(frozen=True)
class FieldResults:
    """`timings` are by check, and `repair_timings` by repair; a verification's have no name.

    Of the `stories`, those `elsewhere` ended at another cause, with no listed one found.
    """

    simulated: bool
    left_out: LeftOut
    stories: Counter[Findings] = field(default_factory=Counter)
    elsewhere: Counter[Findings] = field(default_factory=Counter)
    solved: Counter[Solved] = field(default_factory=Counter)
    timings: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))
    repair_timings: dict[str, list[float]] = field(default_factory=lambda: defaultdict(list))

    def add(self, other: "FieldResults") -> None:
        self.stories.update(other.stories)
        self.elsewhere.update(other.elsewhere)
        self.solved.update(other.solved)
        for name, timings in other.timings.items():
            self.timings[name] += timings
        for name, timings in other.repair_timings.items():
            self.repair_timings[name] += timings


def field_results(
    logbook: Logbook, tree: Tree, chosen: Filter, *, beside_real_work: bool
) -> FieldResults:
    """Simulated sessions are used only where there is nothing real to learn from."""
    name = chosen.tree or tree.name
    with selected(logbook, replace(chosen, tree=name)) as selection:
        sessions = selection.headlines()
        versions = set(selection.lineages.versions(name, tree.document()))
        if chosen.tree and not versions:  # A person has said that these are the tree's sessions.
            versions = {session.tree_hash for session in sessions}
        has_real = beside_real_work or bool(versions & selection.versions_in_real_use(name))
        usable, left_out = _sorted_out(sessions, versions, simulated_too=not has_real)
        results = FieldResults(simulated=bool(usable) and not has_real, left_out=left_out)
        for session in usable:
            steps = selection.steps(session.session)
            _add_timings(results, steps)
            story = _story(steps, fixed=session.outcome == "fixed")
            if _tells_again(session, steps, selection):
                left_out.same_fault += 1
            else:
                _add_story(results, tree, story, session)
    return results


def ruled_out_symptoms(tree: Tree, story: Findings) -> set[str]:
    """Those reported that may have unlisted causes, and of whose listed ones each was seen OK."""
    faulty = {each.target for each in story if each.faulty or each.kind == "repair"}
    sound = {each.target for each in story if each.kind == "ok"} - faulty
    reported = faulty & tree.unlisted_shares.keys() & set(tree.symptoms)
    return {gate for gate in reported if tree.events.keys() & walk(tree.inputs, [gate]) <= sound}


def _add_story(results: FieldResults, tree: Tree, story: Findings, session: Headline) -> None:
    is_unlisted = session.outcome == "other-cause"
    if story:
        results.stories[story] += 1
        results.elsewhere[story] += is_unlisted and not session.credited
    is_explained = session.outcome == "fixed" or not ruled_out_symptoms(tree, story)
    if is_unlisted or (session.credited and is_explained):
        faults = frozenset(each.target for each in story if each.faulty and not each.doubted)
        results.solved[Solved(faults, is_unlisted)] += 1


def _sorted_out(
    sessions: Iterable[Headline], versions: set[str], *, simulated_too: bool
) -> tuple[list[Headline], LeftOut]:
    usable, left_out = [], LeftOut()
    for session in sessions:
        if session.tree_hash not in versions:
            left_out.other_tree += 1
        elif session.needs_newer_version:
            left_out.needs_newer_version += 1
        elif session.simulated and not simulated_too:
            left_out.simulated += 1
        else:
            usable.append(session)
    return usable, left_out


def _add_timings(results: FieldResults, steps: Iterable[StepRow]) -> None:
    for step in steps:
        if step.state == "withdrawn" or step.time_source not in ("measured", "typed"):
            continue
        least = SHORTEST_MEASURED_HOURS if step.time_source == "measured" else 0
        if step.hours <= least or (step.kind == "result" and not step.planned_hours):
            continue
        # A panel opened on the way takes its planned share of the time.
        share = 1 - step.access_hours / step.planned_hours if step.planned_hours else 1
        timings = results.timings if step.kind == "result" else results.repair_timings
        timings[step.event].append(step.hours * share)


def _story(steps: Sequence[StepRow], *, fixed: bool) -> Findings:
    """A fix is told only if it held. Repairs that nothing came of tell nothing."""
    told = (step for step in steps if step.result not in ("skip", "fixed"))
    story = [_finding(step) for step in told if step.state in ("standing", "rechecked")]
    if fixed:
        story.append(Finding("fixed"))
    return () if all(each.kind == "repair" or each.doubted for each in story) else tuple(story)


def _finding(step: StepRow) -> Finding:
    if step.kind == "repair":
        return Finding("repair", step.event)
    if step.kind == "verify":
        return Finding("still-failing")
    result = one_of("result", step.result, RESULTS)
    return Finding(result, step.event, bool(step.known), doubted=step.state == "rechecked")


def _tells_again(session: Headline, steps: Sequence[StepRow], selection: Selection) -> bool:
    """Whether it only repaired, or took as known, what an earlier session left on the asset.

    Finding it again does not show that: some teams log their diagnoses and never their repairs.
    """
    events = {event for cause in session.credited for event in cause}
    taken_up = {step.event for step in steps if step.known or step.kind == "repair"}
    return bool(events) and events <= taken_up & selection.counted_before.get(
        session.session, set()
    )
