"""The rules of sailing. Every search, bound, heuristic and timetable moves a ship by these kernels alone.

What a leg costs is settled beforehand in `legs`, and what a call takes in `stops`.
"""

from typing import Any, NamedTuple

import numpy as np

from laycan.arrays import Floats
from laycan.kernels import inline
from laycan.voyage.tables import FIXED, NEVER, PART_LOAD, Records, record_type

LEG = record_type(minutes="i8", cost="f8")
"""One speed on one route, with its dues."""

STOP = record_type(
    opens="i8",
    closes="i8",  # The last minute at which work may start.
    minutes="i8",
    cost="f8",  # Less any revenue.
    wait_cost="f8",  # A minute.
    change="f8",  # Of the load. A cargo that sails alone fills the ship, so its change is infinite.
    most="f8",  # The load that the ship may hold here.
    cargo="i4",
    port="i2",
    aboard="i1",  # 1 for a loading, and -1 for the discharge, which is the next stop in the table.
    kind="i1",  # Of the cargo.
)
"""A call that a ship could make."""

STOP_PAIR = np.dtype((np.void, 2 * STOP.itemsize))
"""A cargo's two stops as plain bytes, which NumPy copies far faster than records."""

MADE, NO_LEG, TOO_FULL, LATE = range(4)
"""What `extend` says: that the call is made, or the rule that it breaks."""


class Ship(NamedTuple):
    legs: Records
    """By port, port, ballast or laden, and choice. Choices are fastest first, and `NEVER` ends them."""
    end_costs: Floats
    open_port: int
    open_at: int
    hire: float
    """A minute."""
    dearest_wait: float
    """The most that a minute of waiting costs at any port."""


class State(NamedTuple):
    """A ship as a call ends. A record with these fields serves as well."""

    time: int
    port: int
    aboard: int
    load: float
    cost: float


@inline
def start(ship: Ship) -> State:
    return State(ship.open_at, ship.open_port, 0, 0.0, 0.0)


@inline
def extend(ship: Ship, state: Any, stop: Any, choice: int) -> tuple[int, State]:
    """Sail by this choice of leg, wait for the window and work. The state counts only with `MADE` or `LATE`.

    A rule that one choice breaks is broken by every later choice too.
    """
    minutes, cost = leg_to(ship, state, stop, choice)
    arrival = state.time + minutes
    begin = start_of(stop, arrival)
    aboard = state.aboard + stop.aboard
    load = state.load + stop.change if aboard else 0.0
    cost += (begin - arrival) * stop.wait_cost + stop.cost
    after = State(begin + stop.minutes, stop.port + 0, aboard, load, state.cost + cost)
    if begin > stop.closes:
        return NO_LEG if minutes >= NEVER else LATE, after
    if max(load, state.load) > stop.most or (aboard > 1 and stop.kind != PART_LOAD):
        return TOO_FULL, after
    return MADE, after


@inline
def close(ship: Ship, state: Any) -> float:
    """What it adds for an empty ship to end its schedule here."""
    return ship.hire * (state.time - ship.open_at) + ship.end_costs[state.port]


@inline
def leg_to(ship: Ship, state: Any, stop: Any, choice: int) -> tuple[int, float]:
    """The minutes and cost. Between fixed dates there is one leg, and its cost is part of the discharge's."""
    if stop.kind == FIXED and stop.aboard < 0:
        return NEVER if choice else stop.opens - state.time, 0.0
    leg = ship.legs[state.port, stop.port, min(state.aboard, 1), choice]
    return leg.minutes, leg.cost


@inline
def choices(ship: Ship) -> int:
    return ship.legs.shape[3]


@inline
def start_of(stop: Any, arrival: int) -> int:
    """Each call starts as early as it can."""
    return max(arrival, stop.opens)


@inline
def is_in_time(stop: Any, arrival: int) -> bool:
    return start_of(stop, arrival) <= stop.closes


@inline
def latest_arrival(stop: Any, departure: int) -> int:
    """For a ship that must leave by `departure`, given that some arrival lets it."""
    return min(stop.closes, departure - stop.minutes)


@inline
def head_start_cost(ship: Ship, minutes: int) -> float:
    """The most that it can cost to make the same calls from a start so much earlier.

    The ship waits at most that much longer in all, and ends no later, so its hire does not rise.
    """
    return ship.dearest_wait * minutes
