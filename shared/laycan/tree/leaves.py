"""The schedules near a node's bound: strike out cargoes that none has, list the rest, and search them."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from laycan.arrays import Flags, Floats, Ints, Longs
from laycan.labelling.backward import near_best_of_series
from laycan.labelling.search import WORK_PER_SECOND, NearBest, TooMany
from laycan.runtime.limits import Limits
from laycan.solver import watch
from laycan.solver.plans import subset
from laycan.solver.search.selection import select
from laycan.solver.search.subset_rows import tighten, with_cuts
from laycan.tree.generation import Generation
from laycan.voyage.columns import Schedules, join
from laycan.voyage.fleet import Fleet

_LABELS_PER_COLUMN = 12
_BYTES_PER_COLUMN = 3000
_USUAL_POWER = 4.0
_MOST_GROWTH = 8
"""Of the count of schedules, from one try to the next."""
_LEAP = 3
_LAST_LEAP = 5
"""Of the gap, toward the whole one. The power rises as the gap widens, and a failed try is dear."""

_Listing = Callable[[float, int], Schedules]
"""From a gap and a cap on labels."""


class Listed(NamedTuple):
    schedules: Schedules
    gap: float
    """All those within this are here."""
    power: float
    """Their count grows about as this power of the gap."""

    def reach(self, count: int) -> float:
        """A guess at the gap that holds so many."""
        return float(self.gap * (count / (self.schedules.size + 1)) ** (1 / self.power))


class Searched(NamedTuple):
    plan: Schedules | None
    bound: float
    """The node has no cheaper plan."""
    is_whole: bool
    """Whether the search ended."""
    work: int


class Leaf:
    """Made from a solved generation, for the plans that cost up to `cutoff`. A listing may take `work`."""

    def __init__(
        self, fleet: Fleet, generation: Generation, cutoff: float, work: int, limits: Limits
    ) -> None:
        assert generation.certificate is not None
        self._certificate = certificate = generation.certificate
        self._node = node = generation.node
        self._rows = rows = generation.rows
        self._limits = limits
        self._searcher = generation.pricer.searcher
        self._fleet = fleet.varied(
            np.where(node.must_carry, np.inf, fleet.uncarried_costs),
            node.allowed,
            np.where(node.must_sail, np.inf, fleet.idle_costs),
        )
        self.gap = cutoff - certificate.bound
        idle = np.where(rows.ships.musts > 0, np.inf, generation.pricer.unused[: len(rows.ships)])
        self._least = np.minimum(certificate.least, idle)[rows.ships.of]
        self.allowed: Flags = node.allowed.copy()
        """By ship and cargo, what a plan within the cutoff may use."""
        self._listings: list[_Listing] | None = []
        held = 0
        for ships, near, listing in self._prepare(generation):
            self.allowed[np.ix_(ships, np.isin(rows.cargoes.of, rows.cargoes.of[near.out_of_reach]))] = False
            held += near.labels
            is_held = self._listings is not None and held < self._searcher.most_labels
            self._listings = [*(self._listings or []), listing] if is_held else None
        self._listed_by = self._searcher.work + work

    def _prepare(self, generation: Generation) -> Iterator[tuple[Ints, NearBest, _Listing]]:
        """For each series, and each other set of ships."""
        rows = self._rows
        certificate = self._certificate
        least = self._least
        duals = rows.cargo_duals(certificate.duals)
        penalties = rows.penalties(certificate.duals)
        widest = self.gap + certificate.margin
        leaders = rows.ships.leaders
        for series, marks in generation.pricer.series:
            marks = marks._replace(penalties=penalties)
            near = near_best_of_series(self._searcher, series, duals, least, widest, marks)
            leaders = leaders[~np.isin(leaders, series.ships)]
            yield series.ships, near, near.within
        for ship in leaders.tolist():
            marks = generation.marking.marks(ship, penalties)
            near = self._searcher.near_best(
                ship, duals, float(least[ship]), widest, marks, self._node.relaxed
            )
            ships = rows.ships.members(rows.ships.of[ship])
            yield ships, near, partial(self._list_for_sisters, near, ships)

    def _list_for_sisters(self, near: NearBest, ships: Ints, gap: float, most_labels: int) -> Schedules:
        own = near.within(gap, most_labels, self._fleet.view(int(ships[0])))
        return join(_for_sisters(own, ships, self._fleet.cargo_count))

    def lower_cutoff(self, cutoff: float) -> None:
        self.gap = min(self.gap, cutoff - self._certificate.bound)

    def listed(self, few: int, most: int, gap: float) -> Listed | None:
        """Those within the whole gap, if they look to be `most` or fewer. Otherwise about `few` of the best.

        It widens step by step from `gap`, to learn how fast they multiply.
        """
        most = min(most, self._limits.memory // _BYTES_PER_COLUMN // 2)
        last: Listed | None = None
        narrowest = 100 * self._certificate.margin
        gap = max(gap, narrowest)
        while self._listings is not None and gap >= narrowest:
            gap = min(gap, self.gap)
            found = self._within(gap, 2 * most)
            if found is None and last:
                return last._replace(power=last.power + 1)
            if found is None:
                gap /= 3
                continue
            size = found.size + 1
            power = _USUAL_POWER
            if last:
                power = max(1.5, math.log(size / (last.schedules.size + 1)) / math.log(gap / last.gap))
            is_measured = last is not None
            last = Listed(found, gap, power)
            if gap >= self.gap:
                return last
            if is_measured and last.reach(most) >= self.gap and size * _MOST_GROWTH > min(few, most):
                gap = self.gap if self.gap <= _LAST_LEAP * gap else _LEAP * gap
            elif size > few or (is_measured and 2 * size > few):
                return last
            else:
                gap *= min(_MOST_GROWTH, max(1.5, few / size)) ** (1 / power)
        return None

    def search(self, listed: Listed, cutoff: float, seconds: float) -> Searched:
        """A plan that is better than `cutoff` is welcome, even from beyond the gap that was listed."""
        limits = watch.Unshared(self._limits)
        schedules = listed.schedules
        problem = self._fleet.set_problem(schedules)
        tight = tighten(problem, cutoff, limits, *self._plain_cuts())
        found = select(
            with_cuts(subset(problem, tight.columns), tight.cuts),
            "subtraction",
            limits,
            cutoff=cutoff,
            duals=tight.duals,
            memory=self._limits.memory,
            most_work=int(seconds * watch.WORK_PER_SECOND),
        )
        work = (tight.work + found.work) * WORK_PER_SECOND // watch.WORK_PER_SECOND
        plan = None
        if found.columns is not None:
            chosen = tight.columns[found.columns[found.columns < len(tight.columns)]]
            plan = self._fleet.plan_of(schedules, chosen.astype(np.int32))
        whole = self._certificate.bound + listed.gap if listed.gap < self.gap else cutoff
        bound = min(max(found.bound, tight.bound), whole)
        return Searched(plan, bound, found.done and not found.out_of_memory, work)

    def _within(self, gap: float, room: int) -> Schedules | None:
        assert self._listings is not None
        found: list[Schedules] = []
        for number, listing in enumerate(self._listings):
            shares = 1 if self._node.has_series else min(3, len(self._listings) - number)
            self._searcher.most_work = self._listed_by - self._searcher.work
            if self._searcher.most_work <= 0:
                return None
            try:
                found.append(
                    listing(gap + self._certificate.margin, _LABELS_PER_COLUMN * room // shares + 1000)
                )
            except TooMany:
                return None
            room -= found[-1].size
            if room < 0:
                return None
        return join(found)

    def _plain_cuts(self) -> tuple[Longs, Floats]:
        """The node's cuts on three single rows that have a penalty, and the duals of all rows and those."""
        cuts = self._node.cut_rows
        duals, cut_duals = np.split(self._certificate.duals, [len(self._rows.sizes)])
        is_plain = (cuts.sum(axis=1) == 3) & (cut_duals < 0)
        duals = np.concatenate([self._least, duals[self._rows.of[len(self._least) :]], cut_duals[is_plain]])
        return cuts[is_plain].nonzero()[1].reshape(-1, 3), np.where(np.isfinite(duals), duals, 0.0)


def _for_sisters(schedules: Schedules, ships: Ints, cargo_count: int) -> list[Schedules]:
    """A copy for each of like ships, less what only renames a plan.

    Take some cargoes in order. Any plan can be renamed so that the k-th is on none of the ships after the
    k-th. That does most where they seldom share a schedule.
    """
    copies = []
    anchored = np.zeros(schedules.size, bool)
    owners = np.arange(schedules.size).repeat(np.diff(schedules.starts) >> 1)
    for ship in ships:
        own = schedules.take(~anchored)
        copies.append(own._replace(ships=np.full(own.size, ship, np.int32)))
        if own.size and ship != ships[-1]:
            together = np.bincount(schedules.cargoes[anchored[owners]], minlength=cargo_count)
            apart = np.bincount(own.cargoes, minlength=cargo_count)
            anchored[owners[schedules.cargoes == np.argmax(apart / (1 + together))]] = True
    return copies
