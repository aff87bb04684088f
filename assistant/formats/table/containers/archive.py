"""The limits on a file that is a zip of XML: XLSX, ODS and DOCX."""

import io
import zipfile

from assistant.formats.source import Source

_UNPACKS_TO = 3  # Times the limit on the file itself.
_MOST_PARTS = 2000


def checked_parts(source: Source) -> dict[str, bytes]:
    """zipfile never returns more than a part's stated size, so the sum of those is a true bound."""
    with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
        members, most = archive.infolist(), _UNPACKS_TO * source.most_bytes
        if len(members) > _MOST_PARTS or sum(m.file_size for m in members) > most:
            cause = f"the file unpacks to more than {most // 10**6} MB, which is the limit"
            raise source.error("", cause)
        parts = {}
        for member in members:
            with archive.open(member) as file:
                parts[member.filename] = file.read(member.file_size)
    # Drawings from some programs declare entities, but no drawing is ever parsed.
    parsed = (part for name, part in parts.items() if not name.endswith(".svg"))
    if any(b"<!ENTITY" in part.replace(b"\0", b"") for part in parsed):
        raise source.error("", "the file has XML entity declarations, which are not accepted")
    return parts
