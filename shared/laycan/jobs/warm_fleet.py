"""Runs each of this package's kernels once."""

import numpy as np

from laycan.formats.reading import load
from laycan.heuristics.annealing import anneal
from laycan.labelling.marks import NO_MARKS, replay_marks
from laycan.labelling.search import EXACT, Searcher
from laycan.labelling.store import empty_store, grown
from laycan.labelling.tracing import opening_costs
from laycan.scenario.generator import generate
from laycan.scenario.model import Scenario
from laycan.voyage.columns import NO_SCHEDULES, fingerprints
from laycan.voyage.fleet import Fleet
from laycan.voyage.timetable import least_cost, nearest_attempts, timetable
from laycan.voyage.view import completed_view


def _small_fleet() -> Fleet:
    scenario = load(next(generate(3, 10, part_loads=0.5)))
    assert isinstance(scenario, Scenario)
    return Fleet.of(scenario)


def warm_up_searches() -> None:
    fleet = _small_fleet()
    searcher = Searcher(fleet, 1 << 20, lambda: False)
    duals = np.zeros(fleet.cargo_count)
    searcher.near_best(0, duals, searcher.price(0, duals, EXACT, 1).least, 1.0).within(
        1.0, searcher.most_labels
    )
    opening_costs(fleet.view(0).ship, fleet.view(0).stops[0], NO_MARKS, empty_store(2).labels, np.arange(0))
    completed_view(*fleet.view(1, True)[:3], 0)
    replay_marks(NO_MARKS, NO_SCHEDULES, NO_MARKS.opening)
    grown(empty_store(2))
    listed = searcher.list_first(1000)[0]
    fingerprints(listed.take(np.arange(listed.size)))
    fleet.set_problem(listed)
    listed.carried(fleet.cargo_count)
    anneal(fleet.softened(1.0), NO_SCHEDULES, 1, (1.0, 1.0), 0, lambda: False)


def warm_up_timetables() -> None:
    fleet = _small_fleet()
    timetable(fleet.tables, NO_SCHEDULES)
    least_cost(fleet.view(0), NO_SCHEDULES.calls)
    nearest_attempts(fleet.tables)
