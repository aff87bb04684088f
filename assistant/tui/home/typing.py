"""Telling the start of a typed complaint from a key that is a command."""

import time
from collections.abc import Collection

from textual import events

from assistant.tui.type_ahead import TypeAhead
from assistant.tui.widgets.rows import MOVE_KEYS

# A command's key waits this long for a second letter, which would make it the start of a word.
PAUSE_SECONDS = 0.4
_AT_ONCE = ("slash", "question_mark", "space")


class TypingStarts:
    def __init__(self, type_ahead: TypeAhead, commands: Collection[str]) -> None:
        self._type_ahead, self._commands = type_ahead, commands
        self._moved_with, self._moved_at = "", float("-inf")

    async def text_begun_by(self, key: events.Key) -> str:
        """Nothing, if the key is a command.

        A key that moves the cursor does so at once, and counts afterwards if it began a word.
        """
        just_before = self._moved_with if time.monotonic() - self._moved_at < PAUSE_SECONDS else ""
        self._moved_with = ""
        if not key.is_printable or key.key in _AT_ONCE:
            return ""
        if key.key in MOVE_KEYS:
            self._moved_with, self._moved_at = key.key, time.monotonic()
            return ""
        if key.key in self._commands and not await self._type_ahead.letter_follows(PAUSE_SECONDS):
            return ""
        return just_before + (key.character or "")
