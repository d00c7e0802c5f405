import pytest

from tests.workers.support import Server, eventually, start_worker


@pytest.fixture
def server(tmp_path):
    """With no worker."""
    with Server(tmp_path) as server:
        yield server


def _with_worker(tmp_path_factory, **settings):
    folder = tmp_path_factory.mktemp("service")
    with Server(folder) as server, start_worker(server, folder, "--log-format", "json", **settings) as worker:
        server.worker, server.folder = worker, folder
        server.redis.config_set("appendonly", "no")  # So that a submission does not wait for the disk.
        eventually(lambda: server.client.readiness().worker_slots == {"plans": 2, "cbc": 2})
        yield server


@pytest.fixture(scope="session")
def service(tmp_path_factory):
    """A server with a worker, shared between tests."""
    variables = {"LAYCAN_WEBHOOK_HOSTS": "127.0.0.1", "LAYCAN_WEBHOOK_SECRET": "signing-key"}
    yield from _with_worker(tmp_path_factory, NO_PROXY="127.0.0.1", no_proxy="127.0.0.1", **variables)


@pytest.fixture(scope="session")
def altered_service(tmp_path_factory):
    yield from _with_worker(tmp_path_factory, altered=True)
