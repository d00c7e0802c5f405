import json
import logging

import pytest

from laycan.scenario.generator import generate
from laycan_api.cli.app import invoke
from tests.api.cli.processes import Ended, Laycan


@pytest.fixture
def laycan(tmp_path):
    """Runs a command as a process, in the test's folder."""
    runner = Laycan(tmp_path)
    yield runner
    runner.kill_all()


@pytest.fixture
def call(tmp_path, capfd, monkeypatch):
    """Runs a command in this process, in the test's folder, which spares the start of Python and Numba."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.delenv("LAYCAN_REDIS_URL", raising=False)
    monkeypatch.setenv("COLUMNS", "200")

    def call(*arguments, save=None):
        ended = Ended(invoke([*map(str, arguments)]), *capfd.readouterr())
        if save:
            (tmp_path / save).write_text(ended.out)
        return ended

    monkeypatch.setattr(logging, "lastResort", logging.lastResort)  # A command replaces it.
    return call


@pytest.fixture
def write(tmp_path):
    """Saves scenarios, one a line, and returns the file's name."""

    def write(name, *scenarios):
        (tmp_path / name).write_text("".join(f"{json.dumps(scenario)}\n" for scenario in scenarios))
        return name

    return write


@pytest.fixture
def fleet(examples):
    return json.loads((examples / "hwang-fleet.json").read_text())


@pytest.fixture
def mixed_batch(write, fleet):
    """An optimal, an invalid, an infeasible and another optimal scenario."""
    too_large = fleet["cargoes"][0] | {"quantity": 999, "mandatory": True}
    return write(
        "mixed.jsonl",
        fleet,
        fleet | {"name": "misspelt", "cargos": []},
        fleet | {"name": "too-large", "cargoes": [too_large]},
        next(generate(5, 12)),
    )


@pytest.fixture
def long_job(write):
    """A scenario that has a plan within seconds, and no proof for minutes."""
    return write("long.json", next(generate(60, 250, part_loads=1)))
