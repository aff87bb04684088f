"""What a program keeps in mind for a while, and can do without."""

import threading
from collections.abc import Hashable
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Recent(Generic[Value]):
    """The oldest is forgotten once there are more than `most`. Any thread may use it."""

    def __init__(self, most: int) -> None:
        self._most, self._guard = most, threading.Lock()
        self._kept: dict[Hashable, Value] = {}

    def keep(self, key: Hashable, value: Value) -> None:
        with self._guard:
            self._kept.pop(key, None)
            self._kept[key] = value
            if len(self._kept) > self._most:
                del self._kept[next(iter(self._kept))]

    def get(self, key: Hashable) -> Value | None:
        return self._kept.get(key)

    def take(self, key: Hashable) -> Value | None:
        with self._guard:
            return self._kept.pop(key, None)
