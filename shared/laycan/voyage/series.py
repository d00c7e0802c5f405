"""Ships of one design, which differ only in where and when they open, and their voyages played backward.

Searched from its end, a schedule belongs to no ship until its first leg. So one search serves a whole series.
Time may be reversed only where a cost does not depend on when the calls are made: with no hire, free
waiting, no fixed dates and nothing aboard.
"""

import hashlib
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from laycan.arrays import Flags, Ints
from laycan.voyage.columns import Schedules
from laycan.voyage.sailing import LEG, STOP, STOP_PAIR, Ship
from laycan.voyage.tables import ALONE, FIXED, NEVER, PART_LOAD, Records, Tables
from laycan.voyage.view import OFFER, ShipView, completed_view

FEWEST_SHIPS = 5
"""A backward search takes about as long as so many forward ones, since it must guess what is aboard."""

_MOST_STEPS = 100_000_000
_MOST_BYTES = 48 * 2**20
"""To make and to hold the views of all the ships that might be in a series. That cannot be interrupted."""


class Series(NamedTuple):
    ships: Ints
    backward: ShipView
    """Minute `t` is `-t`, and a cargo is loaded where it is really discharged. It starts at a port of its
    own, whose legs cost what it does to end a schedule. Its last offers are not all real: for each ship there
    is a cargo, numbered after the fleet's, that stands for its opening. A schedule must end with one."""
    cargo_count: int

    @property
    def openings(self) -> Records:
        """By ship, the stop that stands for its opening."""
        loads = self.backward.stops[::2]
        own = loads[loads["cargo"] >= self.cargo_count]
        return own[np.argsort(own["cargo"])]

    def forward(self, found: Schedules) -> Schedules:
        """Backward schedules, each ending with an opening, as the ships sail them."""
        ends = found.starts[1:]
        ships = self.ships[(found.calls[ends - 1] >> 1) - self.cargo_count]
        starts = found.starts - 2 * np.arange(len(found.starts))
        real = found.calls[found.calls < 2 * self.cargo_count]
        return reversed_calls(Schedules(ships, starts, real, found.costs))


def reversed_calls(schedules: Schedules) -> Schedules:
    starts = schedules.starts
    opposite = (starts[:-1] + starts[1:] - 1).repeat(np.diff(starts)) - np.arange(starts[-1])
    return schedules._replace(calls=schedules.calls[opposite] ^ 1)


def likely_members(tables: Tables) -> Ints:
    """The ships that may be in a series, as far as can be told without their views."""
    alike = defaultdict(list)
    if (tables.cargoes["kind"] == PART_LOAD).any():
        for ship in np.flatnonzero(tables.ships["hire_rate"] == 0).tolist():
            alike[tuple(tables.speeds[ship].ravel().tolist())].append(ship)
    return np.array(
        sorted(ship for own in alike.values() if len(own) >= FEWEST_SHIPS for ship in own), np.int32
    )


def series_among(ships: Ints, view_of: Callable[[int], ShipView], cargo_count: int) -> list[Series]:
    if len(ships) < FEWEST_SHIPS:
        return []
    legs = view_of(int(ships[0])).ship.legs
    each = legs.nbytes + cargo_count * (STOP_PAIR.itemsize + OFFER.itemsize)
    if len(ships) * len(legs) ** 3 > _MOST_STEPS or len(ships) * each > _MOST_BYTES:
        return []
    alike = defaultdict(list)
    for ship in ships.tolist():
        if _is_reversible(view := view_of(ship)):
            alike[hashlib.sha256(view.ship.legs.tobytes() + view.ship.end_costs.tobytes()).digest()].append(
                ship
            )
    found = []
    for own in alike.values():
        if len(own) >= FEWEST_SHIPS:
            views = [view_of(ship) for ship in own]
            for members, stops in _agreeing(views, cargo_count):
                backward = _backward([views[place] for place in members], stops, cargo_count)
                found.append(Series(np.array(own, np.int32)[members], backward, cargo_count))
    return found


def _is_reversible(view: ShipView) -> bool:
    """Without part loads a forward search is cheap. Without deadlines a backward one guesses too much."""
    ship, stops = view[:2]
    return bool(
        (stops["kind"] == PART_LOAD).any()
        and not (ship.hire or ship.dearest_wait or view.owed)
        and (stops["kind"] != FIXED).all()
        and (stops["closes"] < NEVER // 4).all()
    )


@dataclass
class _Group:
    """Ships with the same legs and stops. One may lack a cargo of the others only if it would be late."""

    stops: Records
    """By cargo and call."""
    offered: Flags
    refused: Flags
    """By cargo: whether a member lacks it, though it might be in time."""
    members: list[int] = field(default_factory=list)

    def admits(self, other: "_Group") -> bool:
        common = self.offered & other.offered
        is_refused = (self.offered & other.refused).any() or (self.refused & other.offered).any()
        return not is_refused and bool((self.stops[common] == other.stops[common]).all())

    def take(self, other: "_Group") -> None:
        self.stops.view(STOP_PAIR)[other.offered] = other.stops.view(STOP_PAIR)[other.offered]
        self.offered |= other.offered
        self.refused |= other.refused
        self.members += other.members


def _agreeing(views: list[ShipView], cargo_count: int) -> Iterator[tuple[list[int], Records]]:
    """Of ships with the same legs: the places of those in each series, and its stops by cargo and call."""
    ports = np.zeros(cargo_count, np.int64)
    closes = np.full(cargo_count, -NEVER)
    for view in views:
        loads = view.stops[::2]
        ports[loads["cargo"]] = loads["port"]
        closes[loads["cargo"]] = np.maximum(closes[loads["cargo"]], loads["closes"])
    least = _least_minutes(views[0].ship, min(int(view.stops["minutes"].min()) for view in views))
    groups: list[_Group] = []
    for place in sorted(range(len(views)), key=lambda place: -len(views[place].offers)):
        ship, stops, offers = views[place][:3]
        offered = np.zeros(cargo_count, bool)
        offered[offers["cargo"]] = True
        refused = ~offered & (ship.open_at + least[ship.open_port, ports] <= closes)
        own = _Group(np.zeros((cargo_count, 2), STOP), offered, refused, [place])
        own.stops.view(STOP_PAIR)[offers["cargo"], 0] = stops.view(STOP_PAIR)
        if group := next((group for group in groups if group.admits(own)), None):
            group.take(own)
        else:
            groups.append(own)
    return (
        (sorted(one.members), one.stops[one.offered]) for one in groups if len(one.members) >= FEWEST_SHIPS
    )


def _least_minutes(ship: Ship, shortest_call: int) -> np.ndarray:
    """From port to port, laden or not, with a call at each port on the way."""
    least = ship.legs["minutes"][:, :, :, 0].min(axis=2)
    for via in range(len(least)):
        least = np.minimum(least, least[:, via, None] + shortest_call + least[via])
    return least


def _backward(views: list[ShipView], stops: Records, cargo_count: int) -> ShipView:
    ship = views[0].ship
    ports = len(ship.legs)
    open_ports, berths = np.unique([view.ship.open_port for view in views], return_inverse=True)
    size = ports + len(open_ports) + 1
    legs = np.zeros((size, size, *ship.legs.shape[2:]), LEG)
    legs["minutes"] = NEVER
    legs[:ports, :ports] = ship.legs.swapaxes(0, 1)
    legs[:ports, ports:-1, 0] = ship.legs[open_ports, :, 0].swapaxes(0, 1)
    legs["minutes"][-1, :ports, 0, 0] = 0
    legs["cost"][-1, :ports, 0, 0] = ship.end_costs

    open_ats = np.array([view.ship.open_at for view in views])
    loads, discharges = stops[:, 0], stops[:, 1]
    loads["opens"] = np.maximum(loads["opens"], open_ats.min())
    earliest = loads["opens"] + loads["minutes"] + views[0].least_minutes[loads["port"], discharges["port"]]
    discharges["opens"] = np.maximum(discharges["opens"], earliest)
    turned = np.zeros((len(stops) + len(views), 2), STOP)
    real, openings = turned[: len(stops)], turned[len(stops) :]
    real[:, ::-1] = stops
    real["opens"][:, ::-1] = -stops["closes"] - stops["minutes"]
    real["closes"][:, ::-1] = -stops["opens"] - stops["minutes"]
    real["change"] *= -1
    openings["opens"] = openings["closes"] = -open_ats[:, None]
    openings["cargo"] = cargo_count + np.arange(len(views))[:, None]
    openings["port"] = ports + berths[:, None]
    openings["change"] = np.inf, -np.inf
    openings["most"] = np.inf
    openings["kind"] = ALONE
    turned["aboard"] = 1, -1
    turned = turned[np.argsort(turned["closes"][:, 0], kind="stable")]

    offers = np.zeros(len(turned), OFFER)
    offers["cargo"] = turned["cargo"][:, 0]
    offers["load_by"] = turned["closes"][:, 0]
    turned_ship = Ship(legs, np.zeros(size), size - 1, int(turned["opens"].min()), 0.0, 0.0)
    view = completed_view(turned_ship, turned.ravel(), offers, 0)
    # Only now, as no schedule that the shortcuts shorten could really end with a cargo's call.
    view.ship.end_costs[:ports] = view.ship.end_costs[-1] = np.inf
    legs["minutes"][np.arange(ports, size - 1), np.arange(ports, size - 1), 1, 0] = 0
    return view
