"""One job on a procedure, by command, in the terminal and on a phone."""

from pathlib import Path

import pytest

import assistant
from scripts.plain_browser import PlainBrowser
from tests.support.front_ends import log_of
from tests.support.procedures import CHILLER, begun, past_jobs, read
from tests.support.ui import running, ui_test
from tests.support.web import heading, serving, taps

# Each move as a command, as keys, and as what is tapped and then filled in.
MOVES = [
    ("record last 1 no", ["n"], ["No"], {}),
    ("undo last", ["u"], ["Undo"], {}),
    ("record last 1 yes", ["y"], ["Yes"], {}),
    ("record last 2 no", ["n"], ["No"], {}),
    ("record last 3 skip", ["s"], ["Cannot tell"], {}),
    ("record last 3 green", ["1"], ["Green"], {}),
    ("record last 4 done", ["o"], ["Done"], {}),
    ("record last 5 --value 24", ["2", "4", "enter"], ["Record"], {"value": "24"}),
    ("record last 5 #1", ["e", "right", "enter"], ["Step 9", "Save"], {"change": "#1"}),
]


def chiller(**more):
    return running(assistant.load(CHILLER), faulty=["Will not start"], **more)


def on_a_phone(address):
    phone = PlainBrowser(address)
    phone.open("/trees/chiller")
    phone.tap("Start", technician="Li", symptom="Will%20not%20start")
    return phone


def buttons(page):
    return [each.text_content().strip() for each in page.root.find_class("answers")[0]]


@ui_test
async def test_all_three_log_the_same(cli, clock, logbook):
    began = clock.at
    cli(
        "start", CHILLER, "--symptom", "Will not start", "--technician", "Li", "--db", "commands.db"
    )
    for line, *_ in MOVES:
        clock.passes(0.25)
        state = cli.json(*line.split(), "--db", "commands.db")
    assert state["to_repair"] == ["Thermostat open"]

    clock.at = began
    with serving("phone.db") as address:
        phone = on_a_phone(address)
        for *_, (*first, last), fields in MOVES:
            clock.passes(0.25)
            for words in first:
                phone.tap(words)
            phone.tap(last, **fields)
    assert log_of("phone.db") == log_of("commands.db")

    clock.at = began
    async with chiller() as user:
        for _, keys, *_ in MOVES:
            clock.passes(0.25)
            await user.burst(*keys)
        assert log_of(logbook.path) == log_of("commands.db")


def test_a_phone_has_the_steps_own_answers_and_the_flow_chart_with_the_way(logbook):
    past_jobs(logbook, 18)
    with serving() as address:
        phone = on_a_phone(address)
        assert (heading(phone.page), buttons(phone.page)) == (
            "Is the display lit?",
            ["Yes", "No", "Cannot tell"],
        )
        page = taps(phone, "Yes", "No")
        assert buttons(page) == ["Green", "Red", "Dark", "Cannot tell"]
        assert "Is the display lit? Yes" in page.text and "18 jobs from here" in page.text
        chart = phone.tap("Diagram")
        assert "Does K1 pull in?" in chart.text and len(chart.root.find_class("taken")) == 2
        assert "Overload tripped ≠ Did not help" in " ".join(chart.root.xpath("//text/text()"))
        assert chart.root.xpath("//li//*[@aria-label='Did not help']")
        assert "holds its charge" in taps(phone, "Step", "Shortcut").text
        assert "Replace contactor K1" in heading(phone.tap("Yes, take the shortcut"))


@ui_test
async def test_in_the_terminal_a_shortcut_asks_first_and_f_answers_nothing(logbook):
    past_jobs(logbook, 18)
    async with chiller(size=(160, 48)) as user:
        await user.press("f")
        await user.sees("Press O to write a note", "y Yes", "n No", "S Shortcut", "Flow chart")
        await user.press("S", "enter")
        await user.sees("Procedure, step 1")
        await user.press("S", "y")
        await user.sees("Replace contactor K1", "holds its charge")
    assert [entry.details.kind for entry in logbook.session("last").standing][-1] == "shortcut"


@ui_test
async def test_the_terminal_marks_a_remedy_that_did_not_help():
    async with chiller(size=(160, 48)) as user:
        await user.press("y", "n")
        await user.sees("≠ Yes: Overload tripped")


@ui_test
async def test_no_answer_is_cut_off_where_the_buttons_are_large(logbook):
    past_jobs(logbook, 18)
    async with chiller(size=(150, 40)) as user:
        await user.press("y", "n")
        row = user.app.screen.query_one("#answers")
        shown = [each.region for each in row.query("Button") if each.display]
        assert [region in row.region for region in shown] == [True] * 5


@ui_test
async def test_many_long_answers_all_fit_a_small_terminal_and_can_be_clicked(logbook):
    arrows = "".join(f"q -->|It blinks {n} times| e{n}[Fit board {n}]\n" for n in range(1, 12))
    async with running(read("a.mmd", f"flowchart TD\nq{{What does it show?}}\n{arrows}")) as user:
        await user.press("enter")
        await user.sees("1 It blinks 1 times", "It blinks 11 times", "s Cannot tell")
        await user.pilot.click(list(user.app.screen.query("#answers Button"))[10])
        await user.sees("Fit board 11")


@pytest.mark.parametrize("name", ["report.html", "report.md"])
def test_a_steps_words_stay_text_in_the_report(cli, logbook, name):
    tree = read("a.csv", "Step,Question,Yes,No\n1,Is <script>a|b</script> lit?,Fit <i>,Done")
    begun(logbook, "yes", tree=tree, symptom="a")
    cli("report", "last", "-o", name)
    report = Path(name).read_text(encoding="utf-8")
    assert "script" in report and "<script>a|b" not in report and " <i>" not in report


def test_in_chinese_the_answers_are_chinese_and_the_json_is_not(cli):
    shown = cli("--lang", "zh", "start", CHILLER, "--symptom", "Will not start").out
    assert "排故程序，步骤 1" in shown
    assert cli.json("--lang", "zh", "record", "last", "1", "是")["question"]["answers"] == [
        "yes",
        "no",
    ]
