"""Each pruning rule of the labelling, against brute force."""

import copy
import math
from functools import cache
from itertools import combinations

import numpy as np
import pytest

import laycan
from laycan.labelling.search import EXACT, Beam, Searcher, TooMany
from laycan.runtime.limits import Stopped
from laycan.voyage.fleet import Fleet
from tests.shared import brute_force
from tests.shared.random_scenarios import dear_waiting, estimates, loaded, mixed, under_way
from tests.slow import seeds, size


@cache
def cases():
    """A searcher, a ship, all its schedules, random duals and the size of rounding errors."""
    plain = loaded(mixed, seeds(100, 250), ships=(2, 2), cargoes=(3, 6))
    full = [
        (f"{make.__name__} {seed}", scenario)
        for first, make in ((0, estimates), (1000, under_way), (2000, dear_waiting))
        for seed, scenario in brute_force.within_reach(
            loaded(make, range(first, first + size(20, 150)), ships=(2, 2))
        )
    ]
    return [case for name, scenario in plain + full for case in cases_of(name, scenario)]


def cases_of(name, scenario):
    fleet = Fleet.of(scenario)
    searcher = Searcher(fleet, 1 << 20, lambda: False)
    earnings = np.zeros(fleet.cargo_count)
    earnings[: len(scenario.cargoes)] = [cargo.earnings for cargo in scenario.cargoes]
    shares = np.random.default_rng(list(str(name).encode())).uniform(-2, 6, len(earnings))
    for number, ship in enumerate(scenario.ships):
        daily = ship.laden_cost_per_day or scenario.fuels[0].price
        expected = with_any_stops(scenario, number)
        noise = max(daily * 1e-9, max(map(abs, expected.values()), default=0) * 1e-12)
        yield name, searcher, number, expected, shares * daily - earnings, noise


def with_any_stops(scenario, number):
    """The search takes stops for further cargoes, and leaves it to their rows that each is made."""
    ship = copy.copy(scenario.ships[number])
    first = len(scenario.cargoes) + sum(len(other.stops) for other in scenario.ships[:number])
    stops = dict(enumerate(ship.stops, first))
    found = {}
    for made in (made for count in range(len(stops) + 1) for made in combinations(stops, count)):
        ship.stops = [stops[row] for row in made]
        found |= {rows.union(made): cost for rows, cost in brute_force.schedules(scenario, ship).items()}
    return found


def by_cargoes(schedules):
    sets = [
        frozenset((calls >> 1).tolist()) for calls in np.split(schedules.calls, schedules.starts[1:])[:-1]
    ]
    assert len(set(sets)) == len(sets)
    return dict(zip(sets, schedules.costs.tolist(), strict=True))


def reduced(schedules, duals):
    return {cargoes: cost - duals[list(cargoes)].sum() for cargoes, cost in schedules.items()}


def test_listing_gives_the_cheapest_order_of_every_set_of_cargoes():
    for seed, searcher, ship, expected, _, noise in cases():
        assert by_cargoes(searcher.list_all(ship)) == pytest.approx(expected, abs=noise), seed
    assert sum(len(case[3]) > 15 for case in cases()) > size(10, 30)


def test_listing_the_ships_at_once_gives_the_same_as_one_by_one():
    for seed, searcher, ship, expected, _, noise in cases():
        found, done = searcher.list_first(1 << 20)
        assert done == 2 and by_cargoes(found.take(found.ships == ship)) == pytest.approx(
            expected, abs=noise
        ), seed


def test_exact_pricing_finds_the_least_reduced_cost():
    for seed, searcher, ship, expected, duals, noise in cases():
        least = min([searcher.fleet.idle_costs[ship], *reduced(expected, duals).values()])
        priced = searcher.price(ship, duals, EXACT, count=3)
        assert priced.exact and priced.least == pytest.approx(least, abs=noise), seed


@pytest.mark.parametrize("beam", [Beam(1), Beam(1, 4), Beam(2, 16)])
def test_a_beam_calls_itself_exact_only_when_it_is(beam):
    inexact = 0
    for seed, searcher, ship, expected, duals, noise in cases():
        least = min([searcher.fleet.idle_costs[ship], *reduced(expected, duals).values()])
        priced = searcher.price(ship, duals, beam, count=3)
        inexact += not priced.exact
        assert least - noise <= priced.least <= (least + noise if priced.exact else math.inf), seed
    assert inexact > size(3, 10)


@pytest.mark.parametrize("share", [0, 0.1, 0.4, 1])
def test_the_schedules_near_the_best_are_exactly_those_within_the_gap(share):
    for seed, searcher, ship, expected, duals, noise in cases():
        least = searcher.price(ship, duals, EXACT, count=1).least
        reduced_costs = {cargoes: cost - least for cargoes, cost in reduced(expected, duals).items()}
        gap = share * max([0, *reduced_costs.values()]) + 7 * noise
        wanted = {cargoes: cost for cargoes, cost in expected.items() if reduced_costs[cargoes] <= gap}
        found = searcher.near_best(ship, duals, least, gap).within(gap, 1 << 20)
        assert by_cargoes(found) == pytest.approx(wanted, abs=noise), seed


def test_the_thesis_fleet_has_its_121_schedules(examples):
    searcher = Searcher(Fleet.of(laycan.load(examples / "hwang-fleet.json")), 1 << 20, lambda: False)
    assert sum(searcher.list_all(ship).size for ship in range(searcher.fleet.ship_count)) == 121


def open_ended():
    cargo = {"quantity": 1, "load_port": "A", "discharge_port": "B", "part_load": True, "revenue": 9}
    cargo |= {"laycan_start": "2027-01-01", "laycan_end": "2028-01-01"}
    ship = {"id": "S", "capacity": 99, "open_port": "A", "open_at": "2027-01-01"}
    scenario = {
        "ships": [ship | {"laden_cost_per_day": 2, "ballast_cost_per_day": 1}],
        "cargoes": [cargo | {"id": f"C{number}"} for number in range(40)],
        "distances": [{"from": "A", "to": "B", "days": 1}],
    }
    return Fleet.of(laycan.load(scenario))


def test_a_listing_with_no_end_in_sight_stops_at_its_cap_on_labels():
    with pytest.raises(TooMany):
        Searcher(open_ended(), 20_000, lambda: False).list_all(0)
    assert Searcher(open_ended(), 20_000, lambda: False).list_first(20_000)[1] == 0


def test_a_listing_sees_a_cancel_while_it_runs():
    answers = iter([False, False, True])
    with pytest.raises(Stopped):
        Searcher(open_ended(), 1 << 22, lambda: next(answers)).list_all(0)
