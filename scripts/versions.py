"""Run the tests at both ends of what pyproject.toml allows, in environments that are thrown away.

    scripts/test-versions [lowest | newest] [ARGUMENTS-FOR-PYTEST...]

`lowest` is the oldest Python with the lowest allowed version of each declared library. `newest` is
the newest Python to be had, with the newest libraries. With neither word, both are run.
"""

import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
RESOLUTIONS = {"lowest": "lowest-direct", "newest": "highest"}


def program(environment: Path, name: str) -> Path:
    return environment / (f"Scripts/{name}.exe" if os.name == "nt" else f"bin/{name}")


def output(*command: str | Path) -> str | None:
    """None if it fails: a machine need not reach every source of Pythons."""
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    return None if done.returncode else done.stdout.strip()


def installed_uv(scratch: Path) -> Path:
    home = scratch / "uv"
    venv.create(home, with_pip=True, symlinks=os.name != "nt")
    subprocess.run([program(home, "python"), "-m", "pip", "install", "--quiet", "uv"], check=True)
    return program(home, "uv")


def from_uv(uv: Path, wanted: str) -> str | None:
    """One that uv downloads into the scratch folder, or else one that is on this machine."""
    output(uv, "python", "install", "--no-bin", "--no-registry", wanted)
    return output(uv, "python", "find", "--system", "--no-project", wanted)


def from_conda_forge(scratch: Path, wanted: str) -> str | None:
    home = scratch / f"python-{wanted}"
    tool = next(filter(None, map(shutil.which, ("micromamba", "mamba", "conda"))), None)
    create = ["create", "--yes", "--override-channels", "--channel", "conda-forge", "--prefix"]
    if tool is None or output(tool, *create, home, f"python={wanted}") is None:
        return None
    return str(home / ("python.exe" if os.name == "nt" else "bin/python"))


def version_of(python: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", output(python, "--version") or "")[:3]))


def python_for(end: str, uv: Path, scratch: Path) -> str:
    if end == "newest":
        found = [from_uv(uv, "3"), from_conda_forge(scratch, "3"), sys.executable]
        return max(filter(None, found), key=version_of)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    oldest = project["requires-python"].removeprefix(">=")
    python = from_uv(uv, oldest) or from_conda_forge(scratch, oldest)
    return python or sys.exit(f"Error: Python {oldest} is not here, and could not be fetched.")


def passes(end: str, uv: Path, scratch: Path, arguments: list[str]) -> tuple[str, bool]:
    base, home = python_for(end, uv, scratch), scratch / end
    name = f"Python {'.'.join(map(str, version_of(base)))} with the {end} libraries"
    print(name, flush=True)
    python = program(home, "python")
    install = ["install", "--python", str(python), "--resolution", RESOLUTIONS[end]]
    # Named as a list of requirements, the libraries count as direct ones for `lowest-direct`.
    steps: list[list[str | Path]] = [
        [uv, "venv", "--quiet", "--python", base, home],
        [uv, "pip", *install, "--compile-bytecode", "-r", "pyproject.toml", "--extra", "test"],
        [uv, "pip", "install", "--quiet", "--python", python, "--no-deps", "--editable", "."],
        [python, "-m", "pytest", *arguments],
    ]
    return name, all(subprocess.call(step, cwd=ROOT) == 0 for step in steps)


def main() -> None:
    arguments = sys.argv[1:]
    ends = [arguments.pop(0)] if arguments and arguments[0] in RESOLUTIONS else list(RESOLUTIONS)
    with tempfile.TemporaryDirectory(prefix="nextcheck-versions-") as folder:
        scratch = Path(folder)
        os.environ["UV_PYTHON_INSTALL_DIR"] = str(scratch / "pythons")
        try:
            uv = installed_uv(scratch)
        except (OSError, subprocess.CalledProcessError) as error:
            sys.exit(f"Error: uv could not be installed: {error}")
        results = dict(passes(end, uv, scratch, arguments) for end in ends)
    for name, passed in results.items():
        print(f"{name}: {'passed' if passed else 'FAILED'}")
    sys.exit(not all(results.values()))


if __name__ == "__main__":
    main()
