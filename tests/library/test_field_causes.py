"""A cause that the tree lacks: from the job that finds it, by a suggestion, into the tree."""

from pathlib import Path

import pytest

import assistant
from tests.support.charts import causes, chart, job
from tests.support.sessions import sql

COUPLING = "Coupling sheared"


def closed_with(cli, clock, note, symptom="Noisy"):
    clock.passes(days=1)
    cli("start", "pump.csv", "--symptom", symptom, "--asset", "P-1")
    return cli.json("close", "last", "--outcome", "other-cause", "--note", note)["session"]


@pytest.fixture
def found(cli, clock):
    """Two jobs name the coupling as they find it, and an older kind of job as it closes."""
    chart()
    jobs = [
        job(cli, clock, "pump.csv", f"{words}+")["session"]
        for words in (COUPLING, "coupling shearred")
    ]
    return [*jobs, closed_with(cli, clock, "Sheared coupling. Fitted a new one.")]


@pytest.mark.parametrize("tree", ["pump.csv", "arresting-hook", "dc-power", "hydraulic-power-pack"])
def test_it_is_repaired_and_verified_like_any_other(cli, logbook, tree):
    chart()
    state = cli.run(f"start {tree}", f"add-cause last '{COUPLING}' --time 12min")
    assert (state["cause"], state["to_repair"]) == ([COUPLING], [COUPLING])
    assert state["next_step"] == {"kind": "repair", "target": COUPLING}
    state = cli.run(
        "repair last 'coupling sheared' --part CP-1 --time 1h", "verify last fixed --time 3min"
    )
    assert (state["outcome"], state["causes"], state["elapsed_hours"]) == (
        "fixed",
        [[COUPLING]],
        1.25,
    )
    figures = cli.json("stats")
    assert [each["cause"] for each in figures["missing_causes"]] == [COUPLING]
    assert (figures["parts"][0]["number"], causes(cli)) == ("CP-1", {COUPLING: 1})
    assert COUPLING in cli("history").out
    cli("report", "last", "-o", "report.html")
    assert "not in the" in Path("report.html").read_text(encoding="utf-8")
    assert COUPLING not in sql(logbook, "select document from trees")[0][0]


def test_one_that_was_left_is_the_same_fault_when_later_jobs_type_it_otherwise(cli, clock):
    job(cli, clock, chart(), f"{COUPLING}+", end="escalated")
    job(cli, clock, "pump.csv", "sheared coupling+", end="escalated")
    job(cli, clock, "pump.csv", "The coupling is sheared+")
    assert list(causes(cli).values()) == [1]
    assert cli.json("stats")["repeats"] == []


@pytest.mark.parametrize(
    "logic",
    [
        'top = "A"\n[events.A]\n',
        'top = "T"\n[gates.T]\ntype = "and"\ninputs = ["A", "B"]\n[events.A]\n[events.B]\n',
        'top = "T"\n[gates.T]\ntype = "and"\ninputs = ["A", "N"]\n'
        '[gates.N]\ntype = "not"\ninputs = ["B"]\n[events.A]\n[events.B]\n',
    ],
    ids=["one event", "and", "not"],
)
def test_it_explains_the_failure_whatever_the_logic(cli, tmp_path, logic):
    (tmp_path / "t.toml").write_text(logic)
    state = cli.run(
        "start t.toml",
        "record last A ok",
        "add-cause last Leak",
        "repair last Leak",
        "verify last fixed",
    )
    assert (state["outcome"], state["causes"]) == ("fixed", [["Leak"]])


def test_it_can_be_undone_and_may_not_help(cli):
    cli.run(f"start {chart()} --symptom Noisy", "add-cause last Coupling")
    state = cli.run("undo last")
    assert (state["to_repair"], state["needs_newer_version"]) == ([], False)
    assert "Coupling" not in [each["check"] for each in state["ranking"]]
    assert cli.json("suggestions") == []
    state = cli.run("redo last", "repair last Coupling", "verify last still-failing")
    assert (state["status"], state["next"]) == ("checking", "Bearing siezed")
    assert cli.run("undo last", "undo last", "undo last")["steps"][1]["state"] == "withdrawn"
    assert "Coupling" in cli("status", "last").out


def test_words_that_the_tree_has_are_a_plain_result(cli):
    state = cli.run(f"start {chart()} --symptom Noisy", "add-cause last 'belt LOOSE.'")
    assert (state["cause"], cli.json("suggestions")) == (["Belt loose"], [])
    assert "not as a cause" in cli.refusal("add-cause", "last", "noisy")
    assert "Say what the cause was" in cli.refusal("add-cause", "last", " ")
    assert "at most 200" in cli.refusal("add-cause", "last", "x" * 201)


def test_it_goes_under_the_symptom_that_lacks_its_cause(cli):
    cli.run(
        f"start {chart()} --symptom Noisy --symptom 'No flow'", "record last 'Belt loose' faulty"
    )
    cli.run("add-cause last 'Air lock'", "add-cause last 'Foot bolt loose' --symptom noisy")
    found = {each["label"]: each["symptoms"] for each in cli.json("suggestions")}
    assert found == {"Air lock": ["No flow"], "Foot bolt loose": ["Noisy"]}


def test_like_ones_are_one_suggestion_and_others_are_not(cli, clock, found):
    closed_with(cli, clock, "Coupling guard loose")
    first, second = cli.json("suggestions", "pump.csv")
    assert {key: first[key] for key in ("tree", "kind", "label", "sessions")} == {
        "tree": "pump",
        "kind": "cause",
        "label": COUPLING,
        "sessions": found,
    }
    assert second["label"] == "Coupling guard loose"
    assert cli.json("suggestions", "pump") == [first, second]
    assert cli.json("suggestions", "dc-power") == []


def test_the_next_technician_on_that_symptom_is_told(cli, found):
    told = f"Found before, not in the chart: {COUPLING} (3 jobs)"
    assert told in cli("start", "pump.csv", "--symptom", "Noisy").out
    assert cli.json("status", "last")["found_before"][0]["label"] == COUPLING
    assert told not in cli("record", "last", "Belt loose", "faulty").out
    assert "Found before" not in cli("start", "pump.csv", "--symptom", "No flow").out


def test_accepting_adds_it_under_its_symptom_and_its_jobs_count(cli, clock, found):
    assert cli.json("learn", "pump.csv")["explained_sessions"] == 0
    clock.passes(days=1)
    [suggestion] = cli.json("suggestions")
    assert cli.json("suggestions", "--accept", suggestion["id"])["version"] == "1"
    tree = assistant.load("pump")
    assert tree.inputs["Noisy"][-1] == COUPLING
    assert (tree.check_hours(COUPLING), tree.time_is_estimate(COUPLING)) == (5 / 60, True)
    figures = cli.json("stats")
    assert (causes(cli), figures["missing_causes"], figures["repeats"][0]["sessions"]) == (
        {COUPLING: 3},
        [],
        3,
    )
    assert (
        len(cli.json("history", "--cause", COUPLING))
        == cli.json("learn", "pump")["explained_sessions"]
        == 3
    )
    assert cli.json("suggestions") == []
    assert "Found before" not in cli("start", "pump", "--symptom", "Noisy").out
    assert COUPLING in cli("start", "pump.csv", "--symptom", "Noisy").out
    cli("publish", chart(Belt={4: "Renew the belt"}))
    assert COUPLING in assistant.load("pump").events


def test_or_joins_it_to_a_cause_that_exists(cli, clock, found):
    job(cli, clock, "pump.csv", "Valve shut", symptom="No flow", asset="P-9")
    [suggestion] = cli.json("suggestions")
    clock.passes(days=1)
    cli("suggestions", "--accept", suggestion["id"], "--as", "valve shut")
    tree = assistant.load("pump")
    assert (len(tree.events), tree.inputs["Noisy"][-1]) == (5, "Valve shut")
    assert causes(cli) == {"Valve shut": 4}


def test_adding_it_to_the_spreadsheet_does_as_much(cli, clock, found):
    clock.passes(days=1)
    cli("start", chart(plus=[["Noisy", "Sheared coupling", 5, "Look", "Renew"]]))
    assert causes(cli)["Sheared coupling"] == 3
    assert cli.json("suggestions") == []


def test_a_rejected_one_stays_away_on_every_laptop_until_it_comes_up_again(
    cli, clock, found, tmp_path
):
    [suggestion] = cli.json("suggestions")
    cli("suggestions", "--reject", suggestion["id"])
    cli("merge", "logbook.db", "--db", "other.db")
    assert cli.json("suggestions", "--db", "other.db") == cli.json("suggestions") == []
    assert "Found before" not in cli("start", "pump.csv", "--symptom", "Noisy").out
    assert "no suggestion" in cli.refusal("suggestions", "--accept", suggestion["id"])
    again = closed_with(cli, clock, COUPLING)
    assert [each["sessions"] for each in cli.json("suggestions")] == [[again]]


def test_a_wrong_text_is_a_suggestion_and_no_note_for_the_next_job(cli):
    cli.run(
        f"start {chart()} --asset P-1",
        "suggest last 'belt loose' 'Lock out first'",
        "close last --outcome abandoned",
    )
    assert "Lock out" not in cli("start", "pump.csv", "--asset", "P-1").out
    [suggestion] = cli.json("suggestions")
    assert (suggestion["kind"], suggestion["step"]) == ("text", "Belt loose")
    cli("suggestions", "--accept", suggestion["id"])
    assert (
        assistant.load("pump").events["Belt loose"].instructions
        == "Press the belt\nA technician says: Lock out first"
    )
    assert "no check 'Rope'" in cli.refusal("suggest", "last", "Rope", "Frayed")


def test_a_typo_of_a_listed_cause_is_that_cause(cli):
    state = cli.run(
        f"start {chart()} --symptom Noisy",
        "add-cause last 'gaurd rubbing'",
        "repair last 'gaurd rubbing'",
    )
    assert ([step["check"] for step in state["steps"][1:]], cli.json("suggestions")) == (
        ["Guard rubbing"] * 2,
        [],
    )


def test_one_that_is_listed_under_another_symptom_is_suggested_for_this(cli, clock):
    assert job(cli, clock, chart(), "Valve shut+")["causes"] == [["Valve shut"]]
    [suggestion] = cli.json("suggestions")
    assert (suggestion["label"], suggestion["symptoms"]) == ("Valve shut", ["Noisy"])
    assert cli.json("suggestions", "--accept", suggestion["id"])["is_new"]
    assert "Valve shut" in assistant.load("pump").inputs["Noisy"]


def test_one_whose_repair_did_not_help_is_marked_and_not_passed_on(cli, clock):
    start = f"start {chart()} --symptom Noisy"
    cli.run(start, "add-cause last Gremlins", "repair last Gremlins", "verify last still-failing")
    assert cli.run(start)["found_before"] == []
    job(cli, clock, "pump.csv", "Gremlins+")
    assert "Gremlins (2 jobs, 1 not cured by it)" in cli(*start.split()).out
