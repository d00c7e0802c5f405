"""Draws a fleet's chart. It is apart from `chart`, so that a change to `Fleet` compiles nothing again."""

import numpy as np

from laycan.arrays import Ints
from laycan.heuristics.chart import HULL, LOT, Chart
from laycan.voyage.fleet import Fleet, places
from laycan.voyage.sailing import STOP, STOP_PAIR
from laycan.voyage.tables import NEVER

_BYTES_PER_PAIR = STOP_PAIR.itemsize + 24
"""Of ship and cargo, with what a walk keeps."""


def bytes_per_ship(fleet: Fleet) -> int:
    return fleet.view(0, True).ship.legs.nbytes + fleet.cargo_count * _BYTES_PER_PAIR


def chart_of(fleet: Fleet, ships: Ints, cargoes: Ints) -> Chart:
    """Of these ships and cargoes, numbered anew in this order."""
    numbers = places(cargoes, fleet.cargo_count)
    stops = np.zeros((len(ships), 2 * len(cargoes)), STOP)
    stops["closes"] = -NEVER
    sailing = []
    for row, number in zip(stops.view(STOP_PAIR), ships.tolist(), strict=True):
        view = fleet.view(number, True)
        offered = numbers[view.offers["cargo"]]
        row[offered[offered >= 0]] = view.stops.view(STOP_PAIR)[offered >= 0]
        sailing.append(view.ship)
    idle_costs = fleet.idle_costs[ships]
    hulls = np.array([(*ship[2:], idle) for ship, idle in zip(sailing, idle_costs, strict=True)], HULL)
    legs = np.stack([ship.legs.view(np.uint8) for ship in sailing]).view(sailing[0].legs.dtype)

    able = (stops["closes"][:, ::2] >= hulls["open_at"][:, None]).T
    carriers = np.argsort(~able, axis=1, kind="stable").astype(np.int32, order="C")
    first = carriers[:, 0]
    load, discharge = (stops[first, np.arange(side, stops.shape[1], 2)] for side in range(2))
    lots = np.empty(len(cargoes), LOT)
    lots["uncarried_cost"] = fleet.uncarried_costs[cargoes]
    lots["worth"] = lots["uncarried_cost"] - load["cost"] - discharge["cost"]
    for name in ("port", "opens", "closes"):
        lots[name] = load[name]
    lots["carriers"] = able.sum(axis=1)
    return Chart(stops, lots, carriers, hulls, legs, np.stack([ship.end_costs for ship in sailing]))
