"""Sessions as lines of commands, and what the commands then say of them."""

FOUND = "start arresting-hook --asset 552", "record last X8 faulty"
FIXED = *FOUND, "repair last X8", "verify last fixed"
LEFT = *FOUND, "close last --outcome deferred"
SWAPPED = ("log-repair arresting-hook X8 --asset 552",)


def row(cli, db="logbook.db"):
    """The last session in `history`, which must agree with `status`."""
    state = cli.json("status", "last", "--db", db)
    [found] = [r for r in cli.json("history", "--db", db) if r["session"] == state["session"]]
    for key in ("status", "outcome", "cause", "causes", "fixed_by", "flagged", "elapsed_hours"):
        assert found[key] == state[key]
    return found


def lesson(cli, check, tree="arresting-hook", *options):
    [found] = [c for c in cli.json("learn", tree, *options)["checks"] if c["check"] == check]
    return found
