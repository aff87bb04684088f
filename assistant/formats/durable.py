"""Renaming a finished file so that, after a power cut, it is there and whole."""

import errno
import os
import sys
import time
from contextlib import suppress
from pathlib import Path

from assistant import system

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
