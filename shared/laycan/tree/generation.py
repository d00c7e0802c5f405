"""Column generation at one node."""

import math
from dataclasses import dataclass

import numpy as np

from laycan.arrays import Floats
from laycan.colgen import master
from laycan.labelling.backward import price_series
from laycan.labelling.search import EXACT, WORK_PER_SECOND, Beam, Priced, Searcher
from laycan.runtime.limits import Limits
from laycan.tree.marking import Marking, is_elementary
from laycan.tree.node import Node, Rows
from laycan.tree.program import Program, Solution
from laycan.tree.symmetry import Symmetry
from laycan.voyage.columns import Schedules, join
from laycan.voyage.fleet import Fleet
from laycan.voyage.series import FEWEST_SHIPS, series_among

BEAMS = (*master.BEAMS[:-1], Beam(80), EXACT)
_SERIES_BEAMS = (Beam(24, 128), Beam(6), Beam(30), Beam(150), EXACT)
_EXACT = len(BEAMS) - 1
_ROUGH = 2
ROUGH_ROUNDS = 3
"""Where exact pricing is dear, so many rounds of cuts go by with no wider beam than that."""
_EXACT_PER_ROUGH = 15
_SMOOTHING = 0.6
_STALLED_SMOOTHING = 0.85
_COLUMNS_PER_ROUND = 120
_CHEAP_SEARCH = WORK_PER_SECOND // 400
"""For one ship. Below this, a narrower beam saves nothing."""
_NEAR_ENOUGH = 0.03
_NEAR_ENOUGH_IF_DEAR = 0.08
"""The share of the node's gap that may be left between the LP's value and the bound."""
_DEAR_LEEWAY = 20


@dataclass
class Pricing:
    """A round of pricing. If exact, a plan of the node costs at least `bound` and its reduced costs."""

    duals: Floats
    """By row, and 0 for ships."""
    least: Floats
    """By set of ships: no schedule's cost less its duals is lower."""
    bound: float
    margin: float
    """More than rounding can have moved the bound or any reduced cost."""


class Generation:
    """It is made anew whenever the node's decisions, memory or cuts change."""

    def __init__(self, fleet: Fleet, symmetry: Symmetry, node: Node, limits: Limits) -> None:
        self.node = node
        self.groups = symmetry.groups
        self.rows = rows = Rows(node, symmetry)
        self.marking = Marking(node, rows, symmetry.load_by)
        self.unused = np.concatenate([fleet.idle_costs, fleet.uncarried_costs])[rows.leaders]
        self.program = Program(rows, self.marking, self.unused, node.penalty, limits)
        pool = rows.adopt(node.pool)
        self.program.add(pool if node.relaxed else pool.take(is_elementary(pool)))
        is_leader = np.isin(np.arange(fleet.cargo_count), rows.cargoes.leaders)
        self.searcher = Searcher.within(limits, fleet.varied(fleet.uncarried_costs, node.allowed & is_leader))
        singles = rows.ships.leaders[rows.ships.sizes == 1] if node.has_series else fleet.everyone[:0]
        self.series = [
            (series, self.marking.backward_marks(series))
            for series in series_among(singles, self.searcher.fleet.view, fleet.cargo_count)
        ]
        self.searcher.most_work = node.patience * (FEWEST_SHIPS if self.series else 1)
        self.certificate: Pricing | None = None
        self.is_rough = False
        """Whether the LP is solved only as far as a beam can tell, and should be cut before anything else."""
        self.next_work = 0
        self._centre = np.zeros(len(rows.sizes) + len(node.cut_centre))
        self._centre[len(rows.ships) : len(rows.sizes)] = node.centre[rows.cargoes.leaders]
        self._centre[len(rows.sizes) :] = node.cut_centre
        self.solution: Solution = self.program.solve_near(self._centre)
        self._centre_value = node.centre_value
        self._smoothing = 1.0 if node.centre_value == -math.inf else _SMOOTHING
        node.centre_value = -math.inf
        self._stalls = 0

    @property
    def work(self) -> int:
        return self.program.work + self.searcher.work

    @property
    def used(self) -> Schedules:
        return self.program.pool.take(self.solution.used)

    @property
    def narrow_gap(self) -> float:
        """A gap that should hold few schedules, to judge by the pool."""
        assert self.certificate is not None
        reduced_costs = np.sort(self.program.reduced_costs(self.solution.duals))[: 3 * len(self.rows.sizes)]
        return max(float(reduced_costs.max(initial=0.0)) / 2, 1e4 * self.certificate.margin)

    def cargo_duals(self, duals: Floats) -> Floats:
        return duals[len(self.rows.ships) + self.rows.cargoes.of]

    def step(self, cutoff: float) -> bool:
        """Price once, and solve the LP again. True once the LP is solved, or near enough.

        Where pricing is dear, one exact round will usually do, and at times a beam: see `is_rough`.
        """
        node = self.node
        lp = self.solution
        duals = self._smoothing * self._centre + (1 - self._smoothing) * lp.duals
        duals[: len(self.rows.ships)] = 0.0
        before = self.searcher.work
        priced, schedules, is_exact = self._price(duals)
        self.next_work = work = self.searcher.work - before
        if is_exact:
            node.exact_work = work
            node.patience = max(node.patience, work)
            node.bound = max(node.bound, priced.bound)
            if self.certificate is None or priced.bound > self.certificate.bound:
                self.certificate = priced
        if priced.bound > self._centre_value:
            self._centre = duals
            self._centre_value = priced.bound
        known = self.program.pool.size
        self.program.add(schedules)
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
        if node.level < _EXACT and (is_exhausted or self.solution.value - self._centre_value <= slack):
            self._widen_beam(work)
        elif node.level == _EXACT and is_improving and work > 8 * _CHEAP_SEARCH * len(self.rows.ships):
            node.level = 1 if work < WORK_PER_SECOND else _EXACT - 1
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
        self.next_work = node.exact_work if node.level == _EXACT and node.exact_work else 5 * work
        # A narrower beam overrated the centre, so price it again.
        self._centre_value = -math.inf
        self._smoothing = 1.0

    def remember(self) -> None:
        """Leave in the node what the next generation should start from."""
        if self.is_bloated and self._stalls > 3:
            self.node.pool_per_row *= 2
        order = np.argsort(self.program.reduced_costs(self.solution.duals), kind="stable")
        kept = np.union1d(order[: self.node.pool_per_row * len(self.solution.duals)], self.solution.used)
        self.node.pool = self.program.pool.take(kept)
        if self._centre_value > -math.inf:
            self.node.centre = self.cargo_duals(self._centre)
            self.node.cut_centre = self._centre[len(self.rows.sizes) :]

    def finish(self) -> None:
        """Once the LP is solved. Where exact pricing is dear, the next one begins with a beam."""
        self.remember()
        if self.node.is_dear:
            self.node.level = min(self.node.level, _ROUGH)

    def break_off(self) -> None:
        self.remember()
        self.node.centre_value = self._centre_value

    @property
    def is_bloated(self) -> bool:
        return (
            self.program.pool.size
            > 3 * self.node.pool_per_row * len(self.solution.duals) + 10 * _COLUMNS_PER_ROUND
        )

    def _price(self, duals: Floats) -> tuple[Pricing, Schedules, bool]:
        rows = self.rows
        ships = len(rows.ships)
        sets = len(rows.sizes)
        # Only what beats the pool's best is of interest, and where that is not found, nothing is better.
        ceilings = np.where(rows.ships.musts > 0, np.inf, self.unused[:ships])
        np.minimum.at(ceilings, rows.ships.of[self.program.pool.ships], self.program.reduced_costs(duals))
        cargo_duals = self.cargo_duals(duals)
        penalties = -duals[sets:]
        margin = 1e-9 + 1e-13 * float(abs(cargo_duals).sum() + penalties.sum())
        count = max(8, _COLUMNS_PER_ROUND // (ships + 2))
        together: dict[int, Priced] = {}
        for series, marks in self.series:
            together |= price_series(
                self.searcher,
                series,
                cargo_duals,
                _SERIES_BEAMS[self.node.level],
                count,
                ceilings[rows.ships.of] - margin,
                marks._replace(penalties=penalties),
            )
        found = [
            together.get(ship)
            or self.searcher.price(
                ship,
                cargo_duals,
                BEAMS[self.node.level],
                count,
                ceiling=ceiling - margin,
                marks=self.marking.marks(ship, penalties),
                relaxed=self.node.relaxed,
            )
            for ship, ceiling in zip(rows.ships.leaders.tolist(), ceilings.tolist(), strict=True)
        ]
        least = np.array([priced.least for priced in found])
        each = np.concatenate([least, duals[ships:sets]])
        terms = np.concatenate(
            [each.repeat(rows.musts), np.minimum(each, self.unused).repeat(rows.sizes - rows.musts)]
        )
        margin += 1e-13 * float(abs(terms[terms < np.inf]).sum())
        bound = math.fsum([*terms, *(duals[sets:] * self.marking.totals)]) - margin * (
            1 + len(self.node.must_sail)
        )
        schedules = join([priced.schedules for priced in found])
        return Pricing(duals, least, bound, margin), schedules, all(priced.exact for priced in found)
