"""Which function reads or writes each kind of file. It is imported only when a file needs it."""

from pathlib import Path

# Files that are often there for another purpose, so that one with no tree in it is no mistake.
DOCUMENTS = (".xls", ".ods", ".docx", ".md", ".markdown", ".html", ".htm")

# Each function is given as module:name.
TABLE_READER = "table.reader:read"
READERS = {
    ".toml": "toml:read",
    **dict.fromkeys((".csv", ".tsv", ".xlsx", ".xlsm", *DOCUMENTS), TABLE_READER),
    **dict.fromkeys((".xml", ".opsa"), "open_psa.reader:read"),
    ".dft": "galileo.reader:read",
}
WRITERS = {
    ".toml": "toml:write",
    ".csv": "table.writer:write_csv",
    ".tsv": "table.writer:write_tsv",
    ".xlsx": "table.writer:write_xlsx",
    ".xml": "open_psa.writer:write",
    ".dft": "galileo.writer:write",
}


def as_meant(path: Path) -> Path:
    """Notepad adds .txt to a name unless told not to, and Excel gives it to tab-separated text."""
    if path.suffix.lower() != ".txt":
        return path
    inner = path.with_suffix("")
    return inner if inner.suffix.lower() in READERS else path.with_suffix(".tsv")
