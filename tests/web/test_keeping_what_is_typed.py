"""What the server does so that nothing typed is lost, even in a browser with no script."""

import threading

import pytest

from assistant.support.errors import RefusedError
from assistant.web import app, visit
from assistant.workflow.shared_sessions import SharedSessions
from scripts.plain_browser import PlainBrowser, Sending
from tests.support.sessions import sql
from tests.support.web import begin, heading, serving, taps


def typed(page, name):
    [form] = page.root.xpath("//main//form[@method='post'][.//*[@name=$name]]", name=name)
    return dict(form.form_values())[name]


@pytest.mark.parametrize("time", ["soon", "900"])
def test_a_repair_that_was_refused_or_questioned_comes_back(phone, time):
    begin(phone)
    form = taps(phone, "Faulty", "Log the repair").address
    answer = phone.tap("Save", number1="P-1", action="clean", time=time)
    cancelled = taps(phone, "Cancel", *(["Log the repair"] if time == "soon" else []))
    for page in (cancelled, phone.open(answer.address), phone.open(form)):
        assert [typed(page, name) for name in ("number1", "action", "time")] == [
            "P-1",
            "clean",
            time,
        ]
    phone.tap("Save", time="5")
    taps(phone, "No, still", "Log a repair", "Electromechanical")
    assert typed(phone.page, "time") == ""


def test_nobody_else_is_given_it(phone, colleague):
    begin(phone)
    form = taps(phone, "Faulty", "Log the repair").address
    phone.tap("Save", time="soon")
    assert typed(colleague.open(form), "time") == ""


def test_a_reading_comes_back_after_a_question_about_its_time(phone, clock):
    begin(phone, "hydraulic-power-pack")
    taps(phone, "Find a check", "Pump pressure")
    clock.passes(900)
    assert heading(phone.tap("Record", value="160")) == "Was it all work?"
    assert typed(phone.tap("Cancel"), "value") == "160"


@pytest.mark.parametrize("says_its_length", [True, False])
def test_a_note_outlasts_a_photo_that_is_too_large(phone, logbook, says_its_length):
    begin(phone)
    form = phone.tap("Note or photo")
    sending = form.sending("Save", {"note": "Scorched", "photo": ("a.jpg", bytes(40_200_000))})
    page = phone.send(sending if says_its_length else sending._replace(body=iter([sending.body])))
    assert (page.status, "larger than 40 MB" in page.text) == (413, True)
    phone.tap("Save")
    assert [entry.details.note for entry in logbook.session("last").entries[1:]] == ["Scorched"]


def test_a_form_that_only_says_it_is_too_large_is_not_waited_for(phone, monkeypatch):
    monkeypatch.setattr(visit, "_SALVAGE_SECONDS", 0.01)
    begin(phone)
    sending = phone.tap("Note or photo").sending("Save")._replace(body=b"")
    assert phone.ask(sending, **{"Content-Length": str(10**9)}).status == 413


@pytest.mark.parametrize("was_saved", [True, False])
def test_a_slow_save_and_a_restart_give_the_note_or_a_word(monkeypatch, logbook, was_saved):
    saved, released, send = threading.Event(), threading.Event(), SharedSessions.send

    def slowly(*arguments):
        if was_saved:
            send(*arguments)
        saved.set()
        released.wait()
        raise RefusedError("The server has stopped.")

    with serving() as address:
        begin(phone := PlainBrowser(address))
        sending = phone.tap("Note or photo").sending("Save", {"note": "Hot"})
        with monkeypatch.context() as patch:
            patch.setattr(app, "PATIENCE_SECONDS", 0.01)
            patch.setattr(SharedSessions, "send", slowly)
            waiting = phone.ask(sending)
            saved.wait()
    with serving() as address:
        phone.origin = address.partition("/?")[0]
        page = phone.send(Sending("GET", waiting.headers["Refresh"].partition("url=")[2]))
    released.set()
    assert ("Hot" in page.text, "was not saved" in page.text) == (was_saved, not was_saved)


class TestStartingWithNoAsset:
    def sessions(self, logbook):
        return len(sql(logbook.path, "select * from sessions"))

    def test_the_same_start_again_is_the_same_session(self, phone, logbook):
        assert begin(phone).address == begin(phone).address
        assert self.sessions(logbook) == 1

    def test_another_start_asks_first(self, phone, logbook):
        begin(phone)
        assert heading(begin(phone, complaint="qqq")) == "Before you start"
        assert self.sessions(logbook) == 1
        phone.tap("Start a new session")
        assert self.sessions(logbook) == 2

    def test_so_does_the_same_start_much_later(self, phone, clock):
        begin(phone)
        clock.passes(31)
        assert heading(begin(phone)) == "Before you start"

    def test_one_that_is_under_way_is_offered_above_the_form(self, phone):
        begin(phone)
        step = phone.tap("OK")
        phone.open("/trees/arresting-hook")
        assert heading(phone.tap("Resume")) == heading(step)

    def test_somebody_elses_is_no_bar(self, phone, logbook):
        begin(phone, technician="Li Na")
        begin(phone, technician="Li")
        assert self.sessions(logbook) == 2
