"""A copy of the logbook, to keep or to carry to another laptop."""

import os
from pathlib import Path

from assistant.logbook.store import Logbook
from assistant.logbook.upgrade import copy_to
from assistant.support.errors import RefusedError
from assistant.support.language import tr
from assistant.support.writing import replacing, require_another_file


def backup(logbook: Logbook, target: Path, *, overwrite: bool = False) -> None:
    """A consistent copy, made under a read lock, so that the logbook can stay in use."""
    require_another_file(target, logbook.path)
    if not os.path.exists(logbook.path):
        raise RefusedError(tr("There is no logbook at {file} yet.", file=logbook.path))
    if os.path.isfile(target) and not overwrite:
        raise RefusedError(
            tr(
                "{file} exists, and may be someone's logbook. Give --force to replace it.",
                file=target,
            )
        )
    with replacing(target) as temporary, logbook.querying() as db:
        copy_to(db, temporary)
