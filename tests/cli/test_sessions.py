import shutil
import subprocess
import sys
from datetime import timedelta
from pathlib import Path

import pytest
from pytest import approx

from assistant.cli.root import COMMANDS
from assistant.library.library import BUNDLED as FOLDER
from assistant.session import rules
from assistant.session.entries import Stamp
from assistant.support import clock
from tests.support.trees import AWKWARD, BUNDLED

ALL_COMMANDS = [name for group in COMMANDS.values() for name in group]


def test_a_session_from_start_to_cause(cli):
    state = cli.json("start", "arresting-hook", "--asset", "552")
    for result, time in (("ok", "30 min"), ("ok", "2 h"), ("faulty", "0:30")):
        state = cli.json("record", state["session"][:5], state["next"], result, "--time", time)
    expected = {
        "tree": "arresting-hook",
        "status": "checking",
        "outcome": None,
        "level": 2,
        "next": "X4",
        "cut_sets": [["X4"], ["X3"]],
        "cut_set_count": 2,
        "cause": None,
        "elapsed_hours": 3.0,
    }
    assert {key: state[key] for key in expected} == expected
    assert state["ranking"][0] == {
        "check": "X4",
        "importance": approx(0.0126, abs=5e-5),
        "probability": approx(0.817, abs=5e-4),
        "check_hours": 1.0,
    }
    assert "Second-level cut sets" in cli("status", "last").out
    assert "Cause found" in cli("record", "last", "X4", "faulty", "--time", "1h").out
    [row] = cli.json("history")
    assert (row["asset"], row["status"], row["cause"], row["elapsed_hours"]) == (
        "552",
        "cause_found",
        ["X2", "X4"],
        4,
    )


@pytest.mark.parametrize("name", BUNDLED)
def test_each_bundled_tree_can_be_worked_to_a_cause(cli, name):
    state = cli.json("start", name)
    state = cli.json("record", "last", state["next"], "ok")
    while state["next"]:
        state = cli.json("record", "last", state["next"], "faulty")
    assert state["status"] == "cause_found"


def test_field_work_through_to_a_verified_repair(cli):
    cli("start", "arresting-hook", "--technician", "Li")
    assert cli.json("record", "last", "X8", "skip", "--note", "no laptop")["next"] == "X1"
    assert cli.json("undo", "last")["next"] == "X8"
    cli("pause", "last")
    assert cli.json("resume", "last", "--technician", "Wang")["technician"] == "Wang"
    assert cli.json("record", "last", "X8", "faulty")["cause"] == ["X8"]
    state = cli.json("repair", "last", "X8", "--part", "EC-1,off=A,on=B", "--part", "Seal,qty=2")
    assert (state["status"], state["next"]) == ("verifying", None)
    state, checks = cli.json("verify", "last", "still-failing"), []
    while check := state["next"]:
        checks.append(check)
        state = cli.json("record", "last", check, "faulty" if check in ("X2", "X4") else "ok")
    assert (checks, state["cause"]) == (["X1", "X2", "X4"], ["X2", "X4"])
    cli("repair", "last", "X2", "--action", "adjust")
    closing = cli("verify", "last", "fixed")
    assert "Left unrepaired: Emergency solenoid valve fault (X4)" in closing.out
    [row] = cli.json("history")
    assert (row["status"], row["outcome"], row["causes"]) == (
        "closed",
        "fixed",
        [["X8"], ["X2", "X4"]],
    )
    assert (row["parts"], row["technicians"]) == ({"EC-1": 1, "Seal": 2}, ["Li", "Wang"])


def test_what_is_known_at_the_start(cli):
    state = cli.json("start", "dc-power", "--faulty", "G3", "--ok", "X14", "--ok", "X12")
    assert (state["level"], state["cut_sets"], state["elapsed_hours"]) == (2, [["X11"], ["X13"]], 0)
    refusal = cli.refusal("record", "last", "G3", "ok")
    assert "step 3, Voltage over 30 V, uncontrolled (G3) faulty" in refusal
    assert "undo" in refusal
    assert "contradicts" in cli.refusal("start", "dc-power", "--ok", "G3", "--faulty", "X11")
    assert len(cli.json("history")) == 1


def test_unknown_names_get_the_nearest_match_and_change_nothing(cli, logbook):
    assert "Did you mean 'arresting-hook'" in cli.refusal("start", "aresting-hook")
    assert "Did you mean 'X8'" in cli.refusal("start", "arresting-hook", "--ok", "x8")
    assert "no session yet" in cli.refusal("status", "last")
    assert not logbook.path.exists()
    session = cli.json("start", "arresting-hook")["session"]
    before = logbook.path.read_bytes()
    assert "Did you mean 'X10'" in cli.refusal("record", "last", "X100", "ok")
    assert f"Did you mean '{session[:8]}'" in cli.refusal("status", session[:7] + "z")
    assert "'30 min' or '30 h'" in cli.refusal("record", "last", "X8", "ok", "--time", "30")
    assert "negative" in cli.refusal("record", "last", "X8", "ok", "--time=-5 min")
    assert "nothing to undo" in cli.refusal("undo", "last")
    assert "maybe" in cli("record", "last", "X8", "maybe", status=2).err
    assert "Did you mean 'record'" in cli("recrod", status=2).err
    assert logbook.path.read_bytes() == before


@pytest.mark.parametrize(
    ("minutes_ago", "hours", "source"),
    [(20, 1 / 3, "measured"), (900, 0.5, "assumed"), (-60, 0.5, "assumed")],
)
def test_a_result_without_a_time_takes_the_time_since_the_last_entry(
    cli, hook, logbook, minutes_ago, hours, source
):
    logbook.save(None, rules.start(hook, Stamp(None, clock.now() - timedelta(minutes=minutes_ago))))
    outcome = cli("record", "last", "X8", "ok")
    step = cli.json("status", "last")["steps"][0]
    assert (step["hours"], step["time_source"]) == (approx(hours, abs=0.02), source)
    assert ("marked as assumed" in outcome.err) == (source == "assumed")


def test_a_session_outlives_its_tree_file(cli):
    shutil.copy(FOLDER / "arresting-hook.toml", "mine.toml")
    cli("start", "mine.toml")
    Path("mine.toml").unlink()
    assert cli.json("record", "last", "X8", "ok")["next"] == "X1"


def test_amending(cli):
    cli("start", "arresting-hook")
    cli("record", "last", "X8", "ok", "--time", "1 h")
    cli("record", "last", "X1", "ok", "--time", "1 h")
    assert cli.json("correct", "last", "X8", "--time", "15 min")["elapsed_hours"] == 1.25
    assert cli.json("note", "last", "stiff", "--step", "2")["steps"][1]["notes"] == ["stiff"]
    assert cli.json("recheck", "last", "1")["next"] == "X8"
    assert cli.json("undo", "last", "--step", "X1")["elapsed_hours"] == 0.25
    assert cli.json("close", "last", "--outcome", "escalated")["outcome"] == "escalated"
    assert cli.json("reopen", "last")["status"] == "checking"


def test_a_repair_without_checks_is_one_command(cli):
    state = cli.json(
        "log-repair", "dc-power", "X5", "--asset", "7", "--action", "clean", "--time", "10 min"
    )
    assert (state["outcome"], state["steps"][0]["result"]) == ("fixed", "clean")
    assert "Recent fault" in cli("start", "dc-power", "--asset", "7").err


def test_awkward_text_stays_text(cli):
    assert cli.json("start", AWKWARD)["next"] == "1.1 [red]"
    shown = cli("status", "last").out
    assert 'Pump [/b] <b>no</b> pressure & "no" flow' in shown
    assert "Fuse [/x] blown (1.1 [red])" in shown
    shown += cli("record", "last", "阀门 A/B", "faulty", "--note", "[bold]\x1b[2J\udcff").out
    shown += cli("history").out
    assert "[bold]" in shown
    assert "\x1b" not in shown


def test_shared_options_work_on_either_side_of_the_command(cli):
    assert "拦阻钩放不下来" in cli("--lang", "zh", "trees").out
    assert "拦阻钩放不下来" in cli("trees", "--lang", "zh").out
    cli("--db", "other.db", "start", "dc-power")
    assert (len(cli.json("history", "--db", "other.db")), cli.json("history")) == (1, [])


def test_validate_reports_on_every_file(cli, tmp_path):
    (tmp_path / "bad.toml").write_text("top = ")
    shutil.copy(AWKWARD, tmp_path)
    outcome = cli("validate", tmp_path, "dc-power", status=1)
    assert outcome.out.count(": valid") == 2
    assert "bad.toml" in outcome.err
    assert "bad.toml" in cli("--trees", tmp_path, "trees").err


def test_the_ui_needs_a_terminal(cli, logbook):
    assert "needs a terminal" in cli.refusal("diagnose", "dc-power")
    assert not logbook.path.exists()


def test_help_imports_nothing_heavy():
    command = [sys.executable, "-X", "importtime", "-m", "assistant", "--help"]
    result = subprocess.run(command, capture_output=True, text=True, check=True)
    imported = {line.split("|")[-1].strip() for line in result.stderr.splitlines()}
    assert "click" in imported
    assert not imported & {"textual", "numpy", "pydantic", "sqlite_utils", "rich"}


@pytest.mark.parametrize("name", ALL_COMMANDS)
def test_every_command_has_help_and_is_in_the_manual(cli, name):
    assert f"Usage: nextcheck {name}" in cli(name, "--help").out
    manual = (Path(__file__).parents[2] / "docs" / "reference" / "commands.md").read_text(
        encoding="utf-8"
    )
    assert f"`{name}" in manual


def test_the_start_of_an_id_must_fit_just_one_session(cli, monkeypatch):
    ids = iter(["ab1", "ab2"])
    monkeypatch.setattr(rules, "entry_id", lambda request: next(ids))
    cli.run("start dc-power", "start hoist-crank")
    assert "more than one session: ab1, ab2" in cli.refusal("status", "ab")
    assert "There is no session ''" in cli.refusal("status", "")
    assert cli.json("status", "AB1")["tree"] == "dc-power"


@pytest.mark.skipif(sys.platform != "linux", reason="the data folder is Linux's")
def test_with_no_setting_the_logbook_is_made_in_the_data_folder(cli, monkeypatch, tmp_path):
    monkeypatch.delenv("NEXTCHECK_DB")
    cli("start", "dc-power")
    assert (tmp_path / "home" / "nextcheck" / "logbook.db").is_file()
