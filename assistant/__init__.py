"""Guided troubleshooting from fault trees. Only what `__all__` lists is public."""

from importlib import import_module
from typing import TYPE_CHECKING

from assistant.support.errors import NextcheckError

if TYPE_CHECKING:
    from assistant.diagnosis.diagnosis import Diagnosis
    from assistant.library.library import load
    from assistant.model.tree import Tree

__all__ = ["Diagnosis", "NextcheckError", "Tree", "load"]

# Imported on first use, so that `nextcheck --help` pays for neither numpy nor pydantic.
_HOMES = {
    "Diagnosis": "assistant.diagnosis.diagnosis",
    "Tree": "assistant.model.tree",
    "load": "assistant.library.library",
}


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module 'assistant' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)
