import hashlib
import hmac
import os
import shutil
from base64 import b64encode
from contextlib import ExitStack
from unittest.mock import patch

import pytest

from scripts import postgres_server
from tests.support.team import FolderTeam, ServerTeam

MEMORY = "/dev/shm"


@pytest.fixture(scope="session")
def postgres():
    if postgres_server.programs() is None:
        pytest.skip("PostgreSQL's server is not installed")
    with ExitStack() as stack:
        # Each test's database is 300 files, which a disk is slow to copy and to delete.
        is_roomy = os.access(MEMORY, os.W_OK) and shutil.disk_usage(MEMORY).free > 8e9
        with patch("tempfile.tempdir", MEMORY if is_roomy else None):
            server = stack.enter_context(postgres_server.running(durable=False))
        for role, password in postgres_server.PASSWORDS.items():
            server.sql("postgres", f"alter role {role} password '{quick_verifier(password)}'")
        yield server


def quick_verifier(password):
    """SCRAM with one round of hashing. The usual 4,096 are half the cost of a connection."""
    salted = hashlib.pbkdf2_hmac("sha256", password.encode(), b"salt", 1)
    client, server = (hmac.digest(salted, key, "sha256") for key in (b"Client Key", b"Server Key"))
    parts = b"salt", hashlib.sha256(client).digest(), server
    return "SCRAM-SHA-256$1:{}${}:{}".format(*(b64encode(part).decode() for part in parts))


@pytest.fixture(autouse=True)
def no_libpq_settings(monkeypatch):
    for name in ("PGPASSWORD", "PGPASSFILE", "PGSSLMODE", "PGSERVICE", "PGCONNECT_TIMEOUT"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def server(postgres):
    team = ServerTeam(postgres)
    yield team
    for database in (team.database, *team.backups):
        postgres.sql("postgres", f"drop database {database} with (force)")


@pytest.fixture
def folder(tmp_path):
    return FolderTeam(tmp_path / "shared")


@pytest.fixture(params=["server", "folder"])
def team(request):
    return request.getfixturevalue(request.param)
