"""A good plan, quickly, by simulated annealing.

A worse plan is kept now and then, ever more seldom. Any cargo must have a finite cost for being left out.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from laycan.arrays import Floats, Ints, Longs
from laycan.heuristics.chart import Chart
from laycan.heuristics.charting import chart_of
from laycan.heuristics.routes import CALL, HEAD, Routes
from laycan.heuristics.steps import take_steps
from laycan.heuristics.walk import MARK, MET, QUOTE, TALLY, Walk
from laycan.labelling.search import WORK_PER_SECOND
from laycan.voyage.columns import NO_SCHEDULES, Schedules
from laycan.voyage.fleet import Fleet, places
from laycan.voyage.tables import NEVER

_EFFORT_PER_WORK = 13.0
"""While the chart fits the processor's nearer caches."""
WORK_PER_STEP = 70
"""Roughly."""
_CACHED_BYTES = 2**20
_BETWEEN_LOOKS = WORK_PER_SECOND // 50
"""The work from one look at the clock to the next."""
_FEWEST_LOOKS = 12


class Group(NamedTuple):
    """Some ships, and the cargoes that they may carry. Those must include all that they do."""

    ships: Ints
    cargoes: Ints


class Annealed(NamedTuple):
    best: Schedules
    """No worse than the plan that it began from."""
    last: Schedules
    """The plan to go on from."""
    met: Schedules
    """Schedules from the best plans that it passed or nearly took."""


def anneal(
    fleet: Fleet,
    plan: Schedules,
    work: int,
    heats: tuple[float, float],
    seed: int,
    stopped: Callable[[], bool],
    group: Group | None = None,
    most_met: int = 0,
) -> Annealed:
    """`heats` are the first and last temperatures, as shares of the mean cost of a leg.

    With a `group`, the plans given and returned are those of its ships alone.
    """
    ships, cargoes = group or Group(fleet.everyone, np.arange(fleet.cargo_count, dtype=np.int32))
    if not len(ships) or not len(cargoes):
        return Annealed(plan, plan, NO_SCHEDULES)
    chart = chart_of(fleet, ships, cargoes)
    present = plan.renumbered(places(ships, fleet.ship_count), places(cargoes, fleet.cargo_count))
    routes = _routes_of(present, len(ships), len(cargoes))
    walk = _walk_of(present, chart, routes.calls.shape[1], most_met, seed)
    # Drawing the chart is work too.
    work = max(work // 2, work - len(ships) * (200 + fleet.cargo_count))
    effort = work * _effort_per_work(chart)
    looks = max(_FEWEST_LOOKS, work // _BETWEEN_LOOKS)
    for look, temperature in enumerate(np.geomspace(*heats, looks) * _typical_cost(chart), 1):
        take_steps(chart, routes, walk, int(effort * look / looks), temperature)
        if stopped():
            break

    def schedules(numbers: Longs, lengths: Longs, calls: Ints, costs: Floats) -> Schedules:
        return fleet.polished(_packed(numbers, lengths, calls, costs).renumbered(ships, cargoes))

    def layer(number: int) -> Schedules:
        rows = slice(number * len(ships), (number + 1) * len(ships))
        heads = routes.heads[rows]
        return schedules(heads["ship"], heads["length"], routes.calls["stop"][rows, 1:], heads["cost"])

    last = layer(1)
    best = min(plan, last, layer(2), key=fleet.cost)
    slots = np.argsort(np.where(walk.met["length"], walk.met["plan_cost"], np.inf), kind="stable")[:most_met]
    met = walk.met[slots]
    return Annealed(best, last, schedules(met["ship"], met["length"], walk.met_calls[slots], met["cost"]))


def _effort_per_work(chart: Chart) -> float:
    """Less in a large chart, where most calls wait for memory."""
    doublings = math.log2((chart.stops.nbytes + chart.legs.nbytes) / _CACHED_BYTES)
    return _EFFORT_PER_WORK / min(max(1.0, 1 + 0.4 * doublings), 3.2)


def _typical_cost(chart: Chart) -> float:
    """Of a laden leg with its hire. Where legs are free, a share of what a cargo is worth."""
    some = slice(None, None, 1 + len(chart.hulls) // 8)
    legs = chart.legs[some, :, :, 1, 0]
    costs = legs["cost"] + legs["minutes"] * chart.hulls["hire"][some, None, None]
    return float(costs[legs["minutes"] < NEVER].mean() or 0.1 * np.median(abs(chart.lots["worth"])))


def _routes_of(plan: Schedules, ship_count: int, cargo_count: int) -> Routes:
    """With the order of the trial routes' calls alone. The first step fills in the rest."""
    lengths = np.diff(plan.starts)
    room = min(2 * cargo_count, 32 + max(2 * int(lengths.max(initial=0)), 8 * cargo_count // ship_count))
    calls = np.zeros((3 * ship_count + 1, 1 + room), CALL)
    heads = np.zeros(len(calls), HEAD)
    heads["ship"] = np.arange(len(heads)) % ship_count
    heads["length"][plan.ships] = lengths
    order = 1 + np.arange(len(plan.calls)) - plan.starts[:-1].repeat(lengths)
    calls["stop"][plan.ships.repeat(lengths), order] = plan.calls
    return Routes(calls, heads, np.zeros(1, np.int64))


def _walk_of(plan: Schedules, chart: Chart, room: int, most_met: int, seed: int) -> Walk:
    """With every ship touched, for the first step."""
    cargo_count, ship_count = chart.carriers.shape
    tally = np.zeros(1, TALLY)
    tally["dice"] = seed
    tally["touched"] = ship_count
    tally["least"] = np.inf
    marks = np.zeros(ship_count, MARK)
    marks["touched"] = True
    slots = 1 << (4 * most_met).bit_length()
    return Walk(
        tally,
        marks,
        np.arange(ship_count, dtype=np.int64),
        plan.owners(cargo_count).astype(np.int64),
        np.empty(cargo_count, np.int64),
        np.empty(cargo_count),
        np.zeros(chart.carriers.shape, QUOTE),
        np.zeros(slots, MET),
        np.empty((slots, room), np.int32),
    )


def _packed(ships: Longs, lengths: Longs, calls: Ints, costs: Floats) -> Schedules:
    """From rows of calls, less the empty ones."""
    used = lengths > 0
    starts = np.concatenate([[0], np.cumsum(lengths[used])]).astype(np.int64)
    made = calls[np.arange(calls.shape[1]) < lengths[:, None]]
    return Schedules(ships[used].astype(np.int32), starts, made.astype(np.int32), costs[used])
