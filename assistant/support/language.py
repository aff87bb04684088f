"""The language in use, and the program's own words in it.

Words are written in English where they are used, as literal text in a call to `tr`, `tr_n`,
`tr_in` or `marked`, so that scripts/catalogues.py finds them. Each other language is one gettext
catalogue in `locales`. Nothing that is stored may pass through here.
"""

import locale
import os
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from pathlib import Path
from typing import TYPE_CHECKING

from assistant.support.locale_names import tag_of

if TYPE_CHECKING:
    from assistant.support.po_file import Catalogue

CATALOGUES = Path(__file__).parents[1] / "locales"

_chosen: str | None = None
_own_words = True
_english_only = ContextVar("english_only", default=False)
_readers = ContextVar("readers_language", default="")
_also_read: ContextVar[tuple[str, ...]] = ContextVar("readers_other_languages", default=())
_problems: list[str] = []


def use_language(code: str | None, *, own_words: bool = True) -> None:
    """Choose the language for this process. None follows the locale.

    Without `own_words` only trees' text follows it, as in output that programs read.
    """
    global _chosen, _own_words
    _chosen, _own_words = code, own_words


@contextmanager
def in_english(only: bool = True) -> Iterator[None]:
    """Keep this thread's words in English, for text that may be cached; or lift that."""
    token = _english_only.set(only)
    try:
        yield
    finally:
        _english_only.reset(token)


@contextmanager
def in_language(tag: str, *others: str) -> Iterator[None]:
    """Choose this thread's language, in a program that serves several people at once.

    The `others` are read too, and serve in turn where there is no text in the first.
    """
    first, rest = _readers.set(tag), _also_read.set(others)
    try:
        yield
    finally:
        _also_read.reset(rest)
        _readers.reset(first)


def languages_read() -> tuple[str, ...]:
    """The chosen language, and any others that its reader knows."""
    return language(), *_also_read.get()


def languages() -> list[str]:
    """The tags of those that the program's own words come in."""
    return ["en", *sorted(_files())]


def language() -> str:
    """The chosen language as a lower-case tag, such as `en` or `zh-cn`."""
    if tag := _readers.get():
        return tag
    variables = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    return tag_of(_chosen or next(filter(None, variables), None) or _system_locale())


def _system_locale() -> str:
    try:
        return locale.getlocale()[0] or "en"
    except ValueError:  # Python cannot parse a name such as Windows's `nb-NO`.
        return locale.setlocale(locale.LC_CTYPE)


def language_of_words() -> str:
    """The tag of the catalogue in use: `en` where the chosen language has none that works."""
    tag = _catalogue_for(languages_read()) if _own_words and not _english_only.get() else "en"
    return tag if _catalogue(tag) else "en"


def tr(text: str, /, **values: object) -> str:
    """The text in the chosen language, with each `{name}` filled in."""
    words = _translation(None, text) or text
    return words.format(**values) if values else words


def tr_in(context: str, text: str, /, **values: object) -> str:
    """For English that means different things in different places, such as `Repair`."""
    words = _translation(context, text) or text
    return words.format(**values) if values else words


def tr_n(one: str, many: str, count: int, /, **values: object) -> str:
    """The form that fits `count`, which is filled in as `{n}`."""
    words = _translation(None, one, count) or (one if count == 1 else many)
    return words.format(n=amount(count), **values)


def marked(text: str) -> str:
    """Text in a constant, made before the language is known. Pass it to `tr` to show it."""
    return text


def amount(count: int) -> str:
    """A count of any size, for reading."""
    if count < 10**15:
        return f"{count:,}"
    return tr("about 10^{power}", power=round(count.bit_length() * 0.30103))


def catalogue_problems() -> list[str]:
    """What has been found wrong with a catalogue since this was last asked, in English.

    A damaged one must not keep anyone from their work, so English stands in for what is unusable.
    """
    found = _problems.copy()
    _problems.clear()
    return found


def _translation(context: str | None, text: str, count: int | None = None) -> str:
    catalogue = _catalogue(language_of_words())
    if not catalogue or not (forms := catalogue.forms.get((context, text))):
        return ""
    return forms[0 if count is None else min(catalogue.form_for(count), len(forms) - 1)]


def _files() -> dict[str, Path]:
    return {tag_of(path.stem): path for path in CATALOGUES.glob("*.po")}


@lru_cache(maxsize=256)
def _catalogue_for(tags: tuple[str, ...]) -> str:
    """For `zh-hant-tw`: that, or else `zh-hant`, or else `zh`; and then for the next tag."""
    known = {"en", *_files()} if tags[0].split("-")[0] != "en" else {"en"}
    for tag in tags:
        while tag and tag not in known:
            tag = tag.rpartition("-")[0]
        if tag:
            return tag
    return "en"


@cache
def _catalogue(tag: str) -> "Catalogue | None":
    """Read from its source, so that there is no compiled copy to go stale."""
    if tag == "en":
        return None
    from assistant.support.po_file import CatalogueError, read_catalogue

    try:
        catalogue = read_catalogue(_files()[tag])
    except CatalogueError as error:
        _problems.append(f"{error}. English is shown until that is mended.")
        return None
    _problems.extend(f"{problem}. That text is shown in English." for problem in catalogue.problems)
    return catalogue
