"""What an intent writes to the logbook."""

import json

from assistant.diagnosis.diagnosis import Diagnosis
from assistant.views.timeline import timeline
from assistant.workflow import intents, preferences
from assistant.workflow.controller import Controller
from assistant.workflow.intents import Close, Pause, Record, Resume
from tests.support.controller import done
from tests.support.sessions import sql


def test_the_entries_hold_what_the_manual_says(ours, clock, logbook):
    clock.passes(15)
    done(ours, Close("deferred"), intents.Reopen(), Record("X8", "faulty", ranking=["X1", "X8"]))
    done(ours, intents.Repair("X8", {"work_order": "W-1"}), intents.Verify("still-failing"))
    done(ours, intents.Repair("X1", {"action": "clean"}), intents.Verify("fixed", "ran"))
    timed = {"time_source": "measured"}
    rows = sql(logbook, "select kind, details from entries where seq > 0 order by seq")
    assert [(kind, json.loads(details)) for kind, details in rows] == [
        ("close", timed | {"outcome": "deferred", "hours": 0.25}),
        ("reopen", {}),
        ("result", timed | {"check": "X8", "result": "faulty", "ranking": ["X1", "X8"]}),
        ("repair", timed | {"check": "X8", "action": "replace", "work_order": "W-1"}),
        ("verify", timed | {"result": "still-failing"}),
        ("repair", timed | {"check": "X1", "action": "clean", "work_order": "W-1"}),
        ("verify", timed | {"result": "fixed", "outcome": "fixed", "note": "ran"}),
    ]
    assert [step.kind for step in ours.session.steps] == ["check", *["repair", "verify"] * 2]
    steps = sql(logbook, "select label, recommended, work_order from steps where step in (1, 4)")
    assert [(label[:8], *rest) for label, *rest in steps] == [
        ("Electrom", "X1", ""),
        ("Actuator", None, "W-1"),
    ]


def test_saying_again_what_is_so_writes_nothing(ours, another):
    assert len(done(ours, Resume(), Pause(), Pause()).entries) == 2
    assert len(done(another(), Pause()).entries) == 2


def test_a_result_is_folded_onto_the_session_as_it_stands(ours, logbook, monkeypatch):
    done(ours, *(Record(check, "skip") for check in ("X8", "X1", "X2", "X5")))
    checks, record = [], Diagnosis.record

    def counted(self, check, *result, **known):
        checks.append(check)
        return record(self, check, *result, **known)

    monkeypatch.setattr(Diagnosis, "record", counted)
    sql(logbook, "update steps set note = 'as it was'")
    done(ours, Record("X3", "ok"))
    assert set(checks) == {"X3"}
    assert sql(logbook, "select note from steps") == [("as it was",)] * 4 + [("",)]


def test_a_strategy_is_remembered_for_whoever_chose_it(ours, another, hook):
    def remembered():
        return [preferences.strategy_for(hook, name) for name in ("LI", "wang")]

    assert remembered() == ["importance", "importance"]
    done(ours, intents.UseStrategy("fastest-fix"))
    assert remembered() == ["fastest-fix", "importance"]
    done(another(), Resume("lookahead"))
    assert remembered() == ["fastest-fix", "lookahead"]
    assert "no strategy 'psychic'" in str(another().do(intents.UseStrategy("psychic")).error)
    assert remembered() == ["fastest-fix", "lookahead"]


def test_undoing_a_switch_takes_back_what_was_remembered(ours, another, hook):
    done(ours, intents.UseStrategy("lookahead"), intents.UseStrategy("fastest-fix"))
    done(another(), intents.Undo())
    assert [preferences.strategy_for(hook, n) for n in ("Li", "Wang")] == [
        "lookahead",
        "importance",
    ]
    done(another(), intents.Redo())
    assert preferences.strategy_for(hook, "Li") == "fastest-fix"


def test_a_name_in_another_case_is_no_change_of_hands(ours, another, logbook):
    def taken_over_by(controller):
        session = done(controller, Pause(), Resume())
        return [item.entry.author for item in timeline(session) if "Took" in item.text]

    assert taken_over_by(Controller.open(logbook, "last", "LI")) == []
    assert taken_over_by(another()) == ["Wang"]
