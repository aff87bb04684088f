"""A file on its way out: it appears whole or not at all."""

import os
import re
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from assistant import system
from assistant.errors import NextcheckError
from assistant.formats import durable
from assistant.language import tr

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
            durable.sync_file(temporary)
        # Windows has only a read-only mark, which would keep the temporary file from being removed.
        if target.exists() and not system.WINDOWS:
            temporary.chmod(target.stat().st_mode)
        durable.rename(temporary, target)
        if synced:
            durable.sync_name(target)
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
