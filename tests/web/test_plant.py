from tests.support.plant import PLANT, by, causes_of, with_assets, with_work_orders
from tests.support.web import heading, taps


def upload(phone, name, data):
    phone.open("/import")
    return phone.tap("Preview", file=(name, data))


def test_an_import_is_previewed_matched_and_taken_back(phone, cli):
    with_assets(cli)
    page = upload(phone, "orders.csv", (PLANT / "work-orders.csv").read_bytes())
    assert (heading(page), cli.json("history")) == ("67 jobs would be added", [])
    sending = page.sending("Import it")
    assert heading(phone.send(sending)) == "67 jobs added"
    phone.tap("Match imported jobs")
    phone.ask(sending)
    assert len(cli.json("history")) == 67
    phone.tap("Drive belts slipping")
    phone.send(phone.page.sending("Use these words", {"words": "Coupling worn"}))
    phone.tap("None")
    assert cli.json("stats")["unmatched"] == 3
    assert causes_of(cli)["Drive belts slipping"] == 4
    phone.open("/import")
    taps(phone, "Take back", "Yes, take it back")
    assert cli.json("history") == []


def test_unclear_dates_are_asked_about_and_a_bad_file_is_named(phone, cli):
    page = upload(phone, "o.csv", b"Date,Asset,Problem,Action\n2/3/25,P-1,leak,new seal")
    assert "2/3/25" in page.text
    taps(phone, "Month first", "Import it")
    assert [job["day"] for job in cli.json("history")] == ["2025-02-03"]
    text = upload(phone, "notes.csv", b"a,b\n1,2").text
    assert ("notes.csv" in text, "/notes.csv" in text) == (True, False)


def test_a_label_with_an_old_name_opens_the_asset_and_its_job_with_no_tree(phone, cli, logbook):
    with_assets(cli)
    cli("asset", "CH-01", "--rename", "CHILLER")
    assert heading(phone.open("/scan?asset=CH-01")).startswith("CHILLER")
    phone.tap("no tree")
    phone.tap("Start", technician="Li", complaint="not cooling")
    phone.tap("Attach a document")
    phone.tap("Save", note="drawing", document=("a.html", page := b"<script>1</script>"))
    session = phone.page.address
    document = phone.ask(phone.tap("Handover").sending("a.html"))
    phone.open(session)
    assert (document.body, document.headers.get_content_disposition()) == (page, "attachment")
    phone.tap("Log what was found")
    phone.tap("Save", text="Condenser blocked")
    phone.tap("Log the repair")
    phone.tap("Save", number1="CLEANER", quantity1="0,5", cost1="12")
    phone.tap("Yes, fixed")
    [job] = cli.json("history")
    assert (job["asset"], job["outcome"], job["cost"]) == ("CHILLER", "fixed", 6)


def test_a_near_name_and_another_models_tree_are_asked_about(phone, cli):
    with_assets(cli)
    phone.open("/trees/arresting-hook")
    assert "is a new asset" in phone.tap("Start", technician="Li", asset="ac01").text
    assert "Is this the right tree?" in phone.tap("AC-01").text
    assert cli.json("history") == []
    taps(phone, "all the same")
    assert [(job["asset"], job["tree"]) for job in cli.json("history")] == [
        ("AC-01", "arresting-hook")
    ]


def test_a_finished_job_is_logged_once_and_a_refusal_keeps_the_form(phone, cli):
    with_assets(cli)
    phone.open("/asset?name=AC-01")
    phone.tap("Log a finished job")
    page = phone.tap("Save", technician="Li", cause="Oil cooler fouled", failed_at="soon")
    assert "'soon' is not a moment" in page.text
    sending = page.sending("Save", {"failed_at": "2025-07-01 08:00", "downtime_hours": "3"})
    for _ in range(2):
        phone.send(sending)
    [job] = cli.json("history")
    assert (job["causes"], job["day"]) == ([["Oil cooler fouled"]], "2025-07-01")
    assert (job["downtime_hours"], job["technician"]) == (3, "Li")


def test_assets_are_added_and_joined_only_when_that_is_meant(phone, cli):
    with_assets(cli)
    phone.open("/assets?q=Roof+unit")
    phone.tap("Add 'Roof unit'")
    phone.tap("Add it", location="Roof")
    phone.tap("Change it")
    assert "Join these assets?" in phone.tap("Save", name="CH-01").text
    assert len(cli.json("assets")) == 7
    phone.tap("Yes, join them")
    assert by("asset", cli.json("assets"))["CH-01"]["other_names"] == ["Roof unit"]


def test_the_overview_of_a_period_leads_to_its_jobs_and_is_saved(phone, cli):
    with_work_orders(cli)
    page = phone.open("/overview?since=2025-12-01")
    assert phone.ask(page.sending("Save as a workbook")).body.startswith(b"PK")
    assert b"2025-12-01" in phone.ask(page.sending("Save as a page")).body
    assert "3 sessions" in phone.tap("AC-02").text
