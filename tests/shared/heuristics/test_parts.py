"""Planning a part anew."""

import numpy as np
import pytest

import laycan
from laycan.heuristics.parts import slice_of_time
from laycan.heuristics.plans import Improver
from laycan.runtime.limits import Limits
from laycan.runtime.local import LocalHost
from laycan.scenario.generator import generate
from laycan.voyage.columns import NO_SCHEDULES
from laycan.voyage.fleet import Fleet
from laycan.voyage.timetable import least_cost


@pytest.fixture(scope="module")
def fleet():
    fleet = Fleet.of(laycan.load(next(generate(8, 40, part_loads=0.3))))
    return fleet.softened(fleet.penalty)


def replanned(fleet, plan, slice_share):
    improver = Improver(fleet, NO_SCHEDULES, fleet.likely_duals, Limits(LocalHost(), 60), [0])
    return improver.replan(plan, 4, slice_share, 300_000)


@pytest.mark.parametrize("slice_share", [0, 1])
def test_it_gives_a_better_plan_that_can_be_sailed(fleet, slice_share):
    plan = replanned(fleet, NO_SCHEDULES, slice_share)
    assert fleet.cost(plan) < fleet.cost(NO_SCHEDULES)
    assert len(set(plan.cargoes)) == len(plan.cargoes) and len(set(plan.ships)) == plan.size
    orders = zip(plan.ships.tolist(), np.split(plan.calls, plan.starts[1:-1]), strict=True)
    assert [least_cost(fleet.view(ship), calls) for ship, calls in orders] == pytest.approx(plan.costs)
    assert fleet.cost(replanned(fleet, plan, slice_share)) <= fleet.cost(plan)


def test_a_slice_holds_the_whole_plan_and_frees_only_some_cargoes(fleet):
    plan = replanned(fleet, NO_SCHEDULES, 1)
    part = slice_of_time(fleet, plan, np.random.default_rng(0))
    assert part.confine(fleet, plan).size == plan.size
    assert 10 < part.allowed.all(axis=0).sum() < 30
