"""Files stored by released versions, and what those versions printed and accepted."""

import json
import re
import shutil
from pathlib import Path

import pytest
from pytest import approx

import assistant
from scripts.plain_browser import PlainBrowser, Sending
from tests.support.interface import commands
from tests.support.sessions import sql
from tests.support.web import serving

FORMAT_1 = Path(__file__).parent / "released" / "e481d61"
FORMAT_4 = FORMAT_1.with_name("01097db")


def printed(release, name):
    return json.loads((release / f"{name}.json").read_text(encoding="utf-8"))


HISTORY = {release: printed(release, "history") for release in (FORMAT_1, FORMAT_4)}
STATUS = {release: printed(release, "status") for release in (FORMAT_1, FORMAT_4)}
VERSIONS = printed(FORMAT_4, "versions")

# Two wrong results of that release, put right: someone who only resumed a session was left out of
# its technicians, and `status` gave no cause where `history` gave the repair that fixed it.
HISTORY[FORMAT_1][4]["technicians"].append("night-shift")
STATUS[FORMAT_1][HISTORY[FORMAT_1][2]["session"]]["causes"] = HISTORY[FORMAT_1][2]["causes"]


def assert_holds(now, released, place="the document"):
    """Everything that was printed is still there. More keys may have come."""
    if isinstance(released, dict):
        for key, value in released.items():
            assert_holds(now[key], value, f"{place}.{key}")
    elif isinstance(released, list):
        assert len(now) == len(released), place
        for index, (ours, theirs) in enumerate(zip(now, released, strict=True)):
            assert_holds(ours, theirs, f"{place}[{index}]")
    else:
        assert now == (approx(released) if isinstance(released, float) else released), place


def take_in(release, way, cli, logbook):
    if way == "merged":
        cli("merge", shutil.copy(release / "logbook.db", "theirs.db"))
        assert Path("theirs.db").read_bytes() == (release / "logbook.db").read_bytes()
    elif way == "synced":
        cli("sync", shutil.copytree(release / "team-folder", "shared"))
    else:
        shutil.copy(release / "logbook.db", logbook.path)
    if way == "rebuilt":
        cli("rebuild")


@pytest.fixture(params=["opened", "merged", "rebuilt"])
def format_1(request, cli, logbook):
    take_in(FORMAT_1, request.param, cli, logbook)


@pytest.fixture(params=["opened", "merged", "rebuilt", "synced"])
def format_4(request, cli, logbook):
    take_in(FORMAT_4, request.param, cli, logbook)


def assert_reads_as_it_did(release, cli, logbook):
    assert_holds(cli.json("history"), HISTORY[release])
    for session, state in STATUS[release].items():
        assert_holds(cli.json("status", session), state)
    stored = shutil.copy(release / "logbook.db", "stored.db")
    for table in ("entries", "trees"):
        query = f"select * from {table} order by 1, 2"
        assert sql(logbook, query) == sql(stored, query)


def test_a_logbook_of_format_1_reads_as_it_did(cli, logbook, format_1):
    assert_reads_as_it_did(FORMAT_1, cli, logbook)


def test_a_logbook_of_format_4_reads_as_it_did(cli, logbook, format_4):
    assert_reads_as_it_did(FORMAT_4, cli, logbook)
    assert_holds(cli.json("trees", "pressure-washer"), VERSIONS)


def test_work_goes_on_in_a_logbook_of_format_1(cli, format_1):
    assert cli.json("undo", "cafb", "--step", "4")["flagged"]
    assert not cli.json("reviewed", "cafb")["flagged"]
    state = cli.json("record", "3940", "MAINS", "faulty", "--time", "6 min")
    assert (state["to_repair"], state["elapsed_hours"]) == (["MAINS"], approx(0.1))
    assert cli.json("history", "--outcome", "flagged") == []


def test_work_goes_on_in_a_logbook_of_format_4(cli, format_4):
    state = cli.json("record", "5de1", "X1", "faulty", "--time", "6 min")
    assert (state["to_repair"], state["elapsed_hours"]) == (["X1"], approx(0.6))

    assert "Isolated and tagged. Do not start." in cli("resume", "2790").out
    cli("record", "2790", "Pump seals leaking", "faulty", "--time", "3 min")
    cli("repair", "2790", "Pump seals leaking", "--time", "20 min")
    state = cli.json("verify", "2790", "fixed", "--time", "1 min")
    assert (state["outcome"], state["causes"]) == ("fixed", [["Pump seals leaking"]])

    assert cli.json("undo", "c330")["outcome"] is None
    assert cli.json("redo", "c330")["fixed_by"] == ["STRAINER"]
    assert "Trigger microswitch stuck" in cli("start", "dc-power", "--asset", "WASH-1").out


def test_the_released_versions_of_a_tree_are_started_and_followed(cli, format_4):
    Path("shared").mkdir(exist_ok=True)
    cli("sync", "shared")
    for name, version in zip(["pressure-washer@1", "pressure-washer"], VERSIONS, strict=True):
        cli("start", name, "--asset", name)
        [row] = cli.json("history", "--asset", name)
        assert row["tree_hash"] == version["tree_hash"]
    learned = (FORMAT_4 / "pressure-washer-learned.toml").read_text(encoding="utf-8")
    Path("pressure-washer.toml").write_text(learned.replace('"E1"', '"E2"'), encoding="utf-8")
    cli("publish", "pressure-washer.toml")
    assert [each["version"] for each in cli.json("trees", "pressure-washer")] == ["1", "2", "3"]


def test_a_released_team_folder_is_read_whole_and_only_added_to(cli):
    def parcels():
        return {file: file.read_bytes() for file in Path("shared").glob("*/*")}

    shutil.copytree(FORMAT_4 / "team-folder", "shared")
    released = parcels()
    came = {"new_sessions": 5, "new_entries": 32, "new_trees": ["pressure-washer"]}
    assert_holds(cli.json("sync", "shared"), came | {"sent_entries": 0, "set_aside": []})

    # The laptop that wrote the folder has nothing to add to it, nor to take from it.
    shutil.copy(FORMAT_4 / "logbook.db", "writer.db")
    assert_holds(
        cli.json("sync", "shared", "--db", "writer.db"), {"new_entries": 0, "sent_entries": 0}
    )
    assert parcels() == released

    cli("note", "5de1", "Actuator is warm")
    assert cli.json("sync")["sent_entries"] == 1
    assert cli.json("sync", "--db", "writer.db")["new_entries"] == 1
    assert released.items() < parcels().items()


@pytest.mark.parametrize(
    ("file", "content_hash"),
    [
        *(
            (release / f"{name}.toml", row["tree_hash"])
            for release, name in [
                (FORMAT_1, "standby-generator"),
                (FORMAT_4, "hydraulic-power-pack"),
            ]
            for row in HISTORY[release]
            if row["tree"] == name
        ),
        (FORMAT_4 / "pressure-washer-learned.toml", VERSIONS[1]["tree_hash"]),
    ],
    ids=["standby-generator", "hydraulic-power-pack", "pressure-washer"],
)
def test_a_released_tree_keeps_its_content_hash(file, content_hash):
    assert assistant.load(file).content_hash == content_hash


def test_the_released_python_names_are_there(hook):
    assert {"Diagnosis", "NextcheckError", "Tree", "load"} <= set(assistant.__all__)
    assert isinstance(hook, assistant.Tree)
    diagnosis = assistant.Diagnosis(hook, strategy="importance")
    assert (diagnosis.next_check, diagnosis.status, diagnosis.level) == ("X8", "checking", 1)
    assert (diagnosis.ranking[0].check, diagnosis.unlisted) == ("X8", 0)
    diagnosis = diagnosis.record("X8", "faulty")
    assert diagnosis.cause == {"X8"}
    assert (diagnosis.next_step.kind, diagnosis.next_step.target) == ("repair", "X8")
    assert diagnosis.repair("X8").still_failing().probabilities.keys() == hook.events.keys()
    with pytest.raises(assistant.NextcheckError):
        assistant.load("no-such-tree")


def test_a_trees_released_members_mean_what_they_meant():
    tree = assistant.load("hydraulic-power-pack")
    assert tree.tests == ("MOTOR_OFF", "LOW_PRESSURE", "VALVE_DEAD")
    assert list(tree.detectors) == ["SELF_TEST", "OVERHEAT"]
    assert tree.timed_detectors == ("SELF_TEST",)
    assert (tree.events["WINDING"].reading.min, tree.gates["MOTOR_OFF"].reading) == (1, None)


def test_every_released_command_takes_what_it_took():
    """It may take more, and require less."""
    today = commands()
    for command, released in printed(FORMAT_4, "commands").items():
        for name, took in released.items():
            takes, place = today[command][name], f"{command} {name}"
            for key in ("values", "repeats", "variable"):
                assert takes.get(key) == took.get(key), place
            if "choices" in takes:
                assert set(took["choices"]) <= set(takes["choices"]), place
        for name, takes in today[command].items():
            assert not takes.get("required") or released[name]["required"], f"{command} {name}"


PAGES = """
    / /scan?asset=WASH-1 /trees/arresting-hook /history /overview /assets /asset?name=WASH-1
    /labels /settings /waiting/none
    /static/style.css /static/dark.css /static/script.js /static/icon.svg
"""
SESSION_PAGES = """
    open news ranking cut-sets diagram report download
    choose/check choose/known choose/repair choose/recheck
"""
ACTIONS = """
    record skip known symptoms repair verify close undo redo edit recheck look-again look-ahead
    note handover review pause resume timer
"""


def test_every_released_route_is_answered(cli, logbook):
    take_in(FORMAT_4, "opened", cli, logbook)
    session = f"/sessions/{HISTORY[FORMAT_4][0]['session']}"
    [(deferred, entry)] = sql(
        logbook, "select session, id from entries where details like '%jpeg%'"
    )
    with serving() as address:
        phone = PlainBrowser(address)
        phone.open("/trees/arresting-hook")
        assert phone.tap("Start", technician="Li").address.startswith("/sessions/")
        for page in (*PAGES.split(), session, *(f"{session}/{p}" for p in SESSION_PAGES.split())):
            assert phone.open(page).status == 200, page
        photo = phone.open(f"/sessions/{deferred}/photos/{entry}")
        assert photo.headers["Content-Type"] == "image/jpeg"
        assert "no file 'X1'" in phone.open(f"{session}/picture?check=X1").text

        # An empty form may well be refused, but not for its address.
        forms = ["/settings", *(f"{session}/{action}" for action in ACTIONS.split())]
        for form in forms:
            for method in ("GET", "POST"):
                answer = phone.ask(Sending(method, form), Accept="*/*")
                assert answer.status < 500 and answer.status != 405, (method, form)
                assert not re.search(b"no such page|There is no action", answer.body), form
        assert "There is no action" in phone.open(f"{session}/unheard-of").text
        assert "no such page" in phone.open("/unheard-of").text


@pytest.mark.parametrize("release", [FORMAT_1, FORMAT_4], ids=lambda release: release.name)
def test_the_assets_of_old_sessions_are_in_the_register(release, cli, logbook):
    take_in(release, "opened", cli, logbook)
    named = [row["asset"].casefold() for row in HISTORY[release] if row["asset"]]
    listed = {row["asset"].casefold(): row["jobs"] for row in cli.json("assets")}
    assert listed == {name: named.count(name) for name in named} != {}
