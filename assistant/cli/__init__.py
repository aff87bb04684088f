"""The `nextcheck` command."""

import gc
import io
import os
import sys

from assistant.cli.root import nextcheck
from assistant.errors import NextcheckError
from assistant.model.text import printable


def main() -> None:
    # Both cut start-up: numpy's matrices here are too small to gain from a pool of threads, and
    # importing makes many objects but no garbage.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(100_000)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A legacy console lacks many characters.
    try:
        nextcheck(prog_name="nextcheck")
    except NextcheckError as error:
        sys.exit(printable(f"Error: {error}"))
    except OSError as error:
        sys.exit(printable(f"Error: {error.filename or 'output'}: {error.strerror or error}"))
    except MemoryError:
        sys.exit("Error: there is not enough memory for this.")
    except Exception as error:
        if os.environ.get("NEXTCHECK_DEBUG"):
            raise
        sys.exit(
            printable(f"Error: nextcheck itself failed ({type(error).__name__}: {error}). ")
            + "Please report it; NEXTCHECK_DEBUG=1 shows where."
        )
    finally:
        gc.freeze()  # Spares the collector a last walk over everything at exit.
