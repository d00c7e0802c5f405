"""A node's master LP. No bound rests on it: its duals are only a place at which to price."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from laycan.arrays import Flags, Floats, Ints, Longs
from laycan.labelling.search import WORK_PER_SECOND
from laycan.runtime.limits import Limits, Stopped
from laycan.solver import watch
from laycan.solver.lp.probes import Prober
from laycan.solver.lp.relaxation import GrowingLp, Relaxation
from laycan.solver.plans import NO_DUALS
from laycan.solver.problem import SetProblem
from laycan.tree.marking import Marking
from laycan.tree.node import Rows
from laycan.voyage.columns import NO_SCHEDULES, Schedules, join


class Stuck(Exception):
    """Rounding errors kept the LP from being solved."""


class Solution(NamedTuple):
    value: float
    duals: Floats
    """By row: the sets of ships, the sets of cargoes, and the cuts."""
    slacks: Floats
    """By set: how many are not used."""
    shortfall: bool
    """Whether a penalty is paid."""
    used: Longs
    weights: Floats


class Program:
    """A row for each set and each cut, and last a row that caps the unused members of each set with a must.

    The first columns are for leaving a member unused at the penalty, the cuts' and caps' slacks, and leaving
    a member unused at its own cost. A column names a row once for each time that it covers it.
    """

    def __init__(self, rows: Rows, marking: Marking, unused: Floats, penalty: float, limits: Limits) -> None:
        self.pool = NO_SCHEDULES
        self.work = 0
        self._rows = rows
        self._marking = marking
        self._unused = unused
        self._limits = limits
        self._sets = len(rows.sizes)
        self._height = self._sets + len(marking.totals)
        spare = rows.sizes - rows.musts
        self._optional = np.flatnonzero(spare)
        is_capped = rows.musts[self._optional] > 0
        self._totals = np.concatenate([rows.sizes, marking.totals, spare[self._optional[is_capped]]]) * 1.0
        count = len(self._totals)
        pairs = np.column_stack([self._optional, self._height - 1 + np.cumsum(is_capped)])
        self._entries = np.concatenate(
            [np.arange(count), pairs[np.column_stack([is_capped | True, is_capped])]]
        ).astype(np.int32)
        self._starts = np.concatenate([np.arange(count + 1), count + np.cumsum(1 + is_capped)])
        self._costs: Floats = np.concatenate(
            [(np.arange(count) < self._sets) * penalty, unused[self._optional]]
        )
        self._first = len(self._costs)
        self._basis: Ints | None = None
        self._lp = GrowingLp(self._totals)

    def add(self, schedules: Schedules) -> None:
        """Those that the marks allow."""
        allowed, paid = self._marking.replay(schedules)
        if not allowed.all():
            schedules = schedules.take(allowed)
            paid = paid[allowed]
        if not schedules.size:
            return
        payers, cuts = paid.nonzero()
        times = paid[payers, cuts]
        owners, sets = self._rows.entries(schedules)
        columns = np.concatenate([owners, payers.repeat(times)])
        entries = np.concatenate([sets, self._sets + cuts.repeat(times)])
        self._starts = np.concatenate([self._starts, len(self._entries) + np.cumsum(np.bincount(columns))])
        self._entries = np.concatenate(
            [self._entries, entries[np.argsort(columns, kind="stable")].astype(np.int32)]
        )
        self._costs = np.concatenate([self._costs, schedules.costs])
        self.pool = join([self.pool, schedules])
        self.work += paid.size // 32 + len(entries) // 4

    def counts(self, schedules: Schedules) -> Longs:
        """By schedule and set."""
        owners, sets = self._rows.entries(schedules)
        cells = owners * self._sets + sets
        return np.bincount(cells, minlength=schedules.size * self._sets).reshape(-1, self._sets)

    def covers(self, row: int) -> Flags:
        """By schedule of the pool."""
        found = np.zeros(len(self._costs), bool)
        found[np.searchsorted(self._starts, np.flatnonzero(self._entries == row), "right") - 1] = True
        return found[self._first :]

    def reduced_costs(self, duals: Floats) -> Floats:
        """Of the pool."""
        if not self.pool.size:
            return np.empty(0)
        begin = self._starts[self._first]
        return self.pool.costs - np.add.reduceat(
            duals[self._entries[begin:]], self._starts[self._first : -1] - begin
        )

    def least_by_ships(self, duals: Floats, most: Floats) -> Floats:
        """By set of ships, the least reduced cost in the pool, or `most` if that is less."""
        least = most.copy()
        np.minimum.at(least, self._rows.ships.of[self.pool.ships], self.reduced_costs(duals))
        return least

    def solve_near(self, duals: Floats) -> Solution:
        """The first time, given likely duals for the sets of cargoes and the cuts."""
        ships = len(self._rows.ships)
        likely = np.pad(duals, (0, len(self._totals) - len(duals)))
        likely[:ships] = self.least_by_ships(duals, self._unused[:ships])
        return self.solve(likely)

    def solve(self, likely_duals: Floats = NO_DUALS) -> Solution:
        lp = self._run(likely_duals)
        self._basis = lp.basis
        duals = lp.duals[: self._height].copy()
        duals[self._sets :] = np.minimum(duals[self._sets :], 0.0)
        slacks = lp.x[: self._sets].copy()
        slacks[self._optional] += lp.x[len(self._totals) : self._first]
        used = np.flatnonzero(lp.x[self._first :] > 1e-7)
        shortfall = bool(lp.x[: self._sets].max(initial=0.0) > 1e-7)
        return Solution(lp.value, duals, slacks, shortfall, used, lp.x[self._first + used])

    def prober(self) -> Callable[[Flags, int | None, int, float], float]:
        """A guess at what the LP's value gains, by so many pivots and up to a most.

        It is without some schedules of the pool, and with all of one set used.
        """
        assert self._basis is not None
        prober = Prober(self._problem(), self._totals, self._basis)

        def rise(barred: Flags, must: int | None, pivots: int, most: float) -> float:
            before = prober.work
            slacks = np.zeros(len(self._totals), bool)
            found = prober.rise(np.concatenate([slacks, self._optional == must, barred]), pivots, most)
            self._count(prober.work - before)
            return found

        return rise

    def _problem(self) -> SetProblem:
        return SetProblem("partition", len(self._totals), self._starts, self._entries, self._costs)

    def _run(self, likely_duals: Floats) -> Relaxation:
        for start in (None, np.arange(len(self._totals), dtype=np.int32)):
            lp, work = self._lp.solve(self._problem(), start, likely_duals, self._limits)
            self._count(work)
            if lp.status == "optimal":
                return lp
            if self._limits.stopped():
                raise Stopped
        raise Stuck

    def _count(self, work: int) -> None:
        self.work += WORK_PER_SECOND // 3000 + work * WORK_PER_SECOND // watch.WORK_PER_SECOND
