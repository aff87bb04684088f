"""A file on its way out: it appears whole or not at all."""

import os
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from assistant.errors import NextcheckError
from assistant.language import tr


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


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yield a temporary file that takes the place of `path` if nothing goes wrong."""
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
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            temporary.chmod(target.stat().st_mode)
        temporary.replace(target)
    except OSError as error:
        raise NextcheckError(
            tr("Cannot write {file}: {reason}.", file=path, reason=error.strerror or error)
        ) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_text(path: Path, text: str) -> None:
    with replacing(path) as temporary:
        temporary.write_text(text, encoding="utf-8", errors="replace")
