"""Two trees with one file name are kept apart, and an edited tree keeps its history."""

from pathlib import Path

import pytest
import tomli_w


def write(labels, title=None, top="T", probability=0.1):
    """Events X1, X2 and so on, under one OR gate. A label of `-` is none."""
    events = {
        f"X{number}": {"probability": probability} | ({} if label == "-" else {"label": label})
        for number, label in enumerate(labels.split(), 1)
    }
    tree = {"top": top, "gates": {top: {"type": "or", "inputs": list(events)}}, "events": events}
    Path("tree.toml").write_text(tomli_w.dumps(tree | ({"label": title} if title else {})))


PUMP = {"labels": "Seal Motor Valve Fuse", "title": "Pump"}
BARE = {"labels": "- - - -"}


@pytest.mark.parametrize(
    ("first", "second", "same"),
    [
        (PUMP, PUMP | {"probability": 0.2}, True),
        (PUMP, PUMP | {"labels": "Seal Motor Valve Fuse A B C D E F G"}, True),
        (PUMP, PUMP | {"labels": "SEAL Motor Valves Fuses"}, True),
        (PUMP, PUMP | {"title": "Bilge pump", "top": "TOP"}, True),
        (BARE, BARE | {"probability": 0.2}, True),
        (BARE, PUMP, True),
        (PUMP, {"labels": "Rope Brake Drum Fuse", "title": "Crane"}, False),
        (PUMP, {"labels": "Rope Motor Drum Fuse", "title": "Crane"}, False),
        (PUMP, PUMP | {"labels": "Rope Brake Drum Fuse"}, False),
        ({"labels": "Seal Motor Valve"}, {"labels": "Rope Brake Drum"}, False),
        (PUMP, PUMP | {"labels": "Seal - Drum Rope Brake"}, True),
        ({"labels": "Seal Motor Valve"}, {"labels": "Rope - Drum"}, False),
        (BARE | {"title": "Pump"}, BARE | {"title": "Crane"}, False),
        (BARE, BARE | {"top": "HOIST"}, False),
    ],
)
def test_what_counts_as_the_same_tree(cli, clock, first, second, same):
    write(**first)
    cli.run("start tree.toml --asset 7", "record last X3 faulty", "close last --outcome deferred")
    cli.run("log-repair tree.toml X1 --asset 7")
    clock.passes(days=1)
    write(**second)
    cli.run("start tree.toml --asset 7", "record last X3 ok", "repair last X1", "verify last fixed")
    assert ("Left unrepaired" in cli("start", "tree.toml", "--asset", "7").err) is not same
    figures, learned = cli.json("stats"), cli.json("learn", "tree.toml")
    assert len(figures["repeats"]) == (1 if same else 0)
    assert sorted(cause["count"] for cause in figures["causes"]) == ([1, 2] if same else [1, 1, 1])
    assert (learned["sessions"], learned["left_out"]["other_tree"]) == ((3, 0) if same else (1, 2))


def test_a_tree_keeps_its_history_through_edits_that_leave_nothing_of_the_first(cli, clock):
    for labels in ("Seal Motor Valve Fuse", "A B C D", "A B Valve Fuse"):
        clock.passes(days=1)
        write(labels, "Pump")
        cli.run("log-repair tree.toml X1 --asset 7")
    [repeat] = cli.json("stats")["repeats"]
    assert (repeat["sessions"], repeat["label"]) == (3, "A")
    write("A B C D", "Pump", probability=0.3)
    assert cli.json("learn", "tree.toml")["sessions"] == 3


def test_a_person_can_say_that_sessions_belong_to_a_tree(cli):
    write(**PUMP)
    cli.run("log-repair tree.toml X1")
    write("A B C D", "Pompe")
    assert "different tree of the same name: 1 session" in cli("learn", "tree.toml").err
    assert cli.json("learn", "tree.toml", "--sessions-of", "tree")["sessions"] == 1
