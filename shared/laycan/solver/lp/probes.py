"""How far an LP's value would rise without some of its columns, as judged by a few dual pivots."""

import numpy as np

from laycan.arrays import Flags, Floats, Ints
from laycan.solver.lp import simplex
from laycan.solver.lp.program import allocate
from laycan.solver.lp.relaxation import start_simplex
from laycan.solver.plans import NO_DUALS
from laycan.solver.problem import SetProblem


class Prober:
    """Its figures only rank choices, and prove nothing. `basis` is optimal for these right-hand sides."""

    def __init__(self, problem: SetProblem, totals: Floats, basis: Ints) -> None:
        self._lp = lp = allocate(problem)
        start_simplex(problem, lp, basis, NO_DUALS)
        lp.rhs[:] = totals
        self._basis = [(table, table.copy()) for table in map(np.asarray, lp.basis)]

    @property
    def work(self) -> int:
        return int(self._lp.state["work"][0])

    def rise(self, barred: Flags, pivots: int, most: float) -> float:
        lp = self._lp
        for table, kept in self._basis:
            table[:] = kept
        live = np.flatnonzero(~barred)
        lp.alive[:] = ~barred
        lp.live[: len(live)] = live
        lp.state["live_count"] = len(live)
        return min(simplex.probe(lp, pivots, most), most)
