"""One backward search for a series of ships, against brute force for each of them."""

import math
from functools import cache

import numpy as np
import pytest

import laycan
from laycan.labelling.backward import near_best_of_series, price_series
from laycan.labelling.search import EXACT, Beam
from laycan.voyage import series
from laycan.voyage.fleet import Fleet
from laycan.voyage.timetable import least_cost
from tests.shared import brute_force
from tests.shared.labelling.test_search import by_cargoes, cases_of, reduced
from tests.shared.random_scenarios import at, in_series, loaded
from tests.slow import seeds, size


@cache
def cases():
    """A searcher, a series, duals, each ship's schedules, and the size of rounding errors."""
    found = []
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(series, "FEWEST_SHIPS", 2)
        for seed, scenario in brute_force.within_reach(loaded(in_series, seeds(60, 600))):
            _, searchers, _, expected, duals, noises = zip(*cases_of(seed, scenario), strict=True)
            found += [
                (seed, searchers[0], one, duals[0], expected, 10 * max(noises))
                for one in searchers[0].fleet.series
            ]
    return found


def least_costs(searcher, duals, expected):
    idle = searcher.fleet.idle_costs
    return np.array([min([idle[ship], *reduced(own, duals).values()]) for ship, own in enumerate(expected)])


@pytest.mark.parametrize("beam", [EXACT, Beam(1), Beam(1, 4)])
def test_pricing_is_exact_where_it_says_so_and_its_schedules_can_be_sailed_forward(beam):
    for seed, searcher, one, duals, expected, noise in cases():
        least = least_costs(searcher, duals, expected)
        for ship, priced in price_series(searcher, one, duals, beam, 3).items():
            assert priced.exact or beam != EXACT
            assert (
                least[ship] - noise <= priced.least <= (least[ship] + noise if priced.exact else math.inf)
            ), seed
            found = priced.schedules
            for calls, cost in zip(np.split(found.calls, found.starts[1:-1]), found.costs, strict=False):
                assert least_cost(searcher.fleet.view(ship), calls) <= cost + noise, seed
    assert len(cases()) > size(30, 300)


@pytest.mark.parametrize("share", [0, 0.2, 1])
def test_a_listing_has_exactly_each_ships_schedules_within_the_gap(share):
    for seed, searcher, one, duals, expected, noise in cases():
        least = least_costs(searcher, duals, expected)
        excess = {
            ship: {cargoes: cost - least[ship] for cargoes, cost in reduced(expected[ship], duals).items()}
            for ship in one.ships.tolist()
        }
        gap = share * max([0, *(amount for own in excess.values() for amount in own.values())]) + 7 * noise
        found = near_best_of_series(searcher, one, duals, least, gap).within(gap, 1 << 20)
        for ship, own in excess.items():
            wanted = {cargoes: cost for cargoes, cost in expected[ship].items() if own[cargoes] <= gap}
            assert by_cargoes(found.take(found.ships == ship)) == pytest.approx(wanted, abs=noise), seed


def series_of(last_ship=None, cargo=None):
    ship = {
        "capacity": 2,
        "open_port": "A",
        "open_at": at(0),
        "laden_cost_per_day": 2,
        "ballast_cost_per_day": 1,
    }
    offer = {
        "id": "C",
        "quantity": 1,
        "load_port": "B",
        "discharge_port": "A",
        "part_load": True,
        "revenue": 9,
    }
    offer |= {"laycan_start": at(0), "laycan_end": at(2), "deliver_by": at(9)}
    ships = [ship | {"id": f"S{number}"} for number in range(6)]
    ships[-1] |= last_ship or {}
    scenario = {
        "ships": ships,
        "cargoes": [offer | {"id": "D"}, offer | (cargo or {})],
        "distances": [{"from": "A", "to": "B", "days": 1}],
    }
    return [one.ships.tolist() for one in Fleet.of(laycan.load(scenario)).series]


OTHERS = {"ships": [f"S{number}" for number in range(5)]}


@pytest.mark.parametrize(
    ("last_ship", "cargo", "members"),
    [
        ({"open_port": "B", "open_at": at(1), "lay_up_cost": 5}, None, 6),
        ({"open_at": at(1.01)}, OTHERS, 6),
        ({"open_at": at(1)}, OTHERS, 5),
        ({"hire_per_day": 1}, None, 5),
        ({"idle_cost_per_day": 1}, None, 5),
        ({"capacity": 3}, None, 5),
        ({"port_cost_per_day": 1}, {"load_days": 1}, 5),
        ({"end_values": {"B": 1}}, None, 5),
        ({"available_until": at(8)}, None, 5),
        (None, {"deliver_by": None}, 0),
    ],
)
def test_a_series_is_of_ships_that_differ_only_in_their_opening(last_ship, cargo, members):
    assert series_of(last_ship, cargo) == ([list(range(members))] if members else [])
