"""Sessions on a chart: its own order, several symptoms, and what the technician is shown."""

from pathlib import Path

from hypothesis import given
from hypothesis import strategies as st

import assistant
from assistant.model.validation import build_tree

COMPRESSOR = Path(__file__).parents[1] / "samples" / "charts" / "compressor.csv"


def order(state):
    return [candidate["check"] for candidate in state["ranking"]]


def test_causes_come_in_the_charts_order_with_no_invented_figure(cli):
    started = cli("start", COMPRESSOR, "--symptom", "E01")
    assert "%" not in started.out and "1 h" not in started.out and "0.01" not in started.out
    assert "read as a symptom chart" in started.err
    assert "Replace the fuse" not in started.out
    assert order(cli.json("status", "last")) == [
        "Supply fuse blown",
        "Pressure switch stuck open",
        "Pump seized",
    ]
    verdict = cli("record", "last", "Supply fuse blown", "faulty").out
    assert "Remedy: Replace the fuse." in verdict


def test_a_cause_of_both_symptoms_comes_first(cli):
    state = cli.json("start", COMPRESSOR, "--symptom", "builds slowly", "--symptom", "runs hot")
    assert order(state)[0] == "Head valve leaking" and len(order(state)) == 5
    assert "It would explain both symptoms" in cli("status", "last").out


def test_two_faults_behind_two_symptoms(cli):
    cli("start", COMPRESSOR, "--symptom", "builds slowly", "--symptom", "runs hot")
    cli("record", "last", "Head valve leaking", "ok")
    verdict = cli("record", "last", "Belt slipping", "faulty").out
    assert "Not yet explained: Pump runs hot" in verdict
    cli("repair", "last", "Belt slipping")
    assert cli.json("verify", "last", "still-failing")["next"] == "Oil level low"


def test_a_chart_may_lack_the_cause(cli):
    state = cli.json("start", COMPRESSOR, "--symptom", "E01")
    while state["next"]:
        state = cli.json("record", "last", state["next"], "ok")
    assert (state["status"], len(state["steps"])) == ("no_fault_found", 4)
    assert "The chart does not explain this fault" in cli("status", "last").out


CAUSES = st.lists(st.sampled_from("ABCDEFG"), min_size=1, unique=True)


@given(st.lists(CAUSES, min_size=1, max_size=4), st.data())
def test_a_session_keeps_to_its_symptoms_and_finds_any_of_their_causes(listed, data):
    symptoms = {f"S{n}": {"type": "or", "inputs": inputs} for n, inputs in enumerate(listed)}
    gates = {"T": {"type": "or", "inputs": list(symptoms)}, **symptoms}
    events = {cause: {} for inputs in listed for cause in inputs}
    tree = build_tree({"top": "T", "chart": True, "gates": gates, "events": events}, "chart")
    reported = data.draw(st.lists(st.sampled_from(list(symptoms)), min_size=1, unique=True))
    diagnosis = assistant.Diagnosis(tree)
    for symptom in reported:
        diagnosis = diagnosis.record(symptom, "faulty")
    suspects = {cause for symptom in reported for cause in tree.inputs[symptom]}
    common = [c for c in tree.inputs[reported[0]] if all(c in tree.inputs[s] for s in reported)]
    fault = data.draw(st.sampled_from([*sorted(suspects), None]))
    made = []
    while check := diagnosis.next_check:
        made.append(check)
        diagnosis = diagnosis.record(check, "faulty" if check == fault else "ok")
    assert made[: len(common)] == common[: len(made)]
    assert len(made) == len(set(made)) and set(made) <= suspects
    assert diagnosis.cause == (frozenset([fault]) if fault else None)
    assert fault or set(made) == suspects
