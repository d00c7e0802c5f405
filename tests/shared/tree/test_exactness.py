"""Branch, cut and price against brute force, with each rule forced on, alone and together."""

import math
import os
from collections import Counter
from functools import cache
from random import Random

import pytest

import laycan
from laycan.colgen.soundness import FalseBound
from laycan.pipeline import tree_phase
from laycan.pipeline.fleet_state import FleetState
from laycan.tree import branching, diving, explorer, leaves, pricing
from laycan.voyage.fleet import Fleet
from tests.shared import brute_force
from tests.shared.random_scenarios import crowded, in_series, recurring, under_way
from tests.shared.tree.forcing import RULES, force
from tests.slow import size

SWEEP = [int(number) for number in os.environ.get("LAYCAN_SWEEP", f"1000:{size(1060, 2500)}").split(":")]
"""The seeds of the tests of rules together, as FIRST:END."""
_NO_LISTING = {"branching", "striking", "no room for a leaf"}


def cases(seeds):
    made = ((seed, laycan.load((recurring if seed % 3 else in_series)(seed))) for seed in seeds)
    for seed, scenario in brute_force.within_reach(made):
        yield seed, scenario, brute_force.optimum(scenario)


@cache
def first_cases():
    return list(cases(range(size(15, 200))))


def assert_exact(scenario, expected, label, may_round=False):
    """Also that no bound on the way passes the optimum.

    With listing forced off, duals the size of a vast penalty may leave a gap of rounding. It must say so.
    """
    bounds = []
    result = laycan.solve(
        scenario, schedules="priced", time_limit=60, on_progress=lambda now: bounds.append(now.bound)
    )
    is_rounded = may_round and result.stats.stopped_by == "rounding" and result.gap < 1e-7
    status = "infeasible" if expected is None else "feasible" if is_rounded else "optimal"
    assert result.status == status, (label, result.error)
    if expected is not None:
        assert result.objective == pytest.approx(expected, abs=0.01, rel=1e-9), label
        sign = 1 if result.sense == "max" else -1
        slack = max(0.01, 1e-9 * abs(expected))
        assert all(sign * (bound - expected) >= -slack for bound in bounds if bound is not None), label


@pytest.mark.parametrize("rule", RULES)
def test_each_rule_keeps_the_optimum(rule, monkeypatch):
    force(monkeypatch, [rule])
    for seed, scenario, expected in first_cases():
        assert_exact(scenario, expected, seed)


def test_fixed_dates_on_one_day_and_a_way_back_of_no_time_are_no_endless_cycle(monkeypatch):
    force(monkeypatch, [])
    scenario = laycan.load(under_way(7135, cargoes=(3, 4)))
    assert any(cargo.load_date and cargo.load_date == cargo.discharge_date for cargo in scenario.cargoes)
    assert_exact(scenario, brute_force.optimum(scenario), "C1")


def test_listing_closes_the_gap_that_rounding_leaves_under_a_vast_penalty(monkeypatch):
    force(monkeypatch, ["no cuts", "memory", "dives", "no first plan", "dear"])
    ((seed, scenario, expected),) = cases([1853])
    assert Fleet.of(scenario).penalty > 1e4 * abs(expected)
    assert_exact(scenario, expected, seed)


def test_a_bound_that_passes_a_plan_is_an_error(monkeypatch):
    force(monkeypatch, [])
    bounded = pricing.Pricer._bounded

    def too_high(*arguments):
        priced = bounded(*arguments)
        priced.bound += 1e4
        return priced

    monkeypatch.setattr(pricing.Pricer, "_bounded", too_high)
    scenario = next(scenario for _, scenario, best in first_cases() if best and abs(best) < 1e3)
    result = laycan.solve(scenario, schedules="priced")
    assert (result.status, result.objective) == ("failed", None) and "passes a plan" in result.error


def test_a_plan_that_passes_a_bound_is_an_error():
    fleet, state = next(
        (Fleet.of(scenario), FleetState())
        for _, scenario, _ in first_cases()
        if not any(c.mandatory for c in scenario.cargoes)
    )
    state.outcome.bound = math.inf
    with pytest.raises(FalseBound):
        state.take_plan(fleet, state.improvement.relaxed_incumbent)


@pytest.mark.timeout(0)
def test_rules_together_keep_the_optimum():
    used = sweep(cases(range(*SWEEP)))
    assert all(used[name] for name in ("forbid_cycles", "price_series", "_order_shares"))


@pytest.mark.timeout(0)
def test_rules_together_agree_with_the_full_listing_where_cuts_and_branches_abound():
    assert sweep(listed(range(SWEEP[0], SWEEP[0] + (SWEEP[1] - SWEEP[0]) // 5)))["price_series"]


@pytest.mark.parametrize(
    ("names", "step"),
    [
        (["branching", "no cuts", "groupings first"], "_by_grouping"),
        (["branching", "no cuts", "dives by cargoes"], "_by_cargoes"),
        (["branching", "cuts"], "add_cuts"),
        (["no cuts"], "near_best_of_series"),
    ],
)
def test_a_rare_step_comes_into_play_and_agrees_with_the_full_listing(names, step):
    assert sweep(listed(range(size(12, 60))), names)[step] > 1


def listed(seeds):
    for seed in seeds:
        scenario = laycan.load(crowded(seed))
        result = laycan.solve(scenario, schedules="all")
        assert (result.status, result.stats.method) == ("optimal", "all"), seed
        yield seed, scenario, result.objective


def sweep(chosen, forced=None):
    """Solves each case with these rules forced on, or random ones, and counts what came into play."""
    used = Counter()
    for seed, scenario, expected in chosen:
        random = Random(seed)
        names = forced or [name for name in RULES if random.random() < 0.3]
        with pytest.MonkeyPatch.context() as patch:
            force(patch, names)
            for module, name in (
                (explorer, "split"),
                (explorer, "add_cuts"),
                (explorer, "forbid_cycles"),
                (pricing, "price_series"),
                (tree_phase, "_order_shares"),
                (branching, "_by_grouping"),
                (diving, "_by_cargoes"),
                (leaves, "near_best_of_series"),
            ):
                patch.setattr(module, name, counted(getattr(module, name), name, used))
            assert_exact(scenario, expected, (seed, names), not _NO_LISTING.isdisjoint(names))
        used["scenarios"] += 1
    print(dict(used))
    return used


def counted(function, name, used):
    def call(*arguments):
        result = function(*arguments)
        used[name] += bool(result)
        return result

    return call
