"""Good plans with no proof: a dive on the LP, re-solves of parts of a plan, and the best mix of schedules.

These work on a softened fleet, in which any cargo may be left out at a price, so there is always a plan.
"""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from laycan.arrays import Floats, Ints
from laycan.colgen.enumeration import enumerate_within
from laycan.colgen.master import BEAMS, Master, price
from laycan.heuristics.parts import Part, group_of_ships, slice_of_time
from laycan.labelling.search import WORK_PER_SECOND, Searcher, TooMany
from laycan.runtime.limits import Limits, Stopped
from laycan.solver.problem import tolerance
from laycan.solver.search import selection
from laycan.voyage.columns import NO_SCHEDULES, Schedules, join
from laycan.voyage.fleet import Fleet

GUIDE_PER_ROW = 10

_MOST_LABELS = 200_000
_MOST_ROUNDS = 40
_ROUNDS_PER_FIX = 5
_GROUP_ROOM = 3_000_000
_DIVE_UNTIL_SHIPS = 14


@dataclass
class Dive:
    """A dive under way."""

    guide: Schedules
    duals: Floats
    noise: float
    fixed: Schedules = NO_SCHEDULES
    level: int = 1
    """Of the beam."""
    done: bool = False


def best_of(fleet: Fleet, plan: Schedules, others: Schedules, limits: Limits, seconds: float) -> Schedules:
    """The best mix of `plan` and `others` that about `seconds` of search finds."""
    schedules = join([plan, others])
    found = selection.select(
        fleet.set_problem(schedules),
        "subtraction",
        limits,
        start=fleet.columns_of(plan, np.arange(plan.size)),
        memory=limits.memory,
        most_work=int(seconds * selection.WORK_PER_SECOND),
    )
    return plan if found.columns is None else fleet.plan_of(schedules, found.columns)


class Improver:
    """Improves plans, starting from promising schedules (`guide`) and the cargo duals that go with them."""

    def __init__(
        self, fleet: Fleet, guide: Schedules, duals: Floats, limits: Limits, seed: list[int]
    ) -> None:
        self.work = 0
        self._budget = math.inf
        self._fleet = fleet
        self._guide = guide
        self._duals = duals
        self._limits = limits
        self._random = np.random.default_rng(seed)

    def replan(self, plan: Schedules, group_size: int, slice_share: float, work: int) -> Schedules:
        """Re-solve one part after another until the work is spent, which cuts the last one short."""
        self._budget = work
        with suppress(Stopped):
            while self.work < work:
                if self._random.random() < slice_share:
                    part = slice_of_time(self._fleet, plan, self._random)
                else:
                    part = group_of_ships(self._fleet, plan, self._guide, group_size, self._random)
                plan = self._resolve(plan, part)
        return plan

    def dive(self, dive: Dive, work: int) -> None:
        """Fix the schedules that the LP likes best, price the rest again, and so on while there is work."""
        with suppress(Stopped):
            while not dive.done and self.work < work:
                self._guide = dive.guide
                self._duals = dive.duals
                ships = np.delete(self._fleet.everyone, dive.fixed.ships)
                cargoes = np.delete(np.arange(self._fleet.cargo_count, dtype=np.int32), dive.fixed.cargoes)
                if len(ships) <= _DIVE_UNTIL_SHIPS:
                    dive.fixed = self._resolve(dive.fixed, Part(ships, cargoes))
                    dive.done = True
                else:
                    self._fix_more(dive, ships, cargoes)

    def _fix_more(self, dive: Dive, ships: Ints, cargoes: Ints) -> None:
        before = self.work
        rounds = _ROUNDS_PER_FIX if dive.fixed.size else 0
        group = self._fleet.narrowed(ships, cargoes)
        master = self._generate(group, Part(ships, cargoes), NO_SCHEDULES, rounds, range(dive.level, 2))
        assert master.support is not None and master.weights is not None
        if not len(master.support):
            dive.done = True
            return
        liking = master.weights + dive.noise * self._random.random(len(master.weights))
        liked = np.argsort(-liking, kind="stable")[: 1 + len(ships) // 25]
        # Schedules with more than half a share each cannot overlap.
        sure = liked[master.weights[liked] > 0.51]
        chosen = master.pool.take(master.support[sure if len(sure) else liked[:1]])
        dive.fixed = join([dive.fixed, chosen.renumbered(ships, cargoes)])
        dive.guide = master.best(GUIDE_PER_ROW * (len(ships) + len(cargoes))).renumbered(ships, cargoes)
        dive.duals = dive.duals.copy()
        dive.duals[cargoes] = master.centre
        if rounds and self.work - before < WORK_PER_SECOND // 4:
            dive.level = 1

    def _resolve(self, plan: Schedules, part: Part) -> Schedules:
        """`plan` with this part planned anew."""
        group = part.of(self._fleet)
        present = part.confine(self._fleet, plan)
        master = self._generate(group, part, present, _MOST_ROUNDS, range(1, len(BEAMS)))
        cost = group.cost(present)
        if master.value >= cost - tolerance(cost):
            return plan
        better = master.whole_plan()
        if better is None:
            others = master.pool
            if master.certificate:
                searcher = self._searcher(group)
                gap = cost - master.certificate.bound
                with suppress(TooMany):
                    near = enumerate_within(searcher, group.everyone, master.certificate, gap, _GROUP_ROOM)
                    others = near.schedules if near.gap >= gap else join([near.schedules, others])
                self.work += searcher.work
            better = best_of(group, present, others, self._limits, 0.1)
            self.work += WORK_PER_SECOND // 50
        return join(
            [plan.take(~np.isin(plan.ships, part.ships)), better.renumbered(part.ships, part.cargoes)]
        )

    def _generate(self, group: Fleet, part: Part, present: Schedules, rounds: int, levels: range) -> Master:
        """Column generation on a narrowed fleet, for at most `rounds`, with the beams of `levels`."""
        pool = join([present, part.confine(self._fleet, self._guide)])
        master = Master(pool, 0.0, self._duals[part.cargoes], level=levels.start)
        searcher = self._searcher(group)
        master.solve(group, self._limits)
        with suppress(TooMany):
            for _ in range(rounds):
                assert master.asked is not None
                master.absorb(group, [price(searcher, group.everyone, master.asked, master.level)])
                master.solve(group, self._limits)
                if master.converged or master.level not in levels or self.work + master.work > self._budget:
                    break
        self.work += max(master.work, searcher.work)
        return master

    def _searcher(self, group: Fleet) -> Searcher:
        """No ship may take more than its share of the budget, or other subtasks would wait."""
        searcher = Searcher.within(self._limits, group, _MOST_LABELS)
        searcher.most_work = self._budget / max(1, group.ship_count)
        return searcher
