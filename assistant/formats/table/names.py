"""Cells that name something outside the table: a picture's file, or a thing's other names."""

import re
from collections.abc import Iterable
from pathlib import PureWindowsPath

from assistant.formats.table.grid import BLANKS
from assistant.formats.table.lists import is_ditto
from assistant.formats.table.values import is_nothing
from assistant.support.text import quoted

_ENDING = r"\.(?:png|jpe?g|gif|webp|svg|bmp|tiff?|avif|heic|pdf#page=\d+)"
# Not an address, and not a list of several files.
_IMAGE = re.compile(rf'(?i)(?!.*{_ENDING}[\s,;])[^\0-\x1f<>:"|?*]{{1,260}}{_ENDING}')
_NAME = r'\s*(?:"((?:[^"]|"")++)"[ \t]*(?=[{gaps}]|\Z)|([^{gaps}]+))'
_GAPS = ";；\n"
_COMMAS = ",，、"


def is_picture(text: str) -> bool:
    """Whether it plainly names one image file, in the tree's folder or below that."""
    if not _IMAGE.fullmatch(text[:300]):
        return False
    path = PureWindowsPath(text)
    return not path.anchor and ".." not in path.parts


def no_picture(text: str) -> str:
    return f"{quoted(text)} names no image file in the tree's folder, and is left out"


def names_in(text: str, *, commas: bool) -> list[str]:
    """Between semicolons or on lines, and between `commas` where ids are not whole phrases."""
    found = re.findall(_NAME.format(gaps=_GAPS + _COMMAS * commas), text)
    ids = (inner.replace('""', '"') or bare.strip(BLANKS) for inner, bare in found)
    return list(dict.fromkeys(name for name in ids if name.strip()))


def names_cell(ids: Iterable[str], *, commas: bool) -> str:
    def item(name: str) -> str:
        is_word = is_nothing(name) or is_ditto(name) or name.startswith('"')
        is_plain = not is_word and names_in(name, commas=commas) == [name]
        return name if is_plain else '"{}"'.format(name.replace('"', '""'))

    return "; ".join(map(item, ids))
