"""A complaint's words and an asset's past change the chances."""

import random
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

import assistant
from assistant.diagnosis.next_step import NextStep
from assistant.diagnosis.steering import stated_shares, steered
from assistant.insights.past_jobs import recall
from assistant.insights.past_jobs.in_session import grounds_for
from assistant.insights.past_jobs.trials import calibrated
from assistant.model.validation import build_tree
from assistant.model.weights import Weights
from assistant.search.fragments import fragments_of
from assistant.support.vocabulary import STRATEGIES
from assistant.workflow.controller import new_session
from scripts.benchmarks.like_jobs import checks_on_assets
from scripts.generated_trees import random_tree
from tests.support.like_jobs import CAUSES, CHART, JOBS, chances, orders, with_a_past
from tests.support.plant import with_work_orders
from tests.support.trees import SAMPLES, tree_of


def start(cli, complaint, *options, tree="cleaner"):
    return cli.json("start", tree, "--complaint", complaint, *options)


def test_like_words_put_their_cause_first_and_say_why(cli):
    with_a_past(cli)
    state = start(cli, "Whistles!")
    assert list(chances(state))[:2] == ["Hose blocked", "Filter blocked"]
    assert state["like_jobs"] == [{"words": "Whistles", "asset": None, "count": 7, "of": 9}]
    assert "7 of 9 past jobs that said “Whistles” were this." in cli("status", "last").out
    assert cli("similar", "--session", "last").out.count("“whistles") == 9
    assert "2 of 9 past jobs" in cli("record", "last", "Hose blocked", "ok").out
    assert start(cli, "the roller is standing still")["next"] == "Belt snapped"


def test_without_a_complaint_it_ranks_as_before(cli):
    with_a_past(cli)
    for options in ([], ["--asset", "V-1"], ["--complaint", " "]):
        state = cli.json("start", "cleaner", *options)
        assert (list(chances(state)), state["like_jobs"]) == (CAUSES, [])


def test_strange_words_leave_it_to_counting(cli):
    with_a_past(cli)
    assert list(chances(start(cli, "purple elephant")))[:2] == ["Bag full", "Hose blocked"]
    assert "12 of 25 past jobs on this tree were this." in cli("status", "last").out


def test_a_shared_not_is_no_likeness(cli):
    with_a_past(cli, [*JOBS, *[("V-4", "will not wind", "Sensor faulty", "new sensor")] * 5])
    assert start(cli, "will not wind")["next"] == "Sensor faulty"
    assert start(cli, "will not fold")["next"] == "Bag full"


@pytest.mark.parametrize(
    ("said", "asked"),
    [
        ("rattling brush", "ratling bursh"),
        ("running hot", "overheats"),
        ("hi temp", "机身过热"),
        ("Bürste dreht nicht", "burste dreht sich nicht mehr"),
        ("滚刷卡住了", "滚刷不好"),
        ("щётка не крутится", "не крутятся щетки"),
        ("แปรงไม่หมุน", "เครื่องแปรงไม่หมุนเลย"),
        ("ब्रश नहीं घूमता", "ब्रश घूमता नहीं है"),
        ("브러시가 안 돌아요", "브러시 고장"),
        ("الفُرْشاة لا تدور", "الفرشاة متوقفة"),
        ("shows E04", "e-4"),
    ],
)
def test_in_any_script_through_typos_and_synonyms(cli, said, asked):
    with_a_past(cli, [*JOBS, *[("V-4", said, "Sensor faulty", "new one")] * 3])
    state = start(cli, asked)
    assert state["next"] == "Sensor faulty"
    is_thai = asked.startswith("เ")  # With no spaces, there is no part of it to quote.
    assert bool(state["like_jobs"][0]["words"]) != is_thai


def test_nothing_is_ruled_out_and_results_outweigh_the_words(cli):
    with_a_past(cli, [("V-1", "whistles", "Hose blocked", "cleared")] * 200)
    state = start(cli, "whistles")
    assert chances(state)["Hose blocked"] > 0.85
    assert min(chances(state).values()) > 0.005 and state["unlisted"] > 0.02
    after = cli.json("record", "last", "Hose blocked", "ok")
    assert list(chances(after)) == [cause for cause in CAUSES if cause != "Hose blocked"]
    assert cli.json("record", "last", "Sensor faulty", "faulty")["cause"] == ["Sensor faulty"]


@pytest.mark.parametrize("strategy", ["importance", "lookahead", "fastest-fix"])
def test_a_strategy_still_weighs_them_against_time(cli, strategy):
    times = ["Check time (min),Repair time (min)", "5,60", "5,60", "{},900", "5,60", "5,60"]
    chart = "\n".join(f"{a},{b}" for a, b in zip(CHART.splitlines(), times, strict=True))
    with_a_past(cli, chart=chart.format(5))
    assert start(cli, "whistles", "--strategy", strategy)["next"] == "Hose blocked"
    with_a_past(cli, [], chart.format(600))
    assert start(cli, "whistles", "--strategy", strategy)["next"] == "Filter blocked"


@pytest.mark.parametrize("strategy", STRATEGIES)
def test_on_a_fault_tree_under_every_strategy(cli, logbook, strategy):
    for _ in range(6):
        cli("start", "standby-generator", "--complaint", "whirrs and sighs")
        cli.run("record last HEATER faulty", "record last GLOW_PLUGS faulty")
        cli.run("repair last HEATER", "verify last fixed")
    plain = cli.json("start", "standby-generator", "--strategy", strategy)
    state = start(cli, "it whirrs", "--strategy", strategy, tree="standby-generator")
    assert set(state["cut_sets"][0]) == {"HEATER", "GLOW_PLUGS"} != set(plain["cut_sets"][0])
    assert chances(state) != chances(plain)
    assert logbook.session("last").diagnosis.probabilities["HEATER"] > 0.5


@pytest.mark.parametrize("seed", range(8))
def test_weights_are_the_same_as_other_probabilities(seed):
    tree, draw = random_tree(seed, 8), random.Random(seed)
    weights = {event: draw.uniform(0.1, 1.5) for event in tree.basic_events[::2]}
    document = tree.document()
    for event in tree.basic_events:
        document["events"][event]["probability"] *= weights.get(event, 0.5)
    ours = assistant.Diagnosis(tree).weighted(Weights(tuple(weights.items()), 0.5, 1, True))
    theirs = assistant.Diagnosis(build_tree(document, "other"))
    while check := theirs.next_check:
        assert (ours.checks, ours.probabilities) == (theirs.checks, approx(theirs.probabilities))
        result = draw.choice(["ok", "faulty"])
        ours, theirs = ours.record(check, result), theirs.record(check, result)
    assert ours.weighted(None).tree is not ours.tree and ours.weighted(None).tree == tree


def test_the_advice_stays_as_it_was_here_and_on_another_laptop(cli):
    with_a_past(cli)
    state = start(cli, "whistles")
    cli("import", orders([("V-5", "whistles", "Bag full", "bag")] * 60, 100), "--tree", "cleaner")
    cli("rebuild")
    cli("backup", "-o", "first.db")
    cli("merge", "first.db", "--db", "other.db")
    for options in ([], ["--db", "other.db"]):
        assert chances(cli.json("status", state["session"], *options)) == chances(state)
        assert start(cli, "whistles", *options)["next"] == "Bag full"


def test_a_job_counts_at_once_and_not_once_it_is_withdrawn(cli):
    with_a_past(cli)
    cli("asset", "V-9", "--tree", "cleaner")
    job = ["--asset", "V-9", "--complaint", "lamp blinks twice", "--cause", "Sensor faulty"]
    logged = cli.json("log-job", *job)["session"]
    assert start(cli, "lamp blinks")["next"] == "Sensor faulty"
    cli("withdraw", logged)
    assert start(cli, "lamp blinks")["next"] == "Bag full"
    assert cli.json("similar", "lamp", "blinks") == []


def test_an_old_job_is_found_among_more_than_are_looked_at(cli, monkeypatch):
    for name, count in {"_LATEST": 12, "_ALIKE": 3, "_OF_THE_ASSET": 2}.items():
        monkeypatch.setattr(recall, name, count)
    with_a_past(cli, [*[("V-0", "indicator flashing", "Sensor faulty", "new")] * 2, *JOBS])
    assert start(cli, "nidicator")["next"] == "Sensor faulty"
    assert "2 of 2 recent jobs" in cli("status", "last").out
    cli("asset", "V-0", "--tree", "cleaner")
    assert cli.json("start", "--asset", "V-0")["next"] == "Sensor faulty"


def test_a_reworded_cause_keeps_its_jobs_and_a_namesake_has_none(cli):
    with_a_past(cli)
    with_a_past(cli, [], CHART.replace("Hose blocked", "Hose is clogged"))
    assert start(cli, "whistles")["next"] == "Hose is clogged"
    assert cli.json("similar", "whistles")[0]["cause"] == "Hose is clogged"
    Path("other").mkdir()
    Path("other/cleaner.csv").write_text("Symptom,Cause\nWet,Lid off\nWet,Tap on\nWet,Bag full")
    assert start(cli, "leaves dust behind", tree="other/cleaner.csv")["next"] == "Lid off"


def test_like_jobs_whose_cause_is_not_listed_raise_that_chance(cli):
    with_a_past(cli)
    cli("asset", "V-9", "--tree", "cleaner")
    for _ in range(4):
        cli("log-job", "--asset", "V-9", "--complaint", "sparks fly", "--cause", "Brushes worn")
    assert start(cli, "sparks fly")["unlisted"] > 0.5 > 0.1 > start(cli, "whistles")["unlisted"]


def test_with_no_past_the_trees_own_words_speak(cli):
    chart = (
        "Symptom,Cause,Cause also called,How to check\n"
        "High temperature,Oil low,,Read the glass\n"
        "High temperature,Cooler fouled,radiator,Look\n"
        "High temperature,Fan not running,,Look\n"
        "High temperature,Temperature sensor faulty,,Use the thermometer\n"
        "Will not start,Fuse blown,,Look\n"
    )
    with_a_past(cli, [], chart)
    firsts = {
        "radiator full of fluff": "Cooler fouled",
        "fan not running": "Fan not running",
        "thermometer disagrees": "Temperature sensor faulty",
        "dead since monday": "Fuse blown",
        "hi temp since leaning on it": "Oil low",
    }
    assert {words: start(cli, words)["next"] for words in firsts} == firsts
    cli("record", "last", "High temperature", "faulty", "--known")
    assert "next in the chart's own order" in cli("status", "last").out
    said = cli("start", "cleaner", "--complaint", "radiator full of fluff").out
    assert "The complaint says “radiator”." in said and "%" not in said
    assert "sounds like “Will not start”" in cli("start", "cleaner", "--complaint", "dead").out


def test_changing_the_complaint_weighs_again_and_can_be_undone(cli):
    with_a_past(cli)
    first = start(cli, "whistles")
    cli("record", "last", "Filter blocked", "ok")
    assert cli.json("amend", "last", "--complaint", "roller stands")["next"] == "Belt snapped"
    assert cli.json("amend", "last", "--complaint", "")["next"] == "Bag full"
    assert "chart's own order" in cli("status", "last").out
    assert chances(cli.run("undo last", "undo last", "undo last")) == chances(first)


def test_a_registered_assets_own_past_counts(cli):
    with_a_past(cli)
    for asset in ("AC-01", "AC-02"):
        cli("asset", asset, "--tree", "cleaner")
    for _ in range(2):
        cli("log-job", "--asset", "AC-01", "--complaint", "poor", "--cause", "Sensor faulty")
    own, other = (start(cli, "playing up", "--asset", asset) for asset in ("AC-01", "AC-02"))
    assert chances(own)["Sensor faulty"] > 2 * chances(other)["Sensor faulty"]
    assert "2 of 2 past jobs on AC-01 were this." in cli("start", "--asset", "AC-01").out
    assert list(chances(cli.json("start", "--asset", "AC-02"))) == CAUSES
    cli("asset", "AC-01", "--rename", "AC-09")
    assert cli.json("start", "--asset", "AC-09")["next"] == "Sensor faulty"


@pytest.mark.parametrize(("differ", "most"), [(True, 0.75), (False, 1.02)])
def test_simulated_assets(differ, most):
    as_if_new, with_its_past = checks_on_assets(Path(), differ=differ, seed=1)
    assert with_its_past < most * as_if_new


def test_fragments_give_the_cosines_of_a_plain_tf_idf():
    texts = ["pump leaks", "pump pump noisy", "泵 漏油", "leaking pumps", "x"]

    def grams(text):
        return [f" {text} "[n : n + k] for k in (3, 4, 5) for n in range(len(text) + 3 - k)]

    def weight(gram, text):
        holders = sum(gram in grams(each) for each in texts[:3])
        count = grams(text).count(gram)
        return count and (1 + np.log(count)) * (1 + np.log(4 / (holders + 1)))

    every = sorted({gram for text in texts for gram in grams(text)})
    plain = np.array([[weight(gram, text) for gram in every] for text in texts])
    plain /= np.linalg.norm(plain, axis=1, keepdims=True)
    found = fragments_of(texts, 3)
    assert found.between(2, 5).cosines(found) == approx(plain[2:] @ plain.T)


def test_the_count_is_of_the_jobs_that_bear_the_chance_out(cli):
    said = {
        "no lights on dash": ("Belt snapped", 4),
        "no go; dash lights on": ("Filter blocked", 5),
        "squeaks": ("Sensor faulty", 4),
        "squeaks over the rug in the hall": ("Hose blocked", 6),
    }
    jobs = [("V-1", words, cause, "") for words, (cause, n) in said.items() for _ in range(n)]
    with_a_past(cli, [*jobs, *[("V-1", "squeaks", "", "oiled the wheel")] * 2])
    shown = cli("start", "cleaner", "--complaint", "no lights on dash").out
    assert "4 of 4 past jobs that said “no lights on dash” were this." in shown
    assert cli.json("status", "last")["unlisted"] < 0.05
    shown = cli("start", "cleaner", "--complaint", "squeaks").out
    assert "4 of 4 past jobs that said only “squeaks” were this. 2 more have no cause yet." in shown
    assert cli.json("status", "last")["unlisted"] == approx(0.1)


def test_the_other_causes_of_the_symptom_keep_a_chance_worth_showing(cli):
    with_work_orders(cli)
    hot = ["--symptom", "E04", "--asset", "AC-03"]
    assert (
        chances(start(cli, "hi temp", *hot, tree="compressor"))["Cooling fan not running"] > 0.003
    )


def test_half_a_set_phrase_is_no_surer_than_its_count(cli):
    hums = [("V-1", "hums softly", "Belt snapped", "")] * 8
    beeps = [("V-1", "hums with every lamp flashing and beeping loudly", "Sensor faulty", "")] * 8
    with_a_past(cli, [*JOBS, *hums, *beeps])
    found = chances(start(cli, "hums"))
    assert found["Belt snapped"] < 0.65 and found["Sensor faulty"] > 0.25


def test_words_that_foretell_nothing_are_not_trusted_at_all():
    random = np.random.default_rng(0)
    signs = random.random((4, 400, 5)) * np.array([1, 0.2, 0.05, 0])[:, None, None]
    truth = np.eye(5)[random.integers(5, size=400)]
    assert calibrated(signs, np.full((400, 5), 0.2), truth)[:3] == approx(0, abs=0.05)


def test_simulated_and_real_jobs_do_not_mix(cli, logbook):
    with_a_past(cli)
    tree = assistant.load("cleaner.csv")
    assert new_session(tree, "Li", complaint="whistles", past=logbook).facts.weighting
    tried = new_session(tree, "Li", complaint="whistles", past=logbook, simulated=True)
    assert tried.facts.weighting is None


def test_a_swapped_unit_speaks_for_all_that_is_in_it(cli):
    tree = SAMPLES / "every-key.toml"
    [unit] = assistant.load(tree).units
    for _ in range(3):
        cli("start", tree, "--complaint", "screen garbled")
        cli.run(f"repair last {unit}", "verify last fixed")
    assert start(cli, "garbled", tree=tree)["cut_sets"][:2] == [["BOARD_RAM"], ["BOARD_RELAY"]]


def test_a_cut_set_gets_the_share_that_its_members_were_given():
    tree = tree_of({"T": "or G C", "G": "and A B"}, {"A": 0.01, "B": 0.01, "C": 0.0001})
    shares = {"A": 0.45, "B": 0.45, "C": 0.1}
    wanted = np.array([shares[event] for event in tree.basic_events])
    causes, others = steered(tree, stated_shares(tree), wanted, np.full(3, True))
    weighted = assistant.Diagnosis(tree).weighted(Weights(tuple(causes.items()), others, 1, True))
    assert weighted.probabilities["C"] == approx(0.1 / 0.55, abs=0.01)


def test_a_job_with_two_faults_under_a_gate_counts_once_for_it(cli, logbook):
    for faults in (["HEATER", "GLOW_PLUGS"], ["HEATER", "GLOW_PLUGS"], *[["AIR_FILTER"]] * 3):
        cli("start", "standby-generator", "--complaint", "whirrs")
        cli.run(*(f"record last {fault} faulty" for fault in faults))
        cli.run(f"repair last {faults[0]}", "verify last fixed")
    start(cli, "whirrs", tree="standby-generator")
    [ground] = grounds_for(logbook.session("last"), NextStep("check", "COLD"))
    assert (ground.found, ground.tally.total) == (2, 5)
