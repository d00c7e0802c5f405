"""Column generation at one node."""

import math

import numpy as np

from laycan.arrays import Floats
from laycan.labelling.search import WORK_PER_SECOND
from laycan.runtime.limits import Limits
from laycan.tree.marking import Marking, is_elementary
from laycan.tree.node import Interrupted, Node, Rows
from laycan.tree.pricing import BEAMS, COLUMNS_PER_ROUND, Pricer, Pricing, Share
from laycan.tree.program import Program, Solution
from laycan.tree.symmetry import Symmetry
from laycan.voyage.columns import Schedules, join
from laycan.voyage.fleet import Fleet

_EXACT = len(BEAMS) - 1
_ROUGH = 2
ROUGH_ROUNDS = 3
"""Where exact pricing is dear, so many rounds of cuts go by with no wider beam than that."""
_EXACT_PER_ROUGH = 15
_GROWTH = 5
"""Of the work of a round, from one beam to the next."""
_SMOOTHING = 0.6
_STALLED_SMOOTHING = 0.85
_CHEAP_SEARCH = WORK_PER_SECOND // 400
"""For one ship. Below this, a narrower beam saves nothing."""
_NEAR_ENOUGH = 0.03
_NEAR_ENOUGH_IF_DEAR = 0.08
"""The share of the node's gap that may be left between the LP's value and the bound."""
_DEAR_LEEWAY = 5
_ROUGH_LEEWAY = 3
"""Where pricing is dear, these multiply that share: after an exact round, and for a narrow beam."""


class Generation:
    """It is made anew whenever the node's decisions, memory or cuts change."""

    def __init__(self, fleet: Fleet, symmetry: Symmetry, node: Node, limits: Limits) -> None:
        self.node = node
        self.groups = symmetry.groups
        self.rows = rows = Rows(node, symmetry)
        self.marking = Marking(node, rows, symmetry.load_by)
        self.pricer = Pricer(fleet, node, rows, self.marking, limits)
        self.program = Program(rows, self.marking, self.pricer.unused, node.penalty, limits)
        pool = rows.adopt(node.pool)
        self.program.add(pool if node.relaxed else pool.take(is_elementary(pool)))
        self.certificate: Pricing | None = None
        self.is_rough = False
        """Whether the LP is solved only as far as a beam can tell, and should be cut before anything else."""
        self._centre = np.zeros(len(rows.sizes) + len(node.cut_centre))
        self._centre[len(rows.ships) : len(rows.sizes)] = node.centre[rows.cargoes.leaders]
        self._centre[len(rows.sizes) :] = node.cut_centre
        self.solution: Solution = self.program.solve_near(self._centre)
        self._centre_value, self._smoothing, self._stalls = node.interrupted
        node.interrupted = Interrupted()

    @property
    def work(self) -> int:
        return self.program.work + self.pricer.searcher.work

    @property
    def used(self) -> Schedules:
        return self.program.pool.take(self.solution.used)

    @property
    def shares(self) -> Floats:
        """By set of ships and set of cargoes, the weight of the LP's schedules that have both."""
        ships, cargoes = np.hsplit(self.program.counts(self.used), [len(self.rows.ships)])
        return np.einsum("j,js,jc->sc", self.solution.weights, ships, cargoes > 0)

    @property
    def narrow_gap(self) -> float:
        """A gap that should hold few schedules, to judge by the pool."""
        assert self.certificate is not None
        reduced_costs = np.sort(self.program.reduced_costs(self.solution.duals))[: 3 * len(self.rows.sizes)]
        return max(float(reduced_costs.max(initial=0.0)) / 2, 1e4 * self.certificate.margin)

    def share(self, part: int, parts: int) -> Share:
        """Of the next round. It changes nothing in the node."""
        return self.pricer.share(*self._next_round(), part, parts)

    def step(self, cutoff: float, shares: list[Share]) -> bool:
        """Price once, and solve the LP again. True once the LP is solved, or near enough.

        Where pricing is dear, one exact round will usually do, and at times a beam: see `is_rough`.
        """
        node = self.node
        lp = self.solution
        priced, found = self.pricer.round(*self._next_round(), shares)
        is_exact = all(prices.exact for prices in found)
        node.next_work = work = sum(prices.work for prices in found)
        if is_exact:
            node.exact_work = work
            node.patience = max(node.patience, work)
            node.bound = max(node.bound, priced.bound)
            if self.certificate is None or priced.bound > self.certificate.bound:
                self.certificate = priced
        if priced.bound > self._centre_value:
            self._centre = priced.duals
            self._centre_value = priced.bound
        known = self.program.pool.size
        self.program.add(join([prices.schedules for prices in found]))
        noise = 1e3 * priced.margin
        is_improving = bool((self.program.reduced_costs(lp.duals)[known:] < -noise).any())
        is_exhausted = not is_improving and self._smoothing == 0
        self.solution = self.program.solve()
        self._stalls = self._stalls + 1 if self.solution.value > lp.value - noise else 0
        # A degenerate LP's duals swing widely, so they count for less.
        smoothing = _SMOOTHING if self._stalls < 3 else _STALLED_SMOOTHING
        self._smoothing = smoothing if is_improving or self._smoothing == 1 else 0.0
        slack = 0.0 if node.is_strict else max(noise, self._near_enough(cutoff))
        # A dear round leaves much that a beam would have to find over many more. Cuts gain more than that.
        leeway = slack * (_DEAR_LEEWAY if node.is_dear else 1)
        if self.certificate and (
            self.solution.value - self.certificate.bound <= leeway or (is_exhausted and is_exact)
        ):
            return True
        leeway = slack * (_ROUGH_LEEWAY if node.is_dear and node.level <= _ROUGH else 1)
        if node.level < _EXACT and (is_exhausted or self.solution.value - self._centre_value <= leeway):
            self._widen_beam(work)
        elif node.level == _EXACT and is_improving and work > 8 * _CHEAP_SEARCH * len(self.rows.ships):
            node.level = 1 if work < WORK_PER_SECOND else _EXACT - 1
            node.next_work //= _GROWTH
        return self.is_rough

    def _near_enough(self, cutoff: float) -> float:
        share = _NEAR_ENOUGH_IF_DEAR if self.node.is_dear else _NEAR_ENOUGH
        return share * self.node.likely_gap(self.solution.value, cutoff)

    def _widen_beam(self, work: int) -> None:
        """Once this one, whose round took `work`, has done its part."""
        node = self.node
        if node.level == _ROUGH and not node.exact_work:
            node.exact_work = _EXACT_PER_ROUGH * work
            node.rough_rounds = ROUGH_ROUNDS  # A bound comes before any cut.
        elif node.is_dear and node.level >= _ROUGH and node.rough_rounds < ROUGH_ROUNDS and not node.is_guess:
            self.is_rough = True
            return
        is_cheap = work < _CHEAP_SEARCH * len(self.rows.ships)
        node.level = _EXACT if is_cheap else node.level + 1
        node.next_work = node.exact_work if node.level == _EXACT and node.exact_work else _GROWTH * work
        # A narrower beam overrated the centre, so price it again.
        self._centre_value = -math.inf
        self._smoothing = 1.0

    @property
    def best(self) -> Schedules:
        """The part of the pool that is worth keeping."""
        order = np.argsort(self.program.reduced_costs(self.solution.duals), kind="stable")
        kept = np.union1d(order[: self.node.pool_per_row * len(self.solution.duals)], self.solution.used)
        return self.program.pool.take(kept)

    def remember(self) -> None:
        """Leave in the node what the next generation should start from."""
        if self.is_bloated and self._stalls > 3:
            self.node.pool_per_row *= 2
        self.node.pool = self.best
        self.node.centre = self.rows.cargo_duals(self._centre)
        self.node.cut_centre = self._centre[len(self.rows.sizes) :]

    def finish(self) -> None:
        """Once the LP is solved. Where exact pricing is dear, the next one begins with a beam."""
        self.remember()
        if self.node.is_dear:
            self.node.level = min(self.node.level, _ROUGH)
            self.node.next_work = self.node.exact_work // _EXACT_PER_ROUGH

    def break_off(self) -> None:
        self.remember()
        self.node.interrupted = Interrupted(self._centre_value, self._smoothing, self._stalls)
        if self.node.parts > 1 and not self.is_bloated:  # It may be broken off after every round.
            self.node.pool = self.program.pool

    @property
    def is_bloated(self) -> bool:
        return (
            self.program.pool.size
            > 3 * self.node.pool_per_row * len(self.solution.duals) + 10 * COLUMNS_PER_ROUND
        )

    def _next_round(self) -> tuple[Floats, Floats]:
        """Its duals and ceilings. Only what beats the pool's best is of interest."""
        ships = self.rows.ships
        duals = self._smoothing * self._centre + (1 - self._smoothing) * self.solution.duals
        duals[: len(ships)] = 0.0
        idle = np.where(ships.musts > 0, np.inf, self.pricer.unused[: len(ships)])
        return duals, self.program.least_by_ships(duals, idle)
