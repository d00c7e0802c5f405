"""The time limit, on a clock that only the kernels' counted work moves."""

import pytest

import laycan
from laycan.heuristics import annealing
from laycan.jobs.making import solve_job
from laycan.labelling import search
from laycan.options import Options
from laycan.runtime.local import LocalHost, run_job
from laycan.scenario.generator import generate
from laycan.solver import watch
from laycan.solver.lp import simplex
from tests.shared.random_scenarios import widened
from tests.slow import slow


class WorkingHost(LocalHost):
    """It notes the most work between two looks at its clock, in seconds."""

    def __init__(self, patch):
        super().__init__()
        self.now = self.looked = self.longest = 0.0
        labels = search.WORK_PER_SECOND
        self._count(patch, search, "extend_labels", lambda *given: given[3].tally[0]["work"] / labels)
        self._count(patch, search, "sweep_completions", lambda *given: given[4].tally[0]["work"] / labels)
        self._count(patch, simplex, "optimise", lambda lp, *_: lp.state[0]["work"] / watch.WORK_PER_SECOND)
        steps = annealing._EFFORT_PER_WORK * labels
        self._count(patch, annealing, "take_steps", lambda *given: given[1].effort[0] / steps)

    def _count(self, patch, module, name, done):
        kernel = getattr(module, name)

        def counted(*given):
            before = done(*given)
            answer = kernel(*given)
            self.now += float(done(*given) - before)
            return answer

        patch.setattr(module, name, counted)

    def elapsed(self):
        self.longest = max(self.longest, self.now - self.looked)
        self.looked = self.now
        return self.now


@pytest.mark.parametrize("limit", [1, pytest.param(8, marks=slow)])
@pytest.mark.parametrize(("ships", "cargoes", "days"), [(6, 90, 60), (40, 200, 5), (90, 400, 10)])
def test_a_solve_with_no_proof_uses_its_time_and_looks_at_the_clock_often(
    ships, cargoes, days, limit, monkeypatch
):
    scenario = laycan.load(widened(next(generate(ships, cargoes, seed=2, part_loads=0.8)), days))
    laycan.solve(next(generate(2, 4)))  # So that no kernel is compiled with a counter in its place.
    host = WorkingHost(monkeypatch)
    result = run_job(solve_job(scenario, Options(time_limit=limit)), host).result
    assert (result.status, result.stats.stopped_by) == ("feasible", "time_limit")
    assert result.bound > result.objective
    assert limit <= host.now <= limit + 0.5 and host.longest <= 0.5
