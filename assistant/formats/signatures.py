"""Telling a file's format by its content, where its name does not say or is plainly wrong."""

import re

from assistant.formats.endings import READERS

_LOOKED_AT = 200_000
_XML_PROLOGUE = r"(?:\s++|<\?.*?\?>|<!--.*?-->|<!DOCTYPE[^>\[]*+(?:\[.*?\])?\s*>)*+"
_COMMENTS = r"(?:\s++|//[^\n]*+|#[^\n]*+|/\*.*?\*/)*+"
_TOPLEVEL = r"""(?i:toplevel)(?:\s++[^\s";,]++|\s*+["“][^"”\n]++["”])\s*+;"""

# No file of another format starts like these.
_OPENINGS = {
    ".xml": _XML_PROLOGUE + r"<(?:\w+:)?(?:opsa-mef|open-psa)[\s>/]",
    # A table's first heading could be "Toplevel event;", but more would follow on its line.
    ".dft": _COMMENTS + _TOPLEVEL + r"[ \t]*+(?:\n|\Z|//|/\*|#)",
}
_LINES = {
    ".toml": r"""^[ \t]*+(?:top[ \t]*+=[ \t]*+["']|\[[ \t]*+(?:gates|events)[ \t]*+[.\]])""",
    ".dft": r"(?:^|;)[ \t]*+" + _TOPLEVEL,
}
_ZIP_MEMBERS = {b"xl/workbook": ".xlsx", b"word/document": ".docx", b"document.spreadsheet": ".ods"}
_PLAIN_TEXT = (".toml", ".xml", ".opsa", ".dft", ".csv", ".tsv")


def may_mislead(ending: str) -> bool:
    return ending in _PLAIN_TEXT or ending not in READERS


def ending_by_content(data: bytes, encoding: str, ending: str) -> str | None:
    """The ending that a file with this `ending` deserves, if its content shows one."""
    is_unknown = ending not in READERS
    if is_unknown and data.startswith(b"PK"):
        return next((kind for member, kind in _ZIP_MEMBERS.items() if member in data), None)
    text = (data if is_unknown else data[:_LOOKED_AT]).decode(encoding, "replace")
    text = text.lstrip("\ufeff").replace("\r", "\n")
    for kind, pattern in _OPENINGS.items():
        if re.match(pattern, text[:_LOOKED_AT], re.DOTALL):
            return kind
    lines = _LINES.items() if is_unknown else ()
    return next((kind for kind, pattern in lines if re.search(pattern, text, re.MULTILINE)), None)
