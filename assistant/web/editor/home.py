"""The editor's first page: the trees, and the ways to begin another."""

import shutil
import tempfile
from collections import Counter
from pathlib import Path, PureWindowsPath

from starlette.responses import Response

from assistant.formats.endings import PAGES
from assistant.formats.files import read_beside_source
from assistant.formats.source import ReadOptions, pages_in
from assistant.library.library import bundled_are_hidden, hide_bundled
from assistant.library.pictures import pictures_beside
from assistant.library.suggestions import pending
from assistant.logbook.tree_names import usable_name
from assistant.support.errors import NextcheckError, RefusedError, TreeError
from assistant.support.language import tr
from assistant.support.text import one_line
from assistant.web.editor.frame import draft_link
from assistant.web.editor.site import site_of
from assistant.web.rendering import page, redirect, status_of
from assistant.web.visit import Visit


def home(visit: Visit, error: NextcheckError | None = None) -> Response:
    site = site_of(visit)
    contents, drafts = site.contents().readable, site.drafts.names()
    waiting = Counter(each.tree for each in pending(site.drafts.logbook))
    titles = dict.fromkeys([*drafts, *waiting], "") | {
        each.name: each.title for each in contents.trees
    }
    titles |= {name: site.drafts.open(name).title for name in drafts}
    versions = {name: tree.version for name, tree in contents.team.trees.items()}
    reference = visit.asked("published")
    return page(
        visit,
        "editor/home.html",
        status=status_of(error) if error else 200,
        trees=[
            (name, title or name, versions.get(name), name in drafts, waiting[name])
            for name, title in titles.items()
        ],
        draft_link=draft_link,
        published=reference if reference in contents.team.versions else "",
        problem=error.plain if error else "",
        bundled_are_hidden=bundled_are_hidden(),
    )


def begin(visit: Visit) -> Response:
    """From nothing, or from a copy of a tree."""
    drafts, start = site_of(visit).drafts, visit.typed("start")
    try:
        if not (title := one_line(visit.typed("title"))):
            raise RefusedError(tr("Say which equipment the tree is for."))
        if start.startswith("copy:"):
            draft = drafts.from_tree(drafts.open(start.removeprefix("copy:")), title)
        else:
            draft = drafts.from_nothing(title, chart=start != "tree")
    except NextcheckError as error:
        return home(visit, error)
    if draft.tree:
        return redirect(draft_link(draft.name))
    section = "gates" if draft.document.get("chart") else "events"
    return redirect(draft_link(draft.name, do="add", section=section, under=draft.document["top"]))


def upload(visit: Visit) -> Response:
    site = site_of(visit)
    try:
        if not visit.upload:
            raise RefusedError(tr("Choose a file first."))
        name = PureWindowsPath(visit.upload.name)
        folder = tempfile.mkdtemp(dir=site.scratch)
        path = Path(folder, usable_name(name.stem) + name.suffix[:10].replace("\0", ""))
        path.write_bytes(visit.upload.data)
        try:
            read = read_beside_source(path, ReadOptions(pages=pages_in(visit.typed("pages"))))
        except TreeError as error:
            shutil.rmtree(folder, ignore_errors=True)
            raise TreeError(name.name, error.problems) from None
        pictures = pictures_beside(site.drafts.logbook, read.tree, path)
        draft = site.drafts.from_file(read.tree, None, pictures)
    except NextcheckError as error:
        return home(visit, error)
    if (earlier := site.files.get(draft.name)) and earlier.path.is_relative_to(site.scratch):
        shutil.rmtree(earlier.path.parent, ignore_errors=True)
    site.files[draft.name] = read
    return redirect(draft_link(draft.name, "source" if path.suffix.lower() in PAGES else ""))


def switch_bundled(visit: Visit) -> Response:
    hide_bundled(bool(visit.typed("hide")))
    return redirect("/")
