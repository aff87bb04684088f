"""Telling a rewording from a different cause."""

from pathlib import Path

import pytest

import assistant
from assistant.search.correspondence import Profile, are_versions, correspondence
from tests.support.trees import SAMPLES

SAME, ASKED, NEW = "same", "asked", "new"
OTHERS = ["Guard rubbing", "Strainer blocked", "Gauge reads wrong"]


def profile(*causes, symptom="Noisy", **tables):
    names = [*causes, *OTHERS]
    events = {
        name: {"label": name, **tables.get(f"c{place}", {})} for place, name in enumerate(names)
    }
    gates = {"TOP": {"inputs": [symptom]}, symptom: {"label": symptom, "inputs": names}}
    return Profile({"top": "TOP", "gates": gates, "events": events})


def verdict(old, new, before=None, after=None):
    found = correspondence(profile(old, c0=before or {}), profile(new, c0=after or {}))
    assert (old in found.heirs) + bool(found.unclear) <= 1
    return SAME if found.heirs.get(old) == new else ASKED if found.unclear == [(old, new)] else NEW


# With nothing but the words; with the same check and remedy; and with others.
@pytest.mark.parametrize(
    ("old", "new", "verdicts"),
    [
        ("Bearing siezed", "Bearing seized", (SAME, SAME, SAME)),
        ("Clogged filters", "The filter is blocked.", (SAME, SAME, SAME)),
        ("Air-lock in line", "Airlock in line", (SAME, SAME, SAME)),
        ("Impeler worn", "Impeller worn", (SAME, SAME, SAME)),
        ("Seperator full", "Separator full", (SAME, SAME, ASKED)),
        ("Temperature sensor faulty", "Discharge temperature sensor faulty", (SAME, SAME, ASKED)),
        ("Belt slipping", "Belt slipping under load", (SAME, SAME, ASKED)),
        ("温度传感器故障", "排气温度传感器故障", (SAME, SAME, ASKED)),
        ("Fuse blown", "Fuse F3 blown", (ASKED, SAME, ASKED)),
        ("Filter cracked", "Filler cracked", (ASKED, SAME, ASKED)),
        ("Oil in water", "Water in oil", (ASKED, ASKED, NEW)),
        ("Motor fan failed", "Fan motor failed", (ASKED, ASKED, NEW)),
        ("Belt loose", "Bolt loose", (ASKED, ASKED, NEW)),
        ("Motor burnt", "Rotor burnt", (ASKED, ASKED, NEW)),
        ("Pump worn", "Pump seal worn", (ASKED, ASKED, NEW)),
        ("Inlet valve stuck", "Outlet valve stuck", (ASKED, ASKED, NEW)),
        ("Oil level low", "Oil level high", (ASKED, ASKED, NEW)),
        ("Fuse F3 blown", "Fuse F4 blown", (ASKED, ASKED, NEW)),
        ("Phase A lost", "Phase D lost", (ASKED, ASKED, NEW)),
        ("+12 V supply lost", "-12 V supply lost", (ASKED, ASKED, NEW)),
        ("Valve closing", "Valve not closing", (ASKED, ASKED, NEW)),
        ("阀门关闭", "阀门未关闭", (ASKED, ASKED, NEW)),
        ("Bearing seized", "Lager festgefressen", (NEW, ASKED, NEW)),
        ("Bearing seized", "Coupling sheared", (NEW, ASKED, NEW)),
    ],
)
def test_a_rewording_is_told_from_another_cause_in_the_same_row(old, new, verdicts):
    ours = {"instructions": "Look", "repair": "Mend"}
    other = {"instructions": "Listen", "repair": "Renew"}
    found = verdict(old, new), verdict(old, new, ours, ours), verdict(old, new, ours, other)
    assert found == verdicts


def test_a_cause_that_is_split_in_two_is_asked_about():
    found = correspondence(
        profile("Filter blocked"), profile("Oil filter blocked", "Air filter blocked")
    )
    assert "Filter blocked" not in found.heirs
    assert {pair.new for pair in found.unclear} == {"Oil filter blocked", "Air filter blocked"}


def test_formerly_joins_and_a_person_overrules_everything():
    old, new = (
        profile("Seal cut", "Seal torn"),
        profile("Seal bad", c0={"formerly": ["Seal cut", "Seal torn"]}),
    )
    assert correspondence(old, new).renamed == {"Seal cut": "Seal bad", "Seal torn": "Seal bad"}
    apart = {frozenset(["Seal cut", "Seal bad"]): False}
    assert correspondence(old, new, apart).renamed == {"Seal torn": "Seal bad"}
    one = {frozenset(["Belt loose", "Drive slack"]): True}
    assert correspondence(profile("Belt loose"), profile("Drive slack"), one).renamed


def test_a_symptom_is_known_by_its_causes():
    found = correspondence(profile("Belt loose"), profile("Belt loose", symptom="Rattles at start"))
    assert found.recognised == [("Noisy", "Rattles at start")]


def numbered(*labels, **first):
    events = {f"X{n}": {"label": label} for n, label in enumerate(labels, 1)}
    events["X1"] |= first
    return Profile({"top": "T", "gates": {"T": {"inputs": list(events)}}, "events": events})


@pytest.mark.parametrize("seal", ["Seal leaking", "Seal leaks"])
def test_rows_that_were_numbered_afresh_go_by_their_labels(seal):
    found = correspondence(numbered("Seal leaking", "Motor"), numbered("Fuse", seal, "Motor"))
    assert found.renamed == {"X1": "X2", "X2": "X3"}


@pytest.mark.parametrize(
    ("new", "remedy", "is_same"),
    [
        ("Bearing siezed", "Renew", True),
        ("Motor bearing seized", "Renew", True),
        ("Shaft will not turn", "Mend", True),
        ("Shaft will not turn", "", True),
        ("Coupling sheared", "Renew", False),
        ("Coupling seized", "Renew", False),
    ],
)
def test_an_id_decides_unless_all_else_has_changed(new, remedy, is_same):
    old, pair = numbered("Bearing seized", "Motor", repair="Mend"), ("Bearing seized", new)
    later = numbered(new, "Motor", repair=remedy)
    found = correspondence(old, later)
    assert ("X1" in found.heirs, found.recognised, found.unclear) == (
        (True, [pair], []) if is_same else (False, [], [pair])
    )
    for said in (True, False):
        found = correspondence(old, later, {frozenset(pair): said})
        assert ("X1" in found.heirs, found.recognised, found.unclear) == (said, [], [])


def test_numbered_rows_that_are_translated_are_the_same_and_other_equipment_is_not():
    english = numbered("Bearing seized", "Belt loose", "Guard rubbing", "Valve shut", repair="Mend")
    chinese = numbered("轴承卡死", "皮带松", "护罩摩擦", "阀门关闭", repair="修理")
    crane = numbered("Rope jammed", "Brake dragging", "Hook bent", "Fuse blown")
    assert correspondence(english, chinese).heirs["X1"] == "X1"
    assert are_versions(english, chinese)
    assert not are_versions(english, crane)


def test_a_chart_that_is_translated_row_for_row_is_the_same_and_other_equipment_is_not():
    def charted(*names):
        gates = {
            "TOP": {"inputs": names[:1]},
            names[0]: {"label": names[0], "inputs": list(names[1:])},
        }
        return Profile(
            {"top": "TOP", "gates": gates, "events": {n: {"label": n} for n in names[1:]}}
        )

    english = charted("Noisy", "Bearing seized", "Belt loose", "Guard rubbing", "Valve shut")
    chinese = charted("噪声大", "轴承卡死", "皮带松", "护罩摩擦", "阀门关闭")
    crane = charted("Will not lift", "Rope jammed", "Brake dragging", "Hook bent", "Fuse blown")
    assert correspondence(english, chinese).heirs["Belt loose"] == "皮带松"
    assert are_versions(english, chinese)
    assert not are_versions(english, crane)


def test_the_compressors_chart_a_week_later():
    old, new = (
        Profile(assistant.load(Path(SAMPLES, "plant", name)).document())
        for name in ("compressor.xlsx", "compressor-edited.xlsx")
    )
    found = correspondence(old, new)
    assert found.recognised == [
        ("Temperature sensor faulty", "Discharge temperature sensor faulty")
    ]
    assert (found.unclear, new.nodes.keys() - found.heirs.values()) == (
        [],
        {"Control air tube split"},
    )
