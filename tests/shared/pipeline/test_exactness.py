"""Whole solves against brute force, by each road that a solve can take."""

from functools import cache, partial

import pytest

import laycan
from laycan.colgen import widening
from laycan.heuristics import improving
from laycan.heuristics.improving import Improvement
from laycan.jobs.making import solve_job
from laycan.options import Options
from laycan.pipeline import column_search, fleet_search, strategy
from laycan.solver.search.selection import Selection
from tests.shared import brute_force
from tests.shared.random_scenarios import at, contested, mixed
from tests.shared.running import StrictHost, run_apart
from tests.slow import size


@cache
def case(number):
    """The first 200 mix every rule, and the 60 after them are contested."""
    scenario = laycan.load(mixed(1000 + number) if number < 200 else contested(number - 200))
    return number, scenario, brute_force.optimum(scenario)


def cases(first=0, end=260, step=1, quick=1):
    """The quick suite takes every `quick`-th of them."""
    return map(case, range(first, end, step * size(quick, 1)))


def assert_exact(result, expected, seed):
    assert result.status == ("infeasible" if expected is None else "optimal"), (seed, result.error)
    assert expected is None or result.objective == pytest.approx(expected, abs=0.01, rel=1e-9), seed


@pytest.fixture
def splitting(monkeypatch):
    """A search is handed out as subtrees at once."""
    monkeypatch.setattr(Selection, "begin", partial(Selection.begin, work=1))


@pytest.fixture
def tries(monkeypatch):
    """For each enumeration, how many its solve has had by then."""
    counts = []
    note = widening.Widening.note
    monkeypatch.setattr(
        widening.Widening, "note", lambda self, *rest: (counts.append(self.tries), note(self, *rest))
    )
    return counts


@pytest.mark.parametrize("method", ["all", "priced"])
def test_subtraction_finds_the_optimum_or_proves_that_there_is_no_plan(method):
    fractional = infeasible = 0
    for seed, scenario, expected in cases(quick=2):
        result = laycan.solve(scenario, engine="subtraction", schedules=method)
        assert_exact(result, expected, seed)
        assert result.stats.method == method
        fractional += bool(result.stats.fractional)
        infeasible += expected is None
    assert fractional > size(12, 30) and infeasible > size(8, 20)


@pytest.mark.parametrize("method", ["all", "priced"])
@pytest.mark.parametrize("engine", ["auto", "cbc", "highs"])
def test_every_engine_finds_the_optimum_on_the_same_columns(engine, method):
    for seed, scenario, expected in cases(step=9, quick=2):
        result = laycan.solve(scenario, engine=engine, schedules=method)
        assert_exact(result, expected, seed)
        assert expected is None or result.engine == engine.replace("auto", "subtraction")


@pytest.mark.parametrize("method", ["all", "priced"])
def test_steps_that_are_packed_repeated_and_split_among_workers_find_the_optimum(
    method, splitting, monkeypatch
):
    monkeypatch.setattr(fleet_search, "LISTED_AT_ONCE", 0)
    monkeypatch.setattr(improving, "_FEWEST_CARGOES", 0)
    monkeypatch.setattr(improving, "_LONG_PRICING", 0)
    kinds = set()
    for seed, scenario, expected in (
        *cases(140, 200, quick=6),
        *cases(200, quick=3 if method == "priced" else 1),
    ):
        host = StrictHost(workers=3)
        this_round = run_apart(
            partial(solve_job, scenario, Options(engine="subtraction", schedules=method)), host
        )
        assert_exact(this_round.result, expected, seed)
        kinds.update(host.kinds)
    assert kinds >= {"generate", "search"} | ({"price", "improve"} if method == "priced" else set())


def test_a_first_enumeration_with_too_little_room_is_widened_until_it_proves_the_optimum(monkeypatch, tries):
    monkeypatch.setattr(widening, "FIRST_ROOM_PER_ROW", 30)
    for seed, scenario, expected in cases(170, quick=2):
        assert_exact(laycan.solve(scenario, engine="subtraction", schedules="priced"), expected, seed)
    assert max(tries) > 1


@pytest.mark.parametrize("trial_share", [0, 1])
def test_a_proof_that_widens_its_gap_from_next_to_nothing_finds_the_optimum(
    trial_share, splitting, monkeypatch, tries
):
    monkeypatch.setattr(widening, "_FIRST_PER_ROW", 0)
    monkeypatch.setattr(strategy, "_WORTH_CUTS", float("inf"))  # Or the tree takes over.
    monkeypatch.setattr(column_search, "_TRIAL_SHARE", trial_share)
    monkeypatch.setattr(Improvement, "is_due", lambda *_: False)
    monkeypatch.setattr(Improvement, "start", lambda *_: None)
    for seed, scenario, expected in cases(190, quick=3):
        assert_exact(laycan.solve(scenario, engine="subtraction", schedules="priced"), expected, seed)
    assert max(tries) > 1


@pytest.mark.parametrize("method", ["all", "priced"])
def test_a_cancel_at_any_moment_leaves_a_true_plan_and_a_true_bound(method, splitting):
    statuses = set()
    for seed, scenario, expected in cases(180, 240, 2, quick=4):
        for moment in (0, 2, 5, 9, 14, 20, 30, 45, 70):
            asked = iter(range(10**9))
            host = StrictHost(cancelled=lambda: next(asked) >= moment)  # noqa: B023
            result = run_apart(partial(solve_job, scenario, Options(schedules=method)), host).result
            statuses.add(result.status)
            if result.status in ("optimal", "infeasible"):
                assert_exact(result, expected, seed)
            elif expected is not None and result.bound is not None:
                sign = 1 if scenario.sense == "max" else -1
                assert sign * (result.bound - expected) >= -max(0.01, 1e-9 * abs(expected)), (seed, moment)
    assert {"cancelled", "optimal"} <= statuses <= {"cancelled", "feasible", "optimal", "infeasible"}


@pytest.mark.parametrize("method", ["all", "priced"])
def test_a_gap_stops_the_proof_only_within_that_gap(method):
    ends = set()
    for seed, scenario, expected in cases(200):
        result = laycan.solve(scenario, gap=0.2, schedules=method)
        ends.add(result.stats.stopped_by)
        if expected is None:
            assert result.status == "infeasible", seed
        else:
            assert result.objective - 0.01 <= expected <= result.bound + 0.01 and result.gap <= 0.2, seed
            assert result.stats.stopped_by == (None if result.status == "optimal" else "gap")
    assert "gap" in ends


@pytest.mark.parametrize("method", ["all", "priced"])
def test_the_baseline_agrees(method):
    for seed, scenario, expected in cases(190, 210, quick=2):
        result = laycan.solve(scenario, baseline=True, schedules=method)
        assert_exact(result, expected, seed)
        if expected is not None:
            assert result.baseline.agrees and result.baseline.objective == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize("method", ["all", "priced"])
def test_a_solve_gives_the_same_plan_every_time(method):
    for _, scenario, _ in cases(200, 215, quick=2):
        first, second = (laycan.solve(scenario, schedules=method) for _ in range(2))
        assert first.schedules == second.schedules


@pytest.mark.parametrize("method", ["all", "priced"])
def test_the_baseline_agrees_that_there_is_no_plan_where_only_the_lp_has_one(method):
    """One ship can carry AB or CD, and the other AC or BD. Half of each would do."""
    ship = {"capacity": 1, "open_port": "O", "open_at": at(0)}
    ship |= {"laden_cost_per_day": 2, "ballast_cost_per_day": 1}
    ships = [
        ship | {"id": pairs[0], "legs": [{"from": a, "to": b, "days": 1} for a, b in pairs]}
        for pairs in (("AB", "CD"), ("AC", "BD"))
    ]
    cargoes = [
        {"id": port, "quantity": 1, "load_port": port, "discharge_port": port, "mandatory": True}
        | {"laycan_start": at(day), "laycan_end": at(day)}
        for port, day in zip("ABCD", (1, 3, 3, 5), strict=True)
    ]
    distances = [{"from": "O", "to": port, "days": 1} for port in "ABCD"]
    scenario = {"ships": ships, "cargoes": cargoes, "distances": distances}
    result = laycan.solve(scenario, baseline=True, schedules=method)
    assert (result.status, result.baseline.status, result.baseline.agrees) == (
        "infeasible",
        "infeasible",
        True,
    )
