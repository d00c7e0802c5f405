"""Annealing, against the verifier and brute force."""

import numpy as np
import pytest

from laycan.colgen.master import Master
from laycan.heuristics import runs
from laycan.heuristics.annealing import anneal
from laycan.heuristics.improving import Found, Improvement, improve
from laycan.jobs.presenting import FleetPresenter
from laycan.labelling.search import WORK_PER_SECOND
from laycan.pipeline.outcome import Outcome
from laycan.runtime.limits import Limits
from laycan.runtime.local import LocalHost
from laycan.runtime.records import from_value, to_value
from laycan.voyage.columns import NO_SCHEDULES, join
from laycan.voyage.fleet import Fleet
from laycan.voyage.timetable import timetable
from tests.shared import brute_force
from tests.shared.random_scenarios import loaded, mixed

HOT = (3.0, 0.1)


def never():
    return False


def assert_verified(scenario, fleet, plan, seed):
    result = FleetPresenter(scenario, fleet).result(
        Outcome(fleet.cost(plan), plan=plan), Limits(LocalHost(), 9)
    )
    assert result.status == "feasible", (seed, result.error)


def assert_true_costs(fleet, schedules, seed):
    assert timetable(fleet.tables, schedules)[1] == pytest.approx(schedules.costs), seed


def larger_fleets(count):
    for seed, scenario in loaded(mixed, range(6200, 6200 + count), ships=(4, 8), cargoes=(20, 40), duties=0):
        yield seed, scenario, Fleet.of(scenario)


def test_every_plan_passes_the_verifier_and_the_best_is_nearly_always_the_optimum():
    best = 0
    for seed, scenario in loaded(mixed, range(6000, 6150), cargoes=(3, 6), duties=0):
        fleet = Fleet.of(scenario)
        found = anneal(fleet, NO_SCHEDULES, 20_000, HOT, seed, never, most_met=50)
        assert_verified(scenario, fleet, found.best, seed)
        assert_verified(scenario, fleet, found.last, seed)
        assert_true_costs(fleet, found.met, seed)
        best += fleet.cost(found.best) == pytest.approx(brute_force.plans(scenario)[0][0])
    assert best > 145


def test_shares_of_a_fleet_in_groups_join_into_verified_plans_that_never_get_worse(monkeypatch):
    monkeypatch.setattr(runs, "_MOST_SHIPS", 2)
    limits = Limits(LocalHost(), 99)
    for seed, scenario, fleet in larger_fleets(20):
        plan = NO_SCHEDULES
        for count in (1, 2, 9):
            before = fleet.cost(plan)
            shares = [(number, count) for number in range(count)]
            plan = join([runs.anneal_share(fleet, plan, one, 10_000, HOT, limits, [seed]) for one in shares])
            assert fleet.cost(plan) <= before + 1e-9 * abs(before), seed
            assert_verified(scenario, fleet, plan, seed)


def test_one_seed_gives_one_plan():
    for seed, _, fleet in larger_fleets(3):
        one, other = (anneal(fleet, NO_SCHEDULES, 50_000, HOT, seed, never).last for _ in range(2))
        assert one.size and all(map(np.array_equal, one, other))


def test_it_looks_at_the_clock_many_times_a_second_and_ends_at_the_first_stop():
    seed, scenario, fleet = next(larger_fleets(1))
    looks = []
    anneal(fleet, NO_SCHEDULES, WORK_PER_SECOND // 2, HOT, seed, lambda: looks.append(1))
    assert len(looks) >= 20
    stopped = anneal(fleet, NO_SCHEDULES, 1000 * WORK_PER_SECOND, HOT, seed, lambda: True)
    assert_verified(scenario, fleet, stopped.best, seed)


def test_a_long_run_goes_on_across_stored_rounds_and_ends_with_schedules_to_mix():
    seed, scenario, fleet = next(larger_fleets(1))
    limits = Limits(LocalHost(), 99)
    master = Master(NO_SCHEDULES, fleet.penalty, fleet.likely_duals)
    state = Improvement(spent=900_000)
    soft = fleet.softened(master.penalty)
    waiting = []
    for _ in range(3):
        outputs = [
            to_value(improve(soft, task.value, limits)) for task in state.order(fleet, master, 2, 100_000)
        ]
        for plan in state.absorb(fleet, master, outputs, limits):
            assert_verified(scenario, fleet, plan, seed)
        state = from_value(Improvement, to_value(state))
        waiting.append([run.done for run in state.runs])
    assert waiting == [[100_000] * 2, [200_000] * 2, []]
    assert state.elite.size > 2 * fleet.ship_count
    assert_true_costs(fleet, state.elite, seed)


def test_a_plan_from_a_dive_is_annealed_at_once_and_cold():
    fleet = next(larger_fleets(1))[2]
    master = Master(NO_SCHEDULES, fleet.penalty, fleet.likely_duals)
    plan = anneal(fleet, NO_SCHEDULES, 20_000, HOT, 0, never).best
    state = Improvement(how="dive")
    state.absorb(fleet, master, [to_value(Found(plan, 1))], Limits(LocalHost(), 99))
    assert state.is_due(fleet, True)
    cold, usual = (one.order(fleet, master, 1)[0].value["run"]["heat"] for one in (state, Improvement()))
    assert cold < usual / 3
