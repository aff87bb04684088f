"""The summaries of the bundled trees, made once for all the tests that show a home screen."""

import atexit
import shutil
import tempfile
from contextlib import contextmanager
from functools import cache

import pytest


@cache
def _folder():
    atexit.register(shutil.rmtree, folder := tempfile.mkdtemp(), ignore_errors=True)
    return folder


@contextmanager
def shared_cache():
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("NEXTCHECK_CACHE", _folder())
        yield
