"""Three laptops edit their own spreadsheets, work, learn, publish and sync, in any order.

The oracle knows each cause by a token that the program never sees, and merges cell by cell.
"""

import os
import tempfile
from collections import Counter
from copy import deepcopy
from itertools import count
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, rule, run_state_machine_as_test

from assistant.formats.files import read_tree
from assistant.insights.learning import learn, note_as_written
from assistant.insights.overview import overview
from assistant.library.library import Library
from assistant.library.publishing import UnsettledError, offer_of, publish
from assistant.library.syncing import sync
from assistant.library.versions.merging import ALL
from assistant.library.versions.proposing import Offer, propose
from assistant.logbook.connection import kept_open
from assistant.logbook.exchange.address import parse
from assistant.logbook.history import Filter
from assistant.logbook.store import Logbook
from assistant.session.fields import Timing
from assistant.workflow import intents
from assistant.workflow.controller import Controller, new_session
from tests.support.charts import chart

LAPTOP, WHICH = st.integers(0, 2), st.integers(0, 3)
PARTS = [
    "Impeller",
    "Gasket",
    "Spindle",
    "Diaphragm",
    "Nozzle",
    "Pulley",
    "Bracket",
    "Flange",
    "Bellows",
    "Damper",
]
FAULTS = [
    "badly cracked",
    "worn through",
    "out of line",
    "full of scale",
    "bent over",
    "rusted solid",
]
NEW_CAUSES = [f"{PARTS[n % 10]} {FAULTS[(n + n // 10) % 6]}" for n in range(60)]
SYMPTOMS = ("Noisy", "No flow", "Runs hot")
# These stay, so that no symptom is ever empty.
ANCHORS = [[symptom, f"Unknown {n}", 9, "", ""] for n, symptom in enumerate(SYMPTOMS)]


def three_way(base, mine, theirs, side):
    """The causes, and whether anybody had to choose."""
    merged, disputed = {}, False
    for token in theirs | mine:
        was, ours, other = (each.get(token) for each in (base, mine, theirs))
        if ours and other and was:
            cells = {}
            for key in was:
                is_ours = ours[key] != was[key]
                clash = is_ours and other[key] not in (was[key], ours[key])
                cells[key] = (
                    ours[key] if is_ours and not (clash and side == "theirs") else other[key]
                )
                disputed |= clash
            merged[token] = cells
        elif not was:
            merged[token] = ours or other
        elif (kept := ours or other) and kept != was:
            disputed = True
            if (side == "mine") == bool(ours):
                merged[token] = kept
    return merged, disputed


class Editors(RuleBasedStateMachine):
    def __init__(self, clock):
        super().__init__()
        self.clock, self.folder, self.numbers = clock, Path(tempfile.mkdtemp(dir=".")), count(20)
        (self.folder / "team").mkdir()
        self.address = parse(str(self.folder / "team"))
        self.books = [Logbook(self.folder / f"{number}.db") for number in range(3)]
        self.unused, self.jobs, self.learned = iter(NEW_CAUSES), Counter(), {}
        first = dict(self.new_cause(symptom) for symptom in (*SYMPTOMS, SYMPTOMS[0]))
        self.published, self.have_published = {}, set()
        self.bases, self.files = [{}, first, first], [deepcopy(first) for _ in range(3)]
        self.publish(0, "mine")

    def new_cause(self, symptom):
        words = next(self.unused)
        return words, {
            "symptom": symptom,
            "words": words,
            "time": next(self.numbers),
            "remedy": "Renew",
        }

    def in_file(self, laptop, which):
        tokens = sorted(self.files[laptop])
        return tokens[which % len(tokens)] if tokens else None

    def in_use(self, laptop):
        return Library(logbook=self.books[laptop].path).load("pump")

    @rule(laptop=LAPTOP, symptom=st.sampled_from(SYMPTOMS))
    def add_a_cause(self, laptop, symptom):
        self.files[laptop].update([self.new_cause(symptom)])

    @rule(laptop=LAPTOP, which=WHICH, what=st.sampled_from(["time", "remedy", "words", "row"]))
    def edit(self, laptop, which, what):
        if (token := self.in_file(laptop, which)) is None:
            return
        cells = self.files[laptop][token]
        if what == "row":
            del self.files[laptop][token]
        elif what != "words":
            cells[what] = next(self.numbers) if what == "time" else f"Renew {next(self.numbers)}"
        elif cells["words"] == token:
            cells["words"] = f"{('Upper', 'Rear', 'Main')[laptop]} {token.lower()}"

    def offer(self, laptop):
        self.clock.passes(minutes=1)
        rows = [
            [c["symptom"], c["words"], c["time"], f"See to {token}", c["remedy"]]
            for token, c in self.files[laptop].items()
        ]
        path = Path(chart(self.folder / str(laptop) / "pump.csv", [*ANCHORS, *rows], title="Pump"))
        book = self.books[laptop]
        return offer_of(book, Library(logbook=book.path), read_tree(path), path)

    def take(self, laptop, merged):
        for token in list(self.learned):
            if token not in merged or merged[token]["time"] != self.published[token]["time"]:
                del self.learned[token]
        self.published, self.bases[laptop] = deepcopy(merged), deepcopy(self.files[laptop])

    def passes_for_a_later_copy(self, laptop):
        """Nobody can tell, of a file never seen before that lacks a row which others retired."""
        gone = self.bases[laptop].keys() - self.files[laptop].keys() - self.published.keys()
        return laptop not in self.have_published and bool(gone)

    def send(self, laptop, address, side=None):
        """Only such a file may be asked about without a dispute."""
        book, offer, choices = self.books[laptop], self.offer(laptop), {}
        if self.passes_for_a_later_copy(laptop):
            if address:
                sync(book, address)
            doubts = propose(book, offer).conflicts
            choices = {each.key: "theirs" for each in doubts if each.kind == "going back"}
        if side:
            with pytest.raises(UnsettledError):
                publish(book, address, offer, "Ana")
        publish(book, address, offer, "Ana", {ALL: side} if side else choices)
        self.have_published.add(laptop)

    @rule(laptop=LAPTOP, side=st.sampled_from(["mine", "theirs"]))
    def publish(self, laptop, side):
        merged, disputed = three_way(self.bases[laptop], self.files[laptop], self.published, side)
        if disputed and self.passes_for_a_later_copy(laptop):
            return
        book = self.books[laptop]
        with kept_open(book.path):
            self.send(laptop, self.address, side if disputed else None)
        self.take(laptop, merged)
        self.holds_what_was_published(laptop)

    @rule(laptop=LAPTOP)
    def two_publish_while_cut_off(self, laptop):
        pair, after = (laptop, (laptop + 1) % 3), self.published
        for each in pair:
            after, disputed = three_way(self.bases[each], self.files[each], after, "mine")
            if disputed or three_way(self.bases[each], self.files[each], self.published, "mine")[1]:
                return
        for each in pair:
            sync(self.books[each], self.address)
        for each in pair:
            self.send(each, None)
            self.take(
                each, three_way(self.bases[each], self.files[each], self.published, "mine")[0]
            )
        for each in (*pair, laptop):
            assert sync(self.books[each], self.address).rivals == []
        self.holds_what_was_published(laptop)

    @rule(laptop=LAPTOP, which=WHICH, then_learn=st.booleans())
    def work(self, laptop, which, then_learn):
        book = self.books[laptop]
        self.sync(laptop)
        if not self.published:
            return
        token, tree = sorted(self.published)[which % len(self.published)], self.in_use(laptop)
        cells = self.published[token]
        time = Timing(cells["time"] / 120, "typed")
        self.clock.passes(minutes=1)
        controller = Controller(book, new_session(tree, "Ana", faulty=[cells["symptom"]]))
        with kept_open(book.path):
            controller.do(intents.Record(cells["words"], "faulty", time=time, settled=True))
            self.jobs[token] += 1
            if then_learn:
                note_as_written(book, learned := learn(book, tree))
                publish(book, self.address, Offer(learned.updated, origin=tree), "Ana")
                hours = {
                    t: learned.updated.check_hours(c["words"]) for t, c in self.published.items()
                }
                assert hours[token] != cells["time"] / 60 or self.jobs[token] > 1
                self.learned = hours
        self.holds_what_was_published(laptop)

    @rule(laptop=LAPTOP)
    def sync(self, laptop):
        assert sync(self.books[laptop], self.address).aside == []
        self.holds_what_was_published(laptop)

    def holds_what_was_published(self, laptop):
        tree = self.in_use(laptop)
        found = {
            (symptom, name, tree.events[name].repair, round(tree.check_hours(name) * 3600))
            for symptom in tree.symptoms
            for name in tree.inputs[symptom]
            if not name.startswith("Unknown")
        }
        assert found == {
            (
                c["symptom"],
                c["words"],
                c["remedy"],
                round(self.learned.get(token, c["time"] / 60) * 3600),
            )
            for token, c in self.published.items()
        }

    def teardown(self):
        for laptop in (0, 1, 2, 0, 1):
            self.sync(laptop)
        assert len({self.in_use(laptop).content_hash for laptop in range(3)}) == 1
        counted = {each.labels[0]: each.count for each in overview(self.books[2], Filter()).causes}
        assert sorted(counted.values()) == sorted(self.jobs.values())
        for token in self.jobs.keys() & self.published.keys():
            assert counted[self.published[token]["words"]] == self.jobs[token]


def test_nothing_that_anybody_publishes_learns_or_logs_is_lost(clock):
    examples = int(os.environ.get("NEXTCHECK_EXAMPLES", 5))
    run_state_machine_as_test(
        lambda: Editors(clock),
        settings=settings(
            max_examples=examples, stateful_step_count=30, suppress_health_check=HealthCheck
        ),
    )
