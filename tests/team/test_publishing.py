"""Publishing trees, and finding them by name on the other laptops."""

import hashlib
import json
import shutil
from pathlib import Path

import pytest

import assistant
from assistant.library import publishing
from assistant.library.library import BUNDLED, tree_files
from assistant.logbook.exchange.target import TargetError
from assistant.support.folders import data_folder
from tests.support.sessions import sql

PUMP = """
label = "Pump will not prime"
top = "T"
[gates.T]
type = "or"
inputs = ["SEAL", "VALVE"]
[events.SEAL]
probability = {seal}
check_time = "10 min"
[events.VALVE]
probability = {valve}
check_time = "10 min"
"""


def pump(seal=0.2, valve=0.1, path="pump.toml"):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(PUMP.format(seal=seal, valve=valve))
    return path


class Laptop:
    def __init__(self, cli, name, target):
        self.cli, self.db, self.name, self.target = cli, f"{name}.db", name, target

    def __call__(self, *arguments, **status):
        return self.cli(*arguments, "--db", self.db, **status)

    def json(self, *arguments):
        return self.cli.json(*arguments, "--db", self.db)

    def sync(self):
        return self("sync", self.target)

    def publish(self, *arguments, **status):
        return self("publish", *arguments, "--to", self.target, "--technician", self.name, **status)

    def values(self, name="pump"):
        self("convert", name, "seen.toml", "--force")
        tree = assistant.load("seen.toml")
        return tree.probability("SEAL"), tree.probability("VALVE")


def two_laptops(cli, team):
    ana, bo = Laptop(cli, "Ana", team.target), Laptop(cli, "Bo", team.target)
    ana.publish(pump())
    bo.sync()
    return ana, bo


@pytest.fixture
def laptops(cli, folder):
    return two_laptops(cli, folder)


def test_a_published_tree_is_found_by_name_and_open_sessions_keep_their_version(cli, team, clock):
    ana, bo = two_laptops(cli, team)
    assert "the team: version 1, Ana, 2026-03-02 08:00" in bo("trees").out
    assert bo.json("find", "prime")[0]["tree"] == "pump"
    begun = bo.json("start", "pump")
    assert "VALVE: probability 0.1 → 0.5" in ana.publish(pump(valve=0.5)).out
    assert "pump@2 (Ana" in bo.sync().out
    assert bo.json("trees")[0]["published"] == {
        "version": "2",
        "author": "Ana",
        "at": "2026-03-02T08:00:00+00:00",
    }
    assert (begun["next"], bo.json("status", begun["session"])["next"]) == ("SEAL", "SEAL")
    assert bo.json("start", "pump")["next"] == "VALVE"
    assert "There is no tree 'pump'" in cli.refusal("start", "pump", "--db", "stranger.db")


def test_two_who_publish_from_one_version_are_told_and_neither_is_lost(cli, team):
    ana, bo = two_laptops(cli, team)
    assert ana.publish(pump(seal=0.3)).err == ""
    for told in (bo.publish(pump(valve=0.4)).err, ana.sync().err):
        assert "pump@2 (Ana" in told
        assert "without each other's changes" in told
    assert [ana.values(name) for name in ("pump@2", "pump")] == [(0.3, 0.1), (0.2, 0.4)]
    assert "SEAL: probability 0.3 → 0.2" in ana("trees", "pump").out
    assert ana.publish(pump(0.3, 0.4)).err == bo.sync().err == ""
    assert bo.values() == (0.3, 0.4)


def test_so_are_two_who_change_the_same_value(laptops):
    ana, bo = laptops
    ana.publish(pump(seal=0.3))
    assert "without each other's changes" in bo.publish(pump(seal=0.4)).err


def test_a_version_waits_for_the_one_that_it_replaces(laptops, folder):
    ana, bo = laptops
    ana.publish(pump(seal=0.3))
    ana.publish(pump(seal=0.4))
    delayed = folder.files()[1]
    delayed.rename("on its way")
    assert "follows something that is missing" in bo.sync().err
    Path("on its way").rename(delayed)
    assert (bo.sync().err, bo.values()) == ("", (0.4, 0.1))


def test_so_are_two_whose_drives_had_not_caught_up(laptops, folder):
    ana, bo = laptops
    ana.publish(pump(seal=0.3))
    delayed = folder.files()[-1]
    delayed.rename("on its way")
    assert bo.publish(pump(valve=0.4)).err == ""
    Path("on its way").rename(delayed)
    for laptop in laptops:
        assert "without each other's changes" in laptop.sync().err
        assert [each["version"] for each in laptop.json("trees", "pump")] == ["1", "2", "2b"]
        assert laptop.values() == laptop.values("pump@2b") == (0.2, 0.4)
    bo.publish("pump")
    assert ana.sync().err == ""


def test_a_file_older_than_the_version_that_a_sync_has_brought_is_a_rival(laptops):
    ana, bo = laptops
    ana.publish(pump(seal=0.3))
    bo.sync()
    assert "without each other's changes" in bo.publish(pump(valve=0.4)).err


def test_a_file_made_from_the_latest_version_is_not(laptops):
    ana, bo = laptops
    ana.publish(pump(seal=0.3))
    bo.sync()
    assert bo.publish(pump(0.3, 0.4)).err == bo.publish(pump(0.3, 0.5)).err == ""


def test_an_earlier_version_can_be_published_again_and_the_same_one_is_not(laptops):
    ana, bo = laptops
    assert "has this already, as pump@1" in ana.publish("pump.toml").out
    ana.publish(pump(seal=0.3))
    bo.sync()
    assert bo.publish("pump@1").err == ana.sync().err == ""
    assert ana.values() == (0.2, 0.1)
    assert "in use, the same as pump@1" in ana("trees", "pump").out
    assert "lists its versions" in ana.publish("pump@9", status=1).err
    assert "Did you mean 'pump'" in ana("trees", "pmp", status=1).err


def test_what_cannot_be_published_changes_nothing(laptops, folder):
    ana, _ = laptops
    assert "probability" in ana.publish(pump(seal=7), status=1).err
    for name in ("../up", "a\\b", "con", ".hidden", "a@2", "a:b", "x" * 151):
        assert "cannot name a tree" in ana.publish(pump(0.3), "--as", name, status=1).err
    assert "no such folder" in ana("publish", "pump.toml", "--to", "gone", status=1).err
    assert (len(ana.json("trees", "pump")), len(folder.files())) == (1, 1)


def test_a_version_that_could_not_be_sent_goes_with_the_next_sync(laptops, monkeypatch):
    (ana, bo), sync, calls = laptops, publishing.sync, []

    def only_once(*arguments):
        if calls:
            raise TargetError("there", "it has gone")
        calls.append(1)
        return sync(*arguments)

    monkeypatch.setattr(publishing, "sync", only_once)
    assert "will go with the next sync" in ana.publish(pump(0.3), status=1).err
    assert "Sent 1 version" in ana.sync().out
    bo.sync()
    assert bo.values() == (0.3, 0.1)


def test_a_name_in_another_case_is_the_same_tree(laptops):
    ana, _ = laptops
    assert "Published pump@2" in ana.publish(pump(0.3), "--as", "PUMP").out


def test_a_name_from_the_target_leads_into_no_other_folder(laptops, folder, cli):
    def rename(parcel):
        parcel["publications"][0][1] = "../escaped"

    folder._edit(folder.files()[0], rename)
    assert "'../escaped'" in cli("sync", folder.target).err
    assert not list(Path().rglob("escaped*"))


def test_a_version_that_needs_a_newer_nextcheck_is_named_and_the_last_one_used(laptops):
    ana, bo = laptops
    [(document,)] = sql(ana.db, "select document from trees")
    newer = json.dumps(json.loads(document) | {"currency": "EUR"})
    content_hash = hashlib.sha256(newer.encode()).hexdigest()
    sql(ana.db, "insert into trees values (?, ?)", content_hash, newer)
    sql(
        ana.db,
        "insert into publications select 'new', name, 2, json_array(id), ?, at, 0, 'Wang', '{}' "
        "from publications",
        content_hash,
    )
    ana.sync()
    assert "until nextcheck is upgraded: the tree pump@2" in bo.sync().err
    assert bo.values() == (0.2, 0.1)
    assert "without each other's changes" in bo.publish(pump(0.3)).err


def test_an_own_copy_gives_way_until_it_is_edited(laptops):
    ana, bo = laptops
    own = pump(path=data_folder() / "trees" / "pump.toml")
    ana.publish(pump(0.3))
    assert bo.sync().err == ""
    assert bo.values() == (0.3, 0.1)
    pump(valve=0.45, path=own)
    assert bo.values() == (0.2, 0.45)
    for warned in (bo.sync(), bo("trees")):
        assert f"'pump' means {own} here" in warned.err


def test_edits_to_the_teams_own_file_can_be_published_and_are_never_overwritten(laptops):
    ana, bo = laptops
    path = bo.json("trees")[0]["path"]
    pump(valve=0.4, path=path)
    assert "edited here" in bo("trees").out
    assert bo.publish("pump").err == ""
    pump(valve=0.5, path=path)
    ana.sync()
    ana.publish(pump(0.3, 0.4))
    assert "The edits are kept" in bo.sync().err
    assert [bo.values(name) for name in ("pump", "Bo.db.trees/edited/1/pump.toml")] == [
        (0.3, 0.4),
        (0.2, 0.5),
    ]


def test_the_logbook_alone_carries_the_trees(cli, laptops, folder):
    ana, _ = laptops
    merged, copied, offline = (
        Laptop(cli, name, "gone") for name in ("merged", "copied", "offline")
    )
    assert "Took in published trees: pump" in merged("merge", ana.db).out
    for laptop in (copied, offline):
        shutil.copy(ana.db, laptop.db)
    copied("rebuild")
    offline("sync", "gone", status=1)
    assert {laptop.values() for laptop in (merged, copied, offline)} == {(0.2, 0.1)}


def test_every_bundled_tree_and_a_chart_arrive_with_their_hashes(cli, folder):
    for path in [*tree_files(BUNDLED), Path(__file__).parents[2] / "examples/pressure-washer.csv"]:
        cli("publish", path, "--to", folder.target, "--as", "sent")
        arrived = assistant.load("sent")
        assert arrived.content_hash == assistant.load(path).content_hash
