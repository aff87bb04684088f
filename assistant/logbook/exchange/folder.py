"""A folder as a team's target. A parcel is a file, and a group is one laptop's subfolder.

No file is written twice, so nothing is locked. A synchronising drive may add words to the name of
a file or a subfolder; all files that have one parcel's name in theirs are copies of that parcel.
"""

import gzip
import hashlib
import json
import os
import re
import socket
import zlib
from collections import defaultdict
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import Any

from assistant.logbook.decisions import DecisionRow
from assistant.logbook.exchange import patience
from assistant.logbook.exchange.parcel import AsideReason, Parcel, SetAside
from assistant.logbook.exchange.target import (
    FORMAT,
    Added,
    DerivedRows,
    Fetched,
    Place,
    Tally,
    TargetError,
    mark,
)
from assistant.logbook.publications import PublicationRow
from assistant.logbook.record import EntryRow, compact
from assistant.support import system, writing
from assistant.support.language import tr
from assistant.support.writing import replacing

MOST_BYTES = 64_000_000

_ENDING = ".json.gz"
_SUBFOLDER = re.compile(r"laptop-[0-9a-f]{12}")
_NAME = re.compile(r"\d{8}-\d{12}-[0-9a-f]{12}")
_BLOCK = 1 << 16


class _UnfitError(Exception):
    def __init__(self, reason: AsideReason) -> None:
        self.reason = reason


class Folder:
    keeps_summaries = False

    def __init__(self, path: Path, logbook: Path) -> None:
        self.patience = patience.SECONDS
        self._path = path
        # A copy of the logbook, on another laptop or beside this one, gets a group of its own.
        laptop = os.fsencode(f"{socket.gethostname()} {os.path.abspath(logbook)}")
        self._own_group = f"laptop-{hashlib.sha256(laptop).hexdigest()[:12]}"
        self._subfolders: dict[str, list[Path]] = defaultdict(list)
        self._renamed: dict[Place, list[Path]] = defaultdict(list)

    def open(self) -> bool:
        """It is never made: a drive that is not connected must not look like a new team."""
        if _SUBFOLDER.fullmatch(self._path.name):
            cause = tr("it is one laptop's subfolder; give the folder that holds it")
        elif os.path.isdir(self._path):
            return False
        elif os.path.exists(self._path):
            cause = tr("it is a file, not a folder; `nextcheck merge` takes in a logbook")
        else:
            cause = tr("there is no such folder; connect its drive, or make it first")
        raise TargetError(str(self._path), cause)

    def tallies(self) -> dict[str, Tally]:
        try:
            names = sorted(os.listdir(self._path))
        except OSError as error:
            raise TargetError(str(self._path), error.strerror or str(error)) from None
        for name in names:
            if (found := _SUBFOLDER.search(name)) and os.path.isdir(self._path / name):
                self._subfolders[found[0]].append(self._path / name)
        return {group: _tally(self.names(group)) for group in self._subfolders}

    def names(self, group: str) -> list[str] | SetAside:
        try:
            return list(self._files(group))
        except OSError as error:
            return SetAside("parcel", group, "unreadable", place=str(error.filename or group))

    def _files(self, group: str) -> set[str]:
        names = set()
        for folder in self._subfolders.get(group, ()):
            is_renamed = folder.name != group
            with os.scandir(folder) as files:
                for number, file in enumerate(files):
                    if not number % 100:
                        patience.sign_of_life()
                    if found := _NAME.search(file.name):
                        names.add(name := found[0])
                        if is_renamed or file.name != name + _ENDING:
                            self._renamed[Place(name, group)].append(Path(file))
        return names

    def fetch(
        self, places: Sequence[Place], entries: int, known_trees: Collection[str]
    ) -> list[Fetched]:
        fetched: list[Fetched] = []
        documents: dict[str, str] = {}
        for place in places:
            fetched.append(each := self._read(place))
            # Many small parcels repeat one large tree, which need be in memory only once.
            for content_hash, document in list(each.parcel.trees.items()):
                if document == documents.setdefault(content_hash, document):
                    each.parcel.trees[content_hash] = documents[content_hash]
            entries -= max(each.parcel.weight, 1)
            if entries <= 0:
                break
        return fetched

    def _read(self, place: Place) -> Fetched:
        """From whichever of its copies is sound."""
        usual = self._path / place.group / (place.name + _ENDING)
        copies = list(dict.fromkeys(self._renamed.get(place, ())))
        unfit = []
        for path in [usual, *copies] if not copies or os.path.exists(usual) else copies:
            try:
                return Fetched(place, str(path), _parcel(_unpacked(path)))
            except _UnfitError as error:
                unfit.append(Fetched(place, str(path), Parcel(), error.reason))
        return unfit[0]

    def add(self, name: str, parcel: Parcel, summaries: Sequence[DerivedRows]) -> Added:
        document = {"nextcheck_parcel": FORMAT, **vars(parcel)}
        packed, folder = gzip.compress(compact(document).encode(), 6), self._path / self._own_group
        if not os.path.isdir(folder):
            self._make_subfolder(folder)
        with replacing(folder / (name + _ENDING)) as temporary, temporary.open("wb") as file:
            for start in range(0, len(packed), _BLOCK):
                file.write(packed[start : start + _BLOCK])
                patience.sign_of_life()
        return Added(Place(name, self._own_group), len(parcel.entries))

    def _make_subfolder(self, folder: Path) -> None:
        try:
            folder.mkdir(exist_ok=True)
            if not system.WINDOWS:
                writing.sync_name(folder)
        except OSError as error:
            cause = tr("it was read, but nothing can be sent: {why}", why=error.strerror or error)
            raise TargetError(str(self._path), cause) from None

    def close(self) -> None:
        """Nothing is held open."""


def _tally(names: list[str] | SetAside) -> Tally:
    if isinstance(names, SetAside):
        return Tally(-1, 0)  # Like no ledger's, so that the group is asked about.
    return Tally(len(names), sum(map(mark, names)))


def _unpacked(path: Path) -> bytes:
    """gzip's own checksum tells a damaged file, and its last bytes a whole one."""
    data = bytearray()
    try:
        with gzip.open(path) as file:
            while block := file.read(_BLOCK):
                patience.sign_of_life()
                data += block
                if len(data) > MOST_BYTES:
                    raise _UnfitError("too-large")
    except (EOFError, gzip.BadGzipFile, zlib.error):
        raise _UnfitError("unfinished") from None
    except OSError:
        raise _UnfitError("unreadable") from None
    if not data:
        raise _UnfitError("unfinished")
    return bytes(data)


def _parcel(data: bytes) -> Parcel:
    try:
        document: dict[str, Any] = json.loads(data)
        if document["nextcheck_parcel"] > FORMAT:
            raise _UnfitError("newer")
        return Parcel(
            entries=list(map(EntryRow._make, document["entries"])),
            trees=dict(document["trees"]),
            publications=list(map(PublicationRow._make, document["publications"])),
            decisions=list(map(DecisionRow._make, document.get("decisions", ()))),
        )
    except (ValueError, TypeError, KeyError, RecursionError):
        raise _UnfitError("damaged") from None
