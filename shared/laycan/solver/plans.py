"""Solutions of a set problem, and parts of one, without compiled code."""

import math
from typing import Literal, NamedTuple

import numpy as np

from laycan.arrays import Floats, Ints, Longs
from laycan.solver.problem import SetProblem

NO_COLUMNS = np.empty(0, np.int32)
NO_DUALS = np.empty(0)


class Relaxation(NamedTuple):
    """An LP's solution. Unless it is optimal, the arrays are just where the simplex method stood."""

    status: Literal["optimal", "infeasible", "stopped"]
    value: float
    """Infinite if infeasible. If stopped, a lower bound."""
    x: Floats
    duals: Floats
    """By row. A column's reduced cost is its cost less the duals of its rows."""
    basis: Ints
    """The basic columns, where -1 - i stands for row i's slack, surplus or artificial column."""


def subset(problem: SetProblem, columns: Ints | Longs) -> SetProblem:
    """The problem with only these columns, in this order."""
    firsts = problem.starts[columns]
    lengths = problem.starts[columns + 1] - firsts
    starts = np.zeros(len(columns) + 1, np.int64)
    lengths.cumsum(out=starts[1:])
    entries = (firsts - starts[:-1]).repeat(lengths)
    entries += np.arange(len(entries))
    return SetProblem(problem.kind, problem.row_count, starts, problem.rows[entries], problem.costs[columns])


def is_plan(problem: SetProblem, columns: Ints) -> bool:
    """Whether these are distinct columns that meet the rule of every row."""
    chosen = set(columns.tolist())
    if len(chosen) < len(columns) or not all(0 <= column < problem.column_count for column in chosen):
        return False
    uses = np.bincount(subset(problem, columns).rows, minlength=problem.row_count)
    return bool((problem.kind == "pack" or uses.all()) and (problem.kind == "cover" or (uses <= 1).all()))


def plan_cost(problem: SetProblem, columns: Ints) -> float:
    return math.fsum(problem.costs[columns].tolist())


def free_gains(problem: SetProblem) -> Ints:
    """The columns of negative cost that can clash with no other, and so are in every best plan."""
    gains = problem.costs < 0
    if problem.kind != "cover":
        gains &= problem.starts[1:] == problem.starts[:-1]
    return gains.nonzero()[0].astype(np.int32)
