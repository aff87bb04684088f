"""Made-up sessions, marked as simulated: for the demo, and for testing what is learnt."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from functools import lru_cache
from random import Random

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.diagnosis.refusals import require_every_cut_set
from assistant.diagnosis.simulation.jobs import Equipment
from assistant.diagnosis.strategies import suited_to
from assistant.engine.compiled import compiled
from assistant.logbook.store import Logbook
from assistant.model.repairs import repair_hours, verify_hours
from assistant.model.revision import revised
from assistant.model.tree import Tree
from assistant.session import rules
from assistant.session.entries import Stamp
from assistant.session.fields import Part, Timing
from assistant.session.session import Session
from assistant.support import clock, progress
from assistant.support.language import tr

_DEMO_SESSIONS = 40
_DIAGNOSES_KEPT = 256
_UNLISTED_CAUSES = ("Chafed wiring loom", "Water in a connector", "Loose earth strap")


def distorted(tree: Tree, factor: float, seed: int) -> Tree:
    """Each probability and check time wrong by up to `factor`, either way, log-uniformly."""
    random = Random(seed)

    def error() -> float:
        return float(factor ** random.uniform(-1, 1))

    probabilities = {
        event: min(tree.probability(event) * error(), 0.9) for event in tree.basic_events
    }
    checks = (
        check
        for check in (*tree.basic_events, *tree.measurable_gates)
        if check not in tree.uncheckable
    )
    hours = {check: tree.check_hours(check) * error() for check in checks}
    return revised(tree, probabilities, hours)


class _Technician:
    """Works one failure. Each time scatters by about 30% around the true one."""

    def __init__(
        self, truth: Tree, random: Random, at: datetime, recall: Callable[[Diagnosis], Diagnosis]
    ) -> None:
        self._truth, self._random, self._recall = truth, random, recall
        self._stamp = Stamp(f"Crew {random.choice('ABC')}", at)

    def start(self, guide: Tree) -> Session:
        asset = f"SIM-{self._random.randint(1, 30):02}"
        strategy = suited_to(guide)
        return rules.start(guide, self._stamp, asset=asset, strategy=strategy, simulated=True)

    def mend(self, session: Session, faulty: set[str]) -> Session:
        """Follow the plan of the whole job, on equipment where checks err and repairs fail."""
        truth = self._truth
        equipment = Equipment(compiled(truth), faulty, str(self._random.random()))
        while step := session.next_step:
            name, result = step.target, equipment.do(step)
            if step.kind == "verify":
                spent = self._spend(verify_hours(truth))
                session = rules.verify(session, self._stamp, result, spent)
                continue
            panels = session.tree.panel_hours(session.diagnosis.panels_to_open(step))
            if step.kind == "check":
                spent = self._spend(truth.check_hours(name) + panels)
                session = rules.record(session, self._stamp, name, result, spent)
            else:
                spent = self._spend(repair_hours(truth, name) + panels)
                session = rules.repair(
                    session, self._stamp, name, spent, parts=[_part(truth, name)]
                )
        return session

    def _recalled(self, session: Session) -> Session:
        """Most jobs go the way of an earlier one, whose advice has been worked out already."""
        return replace(session, diagnosis=self._recall(session.diagnosis))

    def _spend(self, hours: float) -> Timing:
        hours *= self._random.lognormvariate(-0.045, 0.3)
        self._stamp = Stamp(self._stamp.author, self._stamp.at + timedelta(hours=hours))
        return Timing(hours, "measured")

    def diagnose(self, session: Session, faulty: set[str]) -> Session:
        while check := (session := self._recalled(session)).next_check:
            panels = session.tree.panels_for(check, session.diagnosis.open_panels)
            spent = self._spend(self._truth.check_hours(check) + session.tree.panel_hours(panels))
            there = (
                faulty if check in session.tree.events else session.diagnosis.model.failing(faulty)
            )
            session = rules.record(
                session, self._stamp, check, "faulty" if check in there else "ok", spent
            )
        return session

    def finish(self, session: Session, faulty: set[str]) -> Session:
        """Repair and verify until the equipment works, or close if there is no cause to find."""
        while session.status == "cause_found" and session.diagnosis.cause:
            for event in session.diagnosis.to_repair:
                spent = self._spend(0.5 + self._truth.check_hours(event))
                part = _part(session.tree, event)
                session = rules.repair(session, self._stamp, event, spent, parts=[part])
                faulty = faulty - {event}
            failing = session.tree.top in session.diagnosis.model.failing(faulty)
            spent = self._spend(0.2)
            session = rules.verify(
                session, self._stamp, "still-failing" if failing else "fixed", spent
            )
            session = self.diagnose(session, faulty)
        if session.ending:
            return session
        if session.status == "cause_found" or self._random.random() < 0.5:
            return rules.close(session, self._stamp, "no-fault-found", note="Worked when tested")
        return rules.close(
            session, self._stamp, "other-cause", note=self._random.choice(_UNLISTED_CAUSES)
        )


def _part(tree: Tree, name: str) -> Part:
    return Part(number=f"SIM-{tree.name[:3].upper()}-{name}")


def simulated_sessions(
    guide: Tree,
    truth: Tree,
    count: int,
    seed: int,
    *,
    unexplained: float = 0.0,
    repairs: bool = True,
) -> Iterator[Session]:
    """Sessions over the past year: failures and times from `truth`, advice from `guide`."""
    random, start, now = Random(seed), Diagnosis(truth), clock.now()
    require_every_cut_set(start.model)
    recall = lru_cache(_DIAGNOSES_KEPT)(lambda diagnosis: diagnosis)
    for faulty in start.draw_faults(count, seed):
        is_unexplained = random.random() < unexplained
        began = now - timedelta(days=random.uniform(2, 365))
        technician = _Technician(truth, random, began, recall)
        if guide.plans_repairs:
            yield technician.mend(technician.start(guide), faulty)
            continue
        faulty = set() if is_unexplained else faulty
        session = technician.diagnose(technician.start(guide), faulty)
        yield technician.finish(session, faulty) if repairs else session


def fill_demo(logbook: Logbook, trees: Iterable[Tree]) -> None:
    """The equipment differs from its trees by up to three times: something to learn."""
    trees = list(trees)
    for seed, tree in enumerate(trees):
        progress.report(tr("Simulating sessions"), seed / len(trees))
        truth = distorted(tree, 3, seed)
        logbook.add(list(simulated_sessions(tree, truth, _DEMO_SESSIONS, seed, unexplained=0.08)))
