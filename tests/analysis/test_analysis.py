import json
from math import prod
from pathlib import Path

import pytest
from pytest import approx

import assistant
from assistant.analysis.analysis import analyse
from assistant.engine.cut_sets import unions
from assistant.model.validation import build_tree
from assistant.reports.analysis_report import analysis_json, analysis_report
from scripts.generated_trees import random_document, random_tree
from scripts.published_figures import causality_diagram, table
from tests.support.trees import AWKWARD, tree_of
from tests.support.truth import Truth, holds


def by_event(analysis):
    return analysis_json(analysis)["events"]


@pytest.mark.parametrize("seed", range(40))
def test_every_measure_matches_brute_force(seed):
    document = random_document(seed, 3 + seed % 6, shared=0.7, negation=seed % 4 == 0)
    if seed % 5 == 0:
        document["events"]["E1"]["probability"] = 1.0
    tree = build_tree(document, "random")
    truth, analysis = Truth(tree), analyse(tree)
    g = truth.top()
    assert analysis.probability == approx(g)
    assert analysis.gates == approx(
        {
            gate: truth.total(s for s in truth.states if holds(tree, gate, s))
            for gate in tree.used_gates
        }
    )
    half = dict.fromkeys(truth.events, 0.5)
    for event, measures in by_event(analysis).items() if g else ():
        p, failed, working = truth.p[event], truth.top(**{event: 1}), truth.top(**{event: 0})
        sets = [s for s in truth.cut_sets if event in s]
        assert measures == approx(
            {
                "probability": p,
                "structural": truth.top(**half | {event: 1}) - truth.top(**half | {event: 0}),
                "birnbaum": failed - working,
                "criticality": p * (failed - working) / g,
                "fussell_vesely": min(
                    truth.total(x for x in truth.states if any(s <= x for s in sets)) / g, 1
                ),
                "posterior": p * failed / g,
                "raw": failed / g,
                "rrw": g / working if working else float("inf"),
                "troubleshooting": sum(prod(truth.p[e] for e in s) for s in sets)
                / tree.check_hours(event),
            }
        )


def test_too_large_for_exact_fussell_vesely_gives_a_labelled_upper_bound(monkeypatch):
    tree = random_tree(3, 10, shared=0.7)
    exact = analyse(tree)
    monkeypatch.setattr(unions, "_MOST_WORK", 0)
    bounded = analyse(tree)
    assert (exact.fussell_vesely_method, bounded.fussell_vesely_method) == ("exact", "upper bound")
    pairs = zip(exact.measures["fussell_vesely"], bounded.measures["fussell_vesely"], strict=True)
    assert all(value <= bound + 1e-12 for value, bound in pairs)
    assert "≤" in str(analysis_report(bounded).sections[0].rows)


def test_a_tree_with_no_probabilities():
    analysis = analyse(causality_diagram())
    assert {" ".join(s.events) for s in analysis.cut_sets.likeliest} == {
        "X3 X4",
        "X1 X4 X5",
        "X2 X3",
        "X2 X5",
    }
    assert analysis.cut_sets.by_order == {2: 3, 3: 1}
    assert analysis.measures["structural"] == [1 / 16, 7 / 16, 7 / 16, 5 / 16, 5 / 16]
    assert (analysis.probability, analysis.measures["birnbaum"]) == (None, None)
    assert [section.title for section in analysis_report(analysis).sections] == [
        "Importance",
        "Cut sets",
        "Path sets",
    ]


def test_the_hoist_crank_exactly_and_by_rare_events(cli):
    assert cli.json("analyze", "hoist-crank")["probability"] == approx(0.243511781, abs=1e-9)
    result = cli.json("analyze", "hoist-crank", "--approximation", "rare-event")
    assert (result["probability"], result["approximation"]) == (approx(0.2725), "rare-event")
    assert [e["birnbaum"] for e in result["events"].values()] == approx([1] * 6 + [0.05] * 2)
    criticality = [0.2202, 0.1835, 0.1468, 0.1835, 0.1101, 0.1468, 0.0092, 0.0092]
    assert [e["criticality"] for e in result["events"].values()] == approx(criticality, abs=5e-5)
    assert "poor here" in result["remarks"][0]
    assert not cli.json("analyze", "launch-canister", "--approximation", "rare-event")["remarks"]


def test_the_launch_canister_is_fuzzy():
    fuzzy = analyse(assistant.load("launch-canister")).fuzzy
    assert fuzzy.top == approx((0.0016808, 0.0033594, 0.0050356), abs=5e-8)
    for gate, mode in (("M1", 0.00144), ("M2", 0.00096), ("M3", 0.00096)):
        assert fuzzy.gates[gate] == approx((mode / 2, mode, 1.5 * mode), abs=5e-6)
    sets = {item.events: item.criticality for item in fuzzy.cut_sets}
    assert [sets["X1",], sets["X4",], sets["X12", "X13"]] == approx(
        [0.1425, 2.149e-4, 6.84e-5], rel=5e-4
    )


def test_dc_power_is_vague():
    vague = analyse(assistant.load("dc-power")).vague
    assert (*vague.outer, *vague.inner) == approx(
        (0.18073, 0.24885, 0.30212, 0.20379, 0.24885, 0.28115), abs=5e-6
    )
    assert (vague.truth, vague.possibility, vague.posbist) == (0.6, 0.7, 0.0604)
    published = [
        0.0497,
        0.0247,
        0.1590,
        0.1807,
        0.1009,
        0.2356,
        0.1273,
        0.1008,
        0.0007,
        0.0007,
        0.0118,
        0.0288,
        0.0103,
        0.0385,
    ]
    assert list(vague.importance.values()) == approx(published, abs=2e-4)
    table_4 = {
        0: (0.2039, 0.2811, 0.2039, 0.2811, 0.1805, 0.3020),
        3: (0.2174, 0.2715, 0.2264, 0.2650, 0.2098, 0.2792),
        6: (0.2309, 0.2618, 0.2489, 0.2489, 0.2391, 0.2564),
        7: (0.2354, 0.2585, 0.2489, 0.2489),
        9: (0.2444, 0.2521),
    }
    for tenths, expected in table_4.items():
        row = vague.levels[tenths]
        assert (*row.probist, *(row.inner or ()), *(row.outer or ())) == approx(expected, abs=5e-4)


def test_mixed_kinds_with_a_shared_event_match_brute_force():
    vague = {"outer": [0.1, 0.3, 0.6], "inner": [0.2, 0.3, 0.4], "truth": 0.5, "possibility": 0.9}
    events = {
        "A": {"fuzzy": [0.0, 0.2, 0.9]},
        "B": {"vague": vague},
        "C": 0.25,
        "D": {"grade": "A"},
    }
    tree = tree_of({"T": "or G H", "G": "and A B", "H": "atleast 2 A C D"}, events)
    truth, analysis = Truth(tree), analyse(tree)

    def ends(level, **forced):
        sides = (
            {
                e: t[side] + level * (t[1] - t[side])
                for e in truth.events
                for t in [tree.triangle(e)]
            }
            for side in (0, 2)
        )
        return [truth.top(**side | forced) for side in sides]

    def centroid(**forced):
        cuts = [ends((n + 0.5) / 400, **forced) for n in range(400)]
        return sum((b * b - a * a) / 2 for a, b in cuts) / sum(b - a for a, b in cuts)

    assert all([cut.low, cut.high] == approx(ends(cut.level)) for cut in analysis.fuzzy.cuts)
    assert analysis.fuzzy.events["B"].probability_importance == approx(
        centroid(B=1) - centroid(B=0), rel=1e-4
    )
    assert analysis.vague.outer[2] == approx(ends(0, B=0.6)[1])
    assert analysis.vague.posbist == 0.2


@pytest.mark.parametrize(
    ("gates", "events", "top"),
    [
        ({"T": "or A G", "G": "and B C"}, {"A": 1.0, "B": 0.0, "C": 1.0}, 1),
        ({"T": "and A N", "N": "not A"}, {"A": 0.5}, 0),
        ({"T": "or A N", "N": "not A"}, {"A": 0.5}, 1),
        ({"T": "not A"}, {"A": 0.25}, 0.75),
        ({"T": "or A"}, {"A": {"fuzzy": [0, 0, 0.1]}}, 0),
        ({"T": "or A H"}, {"A": 0.1, "H": {"house": True}}, 1),
        ({"T": "or H"}, {"H": {"house": True}}, 1),
        ({"T": "and A B"}, {"A": 1e-200, "B": 1e-200}, 0),
    ],
)
def test_edge_cases_have_defined_answers(gates, events, top):
    for approximation in (None, "rare-event"):
        analysis = analyse(tree_of(gates, events), approximation=approximation)
        assert analysis.exact_probability == top
        assert "NaN" not in json.dumps(analysis_json(analysis))
        assert "nan" not in str(analysis_report(analysis))


def test_the_command(cli):
    result = cli.json("analyze", "arresting-hook", "--limit", "2")
    assert result["cut_sets"] == [
        {"events": ["X1"], "probability": approx(0.04, abs=1e-4)},
        {"events": ["X8"], "probability": approx(0.0296, abs=1e-4)},
    ]
    assert (result["cut_set_count"], result["path_set_count"], "fuzzy" in result) == (10, 4, False)
    assert cli.json("analyze", "arresting-hook", "--mission-time", "100 h")["events"]["X1"][
        "probability"
    ] == approx(8.157e-4, rel=1e-3)
    assert cli.json("analyze", "arresting-hook", "--top", "M1")["probability"] == approx(
        result["gates"]["M1"]
    )
    assert cli.json("analyze", "hoist-crank", "--top", "M4")["events"]["X7"]["rrw"] == "inf"
    assert cli.json("analyze", AWKWARD, "--no-cut-sets")["probability"] == approx(0.058906)
    assert "Fuse [/x] blown" in cli("analyze", AWKWARD, "--sort", "raw").out


def test_negation_is_labelled_and_an_impossible_top_is_warned_of(cli):
    Path("n.toml").write_text(
        'top="T"\ngates.T={type="and",inputs=["A","N"]}\ngates.N={type="not",inputs=["A"]}\nevents.A={probability=0.1}'
    )
    assert "conservative" in cli("analyze", "n.toml").out
    assert "the top cannot occur" in cli("validate", "n.toml").err


def test_the_manual_has_todays_table_of_published_figures():
    assert table() in (Path(__file__).parents[2] / "docs" / "reference" / "papers.md").read_text(
        encoding="utf-8"
    )
