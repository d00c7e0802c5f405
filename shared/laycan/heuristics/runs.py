"""Runs of annealing: how hot each is, how it goes on across subtasks, and how a large fleet is shared out."""

from dataclasses import dataclass

import numpy as np

from laycan.heuristics.annealing import WORK_PER_STEP, Group, anneal
from laycan.heuristics.charting import bytes_per_ship
from laycan.heuristics.plans import best_of
from laycan.labelling.search import WORK_PER_SECOND
from laycan.runtime.limits import Limits
from laycan.voyage.columns import NO_SCHEDULES, Schedules, fingerprints, join
from laycan.voyage.fleet import Fleet

_CHART_BYTES = 64 * 2**20
_MOST_SHIPS = 150
_COLDEST = 0.015
_HOTTEST = 0.35
_HEAT_PER_STEP = 1e-3
"""For each cargo. A run has to be long to make up for the good plan that its heat undoes."""
_COOLING = 1 / 7
_MIXING_SHARE = 0.1
_MIXED_ENTRIES = 500_000
"""Schedules times rows. The LP of more would take longer than the search."""


@dataclass
class Run:
    plan: Schedules
    """Where it has got to, which may be worse than where it began."""
    length: int
    """In work."""
    heat: float
    done: int = 0

    @property
    def is_over(self) -> bool:
        return self.done >= self.length

    def heat_now(self) -> float:
        return self.heat * _COOLING ** (self.done / self.length)


def work_for(fleet: Fleet, steps: int) -> int:
    """Roughly the work of this many steps for each cargo."""
    return max(1, steps * fleet.cargo_count * WORK_PER_STEP)


def heat_for(fleet: Fleet, work: int) -> float:
    return min(max(_HEAT_PER_STEP * work / work_for(fleet, 1), _COLDEST), _HOTTEST)


def is_large(fleet: Fleet, limits: Limits | None = None) -> bool:
    """Whether it is annealed group by group."""
    return fleet.ship_count > _group_size(fleet, limits)


def _group_size(fleet: Fleet, limits: Limits | None) -> int:
    room = min(_CHART_BYTES, limits.memory // 4) if limits else _CHART_BYTES
    return min(max(1, room // bytes_per_ship(fleet)), _MOST_SHIPS) if fleet.ship_count else 1


def go_on(
    fleet: Fleet, run: Run, work: int, elite: Schedules, limits: Limits, seed: list[int]
) -> tuple[Schedules, Schedules]:
    """Spend this much of a run. Returns the best plan met, and at the run's end its best schedules too.

    Those are then mixed with the `elite`, which are from earlier runs.
    """
    first = run.heat_now()
    run.done += work
    heats = (first, run.heat_now())
    if is_large(fleet, limits):
        run.plan = anneal_share(fleet, run.plan, (0, 1), work, heats, limits, seed)
        return run.plan, NO_SCHEDULES
    mixing = int(_MIXING_SHARE * work) if run.is_over else 0
    most_met = min(_most_mixed(fleet) // 4, mixing // 200)
    dice = int(np.random.default_rng(seed).integers(2**63))
    best, run.plan, met = anneal(fleet, run.plan, work - mixing, heats, dice, limits.stopped, None, most_met)
    if met.size and not limits.stopped():
        others = refreshed(fleet, elite, met)
        best = best_of(
            fleet,
            best,
            others.take(np.arange(min(others.size, 4 * most_met))),
            limits,
            mixing / WORK_PER_SECOND,
        )
    return best, met


def refreshed(fleet: Fleet, elite: Schedules, newer: Schedules) -> Schedules:
    """The newest schedules that can be mixed in good time, each set of cargoes in its cheapest order."""
    both = join([newer, elite])
    by_cost = np.argsort(both.costs, kind="stable")
    cheapest = by_cost[np.unique(fingerprints(both)[by_cost], return_index=True)[1]]
    return both.take(np.sort(cheapest)[: _most_mixed(fleet)])


def _most_mixed(fleet: Fleet) -> int:
    return min(_MIXED_ENTRIES // fleet.row_count, 40 * fleet.row_count)


def anneal_share(
    fleet: Fleet,
    plan: Schedules,
    share: tuple[int, int],
    work: int,
    heats: tuple[float, float],
    limits: Limits,
    seed: list[int],
) -> Schedules:
    """The schedules of one of so many random shares of the ships, no worse than they were in `plan`.

    Shares of one seed have no cargo in common, so together they make a plan.
    """
    number, count = share
    random = np.random.default_rng(seed)
    own = random.permutation(fleet.everyone)[number::count]
    free = random.permutation(np.flatnonzero(plan.owners(fleet.cargo_count) < 0))[number::count]
    plan = plan.take(np.isin(plan.ships, own))
    cargoes = np.concatenate([plan.cargoes, free]).astype(np.int32)
    groups = -(-len(own) // _group_size(fleet, limits))
    for ships in np.array_split(own, groups) if groups else ():
        if limits.stopped():
            break
        inside = np.isin(plan.ships, ships)
        others = plan.take(~inside)
        group = Group(ships, np.setdiff1d(cargoes, others.cargoes))
        dice = int(random.integers(2**63))
        found = anneal(fleet, plan.take(inside), work // groups, heats, dice, limits.stopped, group)
        plan = join([others, found.best])
    return plan
