"""Column generation: the LP over the schedules found so far, and the duals at which to look for more."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from laycan.arrays import Floats, Ints
from laycan.labelling.backward import price_series, series_within
from laycan.labelling.search import EXACT, WORK_PER_SECOND, Beam, Priced, Searcher, TooMany
from laycan.runtime.limits import Limits, Stopped
from laycan.solver.engines.highs import solve_lp_with_highs
from laycan.solver.lp.relaxation import basis_bytes, solve_lp
from laycan.voyage.columns import Schedules, fingerprints, join
from laycan.voyage.fleet import Fleet

BEAMS = (Beam(4, 128), Beam(24, 128), Beam(12), EXACT)
"""The levels that pricing goes through. Each takes about six times the work of the one before."""

_SERIES_BEAMS = (Beam(24, 128), Beam(12), Beam(150), EXACT)
"""The same for a backward search, which can be wider as it serves many ships."""

_NEAR_ENOUGH = (2e-3, 3e-4, 5e-5)
"""By level: the share of the LP's value within which a beam has done its part."""
_SMOOTHING = (0.7, 0.7, 0.6, 0.4)
"""By level: the centre's weight in the duals to price. The LP's own swing less as it nears its end."""
_SCHEDULES_PER_SHIP = 12
_POOL_PER_ROW = 12
_MOST_DENSE_ROWS = 1500


@dataclass
class Prices:
    """What pricing found for some ships."""

    ships: Ints
    schedules: Schedules
    least: Floats
    exact: bool
    work: int

    @classmethod
    def of(cls, found: dict[int, Priced], work: int) -> "Prices":
        """From what was found by ship."""
        each = found.values()
        schedules = join([priced.schedules for priced in each])
        least = np.array([priced.least for priced in each], float)
        return cls(np.array(list(found), np.int32), schedules, least, all(one.exact for one in each), work)


@dataclass
class Certificate:
    """Cargo duals, and each ship's exact least reduced cost under them.

    Any plan costs their sum, plus each used column's excess over the least in its row. That excess is the
    column's reduced cost. It is never negative, so the sum is a bound, whatever the duals are.
    """

    duals: Floats
    least: Floats

    @property
    def margin(self) -> float:
        """More than rounding can have moved the bound or any reduced cost."""
        return 1e-9 + 1e-13 * float(abs(self.duals).sum() + abs(self.least).sum())

    @property
    def bound(self) -> float:
        return math.fsum(self.duals) + math.fsum(self.least) - self.margin

    def reduced_costs(self, schedules: Schedules) -> Floats:
        return schedules.reduced_costs(self.duals) - self.least[schedules.ships]


@dataclass
class Master:
    pool: Schedules
    penalty: float
    """What the LP pays to leave out a cargo that must be carried. Bounds hold for any value."""
    centre: Floats
    """The duals with the best bound so far, or the best guess at one. Pricing stays near them."""
    centre_value: float = -math.inf
    asked: Floats | None = None
    """The duals for the round under way."""
    duals: Floats | None = None
    """The LP's, for ships and then cargoes."""
    value: float = math.inf
    basis: Ints | None = None
    support: Ints | None = None
    """The schedules that the LP uses, most used first."""
    weights: Floats | None = None
    shortfall: bool = False
    """Whether the LP pays a penalty."""
    level: int = 0
    smoothing: float = 1.0
    pruned_at: float = math.inf
    certificate: Certificate | None = None
    converged: bool = False
    generated: int = 0
    work: int = 0

    def solve(self, fleet: Fleet, limits: Limits) -> None:
        """Solve the LP, and choose `asked`."""
        soft = fleet.softened(self.penalty)
        problem = soft.set_problem(self.pool)
        dense = problem.row_count <= _MOST_DENSE_ROWS and basis_bytes(problem.row_count) <= max(
            limits.memory, 2**24
        )
        lp = (solve_lp if dense else solve_lp_with_highs)(problem, basis=self.basis, watch=limits)
        if lp.status != "optimal":
            raise Stopped
        self.work += int(WORK_PER_SECOND * (3e-4 + 1.5e-8 * problem.row_count * problem.column_count))
        self.value = lp.value
        self.duals = lp.duals
        self.basis = lp.basis
        uncarried = lp.x[fleet.ship_count : soft.lone_count]
        used = lp.x[soft.lone_count :]
        self.shortfall = bool((uncarried[np.isinf(fleet.uncarried_costs)] > 1e-7).any())
        support = np.flatnonzero(used > 1e-7)
        self.support = support[np.argsort(-used[support], kind="stable")].astype(np.int32)
        self.weights = used[self.support]
        self._prune(fleet)
        mixed = self.smoothing * self.centre + (1 - self.smoothing) * lp.duals[fleet.ship_count :]
        self.asked = np.minimum(mixed, soft.uncarried_costs)

    def absorb(self, fleet: Fleet, found: list[Prices], slack: float = 0.0) -> None:
        """Take in a round's prices, which must cover every ship once. A bound within `slack` is the end."""
        assert self.asked is not None
        least = np.empty(fleet.ship_count)
        for prices in found:
            least[prices.ships] = prices.least
            self.work += prices.work
        round_ = Certificate(self.asked, least)
        exact = all(prices.exact for prices in found)
        if exact and (self.certificate is None or round_.bound > self.certificate.bound):
            self.certificate = round_
        if round_.bound > self.centre_value:
            self.centre = self.asked
            self.centre_value = round_.bound

        added = self.add(join([prices.schedules for prices in found]))
        scale = float(abs(self.asked).sum() + abs(least).sum())
        improving = bool((self.reduced_costs(added) < -1e-11 * scale).any())
        exhausted = not improving and self.smoothing == 0
        self.smoothing = _SMOOTHING[self.level] if improving or self.smoothing == 1 else 0.0
        if self.certificate and (
            self.value - self.certificate.bound <= max(slack, 1e-9 * scale) or (exhausted and exact)
        ):
            self.converged = not self.shortfall
            self.penalty *= 8 if self.shortfall else 1
        elif BEAMS[self.level] != EXACT and (
            exhausted or self.value - self.centre_value <= _NEAR_ENOUGH[self.level] * scale
        ):
            # A narrower beam overrated the centre, so price it again.
            self.level = self.level + 1
            self.centre_value = -math.inf
            self.smoothing = 1.0

    def add(self, schedules: Schedules) -> Schedules:
        """Put in the pool those that it lacks, or has only at a higher cost, and return them."""
        both = join([self.pool, schedules])
        words = fingerprints(both)
        order = np.lexsort((both.costs, words))
        cheapest = order[np.flatnonzero(np.diff(words[order], prepend=~words[order[:1]]))]
        added = both.take(np.sort(cheapest[cheapest >= self.pool.size]))
        self.pool = join([self.pool, added])
        self.generated += added.size
        return added

    def reduced_costs(self, schedules: Schedules) -> Floats:
        assert self.duals is not None
        ship_count = len(self.duals) - len(self.centre)
        return schedules.reduced_costs(self.duals[ship_count:]) - self.duals[schedules.ships]

    def best(self, count: int) -> Schedules:
        """The pool's schedules of least reduced cost."""
        if self.duals is None:
            return self.pool
        return self.pool.take(np.argsort(self.reduced_costs(self.pool), kind="stable")[:count])

    def whole_plan(self) -> Schedules | None:
        """The LP's solution, if that is a plan."""
        if self.support is None or self.weights is None or (self.weights < 1 - 1e-6).any():
            return None
        return self.pool.take(self.support)

    def _prune(self, fleet: Fleet) -> None:
        """Drop stale schedules, but only after progress, so that none can come and go for ever."""
        rows = fleet.row_count
        if self.pool.size < 2 * _POOL_PER_ROW * rows or self.value >= self.pruned_at - 1e-9 * abs(self.value):
            return
        assert self.basis is not None and self.support is not None
        keep = np.zeros(self.pool.size, bool)
        keep[np.argsort(self.reduced_costs(self.pool), kind="stable")[: _POOL_PER_ROW * rows]] = True
        basic = self.basis >= rows
        keep[self.basis[basic] - rows] = True
        renumber = (np.cumsum(keep) - 1).astype(np.int32)
        self.basis = self.basis.copy()
        self.basis[basic] = renumber[self.basis[basic] - rows] + rows
        self.pool, self.support, self.pruned_at = self.pool.take(keep), renumber[self.support], self.value


def price(searcher: Searcher, ships: Ints, duals: Floats, level: int) -> Prices:
    before = searcher.work
    found = price_by_series(searcher, ships, duals, _SERIES_BEAMS[level], _SCHEDULES_PER_SHIP)
    each = {
        ship: found.get(ship) or searcher.price(ship, duals, BEAMS[level], _SCHEDULES_PER_SHIP)
        for ship in ships.tolist()
    }
    return Prices.of(each, searcher.work - before)


def price_by_series(
    searcher: Searcher, ships: Ints, duals: Floats, beam: Beam, count: int
) -> dict[int, Priced]:
    """For those of the ships that make up whole series, unless a search needs too much."""
    found: dict[int, Priced] = {}
    for series in series_within(searcher.fleet, ships):
        with suppress(TooMany):
            found |= price_series(searcher, series, duals, beam, count)
    return found
