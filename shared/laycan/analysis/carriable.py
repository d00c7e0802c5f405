"""Finds the cargoes that a ship could carry beside those that it must keep."""

from typing import NamedTuple

import numpy as np

from laycan.arrays import Flags, Ints
from laycan.labelling.search import EXACT, Beam, Searcher, TooMany
from laycan.runtime.limits import Limits, Stopped
from laycan.voyage.fleet import Fleet
from laycan.voyage.timetable import SUCCEEDS, nearest_attempts

_MOST_LABELS = 100_000
_QUICK = Beam(4)


class Carriable(NamedTuple):
    found: Flags
    is_complete: bool
    """False where a limit may have hidden more."""


def find_carriable(fleet: Fleet, wanted: Flags, keepers: Ints, limits: Limits) -> Carriable:
    """Those of the `wanted` cargoes that some schedule has, with all that `keepers` gives to its ship.

    A ship that cannot sail straight to a cargo in time may still get there by carrying others.
    """
    if not wanted.any():
        return Carriable(wanted, True)
    tables = fleet.tables
    is_free = np.bincount(keepers + 1, minlength=fleet.ship_count + 1)[1:] == 0
    straight = nearest_attempts(tables._replace(allowed=tables.allowed & is_free[:, None]))
    doubtful = wanted & (straight["failure"] != SUCCEEDS)
    is_complete = True
    searcher = Searcher.within(limits, fleet, _MOST_LABELS)
    try:
        for ship in np.flatnonzero(tables.allowed[:, doubtful].any(axis=1)).tolist():
            try:
                _strike_off(searcher, ship, doubtful, keepers == ship, EXACT)
            except TooMany:
                is_complete = False
                _strike_off(searcher, ship, doubtful, keepers == ship, _QUICK)
    except (Stopped, TooMany):
        is_complete = False
    return Carriable(wanted & ~doubtful, is_complete)


def _strike_off(searcher: Searcher, ship: int, doubtful: Flags, kept: Flags, beam: Beam) -> None:
    """Clear in `doubtful` each cargo that this ship can carry with all of `kept`."""
    fleet = searcher.fleet
    offered = fleet.view(ship).offers["cargo"]
    while count := int(doubtful[offered].sum()):
        # Other cargoes are dear, so few are tried. A doubtful one outweighs them, and a kept one all else.
        weight = 4 * fleet.cargo_count
        duals = np.where(kept, (count + 1) * weight, np.where(doubtful, weight, -1)) * fleet.penalty
        found = searcher.price(ship, duals, beam, count=1).schedules.cargoes
        if not doubtful[found].any() or kept[found].sum() < kept.sum():
            return
        doubtful[found] = False
