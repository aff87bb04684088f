"""Texts as the runs of 3 to 5 characters in them.

These need no word list, so they serve any language, and most of them outlast a typo.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.intp]
Floats = NDArray[np.float64]

_LENGTHS = (3, 4, 5)
# A fragment goes by a hash of so many bits. The few that collide only add a little noise.
_BITS = 20
KINDS = 1 << _BITS
_MIXER = np.uint32(0x9E3779B1)


class Fragments(NamedTuple):
    """A sparse table with a row for each text, in order of rows. Each row has the length 1."""

    rows: Ints
    kinds: Ints
    weights: Floats
    size: int

    def between(self, start: int, end: int) -> "Fragments":
        """These rows, numbered from 0."""
        own = slice(*np.searchsorted(self.rows, (start, end)))
        return Fragments(self.rows[own] - start, self.kinds[own], self.weights[own], end - start)

    def cosines(self, other: "Fragments") -> Floats:
        """As [our row, their row]."""
        order = np.argsort(other.kinds)
        first = np.searchsorted(kinds := other.kinds[order], self.kinds)
        ours, places = spread(first, np.searchsorted(kinds, self.kinds, "right") - first)
        theirs = order[places]
        cells = self.rows[ours] * other.size + other.rows[theirs]
        return table(cells, self.weights[ours] * other.weights[theirs], self.size, other.size)

    def weights_at(self, rows: Ints, kinds: Ints) -> Floats:
        """0 where a row lacks that kind, or is not there."""
        cells, wanted = np.append(self.rows * KINDS + self.kinds, -1), rows * KINDS + kinds
        places = np.searchsorted(cells[:-1], wanted)
        return np.where(cells[places] == wanted, np.append(self.weights, 0)[places], 0.0)


def table(cells: Ints, values: Floats, rows: int, columns: int) -> Floats:
    """The sums of the values, each in its cell: row × columns + column."""
    return np.bincount(cells, values, rows * columns).astype(float).reshape(rows, columns)


def spread(starts: Ints, sizes: Ints) -> tuple[Ints, Ints]:
    """For each member of some ranges: the number of its range, and the member itself."""
    owners = np.repeat(np.arange(len(sizes)), sizes)
    return owners, np.arange(len(owners)) + (starts - np.cumsum(sizes) + sizes)[owners]


def fragments_of(texts: Sequence[str], judged_by: int) -> Fragments:
    """Each text is words with a space between. A fragment weighs more, the fewer of the first
    `judged_by` texts have it.
    """
    joined = "".join(f" {text} \n" for text in texts)
    signs = np.frombuffer(joined.encode("utf-32-le", "replace"), dtype=np.uint32)
    is_end = signs == ord("\n")
    rows = np.cumsum(is_end) << _BITS
    hashes, is_whole, found = signs, ~is_end, []
    for length in range(2, max(_LENGTHS) + 1):
        hashes = (hashes[:-1] * _MIXER + signs[length - 1 :]) * _MIXER
        is_whole = is_whole[:-1] & ~is_end[length - 1 :]
        if length in _LENGTHS:
            found.append((rows[: len(hashes)] + (hashes >> 32 - _BITS))[is_whole])
    cells, counts = np.unique(np.concatenate(found), return_counts=True)
    rows, kinds = cells >> _BITS, cells & KINDS - 1
    holders = np.bincount(kinds[: np.searchsorted(rows, judged_by)], minlength=KINDS)[kinds]
    weights = (1 + np.log(counts)) * (1 + np.log((judged_by + 1) / (holders + 1)))
    lengths = np.sqrt(np.bincount(rows, weights**2, len(texts)))
    return Fragments(rows, kinds, weights / lengths[rows], len(texts))
