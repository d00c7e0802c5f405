"""Runs every kernel once, so that each is compiled, or loaded from the cache."""

from laycan.formats.reading import load
from laycan.local import LocalHost, run_job
from laycan.options import Options
from laycan.planning.limits import Limits
from laycan.planning.solving import SolveJob
from laycan.scenario.generator import generate
from laycan.schedules.fleet import Fleet
from laycan.solver import warm


def exercise_kernels() -> None:
    warm.warm_up()
    scenario = load(next(generate(3, 10, part_loads=0.5)))
    for method in ("all", "priced"):
        job = SolveJob(scenario, Options(engine="subtraction", schedules=method, time_limit=3600))
        run_job(job, LocalHost())
    assert isinstance(job.subject, Fleet)
    Limits(LocalHost(), 3600).searcher(job.subject).exercise()
