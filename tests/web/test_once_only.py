"""Whatever is sent again, or from a page that is out of date, records once or not at all."""

from concurrent.futures import ThreadPoolExecutor

import pytest

from assistant.logbook.exchange.merge import merge
from assistant.logbook.store import Logbook
from scripts.plain_browser import PlainBrowser
from tests.support.photos import from_a_phone
from tests.support.sessions import sql
from tests.support.web import begin, heading, results, serving, taps


def entries(logbook):
    return sql(logbook.path, "select id from entries")


@pytest.mark.parametrize(
    ("before", "last", "fields"),
    [
        ([], "OK", {}),
        (["Skip"], "Skip", {"note": "no meter"}),
        (["OK", "OK"], "Undo", {}),
        (["OK", "OK", "Undo", "Undo"], "Redo", {}),
        (["Note or photo"], "Save", {"note": "hot"}),
        (["Note or photo"], "Save", {"photo": ("a.jpg", from_a_phone((40, 30)))}),
        (["Faulty", "Log the repair"], "Save", {"number1": "P-1"}),
        (["Faulty", "Log the repair", "Save"], "No, still failing", {}),
        (["Defer or close"], "Save", {}),
        (["Set the timer"], "Save", {"time": "5"}),
        ([], "Pause", {}),
    ],
)
def test_a_form_that_is_sent_again_adds_nothing(phone, logbook, before, last, fields):
    begin(phone)
    for words in before:
        phone.tap(words)
    sending, had = phone.page.sending(last, fields), entries(logbook)
    assert "recorded already" not in phone.send(sending).text
    once = entries(logbook)
    assert len(once) > len(had)
    assert "recorded already" in phone.send(sending).text
    assert entries(logbook) == once


def test_not_even_much_later_or_after_a_restart(logbook):
    with serving() as address:
        begin(phone := PlainBrowser(address))
        pause, first = phone.page.sending("Pause"), phone.page.sending("OK")
        phone.send(pause)
        phone.send(first)
        phone.tap("OK")
    with serving() as address:
        phone.origin = address.partition("/?")[0]
        assert all("recorded already" in phone.send(each).text for each in (pause, first))
    assert results(logbook) == [("X8", "ok"), ("X1", "ok")]
    assert not logbook.session("last").paused


def test_many_taps_at_once_start_one_session_and_record_one_result(phone, logbook):
    phone.open("/trees/arresting-hook")
    for words, fields in (("Start", {"asset": "552"}), ("Faulty", {})):
        sending = phone.page.sending(words, fields)
        with ThreadPoolExecutor(6) as pool:
            pages = list(pool.map(phone.ask, [sending] * 6))
        [onward] = {page.headers["Location"].partition("?")[0] for page in pages}
        phone.open(onward)
    assert len(entries(logbook)) == 2


def test_two_servers_on_one_logbook_record_it_once(logbook):
    with serving() as one, serving() as other:
        phones = PlainBrowser(one), PlainBrowser(other)
        begin(phones[0])
        for _ in range(4):
            sending = phones[0].page.sending("OK")
            with ThreadPoolExecutor(2) as pool:
                pages = list(pool.map(PlainBrowser.send, phones, [sending] * 2))
            assert sorted("recorded already" in page.text for page in pages) == [False, True]
    assert len(results(logbook)) == 4


def test_going_back_to_change_a_form_makes_it_a_new_one(phone, logbook):
    tree = phone.open("/trees/arresting-hook")
    for asset in ("1", "2"):
        phone.send(tree.sending("Start", {"asset": asset}))
    form = phone.tap("Note or photo")
    for note in ("first", "second"):
        phone.send(form.sending("Save", {"note": note}))
    assert sql(logbook.path, "select asset, notes from sessions order by 1") == [
        ("1", ""),
        ("2", "first\nsecond"),
    ]


def test_the_other_answer_from_an_old_page_is_for_no_check(phone, logbook):
    old = begin(phone)
    phone.tap("OK")
    shown = phone.send(old.sending("Faulty")).text
    assert "Not recorded" in shown
    assert "Recorded meanwhile Li Ruled out: Electromechanical" in shown
    assert results(logbook) == [("X8", "ok")]


def test_a_stale_page_shows_what_was_done_in_a_terminal(phone, cli, logbook):
    begin(phone)
    cli("note", "last", "Locked out", "--technician", "Wang")
    assert "Wang Note – Locked out" in phone.tap("OK").text
    assert results(logbook) == []
    phone.tap("OK")
    assert cli.json("status", "last")["steps"][0]["technician"] == "Li"


def test_a_stale_undo_does_not_withdraw_a_colleagues_result(phone, colleague, logbook):
    begin(phone)
    colleague.open(phone.tap("OK").address)
    colleague.tap("OK")
    assert "Wang Ruled out: Actuator jammed" in phone.tap("Undo").text
    assert len(results(logbook)) == 2


def test_a_stale_form_comes_back_as_it_was_typed(phone, cli, logbook):
    begin(phone)
    taps(phone, "Faulty", "Log the repair")
    cli("note", "last", "Spare is in bay 2")
    page = phone.tap("Save", number1="P-1", number2="P-2", action="adjust")
    assert (page.status, "Spare is in bay 2" in page.text) == (409, True)
    phone.tap("Save")
    [_, repair] = logbook.session("last").steps
    assert (repair.result, [part.number for part in repair.parts]) == ("adjust", ["P-1", "P-2"])


def test_a_stale_page_leads_to_the_news_and_not_to_its_form(phone, cli):
    begin(phone)
    cli("record", "last", "X8", "ok", "--technician", "Wang")
    assert "Wang Ruled out" in phone.tap("Skip").text
    assert "Skip: Actuator jammed" in phone.tap("Skip").text


def test_a_note_is_never_refused_and_its_writer_is_told_the_news(phone, cli, logbook):
    begin(phone)
    phone.tap("Note or photo")
    cli("record", "last", "X8", "ok", "--technician", "Wang")
    assert "Wang Ruled out" in phone.tap("Save", note="hot").text
    assert logbook.session("last").last_work.details.note == "hot"
    phone.tap("Note or photo")
    assert "Li Note – cold" not in phone.tap("Save", note="cold").text


def test_back_to_a_note_that_never_arrived_shows_its_form(phone, cli):
    begin(phone)
    form = phone.tap("Note or photo").address
    cli("record", "last", "X8", "ok", "--technician", "Li")
    cli("note", "last", "Locked out", "--technician", "Wang")
    back = phone.open(form)
    assert (back.address, "Wang Note – Locked out" in back.text) == (form, True)


def test_a_program_is_given_a_refusal_at_once_and_a_browser_is_led_to_it(phone):
    begin(phone)
    sending = phone.tap("Set the timer").sending("Save", {"time": "soon"})
    assert phone.ask(sending, Accept="*/*").status == 422
    assert (phone.ask(sending).status, phone.send(sending).status) == (303, 422)


def test_work_that_a_merge_puts_before_the_last_entry_is_news_too(phone, cli, clock, logbook):
    begin(phone)
    cli("backup", "-o", "other.db")
    clock.passes(1)
    cli("note", "last", "From the other laptop", "--db", "other.db")
    clock.passes(1)
    phone.tap("OK")
    merge(logbook, Logbook("other.db").path)
    shown = phone.tap("OK").text
    assert "Recorded meanwhile Li Note – From the other laptop Go on" in shown
    assert "Flagged" in shown
    assert "Flagged" not in phone.tap("Mark as reviewed").text


def test_a_timer_moved_elsewhere_is_not_news(phone, cli, logbook):
    begin(phone)
    cli("pause", "last")
    phone.tap("OK")
    assert results(logbook) == [("X8", "ok")]


@pytest.mark.parametrize(
    ("way_in", "last", "fields"),
    [
        (["Skip"], "Skip", {}),
        (["Note or photo"], "Save", {"note": "hot"}),
        (["Faulty", "Log the repair"], "Save", {}),
        (["Log a repair", "Actuator jammed"], "Save", {}),
    ],
)
def test_back_does_not_offer_a_form_that_has_been_sent(phone, way_in, last, fields):
    begin(phone)
    form = taps(phone, *way_in).address
    session = phone.tap(last, **fields).address
    back = phone.open(form)
    assert back.address.startswith(f"{session}?")
    assert "Recorded meanwhile Li" in back.text


def test_back_does_not_say_again_that_something_was_not_recorded(phone, cli):
    begin(phone)
    cli("note", "last", "hm")
    refused = phone.tap("OK").address
    assert "Not recorded" in phone.open(refused).text
    phone.tap("OK")
    assert "Not recorded" not in phone.open(refused).text


def test_another_photo_on_the_same_form_is_another_note(phone, logbook):
    begin(phone)
    form = phone.tap("Note or photo")
    for width in (40, 50):
        phone.send(form.sending("Save", {"photo": ("image.jpg", from_a_phone((width, 30)))}))
    assert [entry.photo.height for entry in logbook.session("last").entries[1:]] == [40, 50]


@pytest.mark.parametrize(
    ("tree", "choice", "doing"),
    [
        ("arresting-hook", ["Ranking", "Unlock actuator"], ["OK"]),
        ("arresting-hook", ["Diagram", "Unlock actuator"], ["Skip", "Skip"]),
        ("arresting-hook", ["Find a check", "Unlock actuator"], ["Faulty"]),
        ("hydraulic-power-pack", ["Ranking", "Swap"], ["Log the repair", "Save"]),
    ],
)
def test_back_to_a_step_that_was_chosen_and_done_shows_the_next(phone, tree, choice, doing):
    begin(phone, tree)
    chosen = taps(phone, *choice)
    assert heading(phone.open(chosen.address)) == heading(chosen)
    form = phone.tap(doing[0])
    after = taps(phone, *doing[1:]) if doing[1:] else form
    for address in (form.address, chosen.address):
        back = phone.open(address)
        assert (heading(back), "Your choice" in back.text) == (heading(after), False)


@pytest.mark.parametrize("change", ["undo", "recheck", "faulty", ""])
@pytest.mark.parametrize("time", ["", "5"])
def test_the_note_on_a_changed_step_is_stored_once(phone, logbook, change, time):
    begin(phone)
    taps(phone, "OK", "Step 1")
    phone.tap("Save", change=change, time=time, note="Wrong valve")
    notes = [entry.details.note for entry in logbook.session("last").entries]
    assert list(filter(None, notes)) == ["Wrong valve"]
