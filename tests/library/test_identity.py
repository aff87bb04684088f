"""A tree and its causes keep their history when their words change."""

import os
import shutil
from pathlib import Path

import pytest

from tests.support.charts import PUMP, causes, chart, job, with_ids
from tests.support.sessions import sql

TYPO, FIXED = "Bearing siezed", "Bearing seized"


@pytest.fixture
def past(cli, clock):
    """Two jobs on the typo; the second leaves it unrepaired."""
    chart()
    job(cli, clock, "pump.csv", TYPO, asset="P-2")
    job(cli, clock, "pump.csv", TYPO, end="escalated")
    clock.passes(days=1)


def warns_of_a_fault(cli, tree):
    return "Left unrepaired" in cli("start", tree, "--asset", "P-1").err


def test_history_repeats_open_items_and_learning_follow_a_corrected_typo(cli, clock, past, logbook):
    entries = sql(logbook, "select * from entries")
    chart(Bearing=FIXED)
    assert cli.json("learn", "pump.csv")["explained_sessions"] == 2
    [said] = [line for line in cli("start", "pump.csv").err.splitlines() if TYPO in line]
    assert f"“{TYPO}” is now “{FIXED}”, and keeps its history. To undo that: nextcheck same" in said
    assert TYPO not in cli("start", "pump.csv").err
    assert f"Left unrepaired: {FIXED}" in cli("start", "pump.csv", "--asset", "P-1").err
    assert TYPO not in cli("history").out
    job(cli, clock, "pump.csv", FIXED)
    job(cli, clock, "pump.csv", FIXED, asset="P-2")
    assert not warns_of_a_fault(cli, "pump.csv")
    assert causes(cli) == {FIXED: 3}  # The fault that was left, and then repaired, is one.
    [repeat] = cli.json("stats")["repeats"]
    assert (repeat["asset"], repeat["event"], repeat["sessions"]) == ("P-2", FIXED, 2)
    assert [len(cli.json("history", "--cause", each)) for each in (TYPO, FIXED)] == [4, 4]
    assert [len(cli.json("history", "--search", w)) for w in ("siezed", "SEIZED")] == [4, 4]
    assert set(entries) < set(sql(logbook, "select * from entries"))


def test_what_was_recognised_can_be_undone_and_done_again(cli, clock, past):
    job(cli, clock, chart(Bearing=FIXED), FIXED, asset="P-3")
    cli("same", "pump.csv", TYPO, FIXED, "--not")
    assert causes(cli) == {TYPO: 2, FIXED: 1}
    cli("same", "pump.csv", TYPO.upper(), FIXED)
    assert causes(cli) == {FIXED: 3}


def test_a_different_cause_in_the_same_row_starts_afresh(cli, clock, past):
    chart(Bearing={1: "Coupling sheared", 3: "Look at the spider", 4: "Renew it"})
    assert TYPO not in cli("start", "pump.csv").err
    job(cli, clock, "pump.csv", "Coupling sheared")
    assert causes(cli) == {TYPO: 2, "Coupling sheared": 1}
    assert warns_of_a_fault(cli, "pump.csv")


def test_so_does_one_that_is_written_over_a_row_with_an_id(cli, clock):
    job(cli, clock, with_ids(), "X1")
    job(cli, clock, "pump.csv", "X1", end="escalated")
    clock.passes(days=1)
    with_ids(Bearing={1: "Coupling sheared", 3: "Look at the spider", 4: "Renew it"})
    assert f"nextcheck same pump.csv '{TYPO}' 'Coupling sheared'" in cli("start", "pump.csv").err
    assert cli.json("learn", "pump.csv")["explained_sessions"] == 0
    job(cli, clock, "pump.csv", "X1")
    assert causes(cli) == {TYPO: 2, "Coupling sheared": 1}
    assert f"Left unrepaired: {TYPO}" in cli("start", "pump.csv", "--asset", "P-1").err
    assert cli.json("same", "pump.csv")["unclear"] == [{"old": TYPO, "new": "Coupling sheared"}]
    cli("same", "pump.csv", TYPO, "Coupling sheared")
    assert cli.json("same", "pump.csv")["unclear"] == []
    assert causes(cli) == {"Coupling sheared": 2}


def test_new_words_under_an_old_id_are_said_and_can_be_undone(cli, clock):
    job(cli, clock, with_ids(), "X1")
    clock.passes(days=1)
    said = cli("start", with_ids(Bearing="Coupling sheared")).err
    assert f"“{TYPO}” is now “Coupling sheared”, and keeps its history" in said
    assert causes(cli) == {"Coupling sheared": 1}
    cli("same", "pump.csv", TYPO, "Coupling sheared", "--not")
    assert causes(cli) == {TYPO: 1}
    assert "editor joins" in cli.refusal("same", "pump.csv", "Valve shut", "Belt loose")


def test_a_row_that_was_written_over_twice_can_be_joined_to_its_first(cli, clock):
    job(cli, clock, with_ids(), "X1")
    for words in ("Shaft will not turn", "Rotor locked"):
        job(cli, clock, with_ids(Bearing={1: words, 3: f"See: {words}", 4: words}), "X2")
    assert {"old": TYPO, "new": "Rotor locked"} in cli.json("same", "pump.csv")["unclear"]
    cli("same", "pump.csv", TYPO, "Rotor locked")
    assert causes(cli)["Rotor locked"] == 1


def test_what_is_unclear_is_left_apart_until_a_person_says(cli, clock, past):
    chart(Bearing="Shaft will not turn")
    command = f"nextcheck same pump.csv '{TYPO}' 'Shaft will not turn'"
    assert command in cli("start", "pump.csv").err
    assert command in cli("learn", "pump.csv").err
    assert cli.json("same", "pump.csv")["unclear"] == [{"old": TYPO, "new": "Shaft will not turn"}]
    assert cli.json("learn", "pump.csv")["explained_sessions"] == 0
    cli("same", "pump.csv", TYPO, "Shaft will not turn")
    assert (
        cli.json("learn", "pump.csv")["explained_sessions"],
        cli.json("same", "pump.csv")["unclear"],
    ) == (
        2,
        [],
    )
    assert "Did you mean" in cli.refusal("same", "pump.csv", "Bearing", "Belt loose")
    assert "editor joins" in cli.refusal("same", "pump.csv", "Valve shut", "Belt loose")


def test_a_cause_keeps_its_history_when_it_moves_or_is_joined(cli, clock, past):
    job(cli, clock, "pump.csv", "Guard rubbing", asset="P-4")
    cli("convert", chart(Bearing={0: "No flow", 1: FIXED}, without=["Guard rubbing"]), "pump.toml")
    text = Path("pump.toml").read_text()
    Path("pump.toml").write_text(
        text.replace(
            f'label = "{FIXED}"', f'label = "{FIXED}"\nformerly = ["Guard rubbing", "{TYPO}"]'
        )
    )
    clock.passes(days=1)
    cli("start", "pump.toml")
    assert causes(cli) == {FIXED: 3}


def test_two_cannot_claim_one_past(cli):
    Path("t.toml").write_text(
        'top = "T"\n[gates.T]\ntype = "or"\ninputs = ["A", "B"]\n'
        '[events.A]\nformerly = ["C"]\n[events.B]\nformerly = "C"\n'
    )
    assert "line 8, events.B.formerly: 'A' was formerly 'C' too" in cli.refusal(
        "validate", "t.toml"
    )


def test_a_renamed_file_is_the_same_tree(cli, clock, past):
    os.remove("pump.csv")
    chart("feed pump.csv", Bearing=FIXED)
    assert "This tree was called “pump”" in cli("learn", "feed pump.csv").err
    assert cli.json("learn", "feed pump.csv")["explained_sessions"] == 2
    job(cli, clock, "feed pump.csv", FIXED)
    assert not warns_of_a_fault(cli, "feed pump.csv")
    assert [each["tree"] for each in cli.json("stats")["causes"]] == ["feed pump"]
    assert len(cli.json("history", "--tree", "pump")) == len(cli.json("history"))
    cli("same", "feed pump.csv", "pump", "--not")
    assert sorted(each["tree"] for each in cli.json("stats")["causes"]) == ["feed pump", "pump"]


def test_a_copy_for_other_equipment_is_not(cli, clock, past):
    shutil.copy("pump.csv", "bilge.csv")
    assert (
        "kept apart. If it is that one: nextcheck same bilge.csv pump"
        in cli("start", "bilge.csv").err
    )
    assert cli.json("learn", "bilge.csv")["sessions"] == 0
    cli("same", "bilge.csv", "pump")
    assert cli.json("learn", "bilge.csv")["explained_sessions"] == 2
    assert cli.json("learn", chart("fan.csv", PUMP, title="Cooling fan"))["sessions"] == 0


def test_trees_that_are_published_under_two_names_are_two(cli, clock):
    for name in ("feed", "bilge"):
        cli("publish", chart(f"{name}.csv", title="Pump"), "--as", name)
        job(cli, clock, name, TYPO)
    assert sorted(each["tree"] for each in cli.json("stats")["causes"]) == ["bilge", "feed"]


def test_words_that_a_cause_has_left_behind_can_name_a_new_one(cli, clock):
    job(cli, clock, chart(), "Belt loose")
    job(cli, clock, chart(Belt="Fan belt loose"), "Fan belt loose")
    other = ["No flow", "Belt loose", 2, "Look at the pulley", "Move the motor"]
    rows = [[cell if cell != "Belt loose" else "Fan belt loose" for cell in row] for row in PUMP]
    job(cli, clock, chart(rows=[*rows, other]), "Belt loose", symptom="No flow")
    assert causes(cli) == {"Fan belt loose": 2, "Belt loose": 1}


def test_a_moved_cause_is_learned_from_the_jobs_of_its_old_symptom(cli, past):
    learned = cli.json("learn", chart(Bearing={0: "No flow"}))
    assert learned["explained_sessions"] == 2


def test_an_unanswered_question_outlasts_another_rewording(cli, clock, past):
    for words in ("Shaft will not turn", "Rotor locked"):
        cli("publish", chart(Bearing=words))
        clock.passes(days=1)
    assert {"old": TYPO, "new": "Rotor locked"} in cli.json("same", "pump")["unclear"]


def test_a_translation_is_known_by_an_irregular_shape(cli, clock):
    def written(noisy, dry, hot, belt, guard, valve, fan, vent):
        causes_of = {noisy: [belt, guard], dry: [valve], hot: [fan, vent, belt]}
        return chart(rows=[[s, c, "", "", ""] for s, own in causes_of.items() for c in own])

    english = "Noisy,No flow,Hot,Belt loose,Guard rubbing,Valve shut,Fan broken,Vent blocked"
    german = "Laut,Kein Fluss,Heiß,Riemen lose,Schutz schleift,Hahn zu,Lüfter hin,Gitter dicht"
    job(cli, clock, written(*english.split(",")), "Valve shut", symptom="No flow")
    job(cli, clock, written(*german.split(",")), "Hahn zu", symptom="Kein Fluss")
    assert causes(cli) == {"Hahn zu": 2}


def test_a_person_can_join_what_was_taken_for_other_equipment(cli, clock, past):
    rows = [["Laut", "Lager fest", 1, "", ""], ["Laut", "Riemen lose", 2, "", ""]]
    job(cli, clock, chart(rows=rows), "Lager fest", symptom="Laut", asset="P-3")
    assert "nextcheck same pump pump" in cli.refusal("same", "pump.csv", TYPO, "Lager fest")
    cli("same", "pump.csv", "pump")
    cli("same", "pump.csv", TYPO, "Lager fest")
    assert causes(cli) == {"Lager fest": 3}


def test_earlier_readings_follow_too(cli, clock):
    def tree(name):
        Path("psu.csv").write_text(
            f"Symptom,Cause,Normal range\nDead,{name},22-26 V\nDead,Fuse blown,\n"
        )
        return "psu.csv"

    cli.run(f"start {tree('Suply low')} --asset 7", "record last 'Suply low' --value 23.5")
    clock.passes(days=1)
    assert "23.5 V" in cli("start", tree("Supply low"), "--asset", "7").out


def test_sessions_of_an_earlier_release_follow(cli, clock, logbook):
    released = Path(__file__).parents[1] / "released" / "01097db"
    shutil.copy(released / "logbook.db", logbook.path)
    cli.run("resume 2790", "record 2790 'Pump seals leaking' faulty")
    cli("rebuild")
    before = cli.json("learn", "pressure-washer")
    text = (released / "pressure-washer-learned.toml").read_text(encoding="utf-8")
    Path("washer.toml").write_text(
        text.replace("Pump seals leaking", "Pump seal leaks"), encoding="utf-8"
    )
    after = cli.json("learn", "washer.toml")
    assert after["explained_sessions"] == before["explained_sessions"] > 0
    clock.passes(days=400)
    assert "Published pressure-washer@3" in cli("publish", "washer.toml").out
    assert "Pump seal leaks" in causes(cli)
