"""The sample plant, and small exports written on the spot."""

import shutil
from pathlib import Path

from tests.support.trees import SAMPLES

PLANT = SAMPLES / "plant"
COMPRESSOR = PLANT / "compressor.xlsx"


def with_assets(cli, db="logbook.db"):
    """Three compressors with a published chart; a generator; a forklift and a chiller with none."""
    cli("publish", shutil.copy(COMPRESSOR, "."), "--db", db)
    return cli.json("import", PLANT / "assets.csv", "--db", db)


def with_work_orders(cli, db="logbook.db"):
    with_assets(cli, db)
    return cli.json("import", PLANT / "work-orders.csv", "--db", db)


def export(*lines, name="export.csv"):
    Path(name).write_text("\n".join(lines), encoding="utf-8")
    return name


def by(key, rows):
    return {row[key]: row for row in rows}


def figures_of(cli, asset, *options):
    return by("asset", cli.json("stats", *options)["assets"])[asset]


def causes_of(cli, *options):
    """How often each was found."""
    return {each["labels"][0]: each["count"] for each in cli.json("stats", *options)["causes"]}
