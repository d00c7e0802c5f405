"""One round of pricing at a node, and the bound that it gives."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from laycan.arrays import Floats
from laycan.colgen import master
from laycan.colgen.master import Prices
from laycan.labelling.backward import price_series
from laycan.labelling.marks import Marks
from laycan.labelling.search import EXACT, Beam, Priced, Searcher
from laycan.runtime.limits import Limits
from laycan.tree.marking import Marking
from laycan.tree.node import Node, Rows
from laycan.voyage.fleet import Fleet
from laycan.voyage.series import Series, series_among

BEAMS = (*master.BEAMS[:-1], Beam(80), EXACT)
_SERIES_BEAMS = (Beam(24, 128), Beam(6), Beam(30), Beam(150), EXACT)
COLUMNS_PER_ROUND = 120
_MORE_IF_DEAR = 5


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


@dataclass
class Share:
    """Some searches of a node's next round, made ahead by a subtask of their own."""

    duals: Floats
    found: list[Prices]


class Pricer:
    """A round has a search for each series, and for each other set of ships. Each goes by its first ship.

    `ceilings` go by set of ships, and only schedules below them are looked for.
    """

    def __init__(self, fleet: Fleet, node: Node, rows: Rows, marking: Marking, limits: Limits) -> None:
        self._node = node
        self._rows = rows
        self._marking = marking
        self.unused = np.concatenate([fleet.idle_costs, fleet.uncarried_costs])[rows.leaders]
        is_leader = np.isin(np.arange(fleet.cargo_count), rows.cargoes.leaders)
        self.searcher = Searcher.within(limits, fleet.varied(fleet.uncarried_costs, node.allowed & is_leader))
        self.searcher.most_work = node.patience
        singles = rows.ships.leaders[rows.ships.sizes == 1] if node.has_series else fleet.everyone[:0]
        self.series = [
            (series, marking.backward_marks(series))
            for series in series_among(singles, self.searcher.fleet.view, fleet.cargo_count)
        ]
        self._count = max(8, COLUMNS_PER_ROUND // (len(rows.ships) + 2))
        self._searches: dict[int, Callable[[Floats, Floats], dict[int, Priced]]] = {
            ship: partial(self._price_ship, ship) for ship in rows.ships.leaders.tolist()
        }
        for series, marks in self.series:
            first, *others = series.ships.tolist()
            self._searches[first] = partial(self._price_series, series, marks)
            for ship in others:
                del self._searches[ship]

    def share(self, duals: Floats, ceilings: Floats, part: int, parts: int) -> Share:
        """The first parts have the searches that took longest the last time."""
        longest = sorted(self._searches, key=lambda ship: -self._node.works[ship])
        return Share(duals, [self._search(ship, duals, ceilings) for ship in longest[part::parts]])

    def round(self, duals: Floats, ceilings: Floats, shares: list[Share]) -> tuple[Pricing, list[Prices]]:
        """Of `shares`, only those count that were priced at these very duals."""
        made = {
            int(prices.ships[0]): prices
            for share in shares
            if np.array_equal(share.duals, duals)
            for prices in share.found
        }
        self.searcher.work += sum(prices.work for prices in made.values())
        found = [made.get(ship) or self._search(ship, duals, ceilings) for ship in self._searches]
        least = np.empty(len(ceilings))
        works = np.zeros_like(self._node.works)
        for prices in found:
            least[self._rows.ships.of[prices.ships]] = prices.least
            works[prices.ships[0]] = prices.work
        self._node.works = works
        return self._bounded(duals, least), found

    def _bounded(self, duals: Floats, least: Floats) -> Pricing:
        rows = self._rows
        sets = len(rows.sizes)
        each = np.concatenate([least, duals[len(least) : sets]])
        terms = np.concatenate(
            [each.repeat(rows.musts), np.minimum(each, self.unused).repeat(rows.sizes - rows.musts)]
        )
        margin = self._margin(duals) + 1e-13 * float(abs(terms[terms < np.inf]).sum())
        total = math.fsum([*terms, *(duals[sets:] * self._marking.totals)])
        return Pricing(duals, least, total - margin * (1 + len(self._node.must_sail)), margin)

    def _margin(self, duals: Floats) -> float:
        rows = self._rows
        return 1e-9 + 1e-13 * float(abs(rows.cargo_duals(duals)).sum() + rows.penalties(duals).sum())

    def _search(self, ship: int, duals: Floats, ceilings: Floats) -> Prices:
        before = self.searcher.work
        found = self._searches[ship](duals, ceilings[self._rows.ships.of] - self._margin(duals))
        return Prices.of(found, self.searcher.work - before)

    def _price_series(
        self, series: Series, marks: Marks, duals: Floats, ceilings: Floats
    ) -> dict[int, Priced]:
        marks = marks._replace(penalties=self._rows.penalties(duals))
        beam = _SERIES_BEAMS[self._node.level]
        cargo_duals = self._rows.cargo_duals(duals)
        return price_series(self.searcher, series, cargo_duals, beam, self._count, ceilings, marks)

    def _price_ship(self, ship: int, duals: Floats, ceilings: Floats) -> dict[int, Priced]:
        priced = self.searcher.price(
            ship,
            self._rows.cargo_duals(duals),
            BEAMS[self._node.level],
            self._count * (_MORE_IF_DEAR if self._node.is_dear else 1),
            ceiling=float(ceilings[ship]),
            marks=self._marking.marks(ship, self._rows.penalties(duals)),
            relaxed=self._node.relaxed,
        )
        return {ship: priced}
