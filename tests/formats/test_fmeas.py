"""FMEAs: their forms, their effects and their ratings."""

import pytest
from pytest import approx

import assistant
from tests.support.tables import CHARTS, causes, read


def test_an_fmea():
    tree = assistant.load(CHARTS / "fmea.xlsx")
    assert causes(tree) == {"No flow": ["Motor: Does not turn"], "Low pressure": ["Seal: Leaks"]}
    assert (tree.probability("Seal: Leaks"), tree.probability("Motor: Does not turn")) == (
        0.005,
        0.0005,
    )
    assert all(map(tree.probability_is_estimate, tree.events))
    assert "Winding short" in tree.events["Motor: Does not turn"].instructions


def test_an_fmea_with_several_item_and_effect_columns():
    tree = read(
        "System,Component,Failure mode,Local effect,End effect,Cause,Controls,O\n"
        'Fuel,Pump,Leaks,Drips,"Fire, loss of power",Seal worn,Look daily,3\n'
        ",,,,,Case cracked,,4\n"
        "Cooling,Pump,Leaks,Drips,Overheats,Seal worn,,5\n"
        "Total,,,,,,,12\n"
    )
    fuel, cooling = "Pump: Leaks (Fuel)", "Pump: Leaks (Cooling)"
    assert causes(tree) == {
        "Drips": [fuel, cooling],
        "Fire": [fuel],
        "Loss of power": [fuel],
        "Overheats": [cooling],
    }
    assert tree.events[fuel].instructions == "Causes: Seal worn; Case cracked\nControls: Look daily"
    assert tree.probability(fuel) == approx(1 - (1 - 0.0005) * (1 - 0.001))


def test_an_fmea_form_with_numbered_and_explained_headings():
    text = (
        "Company,Acme\n\nSTRUCTURE ANALYSIS (STEP 2),FAILURE ANALYSIS (STEP 4),,,RISK,,,\n"
        "2. Focus Element,1. Failure Effects (FE) to the Next Higher Level Element or End User,"
        "2. Failure Mode (FM) of the Focus Element,3. Failure Cause (FC) of the Next Lower Element,"
        "Occurrence (O) of FC,Detection (D) of FC/FM,Status,Occurrence (O)\n"
        "Gearbox,Window noisy,Teeth worn,No grease,7,2,open,1\n"
    )
    for columns in ({}, {"mode": "C", "effect": "B", "occurrence": "E"}):
        tree = read(text, columns=columns)
        assert causes(tree) == {"Window noisy": ["Gearbox: Teeth worn"]}
        event = tree.events["Gearbox: Teeth worn"]
        assert (event.probability, event.instructions) == (0.01, "Causes: No grease")


def test_a_modes_share_of_its_items_rate():
    tree = read(
        "Item,Failure mode,End effect,Mode ratio,Failure rate (λp) per million hours\n"
        "Pump,Stops,Flameout,0.1,50\n,Leaks,No effect,0.9,50\n"
    )
    assert [event.rate for event in tree.events.values()] == approx([5e-6, 45e-6])
    assert tree.symptoms == ("Flameout", "No effect is given")


def test_german_ratings_and_effects_in_sentences():
    tree = read("Fehlerart;Fehlerfolge;B;A;E\nBruch;Motor trips, slowly. Tank drains;9;3;8\n")
    assert tree.symptoms == ("Motor trips, slowly. Tank drains",)
    assert tree.probability("Bruch") == 0.0005


@pytest.mark.parametrize(
    ("heading", "cell", "probability"),
    [
        ("Probability", "~0.02", 0.02),
        ("Probability", "2×10^-2", 0.02),
        ("Probability", "1/10", 0.1),
        ("Probability (%)", "2", 0.02),
        ("Occurrence", "1 in 50", 0.02),
        ("Occurrence", "8", 0.02),
        ("Occurrence", "8/10", 0.02),
        ("Occurrence", "High (8)", 0.02),
    ],
)
def test_a_chance_is_told_from_a_rating(heading, cell, probability):
    tree = read(f"Symptom,Cause,{heading}\nHot,Fan,{cell}\n")
    assert (tree.probability("Fan"), tree.warnings) == (approx(probability), ())
