"""A file on its way out: it appears whole or not at all."""

import errno
import os
import re
import sys
import time
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from assistant.support import system
from assistant.support.errors import NextcheckError
from assistant.support.language import tr

NOT_ON_WINDOWS = re.compile(r'[<>:"|?*\0-\x1f]|^(con|prn|aux|nul|com[1-9]|lpt[1-9]) *(\.|$)', re.I)


def ending_of(path: Path, endings: Collection[str]) -> str:
    """The ending that says which format to write."""
    if path.suffix.lower() not in endings:
        raise NextcheckError(
            tr(
                "Cannot write {file}: its name must end in one of {endings}.",
                file=path,
                endings=", ".join(endings),
            )
        )
    return path.suffix.lower()


def require_another_file(output: Path, source: Path) -> None:
    if os.path.exists(output) and os.path.exists(source) and os.path.samefile(output, source):
        raise NextcheckError(
            tr("Cannot write {file}: it is the file being read. Choose another name.", file=output)
        )


def cannot_write(file: str | Path, reason: str | None) -> NextcheckError:
    return NextcheckError(tr("Cannot write {file}: {reason}.", file=file, reason=reason))


def _require_usable_name(path: Path) -> None:
    """Windows would take `aux.csv` for a device, and `10:30.csv` for a hidden part of file `10`."""
    if system.WINDOWS and NOT_ON_WINDOWS.search(path.name):
        raise cannot_write(path, tr("Windows does not allow that name"))


@contextmanager
def replacing(path: Path, *, synced: bool = True) -> Iterator[Path]:
    """Yield a temporary file that takes the place of `path` if nothing goes wrong.

    A cache that checks its own contents need not wait for the disk, and is not `synced`.
    """
    _require_usable_name(path)
    target = Path(os.path.realpath(os.path.expanduser(path)))
    if os.path.exists(target) and not os.path.isfile(target):
        raise NextcheckError(
            tr("Cannot write {file}: it is a folder or a device, not a file.", file=path)
        )
    if not os.path.isdir(target.parent):
        raise NextcheckError(
            tr(
                "Cannot write {file}: the folder {folder} does not exist.",
                file=path,
                folder=path.parent,
            )
        )
    temporary = target.with_name(f".nextcheck-{os.urandom(6).hex()}")
    try:
        temporary.touch(exist_ok=False)
        yield temporary
        if synced:
            sync_file(temporary)
        # Windows has only a read-only mark, which would keep the temporary file from being removed.
        if target.exists() and not system.WINDOWS:
            temporary.chmod(target.stat().st_mode)
        rename(temporary, target)
        if synced:
            sync_name(target)
    except OSError as error:
        raise cannot_write(path, _reason(error, target)) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def _reason(error: OSError, target: Path) -> str:
    if system.WINDOWS and isinstance(error, PermissionError) and os.path.isfile(target):
        return tr("it is open in another program, or is read-only")
    return error.strerror or str(error)


def write_text(path: Path, text: str, *, synced: bool = True) -> None:
    with replacing(path, synced=synced) as temporary:
        temporary.write_text(text, encoding="utf-8", errors="replace", newline="\n")


def stamp(path: Path) -> str:
    """It changes when the file does."""
    try:
        status = path.stat()
    except OSError:
        return ""
    return f"{status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"


# What a file system answers if it cannot sync a folder, or the folder may not be listed.
_NOT_OFFERED = (errno.EINVAL, errno.ENOTSUP, errno.EBADF, errno.EACCES, errno.EPERM)
_PAUSES = (0.02, 0.1, 0.3, 0.6)


def sync_file(path: Path) -> None:
    _sync(path, os.O_RDWR)  # Windows flushes only what is open for writing.


def sync_name(path: Path) -> None:
    """A name is kept in the folder. Windows cannot open one, but flushes the name with the file."""
    try:
        if system.WINDOWS:
            sync_file(path)
        else:
            _sync(path.parent, os.O_RDONLY)
    except OSError as error:
        if error.errno not in _NOT_OFFERED:
            raise


def rename(finished: Path, target: Path) -> None:
    """Windows refuses while either is open, and a virus scanner opens each new file briefly."""
    for pause in _PAUSES if system.WINDOWS else ():
        with suppress(PermissionError):
            return os.replace(finished, target)
        time.sleep(pause)
    return os.replace(finished, target)


def _sync(path: Path, access: int) -> None:
    descriptor = os.open(path, access)
    try:
        if not _synced_fully(descriptor):
            os.fsync(descriptor)
    finally:
        os.close(descriptor)


def _synced_fully(descriptor: int) -> bool:
    """On macOS `fsync` stops at the drive's own cache. Network drives offer nothing better."""
    if sys.platform != "win32":
        import fcntl

        if command := getattr(fcntl, "F_FULLFSYNC", None):
            with suppress(OSError):
                fcntl.fcntl(descriptor, command)
                return True
    return False
