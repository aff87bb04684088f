"""Headings that are known, and what to do about those that are not."""

import pytest

from assistant.support.errors import UnknownHeadingsError
from tests.support.tables import causes, read


@pytest.mark.parametrize(
    "header",
    [
        "Trouble,Probable Cause(s),Corrective Action",
        "故障现象,可能原因,排除方法",
        "Störung,Mögliche Ursachen,Abhilfe",
        "Anomalie constatée,Causes probables,Remèdes",
        "Síntoma,Posible causa,Solución",
        "If this happens,It could be because,Do this",
        "symptom_description,probable_cause,RecommendedAction",
    ],
)
def test_usual_headings(header):
    tree = read(f"{header}\nNo flow,Air lock,Prime\n,Valve shut,Open\n")
    assert causes(tree) == {"No flow": ["Air lock", "Valve shut"]}
    assert (tree.events["Valve shut"].repair, tree.warnings) == ("Open", ())


def test_unknown_headings_are_no_dead_end(cli):
    with pytest.raises(UnknownHeadingsError) as raised:
        read("Was,Woran,Aufwand\nLaut,Lager,5\n,Luft,10\n")
    assert "'Was', 'Woran', 'Aufwand'" in str(raised.value)
    assert "--column symptom=Was --column cause=Woran" in str(raised.value)
    assert "--" not in raised.value.plain
    assert raised.value.preview.rows[0] == ("Laut", "Lager", "5")
    given = ["--column", "symptom=was", "--column", "cause=B", "--column"]
    state = cli.json("start", "chart.csv", *given, "check_time (min)=Aufwand")
    assert [(c["check"], c["check_hours"] * 60) for c in state["ranking"]] == [
        ("Lager", 5),
        ("Luft", 10),
    ]
    assert "no column is headed 'Dauer'" in cli.refusal("start", "chart.csv", *given, "check=Dauer")
    assert "Did you mean 'remedy'" in cli.refusal("start", "chart.csv", *given, "remdy=Aufwand")
    assert "ROLE=HEADING" in cli.refusal("start", "chart.csv", *given, "Aufwand")
