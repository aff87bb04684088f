"""The editor, by a browser with no script."""

import json
from pathlib import Path
from urllib.parse import urlsplit

import pytest

import assistant
from scripts.plain_browser import PlainBrowser, Sending, served
from tests.support.charts import causes, chart, job, with_ids
from tests.support.photos import from_a_phone
from tests.support.sessions import sql
from tests.support.web import heading, serving, taps


@pytest.fixture
def editor(cli, clock):
    cli("publish", chart())
    with serving(editor=True) as address:
        browser = PlainBrowser(address)
        browser.open("/edit/pump")
        yield browser


def outline(page):
    rows = page.root.xpath(
        "//ul[contains(@class, 'outline')]/li[not(@class='adding')]//*[@class='what']"
    )
    return [row.text.strip() for row in rows]


def published(browser, name="pump"):
    assert "Published" in taps(browser, "Publish", "Yes, publish it").text
    assert "Draft" not in browser.page.text
    return assistant.load(name)


def test_a_chart_from_nothing(editor):
    editor.open("/")
    assert "The chart has no symptom yet" in editor.tap("Start", title="Cooling tower").text
    assert "“Water warm” has no cause yet" in editor.tap("Add", label="Water warm", codes="E1").text
    assert "Put those right first" in editor.tap("Publish").text
    editor.tap("has no cause yet")
    editor.tap("Add", label="Fan belt off", likelihood="Common", check_time="2", repair="Refit it")
    assert "has “fan belt off” already" in editor.tap("Add", label="fan belt off").text
    editor.tap("Add", label="Nozzles blocked", file=("n.png", from_a_phone((60, 40))))
    assert "its first version, with 2 causes" in editor.tap("Publish").text
    tree = published(editor, "cooling-tower")
    assert (tree.title, tree.symptoms, tree.gates["Water warm"].codes) == (
        "Cooling tower",
        ("Water warm",),
        ("E1",),
    )
    nozzles = tree.events["Nozzles blocked"]
    assert (nozzles.probability, set(nozzles.estimated)) == (0.01, {"probability", "check_time"})
    editor.open("/edit/cooling-tower")
    [source] = editor.tap("Nozzles blocked").root.xpath("//img/@src")
    assert editor.open(source).headers["Content-Type"] == "image/jpeg"


def test_a_fault_tree_stands_beside_its_diagram_even_while_unfinished(editor):
    editor.open("/")
    editor.tap("Start", title="No power", start="tree")
    editor.tap("Add", label="Fuse blown")
    editor.tap("Add an AND or OR group")
    page = editor.tap("Add", label="Both supplies lost", type="and")
    assert "Both supplies" in "".join(page.root.find_class("drawing")[0].itertext())
    editor.tap("Add", label="Mains off")
    editor.tap("Add", label="Battery flat", likelihood="2 a year")
    tree = published(editor, "no-power")
    assert assistant.Diagnosis(tree).cut_set_count == 2
    assert tree.mission_time == 8760


def test_reword_move_reorder_join_and_retire_keep_the_history(cli, clock, editor):
    job(cli, clock, "pump", "Bearing siezed")
    job(cli, clock, "pump", "Guard rubbing", minutes=6)
    clock.passes(days=1)
    page = editor.tap("Bearing siezed")
    assert "In the field found 1 time · check took 4 min (timed once)" in page.text
    editor.tap("Save", label="Shaft stiff")
    taps(editor, "Guard rubbing", "Join")
    assert (
        "found 2 times · check took 5 min (median of 2)"
        in editor.tap("Join", to="Shaft%20stiff").text
    )
    taps(editor, "Belt loose", "Move")
    editor.tap("Move", to="No%20flow")
    taps(editor, "Up", "Valve shut", "Retire")
    page = editor.send(editor.page.sending("Retire"))
    assert outline(page) == ["Noisy", "Shaft stiff", "No flow", "Strainer blocked", "Belt loose"]
    told = editor.tap("Publish").text
    for words in (
        "“Bearing siezed” is reworded as “Shaft stiff”",
        "“Guard rubbing” is joined to",
        "“Belt loose” is moved from “Noisy” to “No flow”",
        "“Valve shut” is retired",
    ):
        assert words in told
    assert len(cli.json("trees", "pump")) == 1
    published(editor)
    assert causes(cli) == {"Shaft stiff": 2}


def test_undo_and_redo_and_the_draft_outlast_a_restart(editor):
    for minutes in ("3", "4"):
        editor.tap("Belt loose")
        editor.tap("Save", check_time=minutes)
    undo = editor.page.sending("Undo")
    editor.send(undo), editor.send(undo)  # A double tap undoes once.
    with serving(editor=True) as address:
        again = PlainBrowser(address)
        assert "check takes 3 min, was 5 min" in again.open("/edit/pump/changes").text
        again.tap("Redo")
        assert "check takes 4 min" in again.tap("Draft").text
        again.tap("Yes, discard it")
        assert "Nothing to publish" in again.open("/edit/pump/publish").text


def test_a_page_that_is_out_of_date_saves_only_what_was_typed_on_it(editor):
    stale = editor.tap("Belt loose")
    editor.tap("Save", check_time="3")
    editor.send(stale.sending("Save", {"repair": "Renew it"}))
    event = published(editor).events["Belt loose"]
    assert (event.check_time, event.repair) == (3 / 60, "Renew it")


def test_a_slip_loses_nothing_that_was_typed(editor):
    editor.tap("Belt loose")
    page = editor.tap("Save", check_time="soon", repair="Renew it")
    assert "'soon' is not a duration" in page.text
    assert page.root.xpath("//*[@aria-invalid]/@name") == ["check_time"]
    assert "is not a JPEG" in editor.tap("Save", check_time="3", file=("a.txt", b"words")).text
    editor.tap("Save")
    assert published(editor).events["Belt loose"].repair == "Renew it"


def test_a_trial_runs_on_the_draft_and_logs_nothing(editor, logbook):
    editor.tap("Belt loose")
    editor.tap("Save", label="Belt slack", likelihood="50%")
    assert heading(editor.tap("Try it")) == "Belt slack"
    assert (
        "Cause: Belt slack" in taps(editor, "Faulty", "Log the repair", "Save", "Yes, fixed").text
    )
    assert "Belt slack" in outline(editor.tap("Back to the editor"))
    assert sql(logbook, "select * from entries") == []


def test_suggestions_are_reviewed_here_and_count_once_published(cli, clock, editor):
    job(cli, clock, "pump", "Coupling sheared+")
    job(cli, clock, "pump", "Gremlins+")
    cli.run("suggest last 'Belt loose' 'How far should it give?'")
    clock.passes(days=1)
    editor.open("/edit/pump")
    taps(editor, "Suggestions (3)", "Gremlins", "Reject", "How far")
    assert "Correct the text" in editor.tap("Accept").text
    editor.tap("Accept", instructions="It should give 10 mm")
    taps(editor, "Suggestions (1)", "Coupling sheared")
    editor.tap("Accept", label="Coupling spider broken")
    assert len(cli.json("suggestions")) == 2
    assert published(editor).events["Belt loose"].instructions == "It should give 10 mm"
    assert (cli.json("suggestions"), causes(cli)["Coupling spider broken"]) == ([], 1)


def test_a_conflict_is_settled_and_a_yes_holds_only_for_what_was_shown(cli, editor):
    editor.tap("Belt loose")
    editor.tap("Save", check_time="3", part="B-7")
    editor.tap("Publish")
    cli("publish", chart(Belt={2: 7}), "--technician", "Bo")
    page = editor.tap("Yes, publish it")
    assert "nothing was published" in page.text and "Yours: 3 min" in page.text
    [key] = set(page.root.xpath("//input[@type='radio']/@name"))
    assert "check takes" not in editor.tap("Go on", **{key: "theirs"}).text
    cli("publish", chart(Belt={2: 7}, Valve={2: 2}))
    assert "Look again" in editor.tap("Yes, publish it").text
    editor.tap("Yes, publish it")
    tree = assistant.load("pump")
    assert (tree.check_hours("Belt loose") * 60, tree.events["Belt loose"].part) == (7, "B-7")


def test_a_changed_spreadsheet_is_opened_asked_about_and_downloaded(cli, clock, editor):
    job(cli, clock, "pump", "Belt loose")
    editor.open("/")
    assert "broken.csv" in editor.tap("Open", file=("broken.csv", b"no table")).text
    changed = Path(chart("x.csv", Belt="Drive slack")).read_bytes()
    assert (
        "Read as a symptom chart" in editor.tap("Open", file=("C:\\charts\\pump.csv", changed)).text
    )
    assert "Is “Drive slack” the same as “Belt loose”" in editor.tap("Suggestions (1)").text
    assert "is reworded as" in taps(editor, "Publish", "The same").text
    assert "is reworded as" in editor.tap("Draft").text
    Path("back.xlsx").write_bytes(editor.ask(editor.page.sending("Excel, as a chart")).body)
    assert "Drive slack" in assistant.load("back.xlsx").events
    assert published(editor).events["Drive slack"].formerly == ("Belt loose",)


@pytest.mark.parametrize(
    ("answer", "said", "cause"),
    [("The same", "reworded as", "Fan bent"), ("Different", "replaced by", "Bearing siezed")],
)
def test_what_is_published_of_an_overwritten_row_follows_the_answer(
    cli, clock, editor, answer, said, cause
):
    cli("publish", with_ids())
    job(cli, clock, "pump", "X1")
    changed = Path(with_ids(Bearing={1: "Fan bent", 3: "Spin it", 4: "Renew it"})).read_bytes()
    editor.open("/")
    editor.tap("Open", file=("pump.csv", changed))
    assert f"“Bearing siezed” is {said} “Fan bent”" in taps(editor, "Publish", answer).text
    editor.tap("Yes, publish it")
    assert causes(cli) == {cause: 1}


def test_a_copy_is_another_tree_and_awkward_words_stay_words(cli, editor):
    editor.open("/")
    editor.tap("Start", title="<b>Odd</b> / one", start="copy:awkward-text")
    links = editor.page.root.xpath(
        "//ul[contains(@class, 'outline')]/li[not(@class='adding')]/a/@href"
    )
    for address in links:
        page = editor.open(address)
        assert page.root.xpath("//main//script | //main//b[text()='Odd']") == []
        assert editor.tap("Save").status == 200
    assert editor.page.root.xpath("//button[@disabled]/text()") == ["Undo"]
    editor.open("/")
    assert "already" in editor.tap("Start", title="Pump").text
    assert "Arresting hook" not in editor.tap("Hide the bundled trees").text


def test_the_phones_token_neither_edits_nor_publishes(editor):
    with serving() as address:
        phone = PlainBrowser(address)
        for path in ("/edit/pump", "/edit/pump/publish", "/begin"):
            assert {phone.ask(Sending(m, path), Accept="*/*").status for m in ("GET", "POST")} == {
                404
            }
        phone.origin = editor.origin
        assert (
            phone.open("/edit/pump").status
            == phone.open(f"/?{urlsplit(address).query}").status
            == 403
        )
        assert phone.ask(Sending("POST", "/edit/pump/publish")).status == 403


def test_the_command_opens_a_file_on_loopback():
    with served(chart(), "--json", "--no-browser", command_name="edit") as line:
        address = json.loads(line)["url"]
        assert address.startswith("http://127.0.0.1:")
        assert "Valve shut" in outline(PlainBrowser(address).page)


def test_a_cause_that_is_added_again_is_shared_and_keeps_what_it_says(editor):
    taps(editor, "No flow")
    editor.open(editor.page.root.xpath("//*[@class='tools']/a/@href")[0])
    assert (
        "with “Tighten the belt” here" in editor.tap("Add", label="belt loose", repair="Renew").text
    )
    editor.tap("Add", repair="", part="B-7")
    tree = published(editor)
    assert "Belt loose" in tree.inputs["No flow"]
    assert (tree.events["Belt loose"].repair, tree.events["Belt loose"].part) == (
        "Tighten the belt",
        "B-7",
    )


def test_a_picture_outlasts_a_slip_and_a_trip_through_excel(editor):
    editor.tap("Belt loose")
    editor.tap("Save", check_time="five", file=("belt.jpg", from_a_phone((60, 40))))
    editor.tap("Save", check_time="6")
    data = editor.ask(editor.tap("Draft").sending("TOML")).body
    editor.open("/")
    editor.tap("Open", file=("pump.toml", data.replace(b"Open the valve", b"Open it")))
    told = editor.tap("Publish").text
    assert "remedy is “Open it”" in told and "picture is" in told and "missing" not in told
    editor.open("/")
    old = Path(chart(Valve={2: 9})).read_bytes()
    assert "whose changes this file lacks" in editor.tap("Open", file=("pump.csv", old)).text


def test_two_tabs_on_one_box_do_not_overwrite_each_other_unasked(editor):
    stale = editor.tap("Belt loose")
    editor.tap("Save", repair="Tension it")
    assert (
        "has become “Tension it”" in editor.send(stale.sending("Save", {"repair": "Renew it"})).text
    )
    editor.tap("Save")
    assert published(editor).events["Belt loose"].repair == "Renew it"


def test_a_cause_is_given_causes_of_its_own(editor):
    editor.open("/edit/arresting-hook")
    taps(editor, "Control handle fault", "Give it causes", "has no cause yet")
    editor.tap("Add", label="Cable snapped")
    tree = published(editor, "arresting-hook")
    assert "Control handle fault" in [
        tree.label_of(g) for g in tree.gates if tree.inputs[g] == ("Cable snapped",)
    ]


def test_other_equipment_in_a_file_of_the_same_name_gets_a_name_of_its_own(editor):
    editor.open("/")
    page = editor.tap(
        "Open", file=("pump.csv", b"Symptom,Cause\nNo lift,Rope jammed\nNo lift,Brake on\n")
    )
    assert page.address == "/edit/pump-2"
