"""What fixed such a complaint before."""

import random

import pytest

from assistant.search.same_work import cause_in_work, wording_for, works_of
from tests.support.like_jobs import JOBS, orders, with_a_past
from tests.support.plant import export


def listed(cli, *arguments):
    return [(each["fix"], each["cause"], each["count"]) for each in cli.json("similar", *arguments)]


def test_fixes_are_grouped_counted_and_best_first(cli):
    with_a_past(cli)
    hose, filter_ = ("Cleared a sock", "Hose blocked", 7), ("Washed filter", "Filter blocked", 2)
    assert listed(cli, "whistling") == listed(cli, "whistles", "--tree", "cleaner.csv")
    assert listed(cli, "whistling") == [hose, filter_]
    assert listed(cli, "sock") == [hose]
    assert listed(cli, "whistles", "--tree", "dc-power") == []
    [best, _] = cli.json("similar", "whistles")
    days = [cli.json("status", each)["failed_at"][:10] for each in best["sessions"]]
    assert (days, best["latest"]) == ([f"2000-01-0{n}" for n in range(7, 0, -1)], "2000-01-07")


@pytest.mark.parametrize("words", ["xylophone", "the canteen is behind schedule", "not", "?!"])
def test_nothing_alike(cli, words):
    assert cli.json("similar", words) == []
    with_a_past(cli, [*JOBS, ("V-1", "will not wind", "", "new reel")])
    assert "No past job is like this one." in cli("similar", words).out


def test_the_asset_and_then_its_model_come_first(cli):
    cli("import", export("Asset,Model", "P-1,Pump", "P-2,Pump", "F-1,Forklift"))
    done = {"F-1": ("new hose", 5), "P-2": ("replaced seal", 3), "P-1": ("tightened gland", 1)}
    cli("import", orders([(a, "drips", "", w) for a, (w, n) in done.items() for _ in range(n)]))
    assert [count for *_, count in listed(cli, "leaking")] == [5, 3, 1]
    assert [count for *_, count in listed(cli, "leaking", "--asset", "p1")] == [1, 3, 5]
    said = cli("similar", "leaking", "--asset", "P-1").out
    for words in ("1 job on this asset", "3 jobs on this model", "5 jobs on other equipment"):
        assert words in said
    assert "P-1" in cli.refusal("similar", "leaking", "--asset", "P-11")
    cli("similar", status=2)


def test_a_guided_job_gives_what_cured_it_with_its_parts_and_notes(cli):
    with_a_past(cli, [])
    cli.run("start cleaner --complaint hums", "record last 'Bag full' faulty")
    cli.run("repair last 'Bag full'", "verify last still-failing")
    cli.run("repair last 'Belt snapped' --part B-7 --note 'mind the spring'", "verify last fixed")
    for outcome in ("deferred", "escalated", "no-fault-found"):
        cli.run("start cleaner --complaint hums", "record last 'Bag full' faulty")
        cli("close", "last", "--outcome", outcome)
    [fix] = cli.json("similar", "hums")
    assert (fix["fix"], fix["cause"], fix["count"]) == ("Fit a belt", "Belt snapped", 1)
    assert (fix["parts"], fix["notes"]) == (["B-7"], ["mind the spring"])


def test_three_hundred_spellings_are_a_few_lines(cli):
    draw = random.Random(3)
    deeds = [
        *("REMOVED & REPLACED", "Removed and replaced", "R&R", "r/r", "R+R", "replaced", "Replced"),
        *("REM & REPL", "installed new", "changed", "remved & replaecd", "Renewed"),
    ]
    parts = [
        "gasket",
        "GASKET",
        "gaskets",
        "the gasket",
        "#2 gasket",
        "gaskit",
        "gskt",
        "LH gasket",
    ]
    tails = ["", ".", " w/ new", " on cyl 3", ", leak check good", " IAW manual", " P/N 75118"]
    tails += [". Ran engine, no leaks", " with a new one", " - ops check OK"]
    spellings = {f"{d} {p}{t}" for d in deeds for p in parts for t in tails}
    works = [*draw.sample(sorted(spellings), 300), "gasket replaced", *["tightened screws"] * 9]
    cli("import", orders([("N-1", "rocker cover leaking", "", f'"{work}"') for work in works]))
    found = listed(cli, "rocker", "cover", "leak")
    assert [count for *_, count in found] == [301, 9]
    assert "gasket" in found[0][0].lower()


@pytest.mark.parametrize(
    ("one", "other", "same"),
    [
        ("changed air filter", "changed oil filter", False),
        ("replaced filter", "cleaned filter", False),
        ("replaced belt", "replaced bolt", False),
        ("replaced motor", "replaced rotor", False),
        ("replaced pump seal", "replaced pump", False),
        ("reset", "bled", False),
        ("replaced intake gasket", "gasket replaced", True),
        ("topped up oil 5L", "oil level low - topped up", True),
        ("Load solenoid failed, replaced", "replaced load solenoid Y1", True),
        ("replaced run capacitor", "changed run cap", True),
        ("replaced igniter", "new ignitor", True),
        ("changed nose tire", "replaced nose tyre", True),
        ("REPLACED LEFT MAGNETO", "R&R L/H MAG", True),
        ("added 2 lb R410A", "added 4 lbs R-410A", True),
        ("replaced capacitor", "cambio de capacitor", True),
        ("replaced capacitor", "bad capacitor", True),
        ("replaced capacitor", "fan not running replaced capacitor", True),
        ("replaced impeller", "replaced coupling, no change. replaced impeller, fixed", True),
        ("更换了密封垫", "密封垫损坏，已更换", True),
        ("Dichtung getauscht", "dichtung getauscht.", True),
    ],
)
def test_the_same_work(one, other, same):
    works = works_of([one, one, one, other])
    assert (works[one] == works[other]) == same


@pytest.mark.parametrize(
    ("work", "cause"),
    [
        ("R&R INTAKE GASKET W/ NEW", "Intake gasket"),
        ("Condenser blocked. Washed it.", "Condenser blocked"),
        ("更换了密封垫", "密封垫"),
        ("Gas bottle empty, changed bottle", "Gas bottle empty"),
        ("reset", "Reset"),
    ],
)
def test_a_fix_names_a_cause(work, cause):
    assert cause_in_work(work) == cause


@pytest.mark.parametrize(
    "work",
    [
        *("bearing not replaced", "bearing needs replacing", "未更换轴承", "Ordered bearing"),
        *("new bearing ordered", "awaiting bearing", "inspected bearing, no defects noted"),
        *("Replaced coupling, still noisy", "Done", "See notes", "Ops check good"),
    ],
)
def test_work_that_was_no_fix(work):
    assert works_of([work]) == {}


def test_a_line_has_no_side_or_number_that_its_jobs_differ_in():
    assert wording_for(["Replaced LEFT magneto", "replaced right magneto"]) == "Replaced magneto"
    assert wording_for(["new fuse F1, tested", "Replaced blown fuse F2"]) == "new fuse, tested"
    assert wording_for(["new fuse F1", "Replaced fuse F1"]) == "new fuse F1"


def test_two_kinds_of_a_part_stay_apart_from_its_bare_name():
    works = works_of(["new filter", "new filter", "new air filter", "new oil filter"])
    assert len(set(works.values())) == 3


def test_another_models_fixes_are_listed_but_are_no_guide(cli):
    cli("import", export("Asset,Model", "P-1,Pump", "F-1,Forklift"))
    cli("import", orders([("F-1", "drips", "", "new hose"), ("X-1", "drips", "", "new seal")]))
    said = cli("start", "--asset", "P-1", "--complaint", "leak").out
    assert "1. New seal (1 job on other assets" in said and "hose" not in said
    assert [fix for fix, *_ in listed(cli, "--session", "last")] == ["New seal", "New hose"]


def test_work_with_no_cause_joins_the_cause_that_had_that_work(cli):
    with_a_past(cli, [*JOBS, ("V-1", "whistles", "", "sock cleared")])
    assert listed(cli, "whistles")[0] == ("Cleared a sock", "Hose blocked", 8)


def test_with_no_tree_the_list_is_the_guide_and_drops_what_was_tried(cli):
    for cause in ("Condenser blocked", "Condenser blocked", "Fan seized"):
        cli("log-job", "--asset", "CH-1", "--complaint", "high pressure alarm", "--cause", cause)
    said = cli("start", "--asset", "CH-1", "--complaint", "hi press alarm").out
    assert "1. Condenser blocked (2 jobs on this asset" in said and "2. Fan seized" in said
    assert "Found before" not in said
    cli.run("add-cause last 'Condenser blocked'", "repair last 'Condenser blocked'")
    assert "1. Fan seized" in cli("verify", "last", "still-failing").out


def test_jobs_with_no_asset_no_tree_and_no_date(cli):
    cli(
        "import",
        export("WO,Problem,Cause,Action", "1,hisses,Seal worn,new seal", "2,hisses,,R&R seal"),
    )
    [fix] = cli.json("similar", "hissing")
    assert (fix["count"], fix["cause"], fix["latest"]) == (2, None, None)
    assert "no date" in cli("similar", "hissing").out
    assert listed(cli, "hissing", "--tree", "dc-power") == cli.json("find", "hissing") == []
