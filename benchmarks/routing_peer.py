"""OR-Tools' routing solver on a tramp file: cheapest insertion, then guided local search, on one thread."""

from pathlib import Path
from typing import Any

import numpy as np

from laycan.formats.reading import load
from laycan.heuristics.chart import Chart
from laycan.heuristics.charting import chart_of
from laycan.scenario.model import Scenario
from laycan.voyage.fleet import Fleet
from laycan.voyage.tables import NEVER


def route(path: Path, seconds: float) -> float:
    """The cost of its best plan. Building the model is not counted in its time."""
    from ortools.constraint_solver import pywrapcp, routing_enums_pb2

    scenario = load(path)
    assert isinstance(scenario, Scenario)
    fleet = Fleet.of(scenario)
    chart = chart_of(fleet, fleet.everyone, np.arange(fleet.cargo_count, dtype=np.int32))
    cargoes = fleet.tables.cargoes
    zero = min(ship.open_at for ship in scenario.ships)
    # Node 0 is each ship's own start, and an end that is free to reach. Call `c` is node `c + 1`.
    manager = pywrapcp.RoutingIndexManager(1 + 2 * fleet.cargo_count, fleet.ship_count, 0)
    model = pywrapcp.RoutingModel(manager)
    ports = np.column_stack([cargoes["load_port"], cargoes["discharge_port"]])
    clocks = []
    for ship in range(fleet.ship_count):
        minutes, costs = _matrices(chart, ship, np.append(chart.hulls[ship]["open_port"], ports))
        clocks.append(model.RegisterTransitMatrix(minutes))
        model.SetArcCostEvaluatorOfVehicle(model.RegisterTransitMatrix(costs), ship)
    horizon = 2 * int(cargoes["deliver_by"].max() - zero)
    model.AddDimensionWithVehicleTransits(clocks, horizon, horizon, False, "time")
    clock = model.GetDimensionOrDie("time")
    for ship, entry in enumerate(scenario.ships):
        clock.CumulVar(model.Start(ship)).SetValue(entry.open_at - zero)
    changes = [0, *(int(sign * quantity) for quantity in cargoes["least"] for sign in (1, -1))]
    capacities = [int(ship.capacity) for ship in scenario.ships]
    model.AddDimensionWithVehicleCapacity(
        model.RegisterUnaryTransitVector(changes), 0, capacities, True, "load"
    )

    for number, cargo in enumerate(cargoes):
        pair = [manager.NodeToIndex(2 * number + node) for node in (1, 2)]
        for index, window, fine in zip(
            pair, ("load", "deliver"), (fleet.uncarried_costs[number], 0), strict=True
        ):
            opens, closes = (int(cargo[f"{window}_{end}"] - zero) for end in ("from", "by"))
            clock.CumulVar(index).SetRange(max(0, opens), closes)
            model.VehicleVar(index).SetValues([-1, *np.flatnonzero(fleet.tables.allowed[:, number]).tolist()])
            model.AddDisjunction([index], int(fine))
        model.AddPickupAndDelivery(*pair)
        model.solver().Add(model.VehicleVar(pair[0]) == model.VehicleVar(pair[1]))
        model.solver().Add(clock.CumulVar(pair[0]) <= clock.CumulVar(pair[1]))

    settings = pywrapcp.DefaultRoutingSearchParameters()
    settings.first_solution_strategy = routing_enums_pb2.FirstSolutionStrategy.PARALLEL_CHEAPEST_INSERTION
    settings.local_search_metaheuristic = routing_enums_pb2.LocalSearchMetaheuristic.GUIDED_LOCAL_SEARCH
    settings.time_limit.FromMilliseconds(int(1000 * seconds))
    plan = model.SolveWithParameters(settings)
    return float(plan.ObjectiveValue() if plan else fleet.uncarried_costs.sum())


def _matrices(chart: Chart, ship: int, ports: Any) -> tuple[Any, Any]:
    """From the start of work at one node to arrival at the next: minutes and costs."""
    visits = chart.stops[ship]
    ways = chart.legs[ship, :, :, 1, 0][np.ix_(ports, ports)]
    assert (ways["minutes"] < NEVER).all()
    minutes = ways["minutes"] + np.append(0, visits["minutes"])[:, None]
    costs = ways["cost"] + np.append(0, visits["cost"])
    minutes[:, 0] = costs[:, 0] = 0
    return minutes.tolist(), costs.round().astype(int).tolist()
