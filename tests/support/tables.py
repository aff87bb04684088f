"""Reading a table written in a test, and what there is to compare of a chart."""

from pathlib import Path

import assistant
from tests.support.trees import SAMPLES

CHARTS = SAMPLES / "charts"
PUMP = {"No flow": ["Air lock", "Valve shut"], "Noisy": ["Air lock", "Bearing worn"]}


def read(text, name="chart.csv", **options):
    Path(name).write_text(text, encoding="utf-8")
    return assistant.load(name, **options)


def causes(tree):
    return {symptom: list(tree.inputs[symptom]) for symptom in tree.symptoms}


def said(tree):
    return "\n".join([*tree.notes, *map(str, tree.warnings)])
