"""A file's parts, each beside the symptoms and causes that it gave."""

from base64 import b64encode
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from importlib.resources import files
from itertools import islice

from markupsafe import Markup

from assistant.formats.excerpts import Excerpt, Piece
from assistant.formats.files import FileAsRead
from assistant.formats.source import Source
from assistant.model.tree import Tree
from assistant.reports.rendering import template
from assistant.support.errors import NextcheckError
from assistant.support.language import language_of_words, tr, tr_in
from assistant.views.notices import file_note_lines
from assistant.views.understood import Shown, TreeAsRead

PAGE_PIXELS = 1300
_MOST_PARTS, _MOST_SHOWN = 300, 3000


@dataclass
class Pair:
    excerpt: Excerpt
    shown: list[Shown] = field(default_factory=list)

    @property
    def marks(self) -> list[Piece]:
        """On a page's picture. A merged cell comes once."""
        marked = (p for p in self.excerpt.pieces if p.spot and p.fate != "beside")
        return list({piece.spot: piece for piece in marked}.values())


def _pairs(read: FileAsRead, understood: TreeAsRead) -> Iterator[Pair]:
    """The tree may have been edited since. What no part gave comes last."""
    tree = understood.tree
    given: set[tuple[str, str]] = set()
    excerpts = read.excerpts[:_MOST_PARTS]
    if not any(excerpt.gave for excerpt in excerpts) or not tree.symptoms:
        excerpts = excerpts or [_as_text(read)]
        whole = Excerpt(
            "", 0, [p for e in excerpts for p in e.passages], [r for e in excerpts for r in e.rows]
        )
        yield Pair(
            excerpts[0] if excerpts[0].page else whole, [*islice(understood.whole(), _MOST_SHOWN)]
        )
        yield from (Pair(excerpt) for excerpt in excerpts[1:] if excerpt.page)
        return
    for excerpt in excerpts:
        pair = Pair(excerpt)
        for symptom, causes in excerpt.gave.items():
            if symptom in tree.symptoms:
                own = [cause for cause in tree.inputs[symptom] if cause in causes or not causes]
                pair.shown += understood.symptom(symptom, own)
                given.update((symptom, cause) for cause in own)
        yield pair
    rest = Pair(Excerpt(tr("The rest of the tree")))
    for symptom in tree.symptoms:
        if own := [cause for cause in tree.inputs[symptom] if (symptom, cause) not in given]:
            rest.shown += understood.symptom(symptom, own)
    del rest.shown[_MOST_SHOWN:]
    yield from [rest] if rest.shown else ()


def _as_text(read: FileAsRead) -> Excerpt:
    try:
        lines = Source(read.path).text().splitlines()[:_MOST_SHOWN]
    except NextcheckError:  # A pipe gives its text only once.
        lines = []
    return Excerpt("", passages=[Piece(line, "read", "paragraph") for line in lines])


def preview_body(
    read: FileAsRead,
    tree: Tree,
    page_address: Callable[[int], str],
    link_to: Callable[[Shown], str] = lambda shown: "",
) -> Markup:
    """`tree` is the one that was read, or a draft of it."""
    understood = TreeAsRead(tree)
    fates = {
        "read": tr_in("of a text", "Read"),
        "guessed": tr("Guessed"),
        "left out": tr("Left out"),
    }
    html = template("preview.html").render(
        notes=file_note_lines(read.tree),
        shared=understood.shared_warnings,
        pairs=_pairs(read, understood),
        unshown=max(len(read.excerpts) - _MOST_PARTS, 0),
        fates=fates,
        page_address=page_address,
        link_to=link_to,
        tr=tr,
    )
    return Markup(html)


def preview_page(read: FileAsRead) -> str:
    """It needs no other file."""

    def drawn(page: int) -> str:
        from assistant.formats.table.containers.pdf.file import page_as_jpeg

        picture = page_as_jpeg(read.path, page, PAGE_PIXELS)
        return f"data:image/jpeg;base64,{b64encode(picture).decode()}"

    return template("preview_page.html").render(
        title=tr("How {name} was read", name=read.path.name),
        body=preview_body(read, read.tree, drawn),
        style=Markup((files("assistant.reports") / "templates" / "preview.css").read_text("utf-8")),
        language=language_of_words(),
    )
