"""Which ships, and which cargoes, differ in nothing but their ids."""

import hashlib
from typing import NamedTuple

import numpy as np

from laycan.arrays import Flags, Floats, Ints
from laycan.voyage.fleet import Fleet
from laycan.voyage.sailing import Ship
from laycan.voyage.tables import FIXED, NEVER, PART_LOAD, Records

_MOST_REPEATS = 40
_GROUPS_PER_SCALE = 3


class Symmetry(NamedTuple):
    allowed: Flags
    """By ship and cargo: whether it is among the ship's offers."""
    sisters: Ints
    """By ship, the first that is just like it."""
    twins: Ints
    """By cargo, the same. Part loads have no twins, as two could be aboard at once."""
    brief: Flags
    """By cargo: whether a ship could carry it so often in its laycan that pricing must remember it."""
    recurring: Flags
    """By cargo: whether a ship might have time to carry it twice."""
    load_by: Floats
    """By cargo."""
    groups: Flags
    """By group and ship. Each has the ships at one end of a scale, such as size or speed."""


def symmetry_of(fleet: Fleet) -> Symmetry:
    allowed = np.zeros((fleet.ship_count, fleet.cargo_count), bool)
    repeats = np.zeros(fleet.cargo_count)
    shares = np.zeros(fleet.cargo_count, bool)
    load_by = np.full(fleet.cargo_count, -float(NEVER))
    twins = firsts(fleet.uncarried_costs[:, None])
    digests = np.empty((fleet.ship_count, 32), np.uint8)
    scales = np.empty((4, fleet.ship_count))
    for number, (ship, stops, offers, _, owed) in enumerate(fleet.views.all_plain()):
        cargoes = offers["cargo"]
        allowed[number, cargoes] = True
        shares[cargoes] |= stops["kind"][::2] == PART_LOAD
        load_by[cargoes] = np.maximum(load_by[cargoes], stops["closes"][::2])
        own = _repeats(ship.legs["minutes"][:, :, :, 0].min(axis=2), stops, ship.open_at)
        repeats[cargoes] = np.maximum(repeats[cargoes], own)
        scales[:, number] = _scales(ship, stops)
        scalars = np.array([*ship[2:], owed, fleet.idle_costs[number]], float)
        whole = b"".join(table.tobytes() for table in (scalars, ship.legs, ship.end_costs, stops))
        digests[number] = np.frombuffer(hashlib.sha256(whole).digest(), np.uint8)
        if (twins != np.arange(len(twins))).any():
            nameless = np.zeros((fleet.cargo_count, 2), stops.dtype)
            nameless[cargoes] = stops.reshape(-1, 2)
            nameless["cargo"] = twins[:, None]
            twins = firsts(nameless)
    brief = repeats >= min(_MOST_REPEATS, 2 * fleet.cargo_count)
    twins = np.where(shares | brief, np.arange(len(twins), dtype=np.int32), twins)
    return Symmetry(allowed, firsts(digests), twins, brief, repeats >= 2, load_by, _groups(scales))


def firsts(*tables: np.ndarray) -> Ints:
    """For each row, the first that is the same in all the tables."""
    seen: dict[tuple[bytes, ...], int] = {}
    rows = zip(*([row.tobytes() for row in table] for table in tables), strict=True)
    return np.array([seen.setdefault(row, number) for number, row in enumerate(rows)], np.int32)


def _scales(ship: Ship, stops: Records) -> tuple[float, float, float, float]:
    """How large, how slow and how dear a ship is, and when it opens."""
    legs = ship.legs[:, :, 1, 0]
    legs = legs[legs["minutes"] < NEVER]
    size = stops["most"][stops["kind"] == PART_LOAD].max(initial=0) or len(stops)
    return size, legs["minutes"].mean(), (legs["cost"] + ship.hire * legs["minutes"]).mean(), ship.open_at


def _groups(scales: Floats) -> Flags:
    found = [np.zeros((0, scales.shape[1]), bool)]
    for scale in scales:
        steps = np.unique(scale)
        widest = np.argsort(-np.diff(steps), kind="stable")[:_GROUPS_PER_SCALE]
        found.append(scale <= steps[widest, None])
    return np.concatenate(found)


def _repeats(minutes: np.ndarray, stops: Records, open_at: int) -> Floats:
    """How many of its own voyages fit in each laycan.

    Only a voyage of no time at all must be caught, so the direct legs will do for the rest. Fixed dates
    set a voyage's time, however long its leg is.
    """
    loads = stops[::2]
    discharges = stops[1::2]
    work = loads["minutes"] + discharges["minutes"]
    free = (minutes == 0).sum(axis=1) > 1  # Such a port may have a way round that takes no time.
    passage = np.where(free[loads["port"]], 0, minutes[loads["port"], discharges["port"]])
    passage = np.where(loads["kind"] == FIXED, discharges["opens"] - loads["opens"], passage)
    window = loads["closes"] - np.maximum(loads["opens"], open_at)
    return np.where(window >= 0, (window + 1e-3) / np.maximum(work + passage, 1e-9), 0.0)
