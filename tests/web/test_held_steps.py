"""What a phone is given to hold is what the server would have shown it."""

import random
import re
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import quote, unquote

import pytest
from lxml import html

from assistant.actions.holding import exploring
from assistant.web.offline import holding
from assistant.web.offline.packing import Packer
from scripts.held_reader import fetch_held, job_on
from scripts.plain_browser import Sending
from tests.support.like_jobs import with_a_past
from tests.support.web import begin, heading, taps


@pytest.fixture(autouse=True)
def more_steps(monkeypatch, few_steps):
    monkeypatch.setattr(exploring, "_LEFT_OUT", 0.1)


def words(element):
    return " ".join(" ".join(element.itertext()).split())


def card_of(root):
    """But for the time that the work took, and for what later jobs have taught."""
    [card] = root.xpath("//section[contains(@class, 'card')]")
    lines = map(words, card.xpath(".//p | .//h1 | .//button | .//a[contains(@class, 'button')]"))
    return [line for line in lines if not re.search(" of work|^Downtime| from here ", line)]


def follow(phone, link):
    """Send the link's answer to the server, with its form as it is first shown."""
    session = phone.page.address.partition("?")[0]
    address = f"{session}/{link.action}?step={quote(link.step)}"
    if link.action == "repair":
        return phone.send(phone.open(address).sending("Save"))
    seen = phone.page.root.xpath("string(//input[@name='seen']/@value)")
    given = "".join(f"&{name}={quote(value)}" for name, value in link.given.items())
    return phone.send(
        Sending("POST", address, f"once={random.random()}&seen={seen}{given}".encode())
    )


@pytest.mark.parametrize(
    ("tree", "fields"),
    [
        ("arresting-hook", {}),
        ("standby-generator", {}),
        ("hydraulic-power-pack", {}),
        ("awkward-text", {}),
        ("pressure-washer", {}),
        ("chiller", {}),
        ("chiller", {"symptom": "Will%20not%20start"}),
    ],
)
def test_any_way_through_them_shows_what_the_server_shows(phone, clock, tree, fields):
    chance, compared = random.Random(tree), 0
    begin(phone, tree, asset="0", **fields)
    first = fetch_held(phone).steps[0]
    for job in range(1, 6):
        step = first
        while True:
            assert job_on(phone)["place"] == step.place
            assert card_of(phone.page.root) == card_of(html.fromstring(f"<div>{step.card}</div>"))
            compared += 1
            if not (links := [link for link in step.links if link.action != "undo"]):
                break
            follow(phone, link := chance.choice(links))
            step = link.to
        begin(phone, tree, asset=str(job), **fields)
    assert compared >= 12


def test_a_held_dead_end_says_what_fixed_it_before(phone, cli):
    with_a_past(cli)
    cli(
        "log-job",
        "--asset",
        "V-1",
        "--tree",
        "cleaner",
        "--complaint",
        "whistles",
        "--cause",
        "Lid cracked",
    )
    begin(phone, "cleaner", asset="V-1", complaint="whistles")
    taps(phone, "OK", "OK", "OK", "OK")
    held = {step.place: step for step in fetch_held(phone).steps}
    assert "1. Lid cracked" in phone.tap("OK").text
    assert "1. Lid cracked" in held[job_on(phone)["place"]].card


def test_the_likeliest_way_comes_first_and_runs_to_the_end(phone):
    begin(phone)
    steps = fetch_held(phone).steps
    headings = [html.fromstring(f"<div>{step.card}</div>").findtext(".//h1") for step in steps[:5]]
    cause = "Actuator jammed (X1)"
    assert headings[1:] == [cause, cause, "Does the equipment work now?", f"Cause: {cause}"]
    assert ["The hook may drop" in step.card for step in steps[1:5]] == [True, True, False, False]
    assert "Log the repair" in steps[2].forms["repair "]


def test_a_step_that_was_chosen_is_held_in_place_of_the_advice(phone):
    begin(phone)
    advised = job_on(phone)["place"]
    chosen = taps(phone, "Ranking", "Unlock actuator")
    first = fetch_held(phone).steps[0]
    assert (first.place != advised, heading(chosen) in first.card) == (True, True)
    [after] = [link.to for link in first.links if link.given == {"result": "ok"}]
    phone.tap("OK")
    assert job_on(phone)["place"] == after.place


def test_the_page_says_where_an_undo_leads(phone):
    begin(phone)
    before = job_on(phone)
    phone.tap("OK")
    assert before["backs"] == []
    assert [back["place"] for back in job_on(phone)["backs"]] == [before["place"]]
    assert before["place"] in [step.place for step in fetch_held(phone).steps]


def test_what_is_held_is_of_one_edition_until_the_advice_would_differ(phone, cli):
    begin(phone)
    first = job_on(phone)["edition"]
    phone.tap("OK")
    assert job_on(phone)["edition"] == first
    cli("amend", "last", "--complaint", "Hook stuck")
    phone.open(phone.page.address)
    amended = job_on(phone)["edition"]
    phone.headers = {"Accept-Language": "zh"}
    phone.open(phone.page.address)
    assert len({first, amended, job_on(phone)["edition"]}) == 3


def result_by(bands, value):
    edges, results = bands
    return results[2 * sum(edge < value for edge in edges) + (value in edges)]


@pytest.mark.parametrize(
    ("check", "unit", "wanted"),
    [
        (
            "Pump pressure",
            "",
            {149.9: "faulty", 150: "ok", 190: "ok", 190.1: "faulty", -1: "faulty"},
        ),
        ("Pump pressure", "mbar", {149_999: "faulty", 150_000: "ok", 170: "faulty"}),
        ("Motor winding", "MΩ", {0.99: "faulty", 1: "ok", 5000: "ok"}),
        ("Motor winding", "kΩ", {999: "faulty", 1000: "ok"}),
    ],
)
def test_the_table_for_a_reading(phone, monkeypatch, check, unit, wanted):
    monkeypatch.setattr(exploring, "_NEARBY_TURNS", 1)
    begin(phone, "hydraulic-power-pack")
    taps(phone, "Find a check", check)
    [step] = fetch_held(phone, job_on(phone)["held"] + "&nearby=yes").steps
    assert {value: result_by(step.rest["bands"][unit], value) for value in wanted} == wanted


def test_it_stops_at_its_limit_of_bytes(phone, monkeypatch):
    monkeypatch.setattr(holding, "MOST_BYTES", 3000)
    monkeypatch.setattr(holding, "_LARGEST_SLICE", 3000)
    begin(phone, "standby-generator")
    assert 3000 <= sum(fetch_held(phone).sizes) < 6000


def test_a_symptom_is_sent_as_its_form_sends_it(phone):
    begin(phone, "chiller")
    first = fetch_held(phone).steps[0]
    ticks = html.fromstring(f"<div>{first.forms['symptoms ']}</div>").xpath(
        "//@value[../@name='symptom']"
    )
    assert sorted(link.given["symptom"] for link in first.links) == sorted(ticks)
    assert unquote(ticks[0]) == "Will not start"


@pytest.mark.parametrize(("turns", "is_thin"), [(3, True), (4, False)])
def test_a_place_is_thin_until_most_jobs_are_held_up_to_their_test(
    phone, monkeypatch, turns, is_thin
):
    """Here 98% of jobs take three more steps. A repair that fails does not count."""
    for name, value in {"_LEAST_TURNS": turns, "_LEFT_OUT": 1, "_MOST_DETOURS": 0}.items():
        monkeypatch.setattr(exploring, name, value)
    begin(phone)
    phone.tap("OK")
    held = fetch_held(phone)
    assert (held.steps[0] in held.thin) == is_thin


def test_no_held_card_says_how_long_the_work_took(phone, clock):
    begin(phone, asset="552", failed_at="yesterday 14:00")
    cards = "".join(step.card for step in fetch_held(phone).steps)
    assert ("Closed: fixed" in cards, " of work" in cards, "Downtime" in cards) == (
        True,
        False,
        False,
    )


def test_steps_are_worked_out_only_while_no_page_is_being_made(phone, monkeypatch):
    making, may_end, made = threading.Event(), threading.Event(), []
    add = Packer.add
    monkeypatch.setattr(Packer, "add", lambda *given: (made.append(may_end.is_set()), add(*given)))
    monkeypatch.setattr(holding, "_PATIENCE_SECONDS", 30)
    begin(phone)
    monkeypatch.setattr(
        "assistant.web.pages.settings.languages", lambda: making.set() or (may_end.wait() and [])
    )
    with ThreadPoolExecutor() as pool:
        pool.submit(phone.ask, Sending("GET", "/settings"))
        making.wait()
        fetching = pool.submit(fetch_held, phone)
        time.sleep(0.3)
        may_end.set()
        fetching.result()
    assert set(made) == {True}
