"""Fixtures for what a user's machine may lack. A test that needs one skips there, and fails in CI."""

import os
import shutil
import signal
from pathlib import Path

import pytest
from hypothesis import settings

from laycan.jobs.warm import compile_kernels

TESTS = Path(__file__).parent
LONGEST = {"deploy/test_image.py", "faults/test_kills.py", "http", "workers"}

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")

# Or the tests' commands would hand their batches to the developer's own server.
os.environ.pop("LAYCAN_SERVER", None)
os.environ.pop("LAYCAN_TOKEN", None)
# A run in a shell's background ignores Ctrl-C, and so would the commands that the tests interrupt.
signal.signal(signal.SIGINT, signal.default_int_handler)


def pytest_sessionstart():
    """So that no test has to wait for the compiler."""
    compile_kernels()


def group_of(item):
    """Tests of one group run in one process, so that the services which they share start once."""
    path = item.path.relative_to(TESTS)
    if path.is_relative_to("api/http") and {"idle", "working"} & set(item.fixturenames):
        return "http"
    if path.is_relative_to("workers") and {"service", "altered_service"} & set(item.fixturenames):
        return "workers"
    if path.is_relative_to("api/desk") and "desk" in item.fixturenames:
        return "desk"
    return path.as_posix()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that mostly wait for other processes start first, and the library's tests run meanwhile."""
    for item in items:
        item.add_marker(pytest.mark.xdist_group(group_of(item)))
    items.sort(key=lambda item: (group_of(item) not in LONGEST, item.path.is_relative_to(TESTS / "shared")))


def missing(reason):
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


@pytest.fixture(scope="session")
def data():
    """The folder of public instances."""
    folder = os.environ.get("LAYCAN_DATA")
    if not folder or not Path(folder, "values.tsv").is_file():
        missing("LAYCAN_DATA does not name the folder of public instances")
    return Path(folder).resolve()


@pytest.fixture(scope="session")
def known_values(data):
    """The known objective of each public file, by its path within the folder."""
    rows = [line.split("\t") for line in (data / "values.tsv").read_text().splitlines()[1:]]
    return {row[0]: float(row[2]) for row in rows}


@pytest.fixture(scope="session")
def redis_server_binary():
    return shutil.which("redis-server") or missing("redis-server is not installed")


@pytest.fixture(scope="session")
def chromium_binary():
    return (
        shutil.which("chromium") or shutil.which("chromium-browser") or missing("Chromium is not installed")
    )


@pytest.fixture(scope="session")
def examples():
    return TESTS.parent / "examples"
