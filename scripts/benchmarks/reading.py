"""Reading each format at 1,000 and 10,000 events, and refusing what is past the limits."""

import shutil
import tempfile
import zipfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

from assistant.formats.endings import WRITERS
from assistant.formats.files import read_tree, write_tree
from assistant.model import sizes
from assistant.support.spreadsheets import Worksheet, write_workbook
from scripts.benchmarks.measuring import NEXTCHECK, header, row, run, seconds
from scripts.generated_trees import random_tree


def oversized(folder: Path) -> Iterator[Path]:
    nodes, depth = range(sizes.MAX_NODES + 1), range(sizes.MAX_DEPTH + 1)
    texts = {
        "bytes.toml": "#" * 10**8,
        "nodes.toml": "".join(f"[events.E{n}]\nprobability = 0.1\n" for n in range(250_000)),
        "inline-nodes.toml": "[events]\n"
        + "".join(f"E{n} = {{ probability = 0.1 }}\n" for n in range(250_000)),
        "inputs.toml": "[gates.T]\ninputs = [" + '"A",' * 2_000_000 + "]",
        "depth.toml": 'top = "G0"\n'
        + "".join(f'[gates.G{n}]\ntype = "or"\ninputs = ["G{n + 1}"]\n' for n in depth),
        "nodes.csv": "id,inputs,probability\n" + "".join(f"E{n},,0.1\n" for n in nodes),
        "rows.csv": "id,inputs\n" + "A,\n" * 3_000_000,
        "inputs.csv": "id,type,inputs\nT,or," + "A " * 4_000_000,
        "causes.csv": "Symptom,Cause\n"
        + "".join(f'S{n},"1. A{n} 2. B{n}"\n' for n in nodes[:20_000]),
        "tags.html": "<table>" + "<tr><td>A" * 1_000_000,
        "rows.html": "<table>" + "<tr><td>A" * 100_000,
        "depth.html": "<table><tr><td>" * 10_000,
        "characters.md": "|A|B|\n|-|-|\n" + "|a|b|\n" * 1_000_000,
        "nodes.dft": "".join(f"E{n} prob=0.1;\n" for n in range(500_000)),
        "inputs.dft": "T or " + "A " * 4_000_000,
        "elements.xml": "<opsa-mef>" + "<a/>" * 2_000_000,
        "depth.xml": "<or>" * 2_000_000,
        "entities.xml": '<!DOCTYPE a [<!ENTITY e0 "ha">'
        + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
        + "]><a>&e12;</a>",
    }
    for name, text in texts.items():
        (folder / name).write_text(text)
        yield folder / name
    with zipfile.ZipFile(folder / "unpacked.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 500_000_000)
    yield folder / "unpacked.xlsx"
    for name in ("unpacked.ods", "unpacked.docx"):
        yield Path(shutil.copy(folder / "unpacked.xlsx", folder / name))
    rows = ((f"E{n}", None, 0.1) for n in range(45_000))
    events = Worksheet("Events", ["id", "inputs", "probability"], [], rows)
    write_workbook(folder / "nodes.xlsx", [events])
    yield folder / "nodes.xlsx"


def write_chart(path: Path, causes: int) -> None:
    """A chart in a kind of file that nextcheck reads but does not write."""
    rows = [["Symptom", "Cause", "Remedy"]]
    rows += ([f"Symptom {n // 5}", f"Cause {n}", "Replace it"] for n in range(causes))
    if path.suffix == ".md":
        lines = [rows[0], ["-"] * 3, *rows[1:]]
        path.write_text("".join(f"|{'|'.join(cells)}|\n" for cells in lines))
    elif path.suffix == ".html":
        path.write_text("<table>" + "".join(f"<tr><td>{'<td>'.join(cells)}" for cells in rows))
    elif path.suffix == ".docx":
        import docx

        document = docx.Document()
        table = document.add_table(0, 3)
        for cells in rows:
            for cell, text in zip(table.add_row().cells, cells, strict=True):
                cell.text = text
        document.save(str(path))
    else:
        import odfdo

        book, sheet = odfdo.Document("spreadsheet"), odfdo.Table("Chart")
        sheet.set_values(rows)
        book.body.clear()
        book.body.append(sheet)
        book.save(path)


def main(folder: Path) -> None:
    trees = [random_tree(1, events) for events in (1000, 10_000)]
    header("Format", "1,000 events", "10,000 events")
    for ending in WRITERS:
        times = []
        for tree in trees:
            write_tree(tree, path := folder / f"tree{ending}")
            times.append(f"{seconds(partial(read_tree, path), 3):.2f} s")
        row(ending, *times)
    for ending in (".md", ".html", ".docx", ".ods"):
        times = []
        for tree in trees:
            write_chart(path := folder / f"chart{ending}", len(tree.basic_events))
            times.append(f"{seconds(partial(read_tree, path), 3):.2f} s")
        row(f"{ending}, a chart", *times)
    header("Past a limit", "Refused in", "Peak memory")
    for path in oversized(folder):
        refusal = run([*NEXTCHECK, "validate", path])
        assert refusal.status == 1 and ("limit" in refusal.errors or "entity" in refusal.errors), (
            path,
            refusal.errors[:300],
        )
        row(path.name, f"{refusal.seconds:.2f} s", f"{refusal.megabytes:.0f} MB")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        main(Path(name))
