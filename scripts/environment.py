"""Set up the project's own environment in .venv if need be, and run Python in it.

    python scripts/environment.py [--dev] ARGUMENTS-FOR-PYTHON...

This file uses the standard library only: it is what runs first on a new machine.
"""

import compileall
import hashlib
import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
HOME = ROOT / ".venv"
PYTHON = HOME / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = HOME / "installed"


def prepare(dev: bool) -> None:
    """Install again only when the project's requirements have changed, or the folder has moved."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + bytes(ROOT)).hexdigest()
    installed = STAMP.read_text("ascii") if STAMP.exists() and PYTHON.exists() else ""
    if installed == f"{digest} dev" or (installed == digest and not dev):
        return
    print(f"Setting up {HOME}. This happens once, and needs the network.", file=sys.stderr)
    try:
        if not installed.startswith(digest):
            venv.create(HOME, with_pip=True, clear=True, symlinks=os.name != "nt")
        install = ["install", "--quiet", "--disable-pip-version-check", "--editable"]
        project = ".[dev]" if dev else "."
        subprocess.run([PYTHON, "-m", "pip", *install, project], cwd=ROOT, stdout=2, check=True)
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Error: the environment could not be set up: {error}")
    compileall.compile_dir(ROOT / "assistant", quiet=2)
    STAMP.write_text(f"{digest} dev" if dev else digest, "ascii")


def main() -> None:
    if sys.hexversion < 0x030B0000:
        sys.exit("Error: nextcheck needs Python 3.11 or later.")
    dev = sys.argv[1:2] == ["--dev"]
    prepare(dev)
    command = [str(PYTHON), *sys.argv[1 + dev :]]
    if sys.platform == "win32":
        # Windows has no exec, and sends Ctrl+C and Ctrl+Break to both: they are the child's.
        for interrupt in (signal.SIGINT, signal.SIGBREAK):
            signal.signal(interrupt, lambda *_: None)
        sys.exit(subprocess.call(command))
    os.execv(PYTHON, command)


if __name__ == "__main__":
    main()
