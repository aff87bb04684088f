"""These tests read only the printed page, as a technician would."""

import re
from html import unescape
from pathlib import Path

import pytest
from pytest import approx

import assistant
from assistant import Diagnosis
from assistant.diagnosis.simulation.procedure import procedure_for
from assistant.library.library import BUNDLED
from assistant.reports.procedure_report import procedure_report
from assistant.reports.rendering import as_html, as_markdown
from assistant.support.text import localised
from scripts.generated_trees import random_tree
from tests.support.trees import AWKWARD
from tests.support.truth import Truth, follow, holds


def printed_steps(markdown):
    rows = re.findall(r"^\| (\d+) \| (.*) \| .* \| (.*) \| (.*) \|$", markdown, re.MULTILINE)
    return {
        int(n): (re.search(r"\b[XEG]\d+\b", check)[0], ok, faulty) for n, check, ok, faulty in rows
    }


def walk(steps, tree, faulty):
    number, checks = 1, []
    while True:
        check, *sequels = steps[number]
        checks.append(check)
        sequel = sequels[holds(tree, check, faulty)]
        if not sequel.startswith("Go to"):
            return checks, sequel
        assert int(sequel[6:]) > number
        number = int(sequel[6:])


@pytest.mark.parametrize(
    ("seed", "strategy"),
    [(None, "importance"), (1, "lookahead"), (2, "lookahead"), (3, "event-probability")],
)
def test_the_printed_steps_reach_what_a_session_reaches(seed, strategy, hook):
    tree = hook if seed is None else random_tree(seed, 7, tests=3, panels=2)
    start = Diagnosis(tree, strategy)
    steps = printed_steps(as_markdown(procedure_report(tree, procedure_for(start, 150))))
    sessions = {}
    for state in Truth(tree).states:
        checks, ending = walk(steps, tree, state)
        results = tuple((check, holds(tree, check, state)) for check in checks)
        end, made, _ = sessions[results] = sessions.get(results) or follow(start, state)
        assert checks == made
        assert (
            set(re.findall(r"\b[XE]\d+\b", ending)) if ending.startswith("Cause") else None
        ) == end.cause
    assert len(set(steps.values())) == len(steps)


def test_common_tails_are_merged(hook):
    steps = procedure_for(Diagnosis(hook), 150).steps
    assert [step.if_ok for step in steps].count(7) == 2


def test_a_cut_off_procedure_says_what_it_covers(cli, hook):
    assert (
        "5 steps, covering "
        in cli("procedure", "arresting-hook", "-o", "p.md", "--max-steps", "5").out
    )
    page, truth = Path("p.md").read_text(encoding="utf-8"), Truth(hook)
    solved = [
        s for s in truth.failures if walk(printed_steps(page), hook, s)[1].startswith("Cause")
    ]
    claimed = float(re.search(r"covering ([\d.]+)%", page)[1]) / 100
    assert claimed == approx(truth.total(solved) / truth.top(), abs=1e-4)


def test_the_page_shows_warnings_access_and_text_as_text(cli):
    cli("procedure", "standby-generator", "-o", "p.html")
    page = Path("p.html").read_text(encoding="utf-8")
    assert page.count("Open first: Engine side cover") == 1
    assert all(assistant.load("standby-generator").label_of(e) in page for e in ("FUSE", "PUMP_B"))
    cli("procedure", AWKWARD, "-o", "p.html")
    assert "&lt;script&gt;" in Path("p.html").read_text(encoding="utf-8")


@pytest.fixture(scope="module")
def generator():
    tree = assistant.load(BUNDLED / "standby-generator.toml")
    return procedure_report(tree, procedure_for(Diagnosis(tree), 150))


def steps_of_the_page(document):
    return as_html(document).split('<div class="step">')[1:]


def test_a_warning_stands_out_before_the_instructions(generator):
    step = next(step for step in steps_of_the_page(generator) if "Load-test battery A" in step)
    assert step.index('<p class="hazard">Warning: Batteries hold acid') < step.index("Load-test")
    assert step.count("hazard") == 1
    assert "**▲ Warning: Batteries hold acid" in as_markdown(generator)


def test_a_repair_is_beside_its_cause(generator):
    tree, confirmed = assistant.load("standby-generator"), set()
    for step in steps_of_the_page(generator):
        if found := re.search(r"Cause: (.*?)</strong>(.*?)</div>", step, re.DOTALL):
            for event in re.findall(r"\((\w+)\)", found[1]):
                assert localised(tree.events[event].repair) in unescape(found[2])
                confirmed.add(event)
    assert confirmed == set(tree.basic_events)


def test_a_fault_found_on_the_way_has_its_repair_too(generator):
    step = next(step for step in steps_of_the_page(generator) if "Load-test battery A" in step)
    assert "If faulty, repair at the end: Charge or replace it" in step
