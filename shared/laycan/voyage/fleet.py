"""What is to be planned: ships, cargoes, and the cost of leaving each unused."""

import math
from functools import cached_property

import numpy as np

from laycan.arrays import Flags, Floats, Ints, Longs
from laycan.scenario.model import Cargo, Scenario
from laycan.solver.problem import SetProblem
from laycan.voyage.columns import Schedules, set_columns
from laycan.voyage.extremes import Extremes, extremes
from laycan.voyage.series import Series, likely_members, series_among
from laycan.voyage.tables import Records, Tables
from laycan.voyage.tabulating import tabulate
from laycan.voyage.timetable import least_cost, timetable
from laycan.voyage.view import ShipView
from laycan.voyage.views import Drafter, Maker, Views


class Fleet:
    """A scenario, or a part or variant of one. Its cost is minus the profit, and is always minimised.

    Its cargoes are those of `Tables.cargoes`, so the ships' own stops are among them.
    """

    def __init__(
        self,
        idle_costs: Floats,
        uncarried_costs: Floats,
        make_view: Maker,
        choice_count: int,
        tables: Tables | None = None,
    ) -> None:
        self.idle_costs = idle_costs
        self.uncarried_costs = uncarried_costs
        """The cheaper of spot charter and declining. Infinite where an own ship must carry the cargo."""
        self.ship_count = len(idle_costs)
        self.cargo_count = len(uncarried_costs)
        self.choice_count = choice_count
        """The most choices of speed and route that a leg has."""
        self.views = Views(make_view, self.ship_count)
        self.view = self.views.of
        self._tables = tables

    @classmethod
    def of(cls, scenario: Scenario) -> "Fleet":
        tables = tabulate(scenario)
        lay_up_costs = np.array([ship.lay_up_cost for ship in scenario.ships], float)
        # Commitments are rows that only their own ship can cover, and that cannot be left out.
        uncarried_costs = np.full(len(tables.cargoes), np.inf)
        uncarried_costs[: len(scenario.cargoes)] = [_uncarried_cost(cargo) for cargo in scenario.cargoes]
        uncarried_costs[tables.cargoes["load_port"] == tables.origin] = np.inf
        return cls(
            lay_up_costs + tables.end_costs[np.arange(len(lay_up_costs)), tables.ships["open_port"]],
            uncarried_costs + tables.cargoes["change_cost"],
            Drafter(tables).view,
            tables.routes.shape[2] * tables.speeds.shape[2],
            tables,
        )

    @property
    def tables(self) -> Tables:
        """For kernels that go over all ships. A narrowed fleet has none."""
        assert self._tables is not None
        return self._tables

    @cached_property
    def turnover(self) -> float:
        """The most that a plan can earn, against which its costs may cancel. 0 for a narrowed fleet."""
        if self._tables is None:
            return 0.0
        cargoes = self._tables.cargoes
        revenue = cargoes["lump_sum"].sum() + cargoes["per_tonne"] @ cargoes["most"]
        return float(revenue - self._tables.end_costs.min(axis=1, initial=0.0).sum())

    @property
    def row_count(self) -> int:
        return self.ship_count + self.cargo_count

    @property
    def everyone(self) -> Ints:
        """The numbers of all its ships."""
        return np.arange(self.ship_count, dtype=np.int32)

    @cached_property
    def series(self) -> list[Series]:
        ships = self.everyone if self._tables is None else likely_members(self._tables)
        return series_among(ships, self.view, self.cargo_count)

    def narrowed(self, ships: Ints, cargoes: Ints) -> "Fleet":
        """Only these ships and cargoes, numbered anew in this order."""
        numbers = places(cargoes, self.cargo_count)

        def make_view(ship: int, is_plain: bool) -> ShipView:
            view = self.view(int(ships[ship]), is_plain)
            view = _with_only(view, numbers[view.offers["cargo"]] >= 0)
            for table in (view.offers, view.stops):
                table["cargo"] = numbers[table["cargo"]]
            return view

        return Fleet(self.idle_costs[ships], self.uncarried_costs[cargoes], make_view, self.choice_count)

    def varied(
        self, uncarried_costs: Floats, allowed: Flags | None = None, idle_costs: Floats | None = None
    ) -> "Fleet":
        """With other costs for uncarried cargoes, and only the pairs of ship and cargo in `allowed`."""

        def make_view(ship: int, is_plain: bool) -> ShipView:
            view = self.view(ship, is_plain)
            return view if allowed is None else _with_only(view, allowed[ship, view.offers["cargo"]])

        tables = self._tables
        if tables and allowed is not None:
            tables = tables._replace(allowed=tables.allowed & allowed)
        idle_costs = self.idle_costs if idle_costs is None else idle_costs
        return Fleet(idle_costs, uncarried_costs, make_view, self.choice_count, tables)

    def excusing(self, uncarried_costs: Floats) -> "Fleet":
        """As `varied`, but a ship may also sail without the cargo that it has aboard."""
        return Fleet(
            self.idle_costs,
            uncarried_costs,
            lambda ship, is_plain: self.view(ship, is_plain)._replace(owed=0),
            self.choice_count,
            self._tables and self._tables._replace(ships=_owing_nothing(self._tables.ships)),
        )

    def softened(self, penalty: float) -> "Fleet":
        """With the cargoes that must be carried left out at this price."""
        return self.varied(np.where(np.isinf(self.uncarried_costs), penalty, self.uncarried_costs))

    def cost(self, plan: Schedules) -> float:
        """What a plan of these schedules costs in all. Infinite if it leaves out a cargo that it must not."""
        idle = self.idle_costs.copy()
        uncarried = self.uncarried_costs.copy()
        idle[plan.ships] = uncarried[plan.calls >> 1] = 0.0
        # Summed exactly, as the search does, or its bound could fall short of the very plan that it proved.
        return math.fsum(np.concatenate([plan.costs, idle, uncarried]).tolist())

    def polished(self, plan: Schedules) -> Schedules:
        """With each schedule at the cost of its best choice of legs, which a heuristic may have missed."""
        if self.choice_count == 1 or not plan.size:
            return plan
        if self._tables:  # Which needs only the plan's own legs.
            return plan._replace(costs=timetable(self._tables, plan)[1])
        orders = zip(plan.ships.tolist(), np.split(plan.calls, plan.starts[1:-1]), strict=True)
        return plan._replace(costs=np.array([least_cost(self.view(ship), calls) for ship, calls in orders]))

    def set_problem(self, schedules: Schedules) -> SetProblem:
        """A row per ship and cargo. The columns for lay-up and uncarried cargoes come before schedules."""
        lone_costs = np.concatenate([self.idle_costs, self.uncarried_costs])
        lone_rows = np.flatnonzero(lone_costs < np.inf)
        starts, rows = set_columns(schedules, self.ship_count, lone_rows)
        costs = np.concatenate([lone_costs[lone_rows], schedules.costs])
        return SetProblem("partition", len(lone_costs), starts, rows, costs)

    @cached_property
    def lone_count(self) -> int:
        """How many columns of `set_problem` come before the schedules."""
        return int(np.isfinite(self.idle_costs).sum() + np.isfinite(self.uncarried_costs).sum())

    def plan_of(self, schedules: Schedules, columns: Ints) -> Schedules:
        """The schedules among the chosen columns of `set_problem(schedules)`."""
        return schedules.take(np.sort(columns[columns >= self.lone_count]) - self.lone_count)

    def columns_of(self, plan: Schedules, indices: Longs) -> Ints:
        """The columns of a set problem that make up `plan`, whose schedules are at `indices` there."""
        lone = np.concatenate([self.idle_costs, self.uncarried_costs]) < np.inf
        unused = np.ones(len(lone), bool)
        unused[plan.ships] = unused[self.ship_count + plan.cargoes] = False
        return np.concatenate([np.flatnonzero(unused[lone]), indices + self.lone_count]).astype(np.int32)

    @cached_property
    def _extremes(self) -> Extremes:
        return extremes(self.views.all_plain(), self.cargo_count)

    @property
    def likely_duals(self) -> Floats:
        return np.minimum(self._extremes.likely, self.uncarried_costs)

    @cached_property
    def laycan_middles(self) -> Floats:
        """By cargo. Only their order means anything."""
        middles = np.zeros(self.cargo_count)
        for view in self.views.all_plain():
            loads = view.stops[::2]
            middles[loads["cargo"]] = (np.maximum(loads["opens"], view.ship.open_at) + loads["closes"]) / 2
        return middles

    @property
    def floors(self) -> tuple[Floats, Floats]:
        """By cargo and by ship, the least that each adds to any plan."""
        return (
            np.minimum(self._extremes.cheapest, self.uncarried_costs),
            np.minimum(self._extremes.cheapest_ends, self.idle_costs),
        )

    @cached_property
    def floor(self) -> float:
        """A bound that takes no search: every cargo goes its cheapest way, and no ship sails in ballast."""
        costs = np.concatenate(self.floors)
        return float(costs.sum() - 1e-12 * abs(costs).sum())

    @cached_property
    def ceiling(self) -> float:
        """More than any plan costs, so a lower bound that reaches it proves that there is no plan."""
        carried = np.concatenate([self._extremes.dearest_ends, self._extremes.dearest])
        unused = np.concatenate([self.idle_costs, self.uncarried_costs])
        costs = np.where(np.isinf(unused), carried, np.maximum(carried, unused))
        return float(costs.sum() + 1e-6 * abs(costs).sum() + 1)

    @cached_property
    def penalty(self) -> float:
        """A first price for leaving out a cargo that must be carried: well above what any one is worth."""
        likely, _, _, dearest, dearest_ends = self._extremes
        amounts = np.concatenate([likely, dearest, dearest_ends, self.uncarried_costs, self.idle_costs])
        return 10 * float(abs(amounts[np.isfinite(amounts)]).max(initial=1))


def _with_only(view: ShipView, kept: Flags) -> ShipView:
    return view._replace(offers=view.offers[kept], stops=view.stops[kept.repeat(2)])


def _owing_nothing(ships: Records) -> Records:
    ships = ships.copy()
    ships["owed"] = 0
    return ships


def places(chosen: Ints, count: int) -> Ints:
    """For each of `count` numbers, its place in `chosen`, or -1."""
    result = np.full(count, -1, np.int32)
    result[chosen] = np.arange(len(chosen))
    return result


def goes_spot(cargo: Cargo) -> bool:
    """Whether a cargo that no own ship carries is chartered out rather than declined."""
    return cargo.spot_cost is not None and (cargo.mandatory or cargo.spot_cost < _net_earnings(cargo))


def _net_earnings(cargo: Cargo) -> float:
    return (1 - cargo.commission) * cargo.earnings


def _uncarried_cost(cargo: Cargo) -> float:
    if cargo.pinned_to is not None:
        return np.inf
    if cargo.spot_cost is not None and goes_spot(cargo):
        return cargo.spot_cost - _net_earnings(cargo)
    return np.inf if cargo.mandatory else 0.0
