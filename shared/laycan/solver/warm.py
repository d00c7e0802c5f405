"""Compiles or loads every kernel of the solver, as a process should before it forks."""

import math

import numpy as np

from laycan.solver.lp.probes import Prober
from laycan.solver.problem import SetProblem
from laycan.solver.search.greedy import greedy_plan
from laycan.solver.search.incumbent import Incumbent
from laycan.solver.search.odd_sets import violated_sets
from laycan.solver.search.subset_rows import tighten
from laycan.solver.search.tree import Tree
from laycan.solver.watch import Unwatched


def warm_up() -> None:
    """Search an odd ring of rows that is too large to be settled without strong branching."""
    size = 7
    rows = np.array([(first, (first + 1) % size) for first in range(size)] * 20, np.int32)
    problem = SetProblem("pack", size, np.arange(0, rows.size + 1, 2), rows.ravel(), np.full(len(rows), -1.5))
    tree = Tree(problem, Incumbent(problem, Unwatched(), 0.0, math.inf), Unwatched())
    tree.solve_root(None)
    tree.branching.choose(1.0)
    tree.solve_root(None)
    tree.explore([tree.plant()], 200_000)
    tree.search_plainly(-math.inf, 0)
    greedy_plan(problem)
    ring = SetProblem("partition", 3, np.arange(0, 7, 2), np.array([0, 1, 1, 2, 2, 0], np.int32), np.ones(3))
    tighten(ring, 9.0, Unwatched())
    violated_sets(np.eye(3, dtype=bool), np.full(3, 0.1), np.ones(3, bool), 1, 1)
    Prober(ring, np.ones(3), np.arange(3, dtype=np.int32)).rise(np.zeros(3, bool), 1, 1.0)
