"""A document as a self-contained HTML page or as Markdown. Users' text stays text in both."""

import re
from collections.abc import Iterable, Iterator
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined, Template
from markupsafe import Markup

from assistant.reports.document import Bar, Document, NumberedStep, Section
from assistant.reports.layout import FONTS, wrapped
from assistant.reports.page_tables import table_parts
from assistant.support.language import language_of_words, tr, tr_in
from assistant.support.text import one_line, printable
from assistant.support.writing import ending_of, write_text
from assistant.views.columns import prose
from assistant.views.paragraph import Paragraph
from assistant.views.phrases import bar, clauses, dotted, headed, sentences

_FOOTER_WIDTH = 560
_MARKDOWN_SIGNS = re.compile(r"[\\`*_\[\]|~$]|^[-+#=]|(?<=^\d)[.)](?= )")


def without_controls(value: object) -> object:
    """As Jinja's `finalize`: escaping alone leaves control characters in."""
    return printable(value) if isinstance(value, str) and not isinstance(value, Markup) else value


def template(name: str) -> Template:
    environment = Environment(
        loader=PackageLoader("assistant.reports"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        finalize=without_controls,
    )
    return environment.get_template(name)


def as_html(document: Document) -> str:
    return template("page.html").render(
        document=document,
        sign_off=_sign_off(document),
        ends_briefly=all(map(_is_brief, document.sections[-2:])),
        is_long=_is_long,
        footer=_footer(dotted(document.reference, document.title)),
        language=language_of_words(),
        fonts=FONTS,
        headed=headed,
        table_parts=table_parts,
    )


def _is_long(text: str) -> bool:
    """Whether, in a narrow column, it may leave the sign-off no room on its page."""
    return len(text) + 40 * text.count("\n") > 400


def _is_brief(section: Section) -> bool:
    cells = (cell for row in section.rows[-3:] for cell in row if isinstance(cell, str))
    return not (section.photos or section.documents or _is_long("".join(cells)))


def _footer(text: str) -> str:
    """One line for a CSS string, in which nothing but escapes is safe."""
    first, *more = wrapped(text, _FOOTER_WIDTH) or [""]
    return "".join(f"\\{ord(character):x}" for character in first + ("…" if more else ""))


def _sign_off(document: Document) -> Section | None:
    if not document.signatures:
        return None
    headings = tr("Role"), tr_in("of a person", "Name"), tr("Signature"), tr("Date")
    rows = [[role, "", "", ""] for role in document.signatures]
    return Section(tr("Sign-off"), [prose(heading) for heading in headings], rows)


def as_markdown(document: Document) -> str:
    return "\n\n".join(filter(None, _blocks(document))) + "\n"


def _blocks(document: Document) -> Iterator[str]:
    yield f"# {_escaped(document.title)}"
    yield from (f"> {_escaped(warning)}" for warning in document.warnings)
    yield "\n".join(
        "- " + tr("**{name}:** {value}", name=_escaped(name), value=_escaped(value))
        for name, value in document.facts
    )
    for section in filter(None, (*document.sections, _sign_off(document), *document.appendices)):
        if (section.svg or section.sheets) and not section.rows:
            continue
        yield f"## {_escaped(section.title)}"
        for each in section.photos:
            yield from (f"![{_escaped(tr('Photo'))}]({each.data_url})", _escaped(each.caption))
        for one in section.documents:
            yield f"[{_escaped(one.attachment.name)}]({one.data_url}) {_escaped(one.caption)}"
        yield _table(section) if section.rows or section.tasks else _escaped(section.empty)
        yield from map(_escaped, section.notes)


def _table(section: Section) -> str:
    def cell(place: int, value: str | Bar) -> str:
        if isinstance(value, Bar):
            return bar(value.share, 10)
        if place != section.headline:
            return _escaped(value)
        first, _, rest = value.partition("\n")
        return f"**{_escaped(first)}** {_escaped(rest)}".strip()

    lines = [
        [column.heading for column in section.columns],
        ["--:" if column.kind == "figure" else "---" for column in section.columns],
        *([cell(place, value) for place, value in enumerate(row)] for row in section.rows),
        *(_task_cells(task, len(section.columns)) for task in section.tasks),
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


def _task_cells(task: NumberedStep, columns: int) -> list[str]:
    """Of five columns, the last two headings stand for the conditions of two branches."""
    what = f"**{_escaped(task.title)}** {_run_on(map(_paragraph, task.lines))}".strip()
    branches = [_run_on([_escaped(b.text), *map(_paragraph, b.lines)]) for b in task.branches]
    if len(branches) == 1 or columns < 5:
        conditions = (_escaped(branch.condition) for branch in task.branches)
        branches = [_run_on(map(headed, conditions, branches)), ""][: columns - 3]
    return [_escaped(str(task.number)), what, task.time, *branches]


def _paragraph(line: Paragraph) -> str:
    text = _escaped(headed(line.heading, line.text))
    return f"**▲ {text}**" if line.tone == "warning" else text


def _run_on(lines: Iterable[str]) -> str:
    """Several lines as one, since a table's cell can hold no more."""
    whole = ""
    for line in lines:
        if whole.endswith("**") or line.startswith("**"):
            whole = f"{whole} {line}".lstrip()  # Bold that ends in punctuation needs a space.
        elif whole.endswith((".", "。")):
            whole = sentences(whole, line)
        else:
            whole = clauses([whole, line])
    return whole


def _escaped(text: str) -> str:
    text = _run_on(filter(None, map(one_line, text.splitlines())))
    text = text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return _MARKDOWN_SIGNS.sub(lambda sign: f"\\{sign[0]}", text)


_WRITERS = {".html": as_html, ".htm": as_html, ".md": as_markdown}


def page_ending(path: Path) -> str:
    """Refuse a wrong name before the work of making the page."""
    return ending_of(path, _WRITERS)


def write_page(document: Document, path: Path) -> None:
    write_text(path, _WRITERS[page_ending(path)](document))
