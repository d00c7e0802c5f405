"""The scenario as one ship sees it: its own legs, and the table of the stops that it could make."""

from typing import NamedTuple

import numpy as np

from laycan.arrays import Longs
from laycan.kernels import inline, kernel
from laycan.voyage.legs import dearest_wait, fill_legs
from laycan.voyage.sailing import LEG, STOP, Ship
from laycan.voyage.shortcuts import find_least_minutes, find_savings
from laycan.voyage.stops import fill_stops
from laycan.voyage.tables import NEVER, PART_LOAD, Records, Tables, record_type

OFFER = record_type(
    load_by="i8",  # No earlier than its loading closes.
    later_from="i8",  # The earliest that this offer or any that follows it opens.
    saving="f8",  # The least that leaving out its discharge saves, or -inf if that can do harm.
    key="u8",  # Two random words. A set of offers is known by their exclusive or.
    check="u8",
    cargo="i8",
)
"""What a search needs to know of a cargo, beside its stops."""


class ShipView(NamedTuple):
    ship: Ship
    stops: Records
    """Offer `k` is loaded at stop `2 * k`, and discharged at the next."""
    offers: Records
    """In order of `load_by`."""
    least_minutes: Longs
    """By port and port, with calls on the way. Empty for a ship with no part loads."""
    owed: int
    """How many cargoes are aboard as it opens."""


@kernel
def bare_view(tables: Tables, number: int) -> ShipView:
    """With legs that are yet to be filled, for those who need only a few. It serves no search."""
    row = tables.ships[number]
    size = len(tables.ports)
    legs = np.empty((size, size, 2, tables.routes.shape[2] * tables.speeds.shape[2]), LEG)
    port = tables.origin if row.aboard else row.open_port
    ship = Ship(legs, tables.end_costs[number], port, row.open_at, row.hire_rate / 1440, dearest_wait(row))

    own_handling = np.full(len(tables.cargoes), -1, np.int64)
    for index in range(row.first_handling, row.end_handling):
        own_handling[tables.handling[index].cargo] = index
    stops = np.empty(2 * len(tables.cargoes), STOP)
    offers = np.empty(len(tables.cargoes), OFFER)
    count = 0
    for cargo in tables.by_laycan:
        if tables.allowed[number, cargo] and fill_stops(
            tables, number, cargo, own_handling[cargo], stops[2 * count], stops[2 * count + 1]
        ):
            offer = offers[count]
            offer.cargo = cargo
            offer.load_by = tables.cargoes[cargo].load_by
            count += 1
    return ShipView(ship, stops[: 2 * count], offers[:count], np.empty((0, 0), np.int64), row.owed)


@kernel
def plain_view(tables: Tables, number: int) -> ShipView:
    """With its legs, but not the shortcuts that a search needs, whose work is the cube of the ports."""
    view = bare_view(tables, number)
    size = len(tables.ports)
    codes = np.empty((2, view.ship.legs.shape[3]), np.int64)
    for origin in range(size):
        fill_legs(tables, number, origin, range(size), view.ship.legs, codes)
    return view


@kernel
def view_of(tables: Tables, number: int) -> ShipView:
    ship, stops, offers, _, owed = plain_view(tables, number)
    return completed_view(ship, stops, offers, owed)


@kernel
def completed_view(ship: Ship, stops: Records, offers: Records, owed: int) -> ShipView:
    """From offers that have only their `cargo` and `load_by`."""
    earliest = NEVER
    size = 0
    for index in range(len(offers) - 1, -1, -1):
        offer = offers[index]
        offer.later_from = earliest = min(earliest, stops[2 * index].opens)
        offer.saving = -np.inf
        offer.key = scramble(np.uint64(2 * offer.cargo))
        offer.check = scramble(np.uint64(2 * offer.cargo + 1))
        if stops[2 * index].kind == PART_LOAD:
            size = len(ship.legs)
    least = np.empty((size, size), np.int64)
    if size:
        find_least_minutes(ship, least)
        find_savings(ship, stops, offers, np.empty((size, size, 2)), np.full((size, 2), np.nan))
    return ShipView(ship, stops, offers, least, owed)


@inline
def scramble(word: np.uint64) -> np.uint64:
    """A one-to-one mix of 64 bits, with SplitMix64's constants."""
    word += np.uint64(0x9E3779B97F4A7C15)
    word = (word ^ (word >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    word = (word ^ (word >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return word ^ (word >> np.uint64(31))
