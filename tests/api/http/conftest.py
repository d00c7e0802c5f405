import pytest

from tests.api.http.running import TOKEN, Receiver, Service


@pytest.fixture(scope="session")
def receiver():
    with Receiver() as receiver:
        yield receiver


@pytest.fixture(scope="session")
def working(receiver):
    """A service with workers and no tokens. Its one host for webhooks is `receiver`."""
    with Service(LAYCAN_WEBHOOK_HOSTS=receiver.host, LAYCAN_WEBHOOK_SECRET="webhook-secret") as service:
        service.start_store()
        service.start_workers()
        service.start_api()
        yield service


@pytest.fixture(scope="session")
def idle():
    """A service with tokens and no workers, so that its batches stay queued."""
    with Service(LAYCAN_API_TOKENS=f"{TOKEN}, second-secret-token", LAYCAN_LOG_LEVEL="DEBUG") as service:
        service.start_store()
        service.start_api("--log-format", "json")
        yield service


@pytest.fixture
def service():
    """One in which nothing runs yet."""
    with Service() as service:
        yield service
