"""The `nextcheck` command."""

import gc
import os
import sys
from typing import NoReturn

from assistant.cli.root import nextcheck
from assistant.cli.streams import prepare_output
from assistant.support.errors import NextcheckError, own_failure
from assistant.support.language import catalogue_problems, tr, tr_in
from assistant.support.passwords import without_passwords
from assistant.support.text import printable


def main() -> None:
    # Both cut start-up: numpy's matrices here are too small to gain from a pool of threads, and
    # importing makes many objects but no garbage.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    prepare_output()
    try:
        nextcheck(prog_name="nextcheck", windows_expand_args=False)  # See file_arguments.
    except NextcheckError as error:
        _fail(str(error))
    except OSError as error:
        place = error.filename or tr_in("where a command prints", "output")
        _fail(f"{place}: {error.strerror or error}")
    except MemoryError:
        _fail(tr("there is not enough memory for this."))
    except Exception as error:
        if os.environ.get("NEXTCHECK_DEBUG"):
            raise
        _fail(own_failure(error))
    finally:
        for problem in catalogue_problems():  # Last, when no screen can cover them.
            print(printable(tr("Warning: {message}", message=problem)), file=sys.stderr)
        gc.freeze()  # Spares the collector a last walk over everything at exit.


def _fail(message: str) -> NoReturn:
    sys.exit(printable(tr("Error: {message}", message=without_passwords(message))))
