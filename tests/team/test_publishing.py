"""Publishing trees, and finding them by name on the other laptops."""

import gzip
import hashlib
import io
import json
import shutil
from pathlib import Path

import pytest
from PIL import Image

import assistant
from assistant.library import publishing
from assistant.library.library import BUNDLED, tree_files
from assistant.logbook.exchange.target import TargetError
from assistant.support.folders import data_folder
from scripts.plain_browser import PlainBrowser
from tests.support.photos import from_a_phone
from tests.support.sessions import sql
from tests.support.web import begin, serving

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
    assert "published: version 1, Ana, 2026-03-02 08:00" in bo("trees").out
    assert bo.json("find", "prime")[0]["tree"] == "pump"
    begun = bo.json("start", "pump")
    assert "VALVE: likelihood is 50%, was 10%" in ana.publish(pump(valve=0.5)).out
    assert "pump@2 (Ana" in bo.sync().out
    assert bo.json("trees")[0]["published"] == {
        "version": "2",
        "author": "Ana",
        "at": "2026-03-02T08:00:00+00:00",
    }
    assert (begun["next"], bo.json("status", begun["session"])["next"]) == ("SEAL", "SEAL")
    assert bo.json("start", "pump")["next"] == "VALVE"
    assert "There is no tree 'pump'" in cli.refusal("start", "pump", "--db", "stranger.db")


def test_two_who_publish_from_one_version_keep_each_others_changes(cli, team):
    ana, bo = two_laptops(cli, team)
    assert (
        ana.publish(pump(seal=0.3)).err == bo.publish(pump(valve=0.4)).err == ana.sync().err == ""
    )
    assert [ana.values(name) for name in ("pump@2", "pump")] == [(0.3, 0.1), (0.3, 0.4)]
    assert "VALVE: likelihood is 40%, was 10%" in ana("trees", "pump").out


def test_two_who_change_the_same_value_are_stopped(laptops):
    ana, bo = laptops
    ana.publish(pump(seal=0.3))
    assert "Yours: 40%\n    pump@2 (Ana" in bo.publish(pump(seal=0.4), status=1).err


def test_a_version_waits_for_the_one_that_it_replaces(laptops, folder):
    ana, bo = laptops
    ana.publish(pump(seal=0.3))
    ana.publish(pump(seal=0.4))
    delayed = folder.files()[1]
    delayed.rename("on its way")
    assert "follows something that is missing" in bo.sync().err
    Path("on its way").rename(delayed)
    assert (bo.sync().err, bo.values()) == ("", (0.4, 0.1))


def unaware_of_each_other(laptops, folder, seal, valve):
    ana, bo = laptops
    ana.publish(pump(seal=0.3))
    delayed = folder.files()[-1]
    delayed.rename("on its way")
    assert bo.publish(pump(seal, valve)).err == ""
    Path("on its way").rename(delayed)


def test_two_whose_drives_had_not_caught_up_are_merged_alike_on_both(cli, laptops, folder):
    unaware_of_each_other(laptops, folder, 0.2, 0.4)
    ana, bo = laptops
    shutil.copy(bo.db, "alone.db")
    (alone := Laptop(cli, "alone", ""))("merge", ana.db)
    for laptop in laptops:
        assert laptop.sync().err == ""
        assert laptop.values() == (0.3, 0.4)
        assert laptop.json("trees", "pump") == alone.json("trees", "pump")
    assert "in use, merges pump@2 and pump@2b" in ana("trees", "pump").out


def test_rivals_that_disagree_wait_for_a_person(laptops, folder):
    unaware_of_each_other(laptops, folder, 0.5, 0.4)
    ana, bo = laptops
    for laptop in laptops:
        assert "SEAL: likelihood (pump@2b (Bo): 50%; pump@2 (Ana): 30%)" in laptop.sync().err
        assert laptop.values() == (0.5, 0.4)
    assert "pump@2 (Ana): 30%" in ana.publish("pump", status=1).err
    ana.publish("pump", "--keep", "mine")
    assert (bo.sync().err, bo.values()) == ("", (0.3, 0.4))


def test_two_who_each_began_with_no_team_are_merged_when_they_meet(cli, folder):
    ana, bo = Laptop(cli, "Ana", folder.target), Laptop(cli, "Bo", folder.target)
    for laptop, changed in ((ana, {"seal": 0.3}), (bo, {"valve": 0.4})):
        laptop("publish", pump())
        laptop("publish", pump(**changed))
    assert not any("Warning" in laptop.sync().err for laptop in (ana, bo, ana))
    assert ana.values() == bo.values() == (0.3, 0.4)


def test_so_are_two_who_began_with_different_files_as_far_as_they_agree(cli, folder):
    ana, bo = Laptop(cli, "Ana", folder.target), Laptop(cli, "Bo", folder.target)
    for laptop, more in ((ana, "part = 'V-1'"), (bo, "repair = 'Lap it'")):
        Path(pump()).write_text(Path("pump.toml").read_text() + more)
        laptop("publish", "pump.toml")
    assert not any("Warning" in laptop.sync().err for laptop in (ana, bo, ana))
    ana.values()
    valve = assistant.load("seen.toml").events["VALVE"]
    assert (valve.part, valve.repair) == ("V-1", "Lap it")


def test_a_file_older_than_the_version_that_a_sync_has_brought_is_merged(laptops):
    ana, bo = laptops
    ana.publish(pump(seal=0.3))
    bo.sync()
    bo.publish(pump(valve=0.4))
    assert bo.values() == (0.3, 0.4)


def test_a_colleagues_copy_of_a_file_that_was_merged_is_known(laptops):
    ana, bo = laptops
    bo.publish(pump(seal=0.3, path="bo/pump.toml"))
    Path("pump.toml").write_text(PUMP.format(seal=0.2, valve=0.4).replace("10 min", "12 min"))
    ana.publish("pump.toml")
    assert not bo.json("publish", shutil.copy("pump.toml", "mailed.toml"), "--as", "pump")["is_new"]


def with_picture(size):
    Path(pump()).write_text(
        Path("pump.toml")
        .read_text()
        .replace("[events.SEAL]", "[events.SEAL]\npicture = 'seal.jpg'")
    )
    Path("seal.jpg").write_bytes(from_a_phone(size))
    return "pump.toml"


def picture_on(laptop):
    with serving(laptop.db) as address:
        phone = PlainBrowser(address)
        [source] = begin(phone, "pump").root.xpath("//img/@src")
        return sorted(Image.open(io.BytesIO(phone.open(source).body)).size)


def test_pictures_travel_with_a_version_and_outlast_a_copy_without_them(cli, team):
    ana, bo = two_laptops(cli, team)
    ana.publish(with_picture((400, 300)))
    assert "SEAL: has a new picture" in ana.publish(with_picture((200, 100))).out
    Path("seal.jpg").unlink()
    bo.sync()
    assert "picture" not in bo("validate", "pump").err
    Path("bo").mkdir()
    bo("convert", "pump", "bo/pump.csv")
    Path("bo/pump.csv").write_text(
        Path("bo/pump.csv").read_text("utf-8").replace("0.1", "0.15"), "utf-8"
    )
    assert bo.publish("bo/pump.csv").err == ana.sync().err == ""
    assert picture_on(ana) == picture_on(bo) == [100, 200]


def test_a_picture_is_sent_once_and_a_missing_one_is_named(laptops, folder):
    ana, _ = laptops
    ana.publish(with_picture((400, 300)))
    Path("pump.toml").write_text(Path("pump.toml").read_text().replace("0.1", "0.15"))
    ana.publish("pump.toml")
    assert [b'picture\\": \\"/9j' in gzip.decompress(f.read_bytes()) for f in folder.files()] == [
        False,
        True,
        False,
    ]
    Path("pump.toml").write_text(Path("pump.toml").read_text().replace("seal.jpg", "gone.jpg"))
    assert "'gone.jpg' is missing" in ana.publish("pump.toml").err


def test_too_many_new_pictures_for_a_parcel_are_refused(cli, monkeypatch):
    monkeypatch.setattr("assistant.library.publishing.MOST_NEW_BYTES", 100)
    assert "Publish them in parts" in cli.refusal("publish", with_picture((400, 300)))
    assert sql("logbook.db", "select * from publications") == []


def test_a_decision_reaches_the_team_and_a_damaged_one_is_set_aside(cli, team):
    ana, bo = two_laptops(cli, team)
    ana.json("start", "pump")
    ana("add-cause", "last", "Air lock")
    ana("suggestions", "--reject", ana.json("suggestions")[0]["id"])
    sql(ana.db, "insert into decisions values ('bad', 'suggestion', 'noon', 0, 'Ana', '{}')")
    synced = ana.sync()
    assert "1 decision" in synced.out and "the decision bad" in synced.err
    assert (bo.sync().err, bo.json("suggestions"), len(bo.json("history"))) == ("", [], 1)


def test_a_file_made_from_the_latest_version_follows_it(laptops):
    ana, bo = laptops
    ana.publish(pump(seal=0.3))
    bo.sync()
    assert bo.publish(pump(0.3, 0.4)).err == bo.publish(pump(0.3, 0.5)).err == ""


def test_an_earlier_version_can_be_published_again_and_the_same_one_is_not(laptops):
    ana, bo = laptops
    assert "published already, as pump@1" in ana.publish("pump.toml").out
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
    assert "pump@2 needs a newer nextcheck" in bo.publish(pump(0.3), status=1).err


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
        cli("publish", path, "--to", folder.target, "--as", "sent", "--keep", "mine")
        arrived = assistant.load("sent")
        assert arrived.content_hash == assistant.load(path).content_hash
