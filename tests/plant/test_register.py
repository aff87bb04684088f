import pytest

from assistant.assets.finding import Asset, Assets
from assistant.support.text import name_key
from tests.support.plant import by, export, figures_of, with_assets
from tests.support.sessions import contents


def listed(cli, *options):
    return by("asset", cli.json("assets", *options))


def log(cli, asset, cause="Leak", *more):
    return cli.json("log-job", "--asset", asset, "--cause", cause, *more)


def test_a_list_is_imported_once(cli):
    report = with_assets(cli)
    assert (report["kind"], report["added"], report["updated"]) == ("assets", 6, 0)
    assets = listed(cli)
    assert {name: each["tree"] for name, each in assets.items()} == {
        **dict.fromkeys(["AC-01", "AC-02", "AC-03"], "compressor"),
        "GEN-01": "standby-generator",
        "FL-01": None,
        "CH-01": None,
    }
    assert [assets["AC-03"][key] for key in ("model", "location", "hours")] == [
        "Screw compressor 37 kW",
        "Paint shop",
        22750,
    ]
    again = with_assets(cli)
    assert (again["added"], again["updated"], again["import"]) == (0, 0, None)


def test_a_later_list_changes_only_what_it_says_and_can_be_taken_back(cli):
    with_assets(cli)
    before = listed(cli)
    later = export("Tag,Area,Model,Status", "ac01,Basement,,", "FL-01,,,Scrapped", "P-9,,Pump,")
    report = cli.json("import", later)
    assert (report["added"], report["updated"]) == (1, 2)
    now = listed(cli)
    assert (now["AC-01"]["location"], now["AC-01"]["model"]) == (
        "Basement",
        before["AC-01"]["model"],
    )
    assert set(now) == set(before) - {"FL-01"} | {"P-9"}
    cli("imports", "--take-back", "last")
    assert listed(cli) == before


def test_a_list_gathers_the_spellings_that_jobs_were_logged_under(cli):
    for name in ("ac01", "AC 1"):
        log(cli, name, "Leak", "--new")
    with_assets(cli)
    assert (len(listed(cli)), listed(cli)["AC-01"]["jobs"]) == (6, 2)


def test_a_models_tree_serves_all_its_assets(cli):
    cli("asset", "G1", "--model", "Genset 20", "--tree", "standby-generator")
    cli("asset", "G2", "--model", "GENSET-20")
    cli("asset", "G3", "--model", "Genset 20", "--tree", "dc-power")
    assert [cli.json("start", "--asset", n)["tree"] for n in ("G2", "G3")] == [
        "standby-generator",
        "dc-power",
    ]


REGISTER = Assets(Asset(name_key(n), n) for n in ("AC-01", "AC-02", "Chiller east", "PUMP-7A"))


@pytest.mark.parametrize(
    ("typed", "taken", "offered"),
    [
        ("ac-01", "AC-01", []),
        ("AC01", "AC-01", []),
        ("ac 1", "AC-01", []),
        ("ＡＣ－０２", "AC-02", []),
        ("AC", None, ["AC-01", "AC-02"]),
        ("AC-O1", None, ["AC-01"]),
        ("Chiler east", None, ["Chiller east"]),
        ("AC-04", None, []),
        ("AC-10", None, []),
        ("PUMP-7B", None, []),
        ("Chiller west", None, []),
    ],
)
def test_a_name_that_is_nearly_a_known_one(typed, taken, offered):
    naming = REGISTER.meant_by(typed)
    assert (naming.asset and naming.asset.name, [a.name for a in naming.near]) == (taken, offered)


def test_a_near_name_makes_no_asset_unless_it_is_said_to_be_new(cli):
    with_assets(cli)
    assert log(cli, "ac01")["asset"] == "AC-01"
    assert "AC-02" in cli.refusal("start", "--asset", "AC")
    assert len(listed(cli)) == 6
    assert log(cli, "AC", "Leak", "--new")["asset"] == "AC"
    assert len(listed(cli)) == 7


def test_a_released_command_goes_on_with_a_warning(cli):
    with_assets(cli)
    assert "Did you mean" in cli("start", "dc-power", "--asset", "AC").err
    assert "is compressor, not dc-power" in cli("start", "dc-power", "--asset", "AC-01").err
    assert "another model" in cli("start", "compressor", "--asset", "CH-01").err


def test_renaming_keeps_the_jobs_and_the_old_name(cli, logbook):
    log(cli, "Old pump")
    cli("asset", "Old pump", "--rename", "P-100")
    log(cli, "old pump")
    assert {name: each["jobs"] for name, each in listed(cli).items()} == {"P-100": 2}
    assert [row["asset"] for row in cli.json("history", "--asset", "Old pump")] == ["P-100"] * 2
    before = contents(logbook.path)
    cli("rebuild")
    assert contents(logbook.path) == before


def test_a_join_pools_the_jobs_and_can_be_undone(cli):
    cli("asset", "North lift", "--location", "Dock")
    cli("asset", "L-1", "--model", "Dock lift")
    for asset, day in (("North lift", "2025-07-01"), ("L-1", "2025-07-02")):
        log(cli, asset, "Leak", "--at", day, "--downtime", "4 h")
    apart = listed(cli)
    cli("asset", "North lift", "--rename", "L-1")
    [joined] = cli.json("assets")
    assert (joined["asset"], joined["model"], joined["location"]) == ("L-1", "Dock lift", "Dock")
    assert figures_of(cli, "L-1")["mtbf_hours"] == 20
    assert [each["sessions"] for each in cli.json("stats")["repeats"]] == [2]
    cli("asset", "L-1", "--apart", "North lift")
    assert listed(cli) == apart


def test_a_retired_asset_keeps_its_history(cli):
    log(cli, "P-1")
    cli("asset", "P-1", "--retire")
    assert (listed(cli), [*listed(cli, "--all")]) == ({}, ["P-1"])
    assert figures_of(cli, "P-1")["jobs"] == 1
    assert "P-1 is retired" in cli("start", "--asset", "P-1").err


def test_a_job_is_moved_with_what_it_left(cli):
    cli.run("start dc-power --asset P-1", "close last --outcome escalated --note 'Lockout on Q4'")
    cli("amend", "last", "--asset", "P-2")
    assert [row["asset"] for row in cli.json("history")] == ["P-2"]
    assert "Lockout on Q4" in cli("start", "dc-power", "--asset", "P-2").out
    assert "Lockout" not in cli("start", "dc-power", "--asset", "P-1").out


def test_a_serial_number_that_two_assets_share_joins_nothing(cli):
    report = cli.json(
        "import", export("Asset,Model,Serial No", "A1,M,TBC1", "A2,M,TBC1", "A3,M,S3")
    )
    assert {name: each["other_names"] for name, each in listed(cli).items()} == {
        "A1": [],
        "A2": [],
        "A3": ["S3"],
    }
    assert "'TBC1' names another asset too" in report["warnings"][0]
