"""Photos go wherever their entries do."""

import base64
import gzip
from pathlib import Path

from assistant.library.syncing import sync
from assistant.logbook.exchange import intake, merge
from assistant.logbook.exchange.address import parse
from assistant.logbook.store import Logbook
from assistant.workflow.controller import Controller
from assistant.workflow.intents import AddNote, Undo
from tests.support.controller import done
from tests.support.photos import photo
from tests.support.team import everything, job

PHOTOS = [photo(seed, 300_000) for seed in range(9)]


def with_photos(laptop, photos):
    controller = Controller.open(Logbook(laptop), job(laptop))
    return done(controller, *(AddNote("", file=each) for each in photos)).id


def photos_in(laptop, session):
    return [entry.photo for entry in Logbook(laptop).session(session).entries if entry.photo]


def batches_taken(monkeypatch):
    """The photos in each."""
    batches, take = [], intake.Intake.take

    def counting(self, parcels, **options):
        batches.append(sum('"jpeg"' in row.details for each in parcels for row in each.entries))
        take(self, parcels, **options)

    monkeypatch.setattr(intake.Intake, "take", counting)
    return batches


def test_photos_are_synced_and_taken_in_a_few_at_a_time(team, monkeypatch):
    session = with_photos("a.db", PHOTOS)
    job("a.db")
    assert team.sync("a.db").sent.entries == 17
    batches = batches_taken(monkeypatch)
    sync(Logbook("b.db"), parse(team.target), entries_at_once=200)
    assert photos_in("b.db", session) == PHOTOS
    assert max(batches) <= 6
    assert everything("b.db") == everything("a.db")


def test_a_session_of_many_photos_fills_several_parcels(folder):
    with_photos("a.db", PHOTOS)
    folder.sync("a.db")
    assert max(len(gzip.decompress(file.read_bytes())) for file in folder.files()) < 2_500_000
    assert len(folder.entry_ids()) == len(set(folder.entry_ids())) == 13


def test_the_server_sums_up_a_session_that_came_in_pieces(server):
    with_photos("a.db", PHOTOS[:3])
    server.sync("a.db")
    assert server.sql("select entries, outcome from nextcheck.sessions") == [(7, "fixed")]


def test_a_merge_takes_them_a_few_at_a_time(monkeypatch):
    sessions = [with_photos("a.db", [each]) for each in PHOTOS[:4]]
    monkeypatch.setattr(merge, "_MOST_WEIGHT", 300)
    batches = batches_taken(monkeypatch)
    merge.merge(Logbook("b.db"), Path("a.db"))
    assert [photos_in("b.db", each)[0] for each in sessions] == PHOTOS[:4]
    assert max(batches) == 2


def test_a_report_shows_those_that_stand_and_a_terminal_names_them(cli):
    controller = Controller.open(Logbook("logbook.db"), job("logbook.db"))
    done(controller, AddNote("Cracked <b>", file=photo(1)), AddNote("", file=photo(2)), Undo())
    for name in ("report.html", "report.md"):
        cli("report", "last", "-o", name)
        page = Path(name).read_text(encoding="utf-8")
        assert f"data:image/jpeg;base64,{base64.b64encode(photo(1).data).decode()}" in page
        assert page.count("data:image") == 1
        assert "<b>" not in page
    assert "Cracked <b> [photo]" in cli("status", "last").out
