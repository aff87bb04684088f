"""The limits on a file that is a zip of XML: XLSX, ODS and DOCX."""

import io
import zipfile

from assistant.formats.source import Source

MOST_UNPACKED_BYTES = 30_000_000
_MOST_PARTS = 2000


def checked_parts(source: Source) -> dict[str, bytes]:
    """zipfile never returns more than a part's stated size, so the sum of those is a true bound."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        members = archive.infolist()
        if len(members) > _MOST_PARTS or sum(m.file_size for m in members) > MOST_UNPACKED_BYTES:
            raise source.error(
                "",
                f"the file unpacks to more than {MOST_UNPACKED_BYTES // 10**6} MB, which is the "
                "limit",
            )
        parts = {}
        for member in members:
            with archive.open(member) as file:
                parts[member.filename] = file.read(member.file_size)
    # Drawings from some programs declare entities, but no drawing is ever parsed.
    parsed = (part for name, part in parts.items() if not name.endswith(".svg"))
    if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parsed):
        raise source.error("", "the file has XML entity declarations, which are not accepted")
    return parts
