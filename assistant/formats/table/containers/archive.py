"""A file that is a zip of XML, within its limits: XLSX, ODS and DOCX."""

import io
import re
import zipfile

from assistant.formats.source import Source

_UNPACKS_TO = 3  # Times the limit on the file itself.
_MOST_PARTS = 2000
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(\w+)/")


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


def in_usual_namespaces(parts: dict[str, bytes]) -> dict[str, bytes]:
    """Office's "Strict" files are the same for our purpose, but the libraries do not know them."""
    if not _STRICT.search(parts.get("_rels/.rels", b"")):
        return parts
    usual = rb"http://schemas.openxmlformats.org/\1/2006/"
    return {name: _STRICT.sub(usual, part) for name, part in parts.items()}


def zipped(parts: dict[str, bytes]) -> bytes:
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(name, part)
    return file.getvalue()
