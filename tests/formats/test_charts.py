"""Symptom charts and FMEAs, in spreadsheets and in documents."""

from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from pytest import approx

import assistant
from assistant.errors import NextcheckError, TreeError, UnknownHeadingsError
from assistant.formats.files import write_tree
from assistant.formats.library import Library

CHARTS = Path(__file__).parents[1] / "samples" / "charts"
PUMP = {"No flow": ["Air lock", "Valve shut"], "Noisy": ["Air lock", "Bearing worn"]}


def read(text, name="chart.csv", **options):
    Path(name).write_text(text, encoding="utf-8")
    return assistant.load(name, **options)


def causes(tree):
    return {symptom: list(tree.inputs[symptom]) for symptom in tree.symptoms}


def said(tree):
    return "\n".join([*tree.notes, *map(str, tree.warnings)])


def test_a_manuals_chart():
    tree = assistant.load(CHARTS / "compressor.csv")
    assert tree.notes == ("read as a symptom chart: 3 symptoms and 8 causes",)
    assert tree.title == "Workshop compressor: troubleshooting"
    assert causes(tree)["Pump runs hot"] == [
        "Oil level low",
        "Cooling fins dirty",
        "Head valve leaking",
    ]
    assert [tree.gates[symptom].codes for symptom in tree.symptoms] == [("E01",), (), ("E07",)]
    belt = tree.events["Belt slipping"]
    assert (belt.instructions, belt.repair) == (
        "Press the belt at mid-span.",
        "Tension or replace the belt.",
    )
    assert not tree.has_likelihoods and not tree.warnings


def test_merged_cells():
    tree = assistant.load(CHARTS / "chart-merged.xlsx")
    assert causes(tree) == {
        "Pump does not start": ["Fuse blown", "Motor burnt out"],
        "Low pressure": ["Strainer blocked", "Impeller worn"],
    }


@pytest.mark.parametrize(
    ("listed", "remedies"),
    [
        ("1. Air lock\n2. Valve shut", "1. Prime\n2. Open"),
        ("1) Air lock 2) Valve shut", "1) Prime 2) Open"),
        ("a. Air lock\nb. Valve shut", "a. Prime\nb. Open"),
        ("• Air lock\n• Valve shut", "Prime\nOpen"),
        ("1、Air lock；2、Valve shut", "①Prime②Open"),
        ("Air lock\nValve shut", "Prime; Open"),
    ],
)
def test_a_list_in_a_cell_is_paired_with_its_remedies(listed, remedies):
    tree = read(f'Symptom,Cause,Remedy\nNo flow,"{listed}","{remedies}"\n')
    assert {name: event.repair for name, event in tree.events.items()} == {
        "Air lock": "Prime",
        "Valve shut": "Open",
    }


def test_a_wrapped_sentence_and_a_figure_are_no_list():
    tree = read('Symptom,Cause\nHot,"Gap is over 2. Then the\nbelt slips"\n')
    assert list(tree.events) == ["Gap is over 2. Then the belt slips"]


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


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(st.lists(st.integers(0, 9), min_size=1, max_size=4, unique=True), min_size=1),
    st.sampled_from(["blank", "repeated", "ditto", "listed"]),
)
def test_every_way_to_say_as_above_gives_one_chart(chart, style):
    expected = {f"Sign {s}": [f"Part {c} worn" for c in listed] for s, listed in enumerate(chart)}
    rows = ["Symptom,Cause"]
    for symptom, listed in expected.items():
        if style == "listed":
            rows.append(
                f'{symptom},"' + "\n".join(f"{n}. {c}" for n, c in enumerate(listed, 1)) + '"'
            )
        else:
            again = {"blank": "", "repeated": symptom.upper(), "ditto": "ditto"}[style]
            rows += (f"{again if n else symptom},{cause}" for n, cause in enumerate(listed))
    assert causes(read("\n".join(rows))) == expected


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


def test_what_is_left_out_is_mentioned():
    tree = read("Symptom,Cause,Time,Colour\nMotor\nHot,Fan,soon,red\n")
    for words in ("'Colour' is ignored", "'Motor' has no cause", "row 3, column C (Time)"):
        assert words in said(tree)


def test_likelihoods_in_words_are_estimates():
    tree = read("Symptom,Cause,Likelihood\nHot,Fan,Low\n,Vent,High\n,Oil,\n")
    assert tree.probability("Vent") > tree.probability("Oil") > tree.probability("Fan")
    assert all(map(tree.probability_is_estimate, tree.events))
    assert "median likelihood is assumed for 1 cause" in said(tree)


@pytest.mark.parametrize("ending", [".toml", ".csv", ".xlsx"])
def test_a_chart_is_still_one_after_converting(ending):
    tree = assistant.load(CHARTS / "compressor.csv")
    path = Path(f"compressor{ending}")
    assert write_tree(tree, path) == []
    again = assistant.load(path)
    assert (again.chart, again.gates, again.events) == (True, tree.gates, tree.events)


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


MARKDOWN = """# Pump

| Rating | Value |
|---|---|
| Volts | 230 |

## Faults

| **Symptom** | Cause |
|---|---|
| No flow | 1. [Air](air.md) lock<br>2. `Valve` shut |
| Noisy | Air lock |

Turn the page.

| Symptom | Cause |
|---|---|
| | Bearing worn |
"""
TITLED = "# Pump\n" + "".join(
    f"\n{title}\n\n| Possible cause | Remedy |\n|-|-|\n" + "".join(f"| {c} | x |\n" for c in listed)
    for title, listed in zip(["### No flow", "**Noisy:**"], PUMP.values(), strict=True)
)
HTML = """<h1>Pump</h1><script>"<table><tr><td>Symptom<td>Cause"</script>
<table><tr><td>menu<td><table><tr><th>Symptom<th>Cause
<tr><td rowspan=2>No&nbsp;flow<td>Air lock<tr><td>Valve <s>open</s> shut
<tr><td>Noisy<td><ul><li>Air lock<li>Bearing worn</ul></table></table>"""


@pytest.mark.parametrize(("name", "text"), [("a.md", MARKDOWN), ("a.md", TITLED), ("a.html", HTML)])
def test_a_chart_in_a_page(name, text):
    tree = read(text, name)
    assert (tree.title, causes(tree)) == ("Pump", PUMP)


def test_what_a_page_holds_besides_is_mentioned():
    assert "table 1: it is no part of the tree" in said(read(MARKDOWN, "a.md"))
    assert "the text outside the tables is not read" in said(read(MARKDOWN, "a.md"))
    broken = MARKDOWN.replace("| Symptom | Cause |", "| Symptom | Cause | Remedy |")
    assert "line 16: this is not read as a table" in said(read(broken, "a.md"))


@pytest.mark.parametrize("framed", [False, True])
def test_a_word_chart_that_goes_on_in_a_table_with_no_header(framed):
    import docx

    document = docx.Document()
    document.add_heading("Pump", 1)
    for rows in (
        [("Symptom", "Cause"), ("No flow", "Air lock"), ("", "Valve shut")],
        [("Noisy", "Air lock\nBearing worn")],
    ):
        holder = document.add_table(1, 1).cell(0, 0) if framed else document
        table = holder.add_table(len(rows), 2)
        for row, texts in zip(table.rows, rows, strict=True):
            for cell, text in zip(row.cells, texts, strict=True):
                cell.text = text
        if len(rows) > 1:
            table.cell(1, 0).merge(table.cell(2, 0))
    document.save("pump.docx")
    tree = assistant.load("pump.docx")
    assert (tree.title, causes(tree)) == ("Pump", PUMP)


@pytest.mark.parametrize("ending", [".docx", ".ods", ".xls", ".xlsx"])
@pytest.mark.parametrize("start", [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"])
def test_a_damaged_file_gets_a_message(ending, start):
    Path(f"a{ending}").write_bytes(start + bytes(range(256)) * 4)
    with pytest.raises(TreeError, match="damaged"):
        assistant.load(f"a{ending}")


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("deep.html", "<table><tr><td>" * 300),
        ("tags.html", "<p>" * 700_001),
        ("long.md", "word " * 200_001),
    ],
    ids=["deep", "tags", "long"],
)
def test_a_page_past_a_limit_is_refused(name, text):
    with pytest.raises(TreeError, match="which is the limit"):
        read(text, name)


def test_a_readme_in_a_folder_of_trees_is_no_tree(cli):
    Path("README.md").write_text("# Our charts\n\n| File | Owner |\n|-|-|\n| pump | Li |\n")
    Path("pump.md").write_text(MARKDOWN)
    assert [each.name for each in Library(["."]).listings() if not each.bundled] == ["pump"]
    assert [report["tree"] for report in cli.json("validate", ".")] == ["pump.md"]
    with pytest.raises(NextcheckError, match="'File', 'Owner'"):
        assistant.load("README.md")


def test_the_readmes_example():
    root = Path(__file__).parents[2]
    whole = assistant.load(root / "examples" / "pressure-washer.csv")
    shown = assistant.load(root / "README.md")
    assert len(shown.events) == 3 and shown.events.items() <= whole.events.items()


def test_the_same_cause_on_two_components_is_two_events():
    tree = read("Component,Symptom,Cause\nPump,Noisy,Bearing worn\nMotor,Noisy,Bearing worn\n")
    assert causes(tree) == {
        "Pump: Noisy": ["Pump: Bearing worn"],
        "Motor: Noisy": ["Motor: Bearing worn"],
    }
    sections = read("Symptom,Cause\nPump\nNoisy,Bearing worn\nMotor\nNoisy,Bearing worn\n")
    assert causes(sections) == causes(tree)


@pytest.mark.parametrize(
    "text",
    [
        "Cause,Remedy\nNo flow,\nAir lock,x\nValve shut,x\nNoisy,\nAir lock,x\nBearing worn,x",
        "Symptom,Cause\nNo flow,Air lock\nTable 5-1 (continued)\nSymptom,Cause\n,Valve shut\n"
        "Noisy,Air lock\n,Bearing worn",
        "Symptom,Cause,Remedy\nNo flow,Air lock; Valve shut,Prime; Open\n"
        "Noisy,（1）Air lock（2）Bearing worn,",
        "Symptom,Cause\nNo flow,Air lock\n,Valve shut\nNoisy,Air lock†\n,Bearing worn",
    ],
    ids=["titles as rows", "a caption", "lists on one line", "a mark with no footnote"],
)
def test_layouts_of_printed_manuals(text):
    assert causes(read(text)) == PUMP


def test_warnings_and_footnotes_go_with_their_checks(cli):
    tree = read(
        "Symptom,Cause,Remedy\nNo flow,Air lock (see Note 1),Prime*\n,WARNING: Hot water.,\n"
        ',Valve shut,Open\nDry,See "No flow",\n* Use clean water.\nNote 1: Let it cool.\n'
    )
    assert causes(tree) == dict.fromkeys(["No flow", "Dry"], PUMP["No flow"])
    assert tree.events["Air lock"].repair == "Prime\nUse clean water."
    shown = cli("start", "chart.csv", "--symptom", "No flow").out
    assert "WARNING: Hot water." in shown and "Warning: Let it cool." in shown
    assert "WARNING: Hot water." in cli("start", "chart.csv").out
    cli("procedure", "chart.csv", "--top", "No flow", "-o", "steps.md")
    assert "WARNING: Hot water." in Path("steps.md").read_text()


def test_a_superscript_is_a_power_or_a_footnotes_mark():
    page = "<table><tr><th>Symptom<th>Cause<th>Probability<tr><td>Hot<td>Fan<sup>1</sup>"
    tree = read(f"{page}<td>2×10<sup>-3</sup><tr><td><sup>1</sup> Sharp.</table>", "a.html")
    assert (tree.events["Fan"].warning, tree.probability("Fan")) == ("Sharp.", approx(0.002))


def test_a_table_of_fault_codes():
    tree = read("Fault No.,Fault name,Cause\nF09-F11,Overcurrent,Jam\nA5,Overcurrent,Limit low\n")
    assert tree.gates["Overcurrent"].codes == ("F09", "F10", "F11", "A5")


def test_a_matrix_of_crosses_is_not_taken_for_a_chart():
    matrix = "No flow,Noisy,Cause\nX,X,Air lock\nX,,Valve shut\n"
    with pytest.raises(TreeError, match="matrix of marks"):
        read(matrix, columns={"symptom": "Noisy"})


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
