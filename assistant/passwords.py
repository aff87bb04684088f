"""Keeping a database's password out of what is shown, wherever its URL was typed."""

import re

# A path has had its two slashes made one, and on Windows turned round.
_IN_URL = re.compile(r"(postgres[\w+]*:[/\\]+[^:/\\@\s]*:).*@", re.IGNORECASE)
_AS_SETTING = re.compile(r"([?&](?:ssl)?password=)\S+", re.IGNORECASE)


def without_passwords(text: str) -> str:
    return _AS_SETTING.sub(r"\1***", _IN_URL.sub(r"\1***@", text))
