"""What Windows shells leave to the program."""

import shutil
from pathlib import Path

import pytest

from assistant.library.library import BUNDLED
from assistant.support.system import for_shell

pytestmark = pytest.mark.usefixtures("windows")


def tree_files(*names):
    for name in names:
        shutil.copy(BUNDLED / "hoist-crank.toml", name)


def test_text_is_logged_as_it_was_typed(cli, logbook, monkeypatch):
    monkeypatch.setenv("LOAD", "altered")
    Path("ok1").touch()
    notes = ["~5 V at pin 3", "~/5", "%LOAD%", "$LOAD", "ok?", "*"]
    cli("start", "arresting-hook", "--asset", "ok?")
    for note in notes:
        cli("note", "last", note)
    session = logbook.session("last")
    assert [entry.details.note for entry in session.entries[1:]] == notes
    assert session.asset == "ok?"


def test_wildcards_find_files_but_not_the_locks_of_office(cli):
    tree_files("b.toml", "a.toml", "~$a.toml", "c[1].toml", "c1.toml")
    assert len(cli.json("validate", "*.toml")) == 4
    assert cli.json("start", "c[1].*")["tree"] == "c[1]"
    assert "*.dft" in cli.refusal("start", "*.dft")


def test_the_home_folder_and_variables_are_filled_in(cli, monkeypatch):
    Path("home/charts").mkdir(parents=True)
    monkeypatch.setenv("CHARTS", str(Path("home/charts").absolute()))
    cli("new", "~/charts/pump.toml")
    cli("convert", "%CHARTS%/pump.toml", "%CHARTS%/$CHARTS.xml")
    cli("start", "pump", "--trees", "~/ch*", "--db", "%CHARTS%/100%.db")
    cli("backup", "--db", "~/charts/*.db", "-o", "%CHARTS%/copy.db")
    written = {path.name for path in Path("home/charts").iterdir()}
    assert written == {"pump.toml", "$CHARTS.xml", "100%.db", "copy.db"}


def test_a_wildcard_never_chooses_among_files_or_one_to_write_over(cli):
    tree_files("a.toml", "b.toml")
    assert "matches 2 files" in cli("log-repair", "*.toml", "X1", status=2).err
    assert "does not allow" in cli.refusal("convert", "dc-power", "a*.toml")
    assert Path("a.toml").read_bytes() == Path("b.toml").read_bytes()


def test_every_logbook_in_a_folder_is_merged_or_none_is(cli):
    cli.run("start arresting-hook", db="a.db")
    shutil.copy("a.db", "b.db")
    cli.run("note last later", "start arresting-hook", db="b.db")
    Path("c.db").write_text("Thumbnails", "utf-8")
    assert "c.db" in cli.refusal("merge", "*.db")
    assert cli.json("history") == []
    Path("c.db").unlink()
    merged = cli.json("merge", "*.db")
    counts = [merged[key] for key in ("new_sessions", "continued_sessions", "new_entries")]
    assert counts == [2, 0, 3]
    assert cli.json("merge", "*.db")["new_entries"] == 0


def test_elsewhere_the_shell_has_had_its_turn(cli, monkeypatch):
    monkeypatch.setattr("assistant.support.system.WINDOWS", False)
    tree_files("a.toml")
    assert "*.toml" in cli.refusal("start", "*.toml")
    assert for_shell("no oil", "X1") == "'no oil' X1"


@pytest.mark.parametrize(
    ("argument", "written"),
    [
        (r"C:\trees\泵.csv", r"C:\trees\泵.csv"),
        ("Won't start & smokes", '"Won\'t start & smokes"'),
        ('2" hose', '"2"" hose"'),
        ("D:\\my trees\\", '"D:\\my trees\\\\"'),
        ("", '""'),
    ],
)
def test_an_argument_is_quoted_as_cmd_reads_it(argument, written):
    assert for_shell(argument) == written


def test_a_suggested_command_can_be_pasted(cli):
    Path("my trees").mkdir()
    assert '--trees "my trees"' in cli("find", "hook", "--trees", "my trees").out
