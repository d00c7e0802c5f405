"""Views of fleets that are too large to keep, on small ones with the limits lowered."""

import laycan
from laycan.jobs.making import solve_job
from laycan.options import Options
from laycan.runtime.local import LocalHost, run_job
from laycan.scenario.generator import generate
from laycan.voyage import views
from laycan.voyage.fleet import Fleet
from tests.shared.random_scenarios import crowded, under_way


def contents(view):
    tables = (view.ship.legs, view.stops, view.offers, view.least_minutes)
    return [table.tolist() for table in tables], view.least_minutes.dtype, view.owed


def test_a_view_from_kept_shortcuts_is_the_same(monkeypatch):
    monkeypatch.setattr(views, "_MANY_PORTS", 0)
    kept = 0
    for seed in range(40):
        fleet = Fleet.of(laycan.load((crowded if seed % 2 else under_way)(seed)))
        drafter = views.Drafter(fleet.tables)
        for ship in range(fleet.ship_count):
            assert contents(drafter.view(ship, False)) == contents(drafter.view(ship, False)), seed
        kept += len(drafter._shortcuts)
    assert kept > 20


def counted(patch, name):
    made, kernel = [], getattr(views, name)
    patch.setattr(views, name, lambda *given: made.append(given[1]) or kernel(*given))
    return made


def test_the_first_bound_waits_for_no_shortcuts(monkeypatch):
    made = counted(monkeypatch, "view_of")
    scenario = laycan.load(next(generate(6, 20, part_loads=1)))
    assert -Fleet.of(scenario).floor >= laycan.solve(scenario).objective and not made


def test_a_stop_ends_a_long_pass_over_the_ships(monkeypatch):
    scenario = laycan.load(next(generate(30, 40)))
    job = solve_job(scenario, Options(schedules="priced"))
    made = counted(monkeypatch, "plain_view")
    monkeypatch.setattr(views, "_UNWATCHED_LEGS", 0)
    result = run_job(job, LocalHost(cancelled=lambda: len(made) >= 5)).result
    assert (result.status, len(made)) == ("cancelled", 5)
