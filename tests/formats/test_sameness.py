"""When two texts name the same thing."""

import pytest

from assistant.support.text import id_key, letters_key, name_key, wording_key
from tests.support.tables import causes, read

KEYS = (id_key, name_key, wording_key, letters_key)


@pytest.mark.parametrize(
    "one, other, same_from",
    [
        ("é ", "e\u0301", id_key),
        ("Air  lock", "AIR\nLOCK", name_key),
        ("Ｐ１ Straße", "p1 STRASSE", name_key),
        ("Air\x1b[0m lock", "Air lock", name_key),
        ("Air-lock", "Airlock.", wording_key),
        ("Air lock*", "Air lock", wording_key),
        ("Côte", "Coté", letters_key),
        ("Lead +", "Lead -", letters_key),
        ("Fuse 1.2", "Fuse 12", None),
    ],
)
def test_each_key_forgives_what_the_one_before_does(one, other, same_from):
    forgiving = KEYS[KEYS.index(same_from) :] if same_from else ()
    assert tuple(key for key in KEYS if key(one) == key(other)) == forgiving


def test_a_chart_joins_causes_by_their_wording():
    tree = read("Symptom,Cause\nDead,Air lock\n,Lead +\nDim,AIR-LOCK.\n,Lead -\n")
    assert causes(tree) == {"Dead": ["Air lock", "Lead +"], "Dim": ["Air lock", "Lead -"]}


def test_an_fmea_and_an_outline_join_by_name():
    fmea = read("Failure mode,Effect\nA-B short,Dead\na-b  SHORT,Dim\nAB short,Dim\n")
    assert causes(fmea) == {"Dead": ["A-B short"], "Dim": ["A-B short", "AB short"]}
    outline = read("Level,Label\n1,Dead\n2,A-B short\n2,Dim\n3,a-b  SHORT\n3,AB short\n")
    assert outline.inputs["Dim"] == ("A-B short", "AB short")


def test_a_column_and_a_sheet_are_chosen_by_name():
    table = "| Was | Woran  genau |\n|-|-|\n| Dead | {} |\n"
    page = f"## Pump\n{table.format('Seal')}\n## Main fan\n{table.format('Belt')}"
    columns = {"symptom": "ＷＡＳ", "cause": "woran genau"}
    assert causes(read(page, "page.md", sheet="MAIN  fan", columns=columns)) == {"Dead": ["Belt"]}


def test_ids_that_differ_in_case_are_two():
    assert read("id,type,inputs\nT,or,a A\na\nA\n").inputs == {"T": ("a", "A")}
