"""Files stored by released versions, and what those versions printed for them."""

import json
import shutil
from pathlib import Path

import pytest
from pytest import approx

import assistant

RELEASE = Path(__file__).parent / "released" / "e481d61"
HISTORY = json.loads((RELEASE / "history.json").read_text(encoding="utf-8"))
STATUS = json.loads((RELEASE / "status.json").read_text(encoding="utf-8"))

# Two wrong results of that release, put right: someone who only resumed a session was left out of
# its technicians, and `status` gave no cause where `history` gave the repair that fixed it.
HISTORY[4]["technicians"].append("night-shift")
STATUS[HISTORY[2]["session"]]["causes"] = HISTORY[2]["causes"]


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


@pytest.fixture(params=["opened", "merged", "rebuilt"])
def released_logbook(request, cli, logbook):
    if request.param == "merged":
        cli("merge", shutil.copy(RELEASE / "logbook.db", "theirs.db"))
        assert Path("theirs.db").read_bytes() == (RELEASE / "logbook.db").read_bytes()
    else:
        shutil.copy(RELEASE / "logbook.db", logbook.path)
    if request.param == "rebuilt":
        cli("rebuild")


def test_a_released_logbook_reads_as_it_did(cli, released_logbook):
    assert_holds(cli.json("history"), HISTORY)
    for session, state in STATUS.items():
        assert_holds(cli.json("status", session), state)


def test_work_goes_on_in_a_released_logbook(cli, released_logbook):
    assert cli.json("undo", "cafb", "--step", "4")["flagged"]
    assert not cli.json("reviewed", "cafb")["flagged"]
    state = cli.json("record", "3940", "MAINS", "faulty", "--time", "6 min")
    assert (state["to_repair"], state["elapsed_hours"]) == (["MAINS"], approx(0.1))
    assert cli.json("history", "--outcome", "flagged") == []


def test_a_released_tree_keeps_its_content_hash():
    [row] = [row for row in HISTORY if row["tree"] == "standby-generator"]
    assert assistant.load(RELEASE / "standby-generator.toml").content_hash == row["tree_hash"]


def test_a_logbook_of_format_4_is_upgraded_and_hands_over_what_it_holds(cli, logbook):
    release = RELEASE.with_name("01097db")
    history, status = (
        json.loads((release / name).read_text(encoding="utf-8"))
        for name in ("history.json", "status.json")
    )
    shutil.copy(release / "logbook.db", logbook.path)
    assert_holds(cli.json("history"), history)
    for session, state in status.items():
        assert_holds(cli.json("status", session), state)
    [other_cause] = filter(None, (row["other_cause"] for row in history))
    assert other_cause in cli("start", "dc-power", "--asset", "WASH-1").out
    [pack] = [row for row in history if row["tree"] == "hydraulic-power-pack"]
    assert assistant.load(release / "hydraulic-power-pack.toml").content_hash == pack["tree_hash"]
