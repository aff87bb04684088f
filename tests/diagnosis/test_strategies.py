"""What every strategy gives its callers: steps with reasons, and one way to ask about a step."""

import re
import sys
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from pytest import approx

import assistant
from assistant import Diagnosis
from assistant.diagnosis import reasons, strategies
from assistant.diagnosis.advice import Advice, Ordering
from assistant.diagnosis.next_step import NextStep, checks_of
from assistant.diagnosis.reasons import Because, Caution, Shortfall
from assistant.model.repairs import chance_of_faulty
from assistant.session import rules
from assistant.views.advice import ranking
from assistant.views.advice import reasons as words
from assistant.views.advice.briefing import briefing
from tests.support.fallible import RATES, fuse_and_pump, hasty, told
from tests.support.sessions import now, worked
from tests.support.trees import tree_of

PLAIN = tree_of(
    {"T": "or A G", "G": "and B H", "H": "or C D"}, {"A": 0.01, "B": 0.5, "C": 0.01, "D": 0.005}
)
STANDBY = tree_of({"T": "or G TANK", "G": "and A N", "N": "not B"}, {"A": 0.1, "B": 0.5})
CHART = tree_of({"T": "or S1 S2", "S1": "or A B C", "S2": "or C D"}, chart=True)
UNSEEN = tree_of({"T": "or A B"}, {"A": {"checkable": False}})
CARD = tree_of({"T": "or A B"}, units={"CARD": {"contains": ["A", "B"], "repair_time": "5 min"}})
FUSE = fuse_and_pump()


def session_on(tree, strategy, lines=""):
    return worked(rules.start(tree, now(), strategy=strategy), lines)


@pytest.mark.parametrize(
    ("tree", "strategy", "lines", "step", "reason", "said"),
    [
        (PLAIN, "importance", "", "check A", reasons.InCutSet([]), "Alone it would explain"),
        (PLAIN, "importance", "ok A", "check B", reasons.InCutSet(["C"]), "With “C” it would"),
        (
            PLAIN,
            "importance",
            "ok A, faulty B, ok C",
            "check D",
            reasons.ConfirmsLikelyCause(("B", "D")),
            "The likely cause is B + D.",
        ),
        (PLAIN, "event-probability", "", "check B", Because.LIKELIEST_FAULT, "likeliest fault"),
        (PLAIN, "cut-set-probability", "", "check A", Because.IN_LIKELIEST_CUT_SET, "cut set."),
        (
            PLAIN,
            "lookahead",
            "",
            "check A",
            reasons.LeastTimeToCause(True, approx(0, abs=1e-6)),
            "least time to go (proven optimal).",
        ),
        (
            PLAIN,
            "lookahead",
            "skip A, ok B",
            "check A",
            Because.ONLY_SKIPPED_CHECKS_ARE_LEFT,
            "Only skipped checks",
        ),
        (PLAIN, "lookahead", "ok A, look-again A", "check A", Because.IN_DOUBT, "It is in doubt"),
        (PLAIN, "importance", "faulty A", "repair A", Because.FOUND_FAULTY, "It was found faulty."),
        (PLAIN, "importance", "repair A", "verify T", Because.MAY_END_THE_JOB, "If it passes"),
        (
            CHART,
            "importance",
            "faulty S1, faulty S2",
            "check C",
            reasons.ExplainsSymptoms(["S1", "S2"]),
            "both symptoms",
        ),
        (STANDBY, "lookahead", "", "check B", Because.DECIDES_WHICH_FAULTS_MATTER, "Which faults"),
        (
            STANDBY,
            "fastest-fix",
            "faulty A",
            "check B",
            reasons.ConditionOfCause(("A",), 0),
            "Whether A is the cause",
        ),
        (UNSEEN, "importance", "ok B", "repair A", reasons.OnSuspicion("no check"), "checked, so"),
        (CARD, "fastest-fix", "faulty B", "repair CARD", reasons.HoldsFaults(["B"]), "found: B."),
        (FUSE, "fastest-fix", "", "repair FUSE", reasons.OnSuspicion("quicker"), "takes 5 min"),
        (
            FUSE,
            "fastest-fix",
            "put-off FUSE, faulty FUSE, ok PUMP",
            "repair FUSE",
            Because.ONLY_A_SKIPPED_REPAIR_IS_LEFT,
            "It was skipped",
        ),
        (
            FUSE,
            "fastest-fix",
            "put-off FUSE, close deferred, reopen",
            "repair FUSE",
            Because.JOB_WAITED_FOR_IT,
            "was waiting",
        ),
    ],
)
@hasty
def test_the_next_step_has_a_reason_and_the_reason_has_words(
    tree, strategy, lines, step, reason, said
):
    diagnosis = session_on(tree, strategy, lines).diagnosis
    assert diagnosis.next_step == NextStep(*step.split())
    assert (type(diagnosis.reason), diagnosis.reason) == (type(reason), reason)
    assert said in words.why(diagnosis)


@pytest.mark.parametrize("reason", Because)
def test_no_reason_lacks_words(reason, monkeypatch):
    monkeypatch.setattr(Diagnosis, "reason", reason)
    assert words.why(Diagnosis(PLAIN)).endswith(".")


def test_a_new_strategy_is_one_module_and_one_name(monkeypatch):
    def advise(assessment, avoid):
        knowledge = assessment.knowledge
        unchecked = knowledge.available(avoid)
        return Advice(
            checks_of(knowledge.model.names(unchecked[knowledge.suspects[unchecked]])[::-1])
        )

    module = SimpleNamespace(
        STRATEGY=strategies.Strategy(advise, Ordering("last in the file first"))
    )
    monkeypatch.setitem(sys.modules, f"{strategies.__name__}.last_first", module)
    for user in (strategies, sys.modules["assistant.session.fold"]):
        monkeypatch.setattr(user, "STRATEGIES", (*user.STRATEGIES, "last-first"))
    session = session_on(PLAIN, "last-first", "skip D")
    diagnosis = session.diagnosis
    assert diagnosis.checks == ("C", "B", "A")
    assert ranking.ranking_heading(diagnosis).title == "Ranking, by last-first"
    assert (
        briefing(session, diagnosis, diagnosis.next_step).lines[-1].text
        == "Last in the file first."
    )
    assert worked(session, "ok C, faulty B, ok A").status == "blocked"
    assert told(Diagnosis(STANDBY, "last-first"), "A faulty").next_check == "B"


@hasty
def test_a_strategy_says_where_it_falls_short():
    assert Diagnosis(STANDBY, "fastest-fix").shortfalls == [Shortfall("negation")]
    assert Diagnosis(STANDBY).shortfalls == Diagnosis(FUSE).shortfalls == []
    assert Diagnosis(STANDBY, "lookahead").forecast == ("importance", None, None)
    assert Diagnosis(STANDBY, "fastest-fix").forecast is Diagnosis(PLAIN).forecast is None


@hasty
def test_a_person_is_told_when_to_give_up():
    start = Diagnosis(fuse_and_pump(**RATES))
    twice = told(start, *["FUSE repair", "still-failing"] * 2)
    assert twice.cautions == []
    thrice = told(twice, "FUSE repair", "still-failing")
    assert thrice.cautions == [Caution("futile repairs", ("FUSE",))]
    assert told(start, "FUSE ok", "PUMP ok").cautions == [Caution("all ruled out")]


def test_only_a_slow_search_has_a_stand_in_and_only_the_others_a_shortcut():
    tree = assistant.load("dc-power")
    plain, ahead, whole = (Diagnosis(tree, s) for s in ("importance", "lookahead", "fastest-fix"))
    assert ahead.provisional == plain
    assert plain.provisional is plain and whole.provisional is whole
    assert plain.shortcut == (ahead.next_check, ahead.reason.hours_saved)
    assert ahead.shortcut is whole.shortcut is None
    assert "No other check" in words.why(plain) and "No other" not in words.why(plain, has_tip=True)


@hasty
def test_what_follows_a_find_depends_on_whether_the_whole_job_is_planned():
    search, job = (Diagnosis(FUSE, strategy) for strategy in ("importance", "fastest-fix"))
    check, repair = NextStep("check", "FUSE"), NextStep("repair", "FUSE")
    assert [each.skipping("FUSE") for each in (search, job)] == [check, repair]
    assert [each.is_believed(check) for each in (search, job)] == [True, False]
    assert [each.may_advise_unchecked("FUSE") for each in (search, job)] == [False, True]
    assert job.check_for(repair) == "FUSE"
    search, job = told(search, "FUSE faulty"), told(job, "FUSE faulty")
    assert (search.advised_step, job.advised_step, job.check_for(repair)) == (None, repair, None)
    assert (search.repair_choices, job.repair_choices) == (["FUSE"], ["FUSE", "PUMP"])
    assert search.repair("FUSE").verification_is_next and job.repair("FUSE").verification_is_next
    assert not told(search, "PUMP faulty", "FUSE repair").verification_is_next


@pytest.mark.parametrize(
    ("chosen", "lookahead", "fastest_fix"),
    [
        ("", "lookahead", "fastest-fix"),
        ("use lookahead", "event-probability", "fastest-fix"),
        ("use fastest-fix", "lookahead", "importance"),
        ("use fastest-fix, undo, use lookahead", "event-probability", "fastest-fix"),
    ],
)
def test_where_a_switch_leads(chosen, lookahead, fastest_fix):
    session = session_on(PLAIN, "event-probability", chosen)
    assert list(map(session.switched, ("lookahead", "fastest-fix"))) == [lookahead, fastest_fix]


def test_a_panel_costs_its_time_once():
    behind = {"check_time": "1 h", "repair_time": "2 h", "access": ["lid", "lid"]}
    tree = tree_of({"T": "or A B"}, {"A": behind, "B": behind}, access={"lid": {"time": "30 min"}})
    steps = NextStep("check", "B"), NextStep("repair", "B"), NextStep("verify", "T")
    start = Diagnosis(tree)
    assert list(map(start.hours, steps)) == approx([1.5, 2.5, 1 / 6])
    assert list(map(start.panels_to_open, steps)) == [["lid"], ["lid"], []]
    assert list(map(told(start, "A ok").hours, steps)) == approx([1, 2, 1 / 6])
    assert start.record("A", "ok", known=True).open_panels == ()


def test_the_chance_that_a_check_says_faulty():
    tests = {"S": {"detects": {"A": 0.5, "B": 0.8}, "false_alarm": 0.1}}
    tree = tree_of({"T": "or A B"}, {"A": {"miss": 0.2, "false_alarm": 0.05}}, tests=tests)
    there = {"A": np.array([0.0, 1, 1]), "B": np.array([0.0, 0, 1])}
    assert chance_of_faulty(tree, "A", there.get) == approx([0.05, 0.8, 0.8])
    assert chance_of_faulty(tree, "S", there.get) == approx([0.1, 0.55, 0.91])
    assert chance_of_faulty(tree, "A", lambda _: 0.5) == approx(0.425)


def test_nothing_outside_the_package_reaches_into_a_diagnosis():
    """An import contract cannot see attributes."""
    inner = {"_assessment", "_knowledge", "_evidence", "_advice"}
    assert inner < {*vars(Diagnosis(PLAIN)), *vars(Diagnosis)}
    source = Path(assistant.__file__).parent
    for path in set(source.rglob("*.py")).difference(source.glob("diagnosis/**/*.py")):
        assert not re.search(rf"(?<!self)\.({'|'.join(inner)})\b", path.read_text("utf-8")), path
