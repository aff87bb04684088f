"""Forms that were filled in out of reach, sent as the script sends them."""

import json
from datetime import timedelta
from urllib.parse import urlencode

import pytest

from assistant.web.visit import milliseconds
from scripts.held_reader import fetch_held, job_on
from scripts.plain_browser import PlainBrowser, Sending
from tests.support.charts import chart
from tests.support.web import begin, results, serving


class Outbox:
    def __init__(self, phone, clock):
        self.phone, self.began, self.count = phone, clock.at, 0
        self.job = job_on(phone) if phone.page.root.xpath("//@data-job") else {"seen": ""}

    def form(self, action, **fields):
        self.count += 1
        address = action if action.startswith("/") else f"/sessions/{self.job['id']}/{action}"
        return Sending("POST", address, urlencode({"once": self.count, **fields}).encode())

    def send(self, form, minute):
        done = milliseconds(self.began + timedelta(minutes=minute))
        page = self.phone.ask(
            form, Accept="*/*", **{"Nextcheck-Done": done, "Nextcheck-Seen": self.job["seen"]}
        )
        self.job |= (answer := json.loads(page.body))
        return answer

    def ok(self, check, minute):
        return self.send(self.form(f"record?step=check:{check}", result="ok"), minute)


@pytest.fixture
def outbox(phone, clock):
    begin(phone)
    return Outbox(phone, clock)


def minutes(outbox, logbook):
    steps = logbook.session("last").steps
    return [
        ((s.entry.at - outbox.began) / timedelta(minutes=1), round(s.hours * 60)) for s in steps
    ]


def test_each_has_the_time_at_which_it_was_done(outbox, clock, logbook):
    clock.passes(500)
    outbox.ok("X8", 5)
    outbox.send(outbox.form("pause"), 7)
    outbox.send(outbox.form("resume"), 60)
    outbox.ok("X1", 63)
    assert minutes(outbox, logbook) == [(5, 5), (63, 5)]


def test_no_time_is_before_the_entry_before_or_in_the_future(outbox, clock, logbook):
    clock.passes(10)
    outbox.ok("X8", -(10**6))
    outbox.ok("X1", 10**6)
    assert minutes(outbox, logbook) == [(0, 0), (10, 10)]


def test_a_time_that_would_be_asked_about_is_assumed_and_said_to_be(outbox, clock, logbook):
    clock.passes(2000)
    assert "marked as assumed" in outbox.ok("X8", 1500)["warning"]
    assert logbook.session("last").steps[0].time_source == "assumed"


def test_one_that_comes_again_adds_nothing_and_has_the_same_answer(outbox, cli, clock, logbook):
    clock.passes(10)
    form, seen = outbox.form("record?step=check:X8", result="ok"), outbox.job["seen"]
    first = outbox.send(form, 1)
    cli("record", "last", "X1", "ok", "--technician", "Wang")
    outbox.job["seen"] = seen
    assert outbox.send(form, 1) == first
    assert results(logbook) == [("X8", "ok"), ("X1", "ok")]


def test_a_colleagues_pause_takes_no_time_from_it_and_flags_nothing(outbox, cli, clock, logbook):
    clock.passes(1)
    cli("pause", "last", "--technician", "Wang")
    clock.passes(20)
    outbox.send(outbox.form("pause"), 0.1)
    outbox.send(outbox.form("resume"), 2)
    outbox.ok("X8", 9)
    assert (minutes(outbox, logbook), logbook.session("last").flagged) == ([(9, 7)], False)


def test_an_undo_takes_back_the_senders_own_and_not_a_colleagues(outbox, cli, clock, logbook):
    clock.passes(10)
    outbox.ok("X8", 1)
    cli("record", "last", "X1", "ok", "--technician", "Wang")
    assert "Somebody else" in outbox.send(outbox.form("undo"), 2)["warning"]
    assert (results(logbook), logbook.session("last").flagged) == ([("X1", "ok")], True)


def test_it_is_kept_though_a_colleague_has_closed_the_job(outbox, cli, clock, logbook):
    clock.passes(2)
    cli("close", "last", "--outcome", "abandoned", "--technician", "Wang")
    clock.passes(8)
    outbox.ok("X8", 5)
    assert (results(logbook), logbook.session("last").flagged) == ([("X8", "ok")], True)


@pytest.mark.parametrize("seen", ["", "0" * 32])
def test_one_that_follows_what_the_logbook_lacks_is_refused(outbox, logbook, seen):
    outbox.job["seen"] = seen
    assert "no longer has" in outbox.ok("X8", 0)["problem"]
    assert results(logbook) == []


def test_one_of_several_intents_records_all_or_nothing(outbox, phone, logbook):
    outbox.ok("X8", 0)
    step = logbook.session("last").steps[0].entry.id
    outbox.send(outbox.form("close", outcome="abandoned"), 0)
    before = logbook.session("last").entries
    assert "problem" in outbox.send(outbox.form(f"edit?entry={step}", time="5", change="undo"), 0)
    assert logbook.session("last").entries == before


def test_a_job_starts_on_the_tree_that_was_taken_along(cli, clock, logbook):
    cli("asset", "P-1", "--tree", file := chart())
    with serving(trees=[file], technician="Li") as address:
        phone = PlainBrowser(address)
        asset = json.loads(phone.ask(Sending("GET", "/along?asset=p-1")).body)
        held = fetch_held(phone, asset["job"]["held"]).steps[0]
        was = logbook.kept_tree(asset["job"]["held"].rpartition("=")[2], "pump")
        chart(without=["Belt loose"])
        outbox = Outbox(phone, clock)
        clock.passes(90)
        start = outbox.form(asset["job"]["held"].replace("/held", ""), complaint="Dead")
        assert outbox.send(start, 30) == outbox.send(start, 30)
        phone.open(f"/sessions/{outbox.job['id']}")
    session = logbook.session("last")
    assert (session.asset, session.complaint, session.tree) == ("P-1", "Dead", was)
    assert (session.start.at - outbox.began, job_on(phone)["place"]) == (
        timedelta(minutes=30),
        held.place,
    )


@pytest.mark.parametrize(("seconds", "kept"), [(-1, []), (1, [("X8", "ok")])])
def test_a_first_try_that_comes_after_the_phone_gave_up_is_not_taken(
    phone, clock, logbook, seconds, kept
):
    until = milliseconds(clock.at + timedelta(seconds=seconds))
    phone.ask(begin(phone).sending("OK"), **{"Nextcheck-Until": until})
    assert results(logbook) == kept
