"""Other systems, by pretence: each fixture makes our own code take that system's path."""

import os
from types import SimpleNamespace

import pytest


@pytest.fixture
def windows(monkeypatch):
    monkeypatch.setattr("assistant.support.system.WINDOWS", True)
    monkeypatch.setattr("assistant.support.system.MACOS", False)
    # click asks for itself. The real `os.name` must stay, or pathlib could make no path.
    monkeypatch.setattr("click.core.os", SimpleNamespace(**vars(os) | {"name": "nt"}))


@pytest.fixture
def macos(monkeypatch):
    monkeypatch.setattr("assistant.support.system.WINDOWS", False)
    monkeypatch.setattr("assistant.support.system.MACOS", True)
