"""Whatever a job leaves on an asset comes before the next job, however it ended.

The oracle keeps its own list of what each job has left, and knows nothing of entries.
"""

import tempfile
from dataclasses import dataclass, field
from itertools import count
from pathlib import Path

import pytest
from hypothesis import settings
from hypothesis import strategies as st
from hypothesis.stateful import RuleBasedStateMachine, initialize, invariant, rule

from assistant.assets.waiting import asset_record
from assistant.logbook.connection import kept_open
from assistant.logbook.store import Logbook
from assistant.reports.asset_report import read_asset_report
from assistant.support.vocabulary import ENDINGS
from assistant.views import assets
from assistant.workflow import intents
from assistant.workflow.controller import Change, Controller, new_session
from tests.support.controller import done
from tests.support.photos import photo
from tests.support.trees import tree_of

TREE = tree_of(
    {"T": "or A B"}, {"A": {"access": ["CABINET"]}}, access={"CABINET": {"time": "1 min"}}
)
JOB = st.integers(0, 2)


@dataclass
class Job:
    controller: Controller
    outcome: str | None = None
    notes: list[str] = field(default_factory=list)
    photos: int = 0
    is_opened: bool = False
    has_news: bool = False

    @property
    def is_shown(self):
        return self.outcome in (None, "deferred") or (self.outcome != "fixed" and self.has_news)


class Handovers(RuleBasedStateMachine):
    @initialize()
    def begin(self):
        self.folder, self.numbers = tempfile.TemporaryDirectory(dir="."), count()
        self.book = Logbook(Path(self.folder.name, "logbook.db"))
        self.jobs = [
            Job(Controller(self.book, new_session(TREE, "Li", asset="L-1"))) for _ in "abc"
        ]
        for job in self.jobs:
            done(job.controller, intents.Resume())

    def teardown(self):
        if hasattr(self, "folder"):
            self.folder.cleanup()

    def noted(self, job):
        job.notes.append(f"note {next(self.numbers)}!")
        job.has_news = True
        return job.notes[-1]

    @rule(number=JOB, with_photo=st.booleans())
    def note(self, number, with_photo):
        job = self.jobs[number]
        done(job.controller, intents.AddNote(self.noted(job), file=photo() if with_photo else None))
        job.photos += with_photo

    @rule(number=JOB)
    def open_the_cabinet(self, number):
        job = self.jobs[number]
        job.is_opened |= isinstance(job.controller.do(intents.Record("A", "ok")), Change)

    @rule(number=JOB, outcome=st.sampled_from(["fixed", *ENDINGS]), with_note=st.booleans())
    def end_or_reopen(self, number, outcome, with_note):
        job = self.jobs[number]
        if job.outcome:
            done(job.controller, intents.Reopen())
        elif outcome == "fixed":
            done(job.controller, intents.Repair("B"), intents.Verify("fixed"))
        else:
            done(job.controller, intents.Close(outcome, self.noted(job) if with_note else ""))
            job.has_news |= job.is_opened
        job.outcome = None if job.outcome else outcome

    @rule(number=JOB)
    def acknowledge(self, number):
        job = self.jobs[number]
        is_due = job.is_shown and job.outcome not in (None, "deferred")
        assert isinstance(job.controller.do(intents.Acknowledge()), Change) == is_due
        job.has_news &= not is_due

    @invariant()
    def all_that_is_left_comes_first_and_nothing_else(self):
        if not hasattr(self, "jobs"):
            return
        with kept_open(self.book.path):
            record = asset_record(self.book, "l-1")
            page = read_asset_report(self.book, "L-1").read_first
        shown = [job for job in self.jobs if job.is_shown]
        handover = assets.whole_handover(new_session(TREE, "Wang", asset="L-1"), record)
        for lines in (assets.in_full(record), handover, page):
            # Another cause stays among the asset's recent faults, in small print.
            text = " ".join(line.text for line in lines if line.tone != "quiet")
            for job in self.jobs:
                assert [note in text for note in job.notes] == [job.is_shown] * len(job.notes)
            assert sum(bool(line.photo) for line in lines) == sum(job.photos for job in shown)
            assert text.count("CABINET") == sum(job.is_opened for job in shown)
        if any(job.notes or job.is_opened for job in shown):
            assert assets.must_be_read(record)


TestHandovers = Handovers.TestCase
TestHandovers.settings = settings(max_examples=10, stateful_step_count=25)

LOCKOUT = "LOCKOUT on Q4, DO NOT ENERGISE"


@pytest.mark.parametrize("outcome", ENDINGS)
def test_a_command_says_it_before_the_first_check(cli, outcome):
    cli.run("start standby-generator --asset G", "record last SOLENOID ok")
    cli("close", "last", "--outcome", outcome, "--note", LOCKOUT)
    for command in (
        ["start", "standby-generator", "--asset", "G"],
        ["status", "last"],
        ["resume", "last"],
    ):
        before = cli(*command).out.partition("Next check")[0]
        assert LOCKOUT in before and "Engine side cover" in before
        assert "no notes" not in before and LOCKOUT in cli(*command, "--json").err
    assert LOCKOUT in cli("record", "last", "RELAY", "ok").out


@pytest.mark.parametrize("outcome", ENDINGS)
def test_an_open_panel_is_enough(cli, outcome):
    cli.run("start standby-generator --asset G", "record last SOLENOID ok")
    cli("close", "last", "--outcome", outcome)
    before = cli("start", "standby-generator", "--asset", "G").out.partition("Next check")[0]
    assert "Still open: Engine side cover" in before


def test_an_acknowledgement_covers_only_what_its_author_had_seen(cli):
    first = cli.run("start dc-power --asset G", "close last --outcome escalated --note old")[
        "session"
    ]
    cli("backup", "-o", "other.db")
    cli.run(f"note {first} '{LOCKOUT}'", db="other.db")
    cli.run(f"acknowledge {first} --technician Wang --note 'tag taken off'")
    assert "Before you start" not in cli("start", "dc-power", "--asset", "G").out
    assert "nothing to acknowledge" in cli.refusal("acknowledge", first)
    assert cli.json("merge", "other.db")["flagged"] == []
    assert LOCKOUT in cli("status", "last").out


def test_a_warning_of_no_fault_found_goes_once_the_fault_is_found(cli):
    start = "start", "arresting-hook", "--asset", "552"
    first = cli.json(*start)["session"]
    cli.run("close last --outcome no-fault-found --note 'worked when tested'")
    assert "No fault found on" in cli(*start).out
    cli.run("record last X8 faulty", "close last --outcome deferred", f"note {first} later")
    shown = cli(*start).out
    assert "no fault found" not in shown.lower() and "worked when tested" in shown


def test_the_second_to_defer_keeps_their_note(cli):
    cli.run("start dc-power", "close last --outcome deferred --note 'no spare'")
    second = cli(
        "close", "last", "--outcome", "escalated", "--note", LOCKOUT, "--technician", "Wang"
    )
    assert "note is kept" in second.err and LOCKOUT in second.out and "no spare" in second.out
    assert "is closed" in cli.refusal("close", "last", "--outcome", "deferred")
    assert "is closed" in cli.refusal("close", "last", "--outcome", "other-cause", "--note", "rat")
