"""A camera's file as a small JPEG that holds the picture and nothing else."""

import sys
import threading
from concurrent.futures import ThreadPoolExecutor

from assistant.support.errors import RefusedError, TooLargeError
from assistant.support.language import tr
from assistant.support.shrinking import (
    LONGEST_SIDE,
    MOST_PIXELS,
    MOST_WHOLE_PIXELS,
    Flaw,
    FlawedError,
    Jpeg,
)

__all__ = ["LONGEST_SIDE", "MOST_BYTES", "MOST_PHOTO_BYTES", "MOST_PIXELS", "Jpeg", "reduced"]

MOST_BYTES = 20_000_000
MOST_PHOTO_BYTES = 40_000_000
_MOST_SECONDS = 120
# -P keeps the files of the present folder from being taken for modules.
_COMMAND = (sys.executable, "-P", "-m", "assistant.support.shrinking")

# One at a time of each, so that memory does not add up, and a small one never waits for long.
# The small ones share a thread, since the allocator keeps for each thread what that has freed.
_small, _large = ThreadPoolExecutor(1), threading.Lock()


def reduced(data: bytes, name: str) -> Jpeg:
    """Upright, and with no place, time or camera in it. `name` is the file's, for an error."""
    from assistant.support.shrinking.files import as_jpeg, is_small

    if len(data) > MOST_PHOTO_BYTES:
        cause = tr("it is larger than {size} MB", size=MOST_PHOTO_BYTES // 1_000_000)
        raise TooLargeError(_unusable(name, cause))
    try:
        if _small.submit(is_small, data).result():
            return _small.submit(as_jpeg, data).result()
        with _large:
            return _in_another_process(data, name)
    except FlawedError as error:
        raise _refusal(error.flaw, name) from None


def _in_another_process(data: bytes, name: str) -> Jpeg:
    """All its memory is given back, and a decoder that crashes or hangs costs only the picture."""
    import subprocess

    try:
        done = subprocess.run(
            _COMMAND,
            input=data,
            capture_output=True,
            timeout=_MOST_SECONDS,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except subprocess.TimeoutExpired:
        raise TooLargeError(_unusable(name, tr("it takes too long to read"))) from None
    except OSError as error:
        cause = error.strerror or str(error)
    else:
        if not done.returncode:
            width, height, jpeg = done.stdout.split(b" ", 2)
            return Jpeg(jpeg, int(width), int(height))
        if done.returncode in list(Flaw):
            raise FlawedError(Flaw(done.returncode))
        said = done.stderr.decode(errors="replace").strip()
        cause = said.rpartition("\n")[2][:200] or str(done.returncode)
    raise RefusedError(_unusable(name, tr("reading it failed ({cause})", cause=cause)))


def _refusal(flaw: Flaw, name: str) -> RefusedError | TooLargeError:
    if flaw is Flaw.UNKNOWN_KIND:
        return RefusedError(_unusable(name, tr("it is not a JPEG, HEIC, PNG, WebP or GIF")))
    if flaw is Flaw.DAMAGED:
        return RefusedError(_unusable(name, tr("it is damaged, or was cut short")))
    most = MOST_PIXELS if flaw is Flaw.TOO_MANY_PIXELS else MOST_WHOLE_PIXELS
    cause = tr("it has more than {count} million pixels", count=most // 1_000_000)
    return TooLargeError(_unusable(name, cause))


def _unusable(name: str, cause: str) -> str:
    return tr("The picture '{name}' cannot be used: {cause}.", name=name, cause=cause)
