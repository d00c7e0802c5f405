"""A bound on what any ending can add, for a ship whose cargoes all sail alone.

It is a shortest path over ports and periods of time, worked backward. A ship is taken to be free at the start
of its period, to wait for nothing, and to be able to carry a cargo again. So it takes no search.
"""

from typing import NamedTuple

import numpy as np

from laycan.arrays import Floats, Longs
from laycan.kernels import inline, kernel
from laycan.voyage.sailing import MADE, Ship, State, choices, close, extend, head_start_cost, start_of
from laycan.voyage.shortcuts import shortest_voyage
from laycan.voyage.tables import NEVER, PART_LOAD, as_long
from laycan.voyage.view import ShipView

COARSE, FINE, FINEST = 14, 32, 64
"""Periods to a usual voyage. The more labels a search would make, the finer an outlook is worth."""

_MOST_PERIODS = 4096
_MOST_STEPS = 4_000_000


class Outlook(NamedTuple):
    least: Floats
    """By period from the ship's opening, and port: for an empty ship. Empty where nothing is known."""
    period: int


NO_OUTLOOK = Outlook(np.empty((0, 0)), 1)


@inline
def least_ahead(outlook: Outlook, ship: Ship, state: State) -> float:
    if state.aboard or not len(outlook.least):
        return -np.inf
    return outlook.least[
        min((state.time - ship.open_at) // outlook.period, len(outlook.least) - 1), state.port
    ]


@kernel
def outlook_of(view: ShipView, duals: Floats, fineness: int) -> Outlook:
    ship, stops, offers = view[:3]
    ports = len(ship.legs)
    period = _period(view, fineness)
    count = (max(offers[-1].load_by - ship.open_at, 0) // period + 2) if period else 0
    outlook = Outlook(np.empty((count, ports)), max(period, 1))
    firsts, ends, costs = _legs_to_load_ports(view, period, count)
    # By period and port: the best ending that begins by loading there. No leg leads past its last row.
    loading = np.empty((2 * count + 1, ports))
    loading[count:] = np.inf

    first = len(offers)
    for step in range(count - 1, -1, -1):
        time = ship.open_at + step * period
        for port in range(ports):
            loading[step, port] = loading[step + 1, port]
            outlook.least[step, port] = close(ship, State(time, port, 0, 0.0, 0.0))
        while first and offers[first - 1].load_by >= time:
            first -= 1
        for index in range(first, len(offers)):
            if offers[index].later_from >= time + period:
                break
            load = stops[2 * index]
            if load.opens < time + period:
                gain = duals[offers[index].cargo] + head_start_cost(ship, period)
                broken, laden = extend(
                    ship, State(start_of(load, time), load.port + 0, 0, 0.0, -gain), load, as_long(0)
                )
                for choice in range(choices(ship) if broken == MADE else 0):
                    broken, free = extend(ship, laden, stops[2 * index + 1], choice)
                    if broken:
                        break
                    ending = free.cost + least_ahead(outlook, ship, free)
                    loading[step, load.port] = min(loading[step, load.port], ending)
        ahead = loading[step:].ravel()
        for origin in range(ports):
            least = outlook.least[step, origin]
            for leg in range(np.uint64(firsts[origin]), np.uint64(firsts[origin + 1])):
                ending = costs[leg] + ahead[ends[leg]]
                least = ending if ending < least else least
            outlook.least[step, origin] = least
    return outlook


@kernel
def _legs_to_load_ports(view: ShipView, period: int, count: int) -> tuple[Longs, np.ndarray, Floats]:
    """Those under `count` periods: the first from each port, each one's periods * ports + end, its cost."""
    ship, stops, offers = view[:3]
    ports = len(ship.legs)
    firsts = np.zeros(ports + 1, np.int64)
    ends = np.empty(ports * ports * choices(ship) if count else 0, np.uint64)
    costs = np.empty(len(ends))
    is_load_port = np.zeros(ports, np.int64)
    for index in range(len(offers)):
        is_load_port[stops[2 * index].port] = 1
    legs = 0
    for origin in range(ports if count else 0):
        for to in range(ports):
            for leg in ship.legs[origin, to, 0]:
                if is_load_port[to] and leg.minutes < min(count * period, NEVER):
                    ends[legs] = leg.minutes // period * ports + to
                    costs[legs] = leg.cost
                    legs += 1
        firsts[origin + 1] = legs
    return firsts, ends, costs


@inline
def _period(view: ShipView, fineness: int) -> int:
    """No longer than any voyage, so that each ends in a later period. 0 where there can be no outlook."""
    ship, stops, offers = view[:3]
    shortest = NEVER
    total = count = 0
    for index in range(len(offers)):
        load = stops[2 * index]
        if load.kind == PART_LOAD:
            return 0
        if load.closes >= ship.open_at:
            minutes = shortest_voyage(ship, load, stops[2 * index + 1])
            if minutes < NEVER:
                shortest = min(shortest, minutes)
                total += minutes
                count += 1
    if not count:
        return 0
    span = offers[-1].load_by - ship.open_at
    most = min(_MOST_PERIODS, _MOST_STEPS // (ship.legs.size // 2 + len(offers) // 8) + 16)
    period = min(shortest, max(total // (count * fineness), span // most + 1))
    return period if period and span // period <= 4 * most else 0
