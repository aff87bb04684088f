"""The register and the imports on several laptops."""

import pytest

from tests.support.plant import PLANT, export, with_assets, with_work_orders
from tests.support.sessions import sql


def assets_on(laptop):
    return sql(laptop, "select * from assets order by 1")


def test_two_laptops_that_import_one_file_have_each_job_once(cli, team):
    with_assets(cli, "a.db")
    team.sync("a.db", "b.db")
    for laptop in ("a.db", "b.db"):
        cli("import", PLANT / "work-orders.csv", "--db", laptop)
    assert len(team.agree("a.db", "b.db", "c.db")["sessions"]) == 67
    cli("imports", "--take-back", cli.json("imports", "--db", "c.db")[1]["import"], "--db", "c.db")
    assert len(team.agree("c.db", "a.db", "b.db")["sessions"]) == 67
    cli("imports", "--take-back", "last", "--db", "a.db")
    assert team.agree("a.db", "b.db", "c.db")["sessions"] == []


def test_a_job_on_a_name_that_was_changed_elsewhere_follows_its_asset(cli, team):
    with_assets(cli, "a.db")
    team.sync("a.db", "b.db")
    cli.run("asset CH-01 --rename CHILLER --location Yard", db="a.db")
    cli.run("log-job --asset CH-01 --cause Leak", "asset CH-01 --hours 900", db="b.db")
    team.agree("a.db", "b.db")
    assert assets_on("a.db") == assets_on("b.db")
    asset = cli.run("asset CH-01", db="b.db")
    assert [asset[key] for key in ("asset", "location", "hours", "jobs")] == [
        *("CHILLER", "Yard", 900, 1)
    ]


def test_a_merge_brings_the_register_and_the_answers(cli):
    with_work_orders(cli, "a.db")
    cli("match", cli.json("match", "--db", "a.db")[0]["group"], "--none", "--db", "a.db")
    cli("merge", "a.db", "--db", "b.db")
    assert assets_on("a.db") == assets_on("b.db") != []
    assert cli.run("stats", db="a.db") == cli.run("stats", db="b.db")


def test_a_dashboard_has_the_downtime_and_loses_what_is_taken_back(cli, server):
    with_work_orders(cli, "a.db")
    cli.run("log-job --asset CH-01 --cause Leak --part OIL,qty=0.5,cost=12", db="a.db")
    server.sync("a.db")
    down = "select sum(downtime_hours) from nextcheck.sessions where asset = 'AC-02'"
    assert server.sql(f"{down} and outcome != 'planned'") == [(56,)]
    assert server.sql("select quantity * cost from nextcheck.parts_used") == [(6,)]
    cli("imports", "--take-back", "last", "--db", "a.db")
    server.sync("a.db")
    assert server.sql("select asset from nextcheck.sessions") == [("CH-01",)]


def test_what_two_people_add_to_a_closed_job_is_all_kept(cli, folder):
    job = cli.run("log-repair arresting-hook X1 --asset 552", db="a.db")["session"]
    folder.sync("a.db", "b.db")
    for laptop, part, cause in (("a.db", "A,cost=100", "X8"), ("b.db", "B,cost=7", "Chafed")):
        cli.run(f"add-part {job} {part}", f"add-cause {job} {cause}", db=laptop)
    folder.agree("a.db", "b.db")
    state = cli.run(f"status {job}", db="a.db")
    assert (state["cost"], sorted(state["causes"])) == (107, [["Chafed"], ["X1"], ["X8"]])


@pytest.mark.parametrize("importers", [("a.db", "b.db"), ("b.db", "a.db")])
def test_a_dashboard_counts_a_work_order_once_as_the_logbooks_do(cli, server, importers):
    def counts():
        in_logbooks = len(server.agree("a.db", "b.db")["sessions"])
        return in_logbooks, *server.sql("select count(*) from nextcheck.sessions")[0]

    orders = export("WO,Asset,Problem", "W1,P-1,leak", "W2,P-1,noisy")
    earlier, _ = (cli.run(f"import {orders}", db=laptop)["import"] for laptop in importers)
    assert counts() == (2, 2)
    cli.run(f"imports --take-back {earlier}", db="a.db")
    assert counts() == (2, 2)
    cli.run("log-job --asset P-1 --cause Leak --work-order W1", db="b.db")
    assert counts() == (2, 2)
