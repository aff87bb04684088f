"""Real processes that are cheap to start: each is forked from one that has done the importing."""

import multiprocessing
import os
import sys
import tempfile
import time
from pathlib import Path

NEXTCHECK = "from assistant.cli import main; main()"

if "forkserver" in multiprocessing.get_all_start_methods():
    _CONTEXT = multiprocessing.get_context("forkserver")
    _CONTEXT.set_forkserver_preload(
        ["assistant.cli.session", "assistant.cli.team", "psycopg", "rich.console", "rich.table"]
    )
else:
    _CONTEXT = multiprocessing.get_context("spawn")


class Program:
    """Like `python -c CODE ARGUMENTS...`, in the present folder and with the present variables."""

    def __init__(self, code, *arguments, **variables):
        self._folder = tempfile.TemporaryDirectory()
        self._out, self._err = (Path(self._folder.name, name) for name in ("out", "err"))
        self._out.touch()
        self._err.touch()
        given = code, list(map(str, arguments)), {**os.environ, **variables}, self._out, self._err
        self._process = _CONTEXT.Process(target=_run, args=given, daemon=True)
        self._process.start()

    def wait_for_a_line(self):
        while b"\n" not in self._out.read_bytes():
            assert self._process.is_alive(), self.outcome()
            time.sleep(0.005)

    def kill(self):
        self._process.kill()

    def outcome(self):
        """Its exit status, standard output and standard error, once it has ended."""
        self._process.join()
        with self._folder:
            printed = [file.read_text("utf-8") for file in (self._out, self._err)]
        return self._process.exitcode, *printed


def _run(code, arguments, variables, out, err):
    os.environ.clear()
    os.environ.update(variables)
    sys.argv = ["-c", *arguments]
    sys.stdout, sys.stderr = (file.open("w", encoding="utf-8") for file in (out, err))
    exec(code, {"__name__": "__main__"})
