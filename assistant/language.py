"""The language in use, and the program's own words in it.

Words are written in English where they are used, as literal text in a call to `tr`, `tr_n`,
`tr_in` or `marked`, so that scripts/catalogues.py finds them. Each other language is one gettext
catalogue in `locales`. Nothing that is stored may pass through here.
"""

import locale
import os
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from gettext import GNUTranslations

CATALOGUES = Path(__file__).with_name("locales")

_chosen: str | None = None
_own_words = True


def use_language(code: str | None, *, own_words: bool = True) -> None:
    """Choose the language for this process. None follows the locale.

    Without `own_words` only trees' text follows it, as in output that programs read.
    """
    global _chosen, _own_words
    _chosen, _own_words = code, own_words


def language() -> str:
    """The chosen language as a lower-case tag, such as `en` or `zh-cn`."""
    variables = (os.environ.get(name) for name in ("LC_ALL", "LC_MESSAGES", "LANG"))
    code = _chosen or next(filter(None, variables), None) or locale.getlocale()[0] or "en"
    code = code.split(".")[0].replace("_", "-").lower()
    if code.startswith("chinese"):  # How Windows names its locales.
        return "zh"
    return "en" if code in ("c", "posix") else code


def language_of_words() -> str:
    """The tag of the catalogue in use: `en` where the chosen language has none."""
    return _nearest_catalogue(language()) if _own_words else "en"


def tr(text: str, /, **values: object) -> str:
    """The text in the chosen language, with each `{name}` filled in."""
    catalogue = _catalogue(language_of_words())
    words = catalogue.gettext(text) if catalogue and text else text
    return words.format(**values) if values else words


def tr_in(context: str, text: str, /, **values: object) -> str:
    """For English that means different things in different places, such as `Repair`."""
    catalogue = _catalogue(language_of_words())
    words = catalogue.pgettext(context, text) if catalogue else text
    return words.format(**values) if values else words


def tr_n(one: str, many: str, count: int, /, **values: object) -> str:
    """The form that fits `count`, which is filled in as `{n}`."""
    catalogue = _catalogue(language_of_words())
    words = catalogue.ngettext(one, many, count) if catalogue else one if count == 1 else many
    return words.format(n=amount(count), **values)


def marked(text: str) -> str:
    """Text in a constant, made before the language is known. Pass it to `tr` to show it."""
    return text


def amount(count: int) -> str:
    """A count of any size, for reading."""
    if count < 10**15:
        return f"{count:,}"
    return tr("about 10^{power}", power=round(count.bit_length() * 0.30103))


@cache
def _nearest_catalogue(tag: str) -> str:
    if tag.startswith("en"):
        return "en"
    known = {path.stem for path in CATALOGUES.glob("*.po")}
    return next((each for each in (tag, tag.split("-")[0]) if each in known), "en")


@cache
def _catalogue(tag: str) -> "GNUTranslations | None":
    """Read from its source, so that there is no compiled copy to go stale."""
    if tag == "en":
        return None
    from gettext import GNUTranslations
    from io import BytesIO

    import polib

    return GNUTranslations(BytesIO(polib.pofile(CATALOGUES / f"{tag}.po").to_binary()))
