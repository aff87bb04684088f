import pytest

from scripts import postgres_server
from tests.support.team import FolderTeam, ServerTeam


@pytest.fixture(scope="session")
def postgres():
    if postgres_server.programs() is None:
        pytest.skip("PostgreSQL's server is not installed")
    with postgres_server.running(durable=False) as server:
        yield server


@pytest.fixture(autouse=True)
def no_libpq_settings(monkeypatch):
    for name in ("PGPASSWORD", "PGPASSFILE", "PGSSLMODE", "PGSERVICE", "PGCONNECT_TIMEOUT"):
        monkeypatch.delenv(name, raising=False)


@pytest.fixture
def server(postgres):
    return ServerTeam(postgres)


@pytest.fixture
def folder(tmp_path):
    return FolderTeam(tmp_path / "shared")


@pytest.fixture(params=["server", "folder"])
def team(request):
    return request.getfixturevalue(request.param)
