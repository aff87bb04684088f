"""What each form asks, and what comes of the answers."""

import pytest

import assistant
from assistant.actions import starting
from assistant.actions.amending import ADD_NOTE, EDIT
from assistant.actions.checking import MEASURE, RECHECK, RECORD
from assistant.actions.forms import FieldError
from assistant.actions.handing_over import CLOSE, REOPEN, RESUME
from assistant.actions.parameters import Parameter
from assistant.actions.questions import conflict_form, despite_conflict
from assistant.actions.repairing import REPAIR
from assistant.diagnosis.next_step import NextStep
from assistant.session.fields import Part
from assistant.support.errors import NextcheckError, RefusedError
from assistant.workflow.controller import Controller, new_session
from assistant.workflow.intents import AddNote, Close, Record, Repair
from tests.support.controller import TEN, done, sent, situation
from tests.support.fallible import fuse_and_pump
from tests.support.trees import tree_of

WINDING, CONTACTOR = NextStep("check", "WINDING"), NextStep("repair", "CONTACTOR")


@pytest.fixture
def lift(clock, logbook):
    tree = assistant.load("hydraulic-power-pack")
    return Controller(logbook, new_session(tree, "Li", strategy="importance", work_order="W-7"))


def fields(controller, action, subject=None, **given):
    at = situation(controller).giving(given)
    return {field.name: field for field in action.form(at.about(subject or at.subject)).fields}


def last(controller):
    return controller.session.steps[-1]


def test_a_required_parameter_cannot_be_left_empty(ours):
    part, at = Parameter("part", "Part", required=True), situation(ours)
    assert part.from_form(at, {"part": "Brush"}) == "Brush"
    with pytest.raises(FieldError, match="cannot be left empty") as raised:
        part.from_form(at, {"part": " "})
    assert raised.value.name == "part"


def test_a_result_is_logged_with_the_advice_that_was_on_show(ours):
    shown = ours.session.diagnosis.with_strategy("event-probability")
    assert shown.advised_checks != ours.session.diagnosis.advised_checks
    done(ours, *RECORD.from_form(situation(ours)._replace(shown=shown), {"result": "ok"}))
    assert last(ours).details.ranking[:3] == tuple(shown.advised_checks[:3])


def test_a_reading_is_asked_in_the_checks_unit_and_decides_it(lift):
    value = fields(lift, MEASURE, WINDING)["value"]
    assert value.hint == "in MΩ, or with its unit"
    assert value.preview("200 kΩ").heading == "Faulty"
    assert sent(lift, MEASURE, WINDING, value="200 kΩ").steps[0].result == "faulty"
    with pytest.raises(RefusedError, match="OIL has no limits"):
        fields(lift, MEASURE, NextStep("check", "OIL"))


def test_the_repair_form_begins_with_what_is_known(lift):
    form = fields(lift, REPAIR, CONTACTOR)
    assert {name: field.value for name, field in form.items() if field.value} == {
        "action": "replace",
        "parts": "Contactor, 18 A",
        "technician": "Li",
        "work_order": "W-7",
    }
    assert form["parts"].value_for["clean"] == ""
    assert list(form["action"].choices) == list(form["parts"].value_for)
    lines = REPAIR.form(situation(lift).about(CONTACTOR)).lines
    assert [line.text for line in lines] == ["Replace the contactor.", "Contactor, 18 A"]


def test_each_row_that_is_filled_in_is_a_part(lift):
    rows = {"number1": "K-1", "on1": "77", "number2": " ", "number3": "M4", "quantity3": "2"}
    sent(lift, REPAIR, CONTACTOR, **rows)
    assert last(lift).parts == (Part(number="K-1", serial_on="77"), Part(number="M4", quantity=2))


@pytest.mark.parametrize(
    "typed, box",
    [
        ({"number1": "K-1", "quantity1": "many"}, "quantity1"),
        ({"number1": "K-1", "number2": "", "on2": "77"}, "number2"),
        ({"time": "soon"}, "time"),
    ],
)
def test_a_mistake_names_the_box_that_holds_it(lift, typed, box):
    with pytest.raises(FieldError) as raised:
        sent(lift, REPAIR, CONTACTOR, **typed)
    assert raised.value.name == box


def test_an_edit_offers_what_suits_the_step(lift):
    done(lift, Record("OIL", "ok"), Record("WINDING", None, value="0.2"), Repair("WINDING"))
    plain, measured, repair = (fields(lift, EDIT, step) for step in lift.session.steps)
    assert list(plain) == ["change", "time", "note"]
    assert list(plain["change"].choices) == ["", "faulty", "skip", "recheck", "undo"]
    assert measured["value"].hint == "now 0.2 MΩ"
    assert list(repair) == ["change", "time", "part1", "note"]
    assert list(repair["change"].choices) == ["", "undo"]


@pytest.mark.parametrize(
    "typed, logged, result, minutes",
    [
        ({}, [], "ok", 10),
        ({"note": "damp"}, ["note"], "ok", 10),
        ({"change": "faulty", "note": "damp"}, ["correct"], "faulty", 10),
        ({"value": "0.2"}, ["correct"], "faulty", 10),
        ({"time": "15"}, ["correct"], "ok", 15),
        ({"change": "recheck"}, ["recheck"], "ok", 10),
        ({"change": "undo", "time": "15"}, ["correct", "undo"], "ok", 15),
    ],
)
def test_an_edit_logs_just_what_was_changed(lift, typed, logged, result, minutes):
    before = len(done(lift, Record("WINDING", "ok", time=TEN)).entries)
    entries = sent(lift, EDIT, last(lift), **typed).entries[before:]
    assert [entry.details.kind for entry in entries if entry.is_work] == logged
    assert (last(lift).result, last(lift).hours) == (result, minutes / 60)


def test_an_edit_with_a_wrong_reading_stays_open(lift):
    done(lift, Record("WINDING", "ok"))
    with pytest.raises(NextcheckError, match="MΩ"):
        EDIT.from_form(situation(lift).about(last(lift)), {"value": "3 bar"})


def test_an_edited_part_keeps_its_serials_and_goes_with_its_number(lift):
    parts = [Part(number="K-1", serial_on="77"), Part(number="M4", quantity=2)]
    done(lift, Repair("CONTACTOR", {"parts": parts}))
    assert [fields(lift, EDIT, last(lift))[box].value for box in ("part1", "part2")] == [
        "K-1",
        "M4",
    ]
    assert EDIT.from_form(situation(lift).about(last(lift)), {"part1": "K-1"}) == []
    sent(lift, EDIT, last(lift), part1="K-2", part2="")
    assert last(lift).parts == (Part(number="K-2", serial_on="77"),)


def test_a_forgotten_part_is_added_by_an_edit(lift):
    done(lift, Repair("CONTACTOR"))
    sent(lift, EDIT, last(lift), part1="K-1")
    assert last(lift).parts == (Part(number="K-1"),)


def test_what_was_known_has_no_reading(lift):
    given = {"result": "ok", "value": "5", "known": True}
    with pytest.raises(RefusedError, match="without --time or --value"):
        RECORD.from_command(situation(lift).about(WINDING), given)


def test_resuming_may_switch_the_strategy(ours):
    done(ours, *RESUME.from_command(situation(ours), {"strategy": "lookahead"}))
    assert ours.session.diagnosis.strategy == "lookahead"


def test_a_new_note_says_that_earlier_ones_stay(ours):
    assert not ADD_NOTE.form(situation(ours)).lines
    done(ours, AddNote("hot"))
    assert [line.text for line in ADD_NOTE.form(situation(ours)).lines] == [
        "The earlier note stays."
    ]


@pytest.mark.parametrize(
    "outcome, label, hint",
    [
        ("deferred", "Note", "what the next person must know"),
        ("other-cause", "Cause", "what was wrong, and what was done about it"),
        ("abandoned", "Note", "optional"),
    ],
)
def test_an_outcome_that_came_with_the_key_is_not_asked_again(ours, outcome, label, hint):
    assert list(fields(ours, CLOSE)) == ["outcome", "note"]
    [note] = fields(ours, CLOSE, outcome=outcome).values()
    assert (note.label, note.hint) == (label, hint)


def test_only_another_cause_must_be_named(ours):
    with pytest.raises(RefusedError, match="Say what the cause was"):
        sent(ours, CLOSE, outcome="other-cause", note=" ")
    assert sent(ours, CLOSE, outcome="abandoned").outcome == "abandoned"
    assert sent(ours, REOPEN).is_open
    assert sent(ours, CLOSE, outcome="other-cause", note="A wasps' nest").outcome == "other-cause"


def test_the_handover_is_left_by_resuming_even_if_the_job_is_open(ours):
    assert sent(ours, REOPEN).is_open
    done(ours, Close("deferred"))
    assert sent(ours, REOPEN).is_open


@pytest.mark.parametrize(
    "key, withdrawn, in_doubt", [("1", ["X8"], ""), ("b", [], "X8")], ids=["withdraw", "go back"]
)
def test_each_way_out_of_a_conflict_records_the_result(clock, logbook, key, withdrawn, in_doubt):
    tree = tree_of({"T": "or G C", "G": "or X8"}, {"X8": 0.1, "C": 0.1})
    ours = Controller(logbook, new_session(tree, "Li"))
    done(ours, Record("X8", "ok"))
    refusal = ours.do(wanted := Record("G", "faulty"))
    ways = {each.key: each.value for each in conflict_form(ours.session, refusal).question.answers}
    session = done(ours, *despite_conflict(ours.session, wanted, ways[key]))
    assert (last(ours).target, last(ours).result) == ("G", "faulty")
    assert [step.target for step in session.steps if step.withdrawn] == withdrawn
    assert session.diagnosis.second_look_at == in_doubt


def test_a_second_look_may_overrule_what_led_to_it(clock, logbook):
    ours = Controller(logbook, new_session(fuse_and_pump(miss=0.1), "Li"))
    done(ours, Record("PUMP", "ok"), Record("FUSE", "ok"))
    assert list(RECHECK.pick(situation(ours)).remarks) == ["FUSE", "PUMP"]
    sent(ours, RECHECK)
    done(ours, Record("FUSE", "faulty"))
    assert last(ours).details.again


def test_the_start_asks_about_what_must_be_absent(logbook):
    tree = tree_of({"T": "or G B", "G": "and A N M", "N": "not MANUAL", "M": "not SPARE"})
    assert starting.likely_symptoms(tree) == ["G", "N", "M"]
    manual, spare = starting.configuration_fields(tree, None)
    assert starting.configuration_fields(tree, "MANUAL") == [spare]
    diagnosis = starting.started(
        logbook, tree, "Li", {manual.name: "ok", spare.name: "faulty"}, []
    ).diagnosis
    assert [diagnosis.result(name) for name in ("MANUAL", "SPARE", "A")] == [False, True, None]


@pytest.mark.parametrize("count, asked, listed", [(6, 6, 6), (7, 0, 7), (60, 0, 60), (61, 0, 0)])
def test_the_start_leaves_out_a_list_that_is_too_long(count, asked, listed):
    nots = {f"N{number}": f"not E{number}" for number in range(count)}
    tree = tree_of({"T": f"and A {' '.join(nots)}", **nots})
    assert len(starting.configuration_fields(tree, None)) == asked
    assert len(starting.likely_symptoms(tree)) == listed
