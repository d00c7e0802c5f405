"""Chooses a part of a plan that is small enough to solve again: a group of ships, or a slice of time."""

from typing import NamedTuple

import numpy as np

from laycan.arrays import Flags, Ints
from laycan.voyage.columns import Schedules
from laycan.voyage.fleet import Fleet, places

_SLICE = (25, 60)
"""The fewest and the most cargoes, for a few ships."""
_SHIPS_TO_DOUBLE = 90
_BLUR = 0.15
"""Of a slice. Its edges are ragged, so that no two are the same."""


class Part(NamedTuple):
    ships: Ints
    cargoes: Ints
    """They include all that the plan has those ships carry."""
    allowed: Flags | None = None
    """By ship and cargo of the whole fleet."""

    def of(self, fleet: Fleet) -> Fleet:
        fleet = fleet if self.allowed is None else fleet.varied(fleet.uncarried_costs, self.allowed)
        return fleet.narrowed(self.ships, self.cargoes)

    def confine(self, fleet: Fleet, schedules: Schedules) -> Schedules:
        """Those that lie within it, in its numbers."""
        if self.allowed is not None and schedules.size:
            is_allowed = self.allowed[schedules.carriers, schedules.cargoes]
            schedules = schedules.take(np.minimum.reduceat(is_allowed, schedules.starts[:-1] >> 1))
        return schedules.confined(
            places(self.ships, fleet.ship_count), places(self.cargoes, fleet.cargo_count)
        )


def slice_of_time(fleet: Fleet, plan: Schedules, random: np.random.Generator) -> Part:
    """All ships take part, and each keeps or drops the cargoes that it has outside the slice."""
    count = fleet.cargo_count
    size = min(int(random.uniform(*_SLICE) * (1 + fleet.ship_count / _SHIPS_TO_DOUBLE)), 3 * count // 5)
    ranks = np.argsort(np.argsort(fleet.laycan_middles, kind="stable"))
    distances = abs(ranks - random.uniform(size / 4, count - size / 4)) + random.normal(
        0, _BLUR * size, count
    )
    allowed = plan.owners(count) == fleet.everyone[:, None]
    allowed[:, np.argsort(distances)[:size]] = True
    return Part(fleet.everyone, np.flatnonzero(allowed.any(axis=0)).astype(np.int32), allowed)


def group_of_ships(
    fleet: Fleet, plan: Schedules, guide: Schedules, size: int, random: np.random.Generator
) -> Part:
    """Ships that the guide would have trade cargoes, with theirs and some that nobody carries."""
    owners = plan.owners(fleet.cargo_count)
    wanting = guide.carriers
    wanted = guide.cargoes
    holding = owners[wanted]
    member = np.zeros(fleet.ship_count + 1, bool)  # The last place is for "no ship".
    liking = np.ones(fleet.ship_count)
    for _ in range(min(size, fleet.ship_count)):
        liking[member[:-1]] = 0
        member[random.choice(fleet.ship_count, p=liking / liking.sum())] = True
        linked = np.concatenate([holding[member[wanting]], wanting[member[holding]]])
        links = np.bincount(linked[linked >= 0], minlength=fleet.ship_count).astype(float)
        liking = (links + 1) ** 2
    free = np.flatnonzero(owners < 0)
    interest = np.bincount(wanted[member[wanting]], minlength=fleet.cargo_count)[free] + 1
    free = free[np.argsort(-interest * random.random(len(free)))[: 2 * size]]
    cargoes = np.concatenate([np.flatnonzero(member[owners]), free])
    return Part(np.flatnonzero(member).astype(np.int32), cargoes.astype(np.int32))
