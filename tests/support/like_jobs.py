"""A small chart, and past jobs on it that are imported in one go."""

from pathlib import Path

from tests.support.plant import export

CHART = """Symptom,Cause,Remedy
No suction,Bag full,Change the bag
No suction,Filter blocked,Wash the filter
No suction,Hose blocked,Clear the hose
No suction,Belt snapped,Fit a belt
No suction,Sensor faulty,Replace the sensor
"""
CAUSES = [line.split(",")[1] for line in CHART.splitlines()[1:]]
# Each is an asset, a complaint, a cause and the work.
JOBS = [
    *[("V-1", "whistles", "Hose blocked", "cleared a sock")] * 7,
    *[("V-2", "whistles at the handle", "Filter blocked", "washed filter")] * 2,
    *[("V-2", "leaves dust behind", "Bag full", "new bag")] * 12,
    *[("V-3", "roller stands still", "Belt snapped", "fitted belt")] * 4,
]


def with_a_past(cli, jobs=JOBS, chart=CHART, *options):
    """Returns the chart's name. Each job is a day after the one before."""
    Path("cleaner.csv").write_text(chart, encoding="utf-8")
    cli("publish", "cleaner.csv", *options)
    if jobs:
        cli("import", orders(jobs), "--tree", "cleaner", *options)
    return "cleaner"


def orders(jobs, first=0):
    rows = (
        ",".join([str(n), f"{2000 + n // 300}-{n // 25 % 12 + 1:02}-{n % 25 + 1:02}", *job])
        for n, job in enumerate(jobs, first)
    )
    return export("WO,Date,Asset,Problem,Cause,Action", *rows)


def chances(state):
    return {each["check"]: each["probability"] for each in state["ranking"]}
