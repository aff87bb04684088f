"""A document as a self-contained HTML page or as Markdown. Users' text stays text in both."""

import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup

from assistant.formats.output import ending_of, write_text
from assistant.model.text import one_line, printable
from assistant.reports.document import Bar, Document
from assistant.views.columns import Column, prose
from assistant.views.phrases import bar

_MARKDOWN_SIGNS = re.compile(r"[\\`*_\[\]|~$]|^[-+#=]|(?<=^\d)[.)](?= )")


def as_html(document: Document) -> str:
    environment = Environment(
        loader=PackageLoader("assistant.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        finalize=lambda v: printable(v) if isinstance(v, str) and not isinstance(v, Markup) else v,
    )
    return environment.get_template("page.html").render(document=document)


def as_markdown(document: Document) -> str:
    return "\n\n".join(filter(None, _blocks(document))) + "\n"


def _blocks(document: Document) -> Iterator[str]:
    yield f"# {_escaped(document.title)}"
    yield from (f"> {_escaped(warning)}" for warning in document.warnings)
    yield "\n".join(f"- **{_escaped(name)}:** {_escaped(value)}" for name, value in document.facts)
    for section in document.sections:
        if section.svg and not section.rows:
            continue
        yield f"## {_escaped(section.title)}"
        yield (
            _table(section.columns, section.rows, section.headline)
            if section.rows
            else _escaped(section.empty)
        )
        yield from map(_escaped, section.notes)
    if document.signatures:
        yield "## Sign-off"
        columns = [prose(heading) for heading in ("Role", "Name", "Signature", "Date")]
        yield _table(columns, ([role, "", "", ""] for role in document.signatures))


def _table(
    columns: Sequence[Column], rows: Iterable[Iterable[str | Bar]], headline: int | None = None
) -> str:
    def cell(place: int, value: str | Bar) -> str:
        if isinstance(value, Bar):
            return bar(value.share, 10)
        first, _, rest = value.partition("\n")
        return (
            f"**{_escaped(first)}** {_escaped(rest)}".strip()
            if place == headline
            else _escaped(value)
        )

    lines = [
        [column.heading for column in columns],
        ["--:" if column.kind == "figure" else "---" for column in columns],
        *([cell(place, value) for place, value in enumerate(row)] for row in rows),
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _escaped(text: str) -> str:
    text = "; ".join(filter(None, map(one_line, text.splitlines()))).replace(".; ", ". ")
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return _MARKDOWN_SIGNS.sub(lambda sign: f"\\{sign[0]}", text)


_WRITERS = {".html": as_html, ".htm": as_html, ".md": as_markdown}


def page_ending(path: Path) -> str:
    """Refuse a wrong name before the work of making the page."""
    return ending_of(path, _WRITERS)


def write_page(document: Document, path: Path) -> None:
    write_text(path, _WRITERS[page_ending(path)](document))
