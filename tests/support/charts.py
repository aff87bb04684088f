"""Small charts as people keep them, and jobs on them."""

import csv
from pathlib import Path

HEADINGS = ["Symptom", "Possible cause", "Check time (min)", "How to check", "Remedy"]
PUMP = [
    ["Noisy", "Bearing siezed", 10, "Turn the shaft", "Replace the bearing"],
    ["Noisy", "Belt loose", 5, "Press the belt", "Tighten the belt"],
    ["Noisy", "Guard rubbing", 2, "Look at the guard", "Straighten the guard"],
    ["No flow", "Strainer blocked", 15, "Open the strainer", "Clean the strainer"],
    ["No flow", "Valve shut", 1, "Look at the valve", "Open the valve"],
]


def chart(path="pump.csv", rows=PUMP, *, title="", without=(), plus=(), **changed):
    """`changed` has, by the first word of a cause, its new words or some cells by their column."""
    lines = [[title]] if title else []
    lines.append(HEADINGS)
    for row in (*rows, *plus):
        cells = changed.get(row[1].split()[0], {})
        cells = {1: cells} if isinstance(cells, str) else cells
        if row[1] not in without:
            lines.append([cells.get(column, cell) for column, cell in enumerate(row)])
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    with open(path, "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(lines)
    return str(path)


def with_ids(**changed):
    """The pump's chart, whose causes are numbered from X1."""
    rows = [*csv.reader(Path(chart(**changed)).read_text(encoding="utf-8").splitlines())]
    ids = ["Cause id", *(f"X{number}" for number in range(1, len(rows)))]
    with open("pump.csv", "w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows(
            [["Pump"], ["Format: nextcheck chart"], []]
            + [[*row, name] for row, name in zip(rows, ids, strict=True)]
        )
    return "pump.csv"


def job(
    cli,
    clock,
    tree,
    cause,
    *,
    symptom="Noisy",
    asset="P-1",
    minutes=4,
    end="fixed",
    db="logbook.db",
):
    """A cause that is not listed ends in +. Returns the session's state."""
    clock.passes(days=1)
    found = (
        ("add-cause", "last", cause[:-1])
        if cause.endswith("+")
        else ("record", "last", cause, "faulty")
    )
    commands = [
        ("start", tree, "--symptom", symptom, "--asset", asset),
        (*found, "--time", f"{minutes} min"),
    ]
    if end == "fixed":
        commands += ("repair", "last", cause.rstrip("+")), ("verify", "last", "fixed")
    else:
        commands.append(("close", "last", "--outcome", end))
    return [cli.json(*command, "--db", db) for command in commands][-1]


def causes(cli, *more):
    return {each["labels"][0]: each["count"] for each in cli.json("stats", *more)["causes"]}
