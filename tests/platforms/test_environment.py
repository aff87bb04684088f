"""The set-up behind `scripts/run`, in a small project whose `venv` and `pip` are stand-ins."""

import errno
import hashlib
import os
import shutil
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest

from scripts import environment

pytestmark = pytest.mark.skipif(os.name != "posix", reason="uses links and signals")

VENV = """
import os, sys
os.makedirs(sys.argv[1] + "/bin")
os.makedirs(sys.argv[1] + "/lib/python/site-packages")
os.symlink(sys.executable, sys.argv[1] + "/bin/python")
"""
# Like pip, it takes a package that is there for a whole one. It halts or fails where it is told.
PIP = """
import os, sys
def reach(point):
    if os.environ.get("FAIL") == point:
        sys.exit(1)
    if os.environ.get("HALT") == point:
        print("halted", flush=True)
        sys.stdin.readline()
print("pip", sys.argv[-1], flush=True)
reach("network")
for name in ["one", "two", *["tool"] * ("dev" in sys.argv[-1])]:
    if not os.path.exists(path := ".venv/lib/python/site-packages/" + name):
        with open(path, "w") as file:
            reach(name)
            file.write(name)
"""
PROGRAM = """
import glob
print(*(open(path).read() for path in sorted(glob.glob(".venv/lib/python/site-packages/*"))))
"""
WHOLE, WITH_TOOLS = "one two\n", "one tool two\n"


class Project:
    def __init__(self):
        self.started = []
        for folder in ("scripts", "assistant", "stand-ins"):
            Path(folder).mkdir()
        shutil.copy(environment.__file__, "scripts")
        Path("pyproject.toml").write_text("one two")
        Path("stand-ins/venv.py").write_text(VENV)
        Path("stand-ins/pip.py").write_text(PIP)

    def start(self, *flags, python=sys.executable, **variables):
        run = subprocess.Popen(
            [python, "-S", "scripts/environment.py", *flags, "-S", "-c", PROGRAM],
            env=os.environ | {"PYTHONPATH": os.path.abspath("stand-ins"), **variables},
            start_new_session=True,
            text=True,
            **dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE),
        )
        self.started.append(run)
        return run

    def halted_at(self, point, *flags):
        run = self.start(*flags, HALT=point)
        assert "halted\n" in iter(run.stderr.readline, "")
        return run

    def waiting(self, *flags):
        run = self.start(*flags)
        assert run.stderr.readline().startswith("Another run is setting up")
        return run

    def run(self, *flags, **variables):
        """What it prints, and what it says on the way."""
        return self.start(*flags, **variables).communicate()


@pytest.fixture
def project():
    # In a shell's background Ctrl+C is ignored, and the runs would inherit that.
    usual = signal.signal(signal.SIGINT, signal.default_int_handler)
    project = Project()
    yield project
    signal.signal(signal.SIGINT, usual)
    for run in project.started:
        if run.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(run.pid, signal.SIGKILL)
        with run:
            pass


def test_later_runs_wait_for_the_first_and_install_only_what_it_did_not(project):
    first = project.halted_at("two")
    second, with_tools, impatient = project.waiting(), project.waiting("--dev"), project.waiting()
    impatient.send_signal(signal.SIGINT)
    assert (impatient.communicate(), impatient.returncode) == (("", ""), 130)
    first.communicate()
    assert (second.communicate()[1], first.returncode, second.returncode) == ("", 0, 0)
    assert with_tools.communicate()[0] == WITH_TOOLS
    assert project.run() == project.run("--dev") == (WITH_TOOLS, "")


@pytest.mark.parametrize("end", [signal.SIGKILL, signal.SIGINT], ids=["killed", "interrupted"])
@pytest.mark.parametrize("adding_tools", [False, True])
def test_a_set_up_that_was_cut_short_is_done_again(project, end, adding_tools):
    if adding_tools:
        project.run()
    first = project.halted_at("tool" if adding_tools else "two", "--dev")
    second = project.waiting("--dev")
    os.killpg(first.pid, end)
    assert second.communicate()[0] == WITH_TOOLS


def test_an_installer_that_outlives_its_run_is_waited_for(project):
    first = project.halted_at("one")
    first.kill()
    first.wait()
    second = project.waiting()
    first.communicate()
    assert second.communicate()[0] == WHOLE


def test_a_failed_set_up_says_so_and_is_done_again(project):
    out, said = project.run(FAIL="two")
    assert (out, project.started[-1].returncode) == ("", 1)
    assert said.splitlines()[-1].startswith("Error: the environment could not be set up")
    assert project.run()[0] == WHOLE


def test_tools_that_cannot_be_fetched_leave_the_program_usable(project):
    project.run()
    assert "Error" in project.run("--dev", FAIL="network")[1]
    assert project.run(FAIL="network") == (WHOLE, "")


def test_an_environment_that_two_runs_without_a_lock_broke_is_made_again(project):
    project.run()
    Path(".venv/lib/python/site-packages/one").write_text("")
    Path(".venv/lock").unlink()
    digest = hashlib.sha256(b"one two" + bytes(Path.cwd().resolve())).hexdigest()
    Path(".venv/installed").write_text(f"{digest} dev")
    assert project.run()[0] == WHOLE


def test_new_requirements_are_installed_afresh_even_by_the_environments_own_python(project):
    project.run("--dev")
    Path("pyproject.toml").write_text("one two three")
    assert project.run(python=os.path.abspath(".venv/bin/python"))[0] == WHOLE


@pytest.mark.parametrize(
    ("error", "goes_on"), [(None, True), (errno.EACCES, False), (errno.EINVAL, True)]
)
def test_on_windows_only_a_lock_that_another_has_is_waited_for(monkeypatch, error, goes_on):
    asked = []

    def locking(*arguments):
        asked.append(arguments)
        if error:
            raise OSError(error, os.strerror(error))

    with monkeypatch.context() as patch:
        patch.setattr(environment, "sys", SimpleNamespace(platform="win32"))
        patch.setitem(sys.modules, "msvcrt", SimpleNamespace(locking=locking, LK_NBLCK=2))
        assert environment.take_lock(7) == goes_on
    assert asked == [(7, 2, 1)]
