"""What a tree may be called, since its name is also that of a file on every laptop."""

import re

from assistant.support.text import one_line, printable
from assistant.support.writing import NOT_ON_WINDOWS

LONGEST_NAME_BYTES = 150


def is_usable_name(name: str) -> bool:
    """Whether it can be a file's name on every laptop, and leads into no other folder."""
    is_plain = name == printable(name).strip() and not NOT_ON_WINDOWS.search(name)
    if not is_plain or name.startswith((".", "~$")) or any(sign in name for sign in "/\\@"):
        return False
    return 0 < len(name.encode()) <= LONGEST_NAME_BYTES


def usable_name(words: str) -> str:
    """As much of the words as can name a tree."""
    name = re.sub(r'[\\/@<>:"|?*]+', "-", one_line(words))[:40].strip(" .-~")
    return name if is_usable_name(name) else f"tree-{name}".strip("-")


def name_for_title(title: str) -> str:
    return usable_name(title.lower().replace(" ", "-"))
