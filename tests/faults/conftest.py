import pytest


@pytest.fixture(scope="module", params=["embedded", "redis-server"])
def server_program(request):
    """None stands for the embedded server."""
    return None if request.param == "embedded" else request.getfixturevalue("redis_server_binary")
