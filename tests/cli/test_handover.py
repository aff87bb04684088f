"""What the handover says of results and repairs that did not hold."""

import pytest


@pytest.mark.parametrize(
    ("first", "second", "listed", "unlisted"),
    [("ok", "faulty", "Found", "Ruled out"), ("faulty", "ok", "Ruled out", "Found")],
)
def test_a_result_that_was_overruled_is_not_handed_over(cli, first, second, listed, unlisted):
    cli.run("start hydraulic-power-pack", f"record last OIL {first}", f"record last OIL {second}")
    handover = cli("resume", "last").out.partition("Last worked on by")[0]
    assert f"{listed}: Oil level low" in handover
    assert unlisted not in handover


def test_a_swap_that_did_not_cure_it_is_handed_over_as_that(cli):
    cli.run("start hydraulic-power-pack", "repair last RELIEF", "verify last still-failing")
    handover = cli("resume", "last").out
    assert "Relief valve stuck open (RELIEF) · on suspicion" in handover
    assert "It still failed after the last repair." in handover
    cli.run("repair last SPOOL")
    assert "It still failed" not in cli("resume", "last").out
