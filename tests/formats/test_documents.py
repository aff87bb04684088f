"""Tables inside Markdown, HTML and Word files; and files that are damaged or too large."""

from pathlib import Path

import pytest
from pytest import approx

import assistant
from assistant.library.library import Library
from assistant.support.errors import NextcheckError, TreeError
from tests.support.tables import PUMP, causes, read, said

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
    assert "this text is not in the tree: 'Turn the page.'" in said(read(MARKDOWN, "a.md"))
    elsewhere = MARKDOWN.replace("## Faults", "Made in 1987.\n\n## Faults")
    assert "the text outside the tables is not read" in said(read(elsewhere, "a.md"))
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
    assert [each.name for each in Library(["."]).read_all() if not each.bundled] == ["pump"]
    assert [report["tree"] for report in cli.json("validate", ".")] == ["pump.md"]
    with pytest.raises(NextcheckError, match="'File', 'Owner'"):
        assistant.load("README.md")


def test_the_readmes_example():
    root = Path(__file__).parents[2]
    whole = assistant.load(root / "examples" / "pressure-washer.csv")
    shown = assistant.load(root / "README.md")
    assert len(shown.events) == 3 and shown.events.items() <= whole.events.items()


def test_a_superscript_is_a_power_or_a_footnotes_mark():
    page = "<table><tr><th>Symptom<th>Cause<th>Probability<tr><td>Hot<td>Fan<sup>1</sup>"
    tree = read(f"{page}<td>2×10<sup>-3</sup><tr><td><sup>1</sup> Sharp.</table>", "a.html")
    assert (tree.events["Fan"].warning, tree.probability("Fan")) == ("Sharp.", approx(0.002))
