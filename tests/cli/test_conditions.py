from tests.support.sessions import sql
from tests.support.trees import SAMPLES

TREE = SAMPLES / "not-session.xml"
IDLE = """top = "T"
gates.T = { type = "not", inputs = ["B"] }
events.B = { label = "Pump in service", probability = 0.9 }
"""


def test_the_condition_is_asked_and_stands_beside_the_cause(cli):
    state = cli.run(f"start '{TREE}' --faulty A_in_service", "record last B_broken faulty")
    assert (state["cause"], state["next"]) == (None, "B_in_service")
    state = cli.run("record last B_in_service ok")
    assert state["cause"] == state["to_repair"] == ["A_in_service", "B_broken"]
    assert state["conditions"] == ["B_in_service"]
    assert "while B_in_service is ruled out" in cli("status", "last", "--db", "logbook.db").out
    assert cli.run("undo last")["cause"] is None


def test_configuration_that_is_present_is_never_a_fault(cli):
    state = cli.run(f"start '{TREE}' --asset P1 --faulty B_in_service --strategy fastest-fix")
    assert (state["next"], state["cut_sets"], state["to_repair"]) == ("Tank", [["Tank"]], [])
    assert "not by fastest-fix" in cli("status", "last", "--db", "logbook.db").out
    state = cli.run("record last Tank faulty", "repair last Tank", "verify last fixed")
    assert (state["causes"], state["configuration"]) == ([["Tank"]], ["B_in_service"])
    assert sql("logbook.db", "select event from faults") == [("Tank",)]
    assert "1 with results; the tree can explain 1" in cli("learn", TREE, "--db", "logbook.db").out


def test_a_failure_with_no_fault_blames_no_part(cli, tmp_path):
    (tmp_path / "idle.toml").write_text(IDLE)
    said = cli("start", "idle.toml", "--asset", "P1", "--ok", "B", "--db", "logbook.db").out
    assert "No faulty part" in said
    assert "nextcheck repair" not in said
    state = cli.run("repair last B", "verify last fixed")
    assert (state["cause"], state["causes"], state["conditions"]) == ([], [], ["B"])
    assert sql("logbook.db", "select event from faults") == []


def test_a_top_that_always_holds_advises_no_repair(cli, tmp_path):
    (tmp_path / "always.dft").write_text("toplevel T; T or A N; N not A; A prob=0.1;")
    said = cli("start", "always.dft", "--db", "logbook.db").out
    assert "occurs whatever has failed" in said
    assert "nextcheck repair" not in said


def test_a_contradiction_among_many_events_is_warned_of_and_starts_no_session(cli, tmp_path):
    events = [f"E{n}" for n in range(20)]
    gates = f"toplevel T; T and V N; V vot2 {' '.join(events)}; N not G; G or {' '.join(events)};"
    (tmp_path / "never.dft").write_text(gates + "".join(f"{e} prob=0.1;" for e in events))
    assert "the top cannot occur" in cli("validate", "never.dft").err
    assert "cannot occur" in cli.refusal("start", "never.dft", "--db", "logbook.db")
