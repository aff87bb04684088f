import pytest

from tests.support.like_jobs import with_a_past
from tests.support.plant import with_work_orders
from tests.support.web import begin, heading, results, taps


def test_from_the_operators_words_to_the_jobs_behind_the_advice(phone, cli, logbook):
    with_a_past(cli)
    phone.open("/?q=whistles")
    phone.tap("No suction")
    page = phone.tap("Start", technician="Li")
    assert heading(page) == "Hose blocked"
    assert (
        phone.tap("7 of 9 past jobs that said “whistles” were this.").text.count("“whistles") == 10
    )
    page = taps(phone, "Back to the job", "Cleared a sock")
    assert "2000-01-07 (V-1)" in page.text
    phone.open(page.root.xpath("//a[.='I found this']/@href")[1])
    assert heading(phone.tap("Save")) == "Filter blocked"


def test_with_no_tree_a_tap_names_the_cause(phone, cli, logbook):
    cli("log-job", "--asset", "CH-1", "--complaint", "not cooling", "--cause", "<b>Gas</b> low")
    phone.open("/?q=CH-1+runs+warm")
    phone.tap("Start on CH-1")
    phone.tap("Start", technician="Li")
    assert heading(taps(phone, "1. <b>Gas</b> low", "Save")) == "<b>Gas</b> low"
    assert logbook.session("last").complaint == "runs warm"


@pytest.mark.parametrize(
    ("words", "asset", "symptom"),
    [
        ("running hot", "", "High discharge temperature"),
        ("no air to line 2", "", "Will not load"),
        ("AC-02 is overheeting since lunch", "AC-02", "High discharge temperature"),
        ("scavenge line blocked", "", None),
        ("compressor", "", None),
    ],
)
def test_a_trees_page_takes_what_the_home_page_does(phone, cli, logbook, words, asset, symptom):
    with_work_orders(cli)
    begin(phone, "compressor", complaint=words)
    assert results(logbook) == ([(symptom, "faulty")] if symptom else [])
    assert logbook.session("last").asset == asset
