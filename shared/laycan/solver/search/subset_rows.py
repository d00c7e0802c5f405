"""Subset-row cuts: of the columns that each cover two of three rows, a plan can take only one.

A cut is one more row with a free slack column, so a partitioning problem with cuts is still one.
"""

import math
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from laycan.arrays import Floats, Ints, Longs
from laycan.kernels import kernel
from laycan.solver.lp.relaxation import GrowingLp
from laycan.solver.plans import NO_DUALS, subset
from laycan.solver.problem import SetProblem
from laycan.solver.search.odd_sets import violated_sets
from laycan.solver.watch import WORK_PER_SECOND, Watch

NO_CUTS = np.empty((0, 3), np.int64)

_MOST_ROUNDS = 25
_LEAST_GAIN = 0.025
"""Of the gap, in a round."""


class Tightened(NamedTuple):
    columns: Longs
    """Those that a plan within the cutoff may use."""
    cuts: Longs
    """The three rows of each."""
    duals: Floats
    """Of the last LP, by row and cut."""
    bound: float
    work: int


def with_cuts(problem: SetProblem, cuts: Longs) -> SetProblem:
    """The cuts' rows and slack columns come after the problem's own, in order."""
    if not len(cuts):
        return problem
    flags = np.zeros((problem.row_count, len(cuts) + -len(cuts) % 64), bool)
    flags[cuts.T, np.arange(len(cuts))] = True
    masks = np.packbits(flags, axis=1, bitorder="little").view("<i8").astype(np.int64)
    starts, rows = _lengthened(problem.starts, problem.rows, masks, len(cuts))
    costs = np.concatenate([problem.costs, np.zeros(len(cuts))])
    return SetProblem("partition", problem.row_count + len(cuts), starts, rows, costs)


@kernel
def _lengthened(starts: Longs, rows: Ints, masks: Longs, cut_count: int) -> tuple[Longs, Ints]:
    width = len(starts) - 1
    longer = np.zeros(width + cut_count + 1, np.int64)
    entries = np.empty(0, np.int32)
    for is_writing in range(2):
        end = 0
        for column in range(width + cut_count):
            for place in range(starts[min(column, width)], starts[min(column + 1, width)]):
                if is_writing:
                    entries[end] = rows[place]
                end += 1
            for word in range(masks.shape[1]):
                once = twice = 0
                if column < width:
                    for place in range(starts[column], starts[column + 1]):
                        twice |= once & masks[rows[place], word]
                        once |= masks[rows[place], word]
                elif (column - width) >> 6 == word:
                    twice = 1 << ((column - width) & 63)
                while twice:
                    if is_writing:
                        entries[end] = len(masks) + 64 * word + trailing_zeros(twice)
                    end += 1
                    twice &= twice - 1
            longer[column + 1] = end
        if not is_writing:
            entries = np.empty(end, np.int32)
    return longer, entries


def tighten(
    problem: SetProblem, cutoff: float, watch: Watch, cuts: Longs = NO_CUTS, duals: Floats = NO_DUALS
) -> Tightened:
    """Add cuts while they pay, and drop the columns that they put beyond the cutoff. It only partitions.

    `duals` are a guess at the first LP's, by row and cut.
    """
    height = problem.row_count
    columns = np.arange(problem.column_count)
    basis = None
    bound = -math.inf
    work = slow_rounds = 0
    for _ in range(_MOST_ROUNDS):
        tight = with_cuts(problem, cuts)
        lp, pivoting = GrowingLp(np.ones(tight.row_count)).solve(tight, basis, duals, watch)
        work += pivoting + int(WORK_PER_SECOND * 1e-9 * (15 * len(tight.rows) + tight.row_count**3))
        if lp.status != "optimal" or not problem.column_count:
            break
        reduced_costs = tight.costs - np.add.reduceat(lp.duals[tight.rows], tight.starts[:-1])
        # No plan has more columns than rows, so this holds for any duals.
        margin = 1e-9 + 1e-13 * float(abs(lp.duals).sum())
        proved = math.fsum(lp.duals) + tight.row_count * min(0.0, reduced_costs.min()) - margin
        slow_rounds += proved - bound < _LEAST_GAIN * (cutoff - bound)
        bound = max(bound, proved)
        is_kept = reduced_costs <= cutoff - proved + margin
        is_kept[problem.column_count :] = lp.duals[height:] < -margin
        used = np.flatnonzero(lp.x[: problem.column_count] > 1e-7)
        odd = np.zeros((height, len(used)), bool)
        support = subset(problem, used)
        odd[support.rows, np.arange(len(used)).repeat(np.diff(support.starts))] = True
        shared = np.flatnonzero(odd[:, lp.x[used] < 1 - 1e-6].any(axis=1))
        triples = violated_sets(odd[shared], lp.x[used], np.ones(len(shared), bool), 40)
        found = shared[np.array(triples, np.int64).reshape(-1, 3)]

        kept = np.flatnonzero(is_kept[: problem.column_count])
        cuts = cuts[is_kept[problem.column_count :]]
        duals = np.concatenate([lp.duals[:height], lp.duals[height:][is_kept[problem.column_count :]]])
        columns = columns[kept]
        problem = subset(problem, kept)
        if not len(found) or slow_rounds > 1 or bound > cutoff or len(cuts) > height or watch.stopped():
            break
        basic = lp.basis[lp.basis >= 0]
        slacks = np.arange(len(found)) + len(kept) + len(cuts)
        basis = np.concatenate([(np.cumsum(is_kept) - 1)[basic[is_kept[basic]]], slacks]).astype(np.int32)
        cuts = np.concatenate([cuts, found])
    duals = np.pad(duals, (0, height + len(cuts) - len(duals)))
    return Tightened(columns, cuts, duals, min(bound, cutoff), work)
