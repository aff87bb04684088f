"""Three laptops work, sync, merge, are restored and copied, and lose their target, in any order.

The oracle knows nothing of parcels: it keeps the set of records that each place holds.
"""

import shutil
import tempfile
from pathlib import Path

from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, invariant, rule, run_state_machine_as_test

from assistant.library.publishing import publish
from assistant.library.versions.proposing import Offer
from assistant.logbook.decisions import SameTree
from assistant.logbook.exchange.address import parse
from assistant.logbook.exchange.merge import merge
from assistant.logbook.store import Logbook
from assistant.model.revision import revised
from assistant.workflow import intents
from assistant.workflow.controller import Controller, new_session
from tests.support.sessions import sql
from tests.support.team import TREE, ServerTeam, sessions_of

LAPTOP = st.integers(0, 2)
WORK = st.sampled_from(
    [
        intents.Record("A", "ok"),
        intents.Record("A", "faulty"),
        intents.Repair("A"),
        intents.Verify("fixed"),
        intents.AddNote("hm"),
        intents.Pause(),
        intents.Undo(),
    ]
)


def held_by(path):
    tables = ("entries", "publications", "decisions")
    return {id for (id,) in sql(path, " union ".join(f"select id from {each}" for each in tables))}


class Laptops(RuleBasedStateMachine):
    def __init__(self, team, empty):
        super().__init__()
        team.restore(empty)
        self.team, self.folder = team, Path(tempfile.mkdtemp(dir="."))
        self.paths = [self.folder / f"{number}.db" for number in range(3)]
        self.held, self.on_target = [set(), set(), set()], set()
        self.target_backup, self.logbook_backup = (empty, set()), None
        for laptop in range(3):
            self.start(laptop)
            self.sync(laptop)

    def wrote(self, laptop):
        self.held[laptop] = self.held[laptop] | (held_by(self.paths[laptop]) - self.ever())

    def ever(self):
        return self.on_target.union(*self.held)

    @rule(laptop=LAPTOP)
    def start(self, laptop):
        Controller(Logbook(self.paths[laptop]), new_session(TREE, "Ana")).do(intents.Resume())
        self.wrote(laptop)

    @rule(laptop=LAPTOP, which=st.integers(0, 1), work=WORK, then_sync=st.booleans())
    def work(self, laptop, which, work, then_sync):
        oldest = sql(self.paths[laptop], "select session from sessions order by started_at limit 2")
        Controller.open(Logbook(self.paths[laptop]), oldest[-which][0]).do(work)
        self.wrote(laptop)
        if then_sync:
            self.sync(laptop)

    @rule(laptop=LAPTOP)
    def sync(self, laptop):
        assert self.team.sync(self.paths[laptop]).aside == []
        self.synced(laptop)

    def synced(self, laptop):
        """It may have published a merge of rivals."""
        self.wrote(laptop)
        self.held[laptop] = self.on_target = self.held[laptop] | self.on_target

    @rule(laptop=LAPTOP, probability=st.sampled_from([0.2, 0.3, 0.4]))
    def publish(self, laptop, probability):
        tree = revised(TREE, {"A": probability}, {})
        book, offer = Logbook(self.paths[laptop]), Offer(tree, "pump", whole=True)
        publish(book, parse(self.team.target), offer, "Ana")
        self.synced(laptop)

    @rule(laptop=LAPTOP)
    def decide(self, laptop):
        Logbook(self.paths[laptop]).decide([SameTree(tree="a", old="b", same=False)], "Ana")
        self.wrote(laptop)

    @rule(laptop=LAPTOP, other=LAPTOP)
    def merge(self, laptop, other):
        merge(Logbook(self.paths[laptop]), self.paths[other])
        self.held[laptop] = self.held[laptop] | self.held[other]

    @rule(laptop=LAPTOP)
    def back_up_or_put_back_a_logbook(self, laptop):
        """On another laptop, that makes it a copy."""
        if self.logbook_backup:
            shutil.copy(self.folder / "backup", self.paths[laptop])
            self.held[laptop], self.logbook_backup = self.logbook_backup, None
        else:
            shutil.copy(self.paths[laptop], self.folder / "backup")
            self.logbook_backup = self.held[laptop]

    @rule()
    def restore_the_target_to_its_last_backup(self):
        backup, held = self.target_backup
        self.target_backup = self.team.backup(), self.on_target
        self.team.restore(backup)
        self.on_target = held

    @invariant()
    def each_holds_just_what_has_reached_it(self):
        assert list(map(held_by, self.paths)) == self.held

    def teardown(self):
        for laptop in (0, 1, 2, 0, 1):
            self.sync(laptop)
        self.team.agree(self.paths[2], self.folder / "new.db")
        self.team.agree(*self.paths)
        assert held_by(self.paths[0]) == self.ever()
        trees = [
            sorted(f.read_text() for f in Path(f"{p}.trees").glob("*.toml")) for p in self.paths
        ]
        if sql(self.paths[0], "select 1 from publications"):
            assert trees[0] == trees[1] == trees[2] != []
        if isinstance(self.team, ServerTeam):
            query = "select session, status, checks, notes, flagged from {}sessions order by 1"
            assert self.team.sql(query.format("nextcheck.")) == sql(self.paths[0], query.format(""))
            assert sessions_of(self.paths[0])


def test_any_order_and_any_repetition_end_with_every_laptop_the_same(team):
    empty = team.backup()
    run_state_machine_as_test(
        lambda: Laptops(team, empty),
        settings=settings(
            max_examples=4, stateful_step_count=25, suppress_health_check=HealthCheck
        ),
    )
