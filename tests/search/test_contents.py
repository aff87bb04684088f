"""The library as the front ends list, search and open it."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from assistant.library.contents import Contents
from assistant.library.library import BUNDLED, Library, load
from assistant.library.summaries import summary_of
from assistant.support.errors import NotFoundError


@pytest.fixture
def library():
    Path("ours").mkdir()
    shutil.copy(BUNDLED / "hoist-crank.toml", "ours/winch.toml")
    Path("ours/torn-winch.toml").write_text("top =")
    return Library(["ours"])


def names(hits):
    return [hit.tree.name for hit in hits]


def test_contents_are_kept_until_a_file_changes(library):
    first = Contents.of(library)
    assert names(first.whole_trees())[:3] == ["torn-winch", "winch", "arresting-hook"]
    assert Contents.of(library, first) is first
    Path("ours/winch.toml").unlink()
    assert names(Contents.of(library, first).find("winch")) == ["torn-winch"]
    assert sorted(names(first.find("winch"))) == ["torn-winch", "winch"]


def test_a_search_may_leave_out_what_cannot_be_read(library):
    assert names(Contents.of(library).readable.find("winch")) == ["winch"]


def test_an_opened_file_goes_on_top_in_place_of_its_summary(library):
    opened = summary_of("torn-winch", Path("ours/torn-winch.toml"), load("dc-power"))
    before = Contents.of(library)
    after = before.with_first([opened])
    assert list(after.trees) == [opened, *before.trees[1:]]
    assert names(after.find("avionics", 1)) == ["torn-winch"]


def test_a_named_tree_is_read_again_when_it_changes_and_is_never_a_path(library):
    assert library.named("winch") is library.named("winch")
    shutil.copy(BUNDLED / "dc-power.toml", "ours/winch.toml")
    assert library.named("winch").content_hash == load("dc-power").content_hash
    with pytest.raises(NotFoundError):
        library.named("ours/winch.toml")


def test_listing_the_trees_imports_neither_the_logbook_nor_the_engine():
    probe = "import sys, assistant.cli.trees; print({'sqlite3', 'numpy'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", probe], text=True) == "set()\n"
