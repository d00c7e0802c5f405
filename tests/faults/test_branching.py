"""SIGKILL of workers during branch and price, while the open nodes are in the store."""

import sys

from laycan.options import Options
from laycan.scenario.generator import generate
from tests.faults.branching_worker import KILLS
from tests.faults.deployments import LEASE
from tests.shared.random_scenarios import widened
from tests.workers.support import (
    Program,
    Server,
    assert_each_has_one_optimum,
    document,
    eventually,
    marks,
    results,
)


def test_workers_killed_below_the_root_lose_no_node(server_program, tmp_path):
    one = document(widened(next(generate(6, 50, seed=13, part_loads=0.35)), 28))
    command = [sys.executable, "-m", "tests.faults.branching_worker", "worker", "--workers", 2, *LEASE]
    with (
        Server(tmp_path, server_program) as server,
        Program(command, tmp_path / "worker.log", LAYCAN_REDIS_URL=server.url, MARKS=str(tmp_path / "marks")),
    ):
        batch = server.client.submit([one], Options(schedules="priced"))
        assert_each_has_one_optimum(server.client, batch.id, [one])
        (result,) = results(server.client, batch)
        assert len(marks(tmp_path, "killed")) >= KILLS and result["stats"]["nodes"] > 1
        eventually(lambda: server.working_keys() == [])
