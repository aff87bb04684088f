"""Finding sessions by day, technician and asset."""

from datetime import timedelta, timezone

import pytest

from tests.support.figures import row


@pytest.mark.parametrize(("hours", "day"), [(-10, "2026-03-01"), (0, "2026-03-02")])
def test_a_sessions_day_is_the_local_one(cli, clock, hours, day):
    clock.at = clock.at.astimezone(timezone(timedelta(hours=hours)))
    cli.run("start arresting-hook")
    assert [found["day"] for found in cli.json("history", "--since", day, "--until", day)] == [day]


def test_whoever_resumes_is_found_in_the_history(cli):
    cli.run("start arresting-hook --technician Li", "resume last --technician Öztürk")
    assert (row(cli)["technician"], row(cli)["technicians"]) == ("Öztürk", ["Li", "Öztürk"])
    assert len(cli.json("history", "--technician", "öZTÜRK", "--search", "öztürk")) == 1


@pytest.mark.parametrize(
    ("written", "typed"), [("Кран-1", "КРАН-1"), ("Straße 2", "STRASSE  2"), ("P-3", "ｐ－３")]
)
def test_an_asset_is_one_however_it_is_typed(cli, written, typed):
    for asset in (written, typed):
        cli("log-repair", "dc-power", "X5", "--asset", asset)
    assert len(cli.json("history", "--asset", typed)) == 2
    assert [repeat["sessions"] for repeat in cli.json("stats")["repeats"]] == [2]
    assert cli("start", "dc-power", "--asset", typed).err.count("Recent fault") == 2
