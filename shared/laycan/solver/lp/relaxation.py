"""The LP relaxation of a set problem."""

import math

import numpy as np

from laycan.arrays import Floats, Ints
from laycan.solver.lp import simplex
from laycan.solver.lp.program import Basis, Lp, allocate, basis_bytes
from laycan.solver.plans import NO_COLUMNS, NO_DUALS, Relaxation, free_gains
from laycan.solver.problem import SetProblem
from laycan.solver.watch import WORK_BETWEEN_LOOKS, Unwatched, Watch

__all__ = ["GrowingLp", "Relaxation", "basis_bytes", "solve_lp"]


def solve_lp(problem: SetProblem, *, basis: Ints | None = None, watch: Watch | None = None) -> Relaxation:
    """Solve the LP, in which columns have no upper bound. Those of `plans.free_gains` are held at 1.

    `basis` may be any list of columns, such as the basis from before columns or costs were changed.
    """
    lp = allocate(problem)
    start_simplex(problem, lp, basis, NO_DUALS)
    return _solved(problem, lp, watch or Unwatched())


class GrowingLp:
    """The LP of a partitioning whose rows have these right-hand sides, and to which columns are appended.

    A column may name a row more than once. Nothing is proved: only an optimal status means anything.
    """

    def __init__(self, totals: Floats) -> None:
        self._totals = totals
        self._basis: Basis | None = None

    def solve(
        self, problem: SetProblem, basis: Ints | None, likely_duals: Floats, watch: Watch
    ) -> tuple[Relaxation, int]:
        """Also the work that it took. With no `basis`, it goes on from the last one and its inverse."""
        lp = allocate(problem)
        if basis is None and self._basis is not None:
            start_simplex(problem, lp, None, self._totals)  # Any duals spare it a search for some.
            lp = lp._replace(basis=self._basis)
        else:
            start_simplex(problem, lp, basis, likely_duals)
        lp.rhs[:] = self._totals
        self._basis = lp.basis
        return _solved(problem, lp, watch), int(lp.state["work"][0])


def _solved(problem: SetProblem, lp: Lp, watch: Watch) -> Relaxation:
    outcome = _run_simplex(lp, watch)
    columns = lp.basis.columns
    values = lp.basis.values
    used = (columns >= 0) & (columns < problem.column_count) & (values > 1e-9)
    x = np.zeros(problem.column_count)
    x[columns[used]] = values[used]
    x[free_gains(problem)] = 1.0
    duals = lp.duals.copy()
    final = outer_basis(problem, columns)
    if outcome == simplex.OPTIMAL:
        return Relaxation("optimal", float(lp.state["offset"][0] + duals @ lp.rhs), x, duals, final)
    if outcome == simplex.INFEASIBLE:
        return Relaxation("infeasible", math.inf, x, duals, final)
    return Relaxation("stopped", float(lp.state["bound"][0]), x, duals, final)


def _run_simplex(lp: Lp, watch: Watch) -> int:
    """Returns the outcome as `simplex.optimise` does."""
    state = lp.state[0]
    while True:
        outcome = simplex.optimise(lp, math.inf, int(state["work"]) + WORK_BETWEEN_LOOKS)
        if outcome != simplex.PAUSED or watch.stopped():
            return outcome


def start_simplex(problem: SetProblem, lp: Lp, basis: Ints | None, likely_duals: Floats) -> None:
    simplex.start(lp, _inner_basis(problem, basis), likely_duals)
    size_working_set(lp)


def size_working_set(lp: Lp) -> None:
    """A larger working set makes each dual pivot dearer, but saves rounds of pricing every live column."""
    height = len(lp.rhs)
    state = lp.state[0]
    state["dual_working_set_goal"] = 6 * height + 1.5 * math.sqrt(height * int(state["live_count"]))


def _inner_basis(problem: SetProblem, basis: Ints | None) -> Ints:
    """A basis as the kernels number it, with slacks and surpluses after the problem's own columns."""
    if basis is None:
        if problem.kind == "partition":
            return NO_COLUMNS
        basis = -1 - np.arange(problem.row_count, dtype=np.int32)
    basis = np.asarray(basis, np.int32)
    basis = basis[(basis >= -problem.row_count) & (basis < problem.column_count)]
    if problem.kind == "partition":
        return basis
    return np.where(basis < 0, problem.column_count - 1 - basis, basis)


def outer_basis(problem: SetProblem, basis: Ints) -> Ints:
    return np.where(basis >= problem.column_count, problem.column_count - 1 - basis, basis)
