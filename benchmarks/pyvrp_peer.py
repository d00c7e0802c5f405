"""PyVRP on a scenario, with its default settings, on one thread.

Each kind of ship has its own matrices, which hold its port times and costs too. Where every cargo sails alone
and only its loading has a window, a cargo is one client, which suits PyVRP best. Otherwise it is a shipment.
PyVRP cannot tell a laden leg from a ballast one between a discharge and a loading, so it takes that for
ballast. Its plan is costed by our rules.
"""

import warnings
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from laycan.arrays import Floats, Ints, Longs
from laycan.formats.reading import load
from laycan.heuristics.chart import Chart
from laycan.heuristics.charting import chart_of
from laycan.jobs.presenting import FleetPresenter
from laycan.pipeline.outcome import Outcome
from laycan.runtime.limits import Limits
from laycan.runtime.local import LocalHost
from laycan.scenario.model import Scenario
from laycan.voyage.columns import NO_SCHEDULES, Schedules, join
from laycan.voyage.fleet import Fleet
from laycan.voyage.tables import FIXED, NEVER, PART_LOAD, Records
from laycan.voyage.timetable import least_cost

_HORIZON = 10**8
"""Minutes: later than any window, and the length of a leg that is barred."""
_TYPICAL_LEG = 10_000
"""Costs are scaled so that a leg's is about this, which suits PyVRP's range of penalties."""
_MOST_ENTRIES = 10**8


class _Arcs(NamedTuple):
    """From the start of work at one node to arrival at the next. Node 0 is the start, and the end."""

    minutes: Longs
    costs: Floats


def route(path: Path, seconds: float) -> float | None:
    """The verified objective of its best plan. Building the model is not counted in its time.

    None if it finds no valid plan, if legs have a choice of speed or route, or if the matrices are too large.
    """
    import pyvrp
    from pyvrp.stop import MaxRuntime

    scenario = load(path)
    assert isinstance(scenario, Scenario)
    fleet = Fleet.of(scenario)
    if fleet.choice_count > 1 or fleet.ship_count * (2 * fleet.cargo_count) ** 2 > _MOST_ENTRIES:
        return None
    chart = chart_of(fleet, fleet.everyone, np.arange(fleet.cargo_count, dtype=np.int32))
    data, sisters = _model(fleet, chart)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # It warns when it struggles to find a plan.
        best = pyvrp.solve(data, MaxRuntime(seconds), collect_stats=False).best
    schedules = [NO_SCHEDULES]
    for found in best.routes():
        ship = sisters[found.vehicle_type()].pop()
        calls = _calls(found)
        cost = least_cost(fleet.view(ship), calls)
        schedules.append(
            Schedules(np.array([ship], np.int32), np.array([0, len(calls)]), calls, np.array([cost]))
        )
    plan = join(schedules)
    if fleet.cost(plan) == np.inf:
        return None
    outcome = Outcome(fleet.cost(plan), plan=plan)
    result = FleetPresenter(scenario, fleet).result(outcome, Limits(LocalHost(), np.inf))
    return result.objective if result.has_plan else None


def _calls(found: Any) -> Ints:
    calls = []
    for activity in found:
        if activity.is_client() or activity.is_pickup():
            calls.append(2 * activity.idx)
        if activity.is_client() or activity.is_delivery():
            calls.append(2 * activity.idx + 1)
    return np.array(calls, np.int32)


def _model(fleet: Fleet, chart: Chart) -> tuple[Any, list[list[int]]]:
    """PyVRP's data, and the ships of each of its vehicle types."""
    import pyvrp

    cargoes = fleet.tables.cargoes
    zero = chart.hulls["open_at"].min()
    load_from, load_by, deliver_from, deliver_by = (
        np.clip(cargoes[name] - zero, 0, _HORIZON - 1)
        for name in ("load_from", "load_by", "deliver_from", "deliver_by")
    )
    is_part = cargoes["kind"] == PART_LOAD
    is_free = (deliver_from <= load_from) & (deliver_by == _HORIZON - 1)
    as_clients = not is_part.any() and (is_free | (cargoes["kind"] == FIXED)).all()

    # Costs may not be negative, so each cargo's least over the ships moves into its prize.
    able = chart.stops["closes"][:, ::2] > -NEVER
    handling = chart.stops["cost"][:, ::2] + chart.stops["cost"][:, 1::2]
    least = np.where(able.any(axis=0), np.where(able, handling, np.inf).min(axis=0), 0.0)
    legs = chart.legs[..., 0]
    scale = _TYPICAL_LEG / (legs["cost"][legs["minutes"] < NEVER].mean() or 1.0)
    required = np.isinf(fleet.uncarried_costs)
    prizes = np.where(required, 0, np.maximum(0, fleet.uncarried_costs - least) * scale).astype(int).tolist()

    kinds: dict[bytes, list[int]] = {}
    vehicles: list[Any] = []
    distances: list[Any] = []
    durations: list[Any] = []
    for ship, hull in enumerate(chart.hulls):
        arcs = _arcs(chart, ship, handling[ship] - least)
        arcs = _joined(arcs) if as_clients else arcs
        row = fleet.tables.ships[ship]
        key = b"".join(part.tobytes() for part in (*arcs, hull, row["capacity"], row["available_until"]))
        kinds.setdefault(key, []).append(ship)
        if len(kinds[key]) > 1:
            continue
        ending = arcs.costs[1:, 0].min()
        arcs.costs[1:, 0] -= ending
        distances.append(np.maximum(0, arcs.costs * scale).round().astype(np.int64))
        durations.append(arcs.minutes)
        opens = int(hull["open_at"] - zero)
        vehicles.append(
            pyvrp.VehicleType(
                capacity=[] if as_clients else [int(row["capacity"]), len(cargoes)],
                fixed_cost=max(0, round((ending - hull["idle_cost"]) * scale)),
                tw_early=opens,
                start_late=opens,
                tw_late=int(np.clip(row["available_until"] - zero, opens, _HORIZON - 1)),
                unit_duration_cost=round(hull["hire"] * scale),
                profile=len(vehicles),
            )
        )
    sisters = list(kinds.values())
    vehicles = [kind.replace(num_available=len(own)) for kind, own in zip(vehicles, sisters, strict=True)]

    clients, shipments = [], []
    for number, cargo in enumerate(cargoes):
        terms = {"prize": prizes[number], "required": bool(required[number])}
        if as_clients:
            clients.append(
                pyvrp.Client(1 + number, tw_early=load_from[number], tw_late=load_by[number], **terms)
            )
            continue
        # A cargo that sails alone takes all of a second kind of room, of which a part load takes a little.
        amount = [int(np.ceil(cargo["least"])), 1] if is_part[number] else [0, len(cargoes)]
        windows = (load_from[number], load_by[number], 0, deliver_from[number], deliver_by[number], 0)
        shipments.append(pyvrp.Shipment(1 + 2 * number, 2 + 2 * number, *windows, amount, **terms))
    locations = [pyvrp.Location(0, 0) for _ in durations[0]]
    depots = [pyvrp.Depot(0)]
    return pyvrp.ProblemData(
        locations, clients, depots, vehicles, distances, durations, [], shipments
    ), sisters


def _arcs(chart: Chart, ship: int, handling: Floats) -> _Arcs:
    """Call `c` is node `c + 1`."""
    stops: Records = chart.stops[ship]
    ports = np.append(chart.hulls[ship]["open_port"], stops["port"])
    sign = np.append(0, stops["aboard"])
    laden = (sign[:, None] > 0) | (sign < 0)
    legs = chart.legs[ship, ports[:, None], ports, laden.astype(int), 0]
    minutes = legs["minutes"].copy()
    costs = legs["cost"].copy()
    fixed = np.flatnonzero((stops["kind"] == FIXED) & (stops["aboard"] > 0))
    minutes[fixed + 1, fixed + 2] = (
        stops["opens"][fixed + 1] - stops["opens"][fixed] - stops["minutes"][fixed]
    )
    costs[fixed + 1, fixed + 2] = 0.0
    minutes[:, 0] = 0
    minutes[1:] += stops["minutes"][:, None]
    costs[:, 0] = chart.end_costs[ship, ports]
    costs[:, 1::2] += np.maximum(0, handling)
    minutes[:, 1:][:, stops["closes"] == -NEVER] = _HORIZON
    for matrix in (minutes, costs):
        np.fill_diagonal(matrix, 0)
    return _Arcs(np.clip(minutes, 0, _HORIZON), costs)


def _joined(arcs: _Arcs) -> _Arcs:
    """With each cargo's two calls as one node."""
    loads = np.append(0, np.arange(1, len(arcs.costs), 2))
    discharges = loads + (loads > 0)
    minutes, costs = (
        matrix[np.ix_(discharges, loads)] + matrix[loads, discharges][:, None] for matrix in arcs
    )
    for matrix in (minutes, costs):
        np.fill_diagonal(matrix, 0)
    return _Arcs(np.minimum(minutes, _HORIZON), costs)
