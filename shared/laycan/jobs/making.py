"""Where a problem becomes a job, for this process or for the workers."""

from collections.abc import Callable

from laycan.colgen.enumeration import enumerate_all
from laycan.errors import LaycanError
from laycan.jobs.explaining import ExplainJob
from laycan.jobs.solving import SolveJob
from laycan.jobs.versioned import Versioned
from laycan.jobs.warm import compile_kernels, warm_up
from laycan.labelling.search import Searcher, TooMany
from laycan.options import Options
from laycan.pipeline.fleet_search import FleetSearch
from laycan.pipeline.fleet_state import FleetState
from laycan.pipeline.outcome import run_search
from laycan.runtime.limits import Limits, Stopped
from laycan.runtime.local import LocalHost, run_job
from laycan.runtime.steps import Job, Progress, Round
from laycan.scenario.model import Scenario
from laycan.solver.problem import SetProblem
from laycan.voyage.fleet import Fleet

__all__ = ["columns_within_gap", "explain_job", "run_here", "set_model", "solve_job", "warm_up"]

_LARGEST_WHOLE_MODEL = 500 * 2**20
_ONLY_NEAR_BEST = (
    "The schedules are too many to list, so the model has only those that can be in a best plan. "
    "Its optimum is the scenario's."
)


def solve_job(problem: Scenario | SetProblem, options: Options) -> Job:
    """Make the job before its host, so that compiling is not taken from the time limit."""
    compile_kernels()
    return Versioned(SolveJob(problem, options))


def explain_job(scenario: Scenario, options: Options) -> Job:
    compile_kernels()
    return Versioned(ExplainJob(scenario, options))


def run_here(job: Job, memory: int, on_progress: Callable[[Progress], object] | None) -> Round:
    """`on_progress` hears of the end too, so it is called even for a job of one round."""
    last = run_job(job, LocalHost(memory=memory), on_progress)
    if on_progress and (result := last.result):
        on_progress(Progress("done", result.objective, result.bound, result.gap))
    return last


def set_model(problem: Scenario | SetProblem) -> SetProblem:
    """A scenario's set partitioning problem. Its cost is minus the profit."""
    if isinstance(problem, SetProblem):
        return problem
    compile_kernels()
    fleet = Fleet.of(problem)
    limits = Limits(LocalHost(), Options().time_limit)
    try:
        listed = enumerate_all(
            Searcher.within(limits, fleet, 2_000_000), fleet.everyone, _LARGEST_WHOLE_MODEL
        )
    except (TooMany, Stopped):
        model = columns_within_gap(problem)[0]
        model.warnings.append(_ONLY_NEAR_BEST)
        return model
    return fleet.set_problem(listed.schedules)


def columns_within_gap(scenario: Scenario) -> tuple[SetProblem, float]:
    """The columns on which pricing proves the optimum, and a cost up to which they hold every plan."""
    compile_kernels()
    # With a baseline, the search enumerates and keeps its columns even where the bound alone is a proof.
    options = Options(schedules="priced", baseline=True)
    search = FleetSearch(Fleet.of(scenario), options)
    state = FleetState()
    limits = Limits(LocalHost(), options.time_limit)
    if run_search(search, limits, state).status != "optimal" or state.stored is None:
        raise LaycanError(
            "The schedules are too many to list, and no optimum was proved that would narrow them down. "
            "Use fewer ships or cargoes."
        )
    return search.columns(state.stored, limits), state.cutoff
