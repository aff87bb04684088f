"""Small Open-PSA models, written and read."""

import re
import shutil
import subprocess
from pathlib import Path

import pytest

import assistant
from assistant.analysis.analysis import analyse

needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")

A, B, C = (f'<event name="{name}"/>' for name in "ABC")
TIME = "<system-mission-time/>"


def number(*values):
    return "".join(f'<float value="{value}"/>' for value in values)


def basic(name, expression):
    return f'<define-basic-event name="{name}">{expression}</define-basic-event>'


def gate(name, formula):
    return f'<define-gate name="{name}">{formula}</define-gate>'


EVENTS = basic("A", number(0.1)) + basic("B", number(0.2)) + basic("C", number(0.3))


def model(body, rest="", **options):
    text = (
        "<opsa-mef>\n<define-fault-tree "
        f'name="FT">\n{body}\n</define-fault-tree>\n{rest}</opsa-mef>'
    )
    Path("model.xml").write_text(text, encoding="utf-8")
    return assistant.load("model.xml", **options)


def probability(tree):
    return analyse(tree, cut_sets=False).probability


def by_scram(name):
    report = subprocess.run(
        ["scram", "--bdd", "--probability", "1", "--ccf", "1", name], capture_output=True, text=True
    )
    assert report.returncode == 0, report.stderr
    return float(re.search(r'<sum-of-products[^>]* probability="([^"]+)"', report.stdout)[1])


def tag(name, *parts):
    """An element that holds these numbers and elements."""
    inside = "".join(part if isinstance(part, str) else number(part) for part in parts)
    return f"<{name}>{inside}</{name.split()[0]}>"


def said(tree):
    return "\n".join([*map(str, tree.warnings), *tree.notes])
