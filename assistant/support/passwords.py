"""Keeping a database's password out of what is shown, wherever its URL was typed."""

import re
from collections.abc import Sequence

# A path has had its two slashes made one, and on Windows turned round.
_IN_URL = re.compile(r"(postgres[\w+]*[:/\\]+[^:/\\@\s]*:).*@", re.IGNORECASE)
_AS_SETTING = re.compile(r"(\b(?:ssl)?password=)\S+", re.IGNORECASE)
_CUT_SHORT = re.compile(r"postgres[\w+]*[:/]+[^:/@?\[]*:(?!\d+[/?,])[^@]*$", re.IGNORECASE)
_BEFORE_HOST = re.compile(r"@(?!\d+\w?$)")  # Not that of pump@2.


def without_passwords(text: str) -> str:
    return _AS_SETTING.sub(r"\1***", _IN_URL.sub(r"\1***@", text))


def is_split(arguments: Sequence[str]) -> bool:
    """Whether a shell has cut a URL's password at a space. Any message might quote its end."""
    cut = next((at for at, each in enumerate(arguments) if _CUT_SHORT.search(each)), None)
    return cut is not None and any(map(_BEFORE_HOST.search, arguments[cut + 1 :]))
