"""What a cargo or a ship can add to a plan's cost, whatever the rest of the plan is."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from laycan.arrays import Floats
from laycan.voyage.tables import FIXED, NEVER, PART_LOAD, Records
from laycan.voyage.view import ShipView

_MOST_STEPS = 200_000_000
"""For the shortest paths of all ships, since the first bound must not wait."""


class Extremes(NamedTuple):
    """A cargo's figures are less its revenue, and are 0 where no ship is allowed it."""

    likely: Floats
    """By cargo, a guess."""
    cheapest: Floats
    """By cargo: see `_least_shares`."""
    cheapest_ends: Floats
    """By ship."""
    dearest: Floats
    """By cargo: its two calls, the dearest legs to them, and hire for the slowest."""
    dearest_ends: Floats
    """By ship: the dearest port to end at, and waiting and hire until its last window opens."""


def extremes(views: Iterable[ShipView], cargo_count: int) -> Extremes:
    likely = np.full(cargo_count, np.inf)
    dearest = np.full(cargo_count, -np.inf)
    cheapest = np.full(cargo_count, np.inf)
    ends = []
    cheapest_ends = []
    steps = 0
    for view in views:
        ship, stops, offers = view[:3]
        steps += len(ship.legs) ** 3 if (stops["kind"] == PART_LOAD).any() else 0
        cheapest_ends.append(ship.end_costs.min())
        is_open = ship.legs["minutes"] < NEVER
        timed = np.where(is_open, ship.legs["cost"] + ship.hire * ship.legs["minutes"], np.nan)
        calls = stops["cost"] + ship.hire * stops["minutes"]
        np.minimum.at(cheapest, offers["cargo"], _least_shares(stops, timed, calls, steps < _MOST_STEPS))
        inward = np.fmax.reduce(timed.reshape(len(timed), len(timed), -1), axis=(0, 2))[stops["port"]]
        np.maximum.at(dearest, offers["cargo"], _by_offer(calls + inward))
        loads = stops[::2]
        passage = np.fmin.reduce(timed[loads["port"], stops["port"][1::2], 1], axis=1)
        # Between fixed dates, the passage is part of the discharge's cost.
        passage = np.where(loads["kind"] == FIXED, stops["cost"][1::2] / 2, 1.5 * np.nan_to_num(passage))
        np.minimum.at(likely, offers["cargo"], _by_offer(calls) + passage)
        waiting = int(stops["opens"].max(initial=ship.open_at)) - ship.open_at
        ends.append(ship.end_costs.max() + (ship.hire + ship.dearest_wait) * waiting)
    return Extremes(
        _finite(likely),
        _finite(cheapest),
        np.array(cheapest_ends, float),
        _finite(dearest),
        np.array(ends, float),
    )


def _least_shares(stops: Records, timed: Floats, calls: Floats, has_time: bool) -> Floats:
    """By offer, amounts that add up to no more than any schedule costs before its end.

    Each is the cargo's calls, and the cheapest laden way between them. Part loads share that by their weight,
    or count none of it once there is no time left to look for the way.
    """
    loads = stops[::2]
    ways = np.fmin.reduce(timed[:, :, 1], axis=2, initial=np.inf)
    is_part = loads["kind"] == PART_LOAD
    for via in range(len(ways) if is_part.any() and has_time else 0):
        ways = np.minimum(ways, ways[:, via, None] + ways[via])
    way = _finite(ways[loads["port"], stops["port"][1::2]]) * (loads["kind"] != FIXED)
    way[is_part] *= has_time * np.minimum(
        1.0, loads["change"][is_part] / stops["most"][is_part.repeat(2)].max(initial=1e-9)
    )
    return _by_offer(calls) + way


def _by_offer(amounts: Floats) -> Floats:
    return amounts[::2] + amounts[1::2]


def _finite(costs: Floats) -> Floats:
    return np.where(np.isfinite(costs), costs, 0.0)
