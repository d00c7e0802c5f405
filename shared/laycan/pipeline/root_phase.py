"""The phases that need no tree: price until the LP is solved, and enumerate the schedules within the gap."""

import math

from laycan.colgen.enumeration import Enumerated, merge, trim
from laycan.colgen.master import BEAMS, Prices
from laycan.labelling.search import WORK_PER_SECOND
from laycan.pipeline.column_search import ColumnSearch
from laycan.pipeline.fleet_state import FleetState
from laycan.pipeline.fleet_subtasks import by_series, finished
from laycan.pipeline.strategy import LARGE, SLOW_ROUND, Strategy
from laycan.runtime.limits import Limits
from laycan.runtime.records import to_value
from laycan.runtime.steps import Subtask, Value
from laycan.voyage.fleet import Fleet

GAP_IN_SIGHT = 0.005

_MOST_ENUMERATING_SUBTASKS = 16
_LONG_LP = 4 * WORK_PER_SECOND
_GOOD_DUALS = 0.02
"""The share of the LP's value that their bound may lack."""
_LONGEST_PRICING = 4 * WORK_PER_SECOND
"""For one ship. Past it, relaxed pricing is likely to do better."""


class RootPhase:
    def __init__(self, fleet: Fleet, columns: ColumnSearch, strategy: Strategy) -> None:
        self._fleet = fleet
        self._columns = columns
        self._strategy = strategy

    def order_prices(self, state: FleetState, limits: Limits) -> list[Subtask]:
        fleet = self._fleet
        master = state.master
        assert master is not None
        master.solve(fleet, limits)
        if (plan := master.whole_plan()) is not None:
            state.take_plan(self._fleet, plan)
        count = _subtask_count(state.round_work, limits)
        most_work = _LONGEST_PRICING if fleet.row_count < LARGE else math.inf
        level = len(BEAMS) - 1 if _is_bound_due(state) else master.level
        return by_series(
            "price", fleet, count, do="price", duals=master.asked, level=level, most_work=most_work
        )

    def absorb_prices(self, state: FleetState, outputs: list[Value], limits: Limits) -> None:
        master = state.master
        found = finished(Prices, outputs)
        assert master is not None and master.weights is not None
        if found is None:
            state.give_up_proof()
            return
        level = master.level
        work = sum(prices.work for prices in found)
        # Where a round is long, a bound near the LP's value serves as well as the value itself.
        is_long = work > SLOW_ROUND and state.outcome.has_plan
        master.absorb(self._fleet, found, 0.03 * (state.outcome.cost - master.value) if is_long else 0.0)
        state.improvement.note_pricing(self._fleet, master, limits.host.workers)
        state.round_work = work if master.level == level else 6 * work
        state.outcome.stats["schedules_generated"] = master.generated
        if master.certificate:
            state.raise_bound(self._fleet, master.certificate.bound)
        if master.converged and master.certificate:
            state.phase = "plant" if self._strategy.branches_after_lp(state) else "enumerate"
            if state.improvement.dived:  # Then the LP took long, and so will a search.
                state.improvement.begin_dives(self._fleet, master, limits.host.workers)
            fractional = bool((master.weights < 1 - 1e-6).any())
            state.outcome.stats.update(lp_bound=master.certificate.bound, fractional=fractional)
            state.outcome.stats["lp_seconds"] = limits.host.elapsed()

    def order_schedules(self, state: FleetState, limits: Limits) -> list[Subtask]:
        fleet = self._fleet
        master = state.master
        assert master is not None and master.certificate is not None
        if state.widening.is_spent:
            state.give_up_proof()
            return []
        whole_gap = max(0.0, min(state.outcome.cost, self._fleet.ceiling) - master.certificate.bound)
        if self._strategy.branches_now(state, whole_gap):
            state.phase = "plant"
            return []
        if state.searches > 1 and not state.improvement.dived and not state.outcome.is_within(GAP_IN_SIGHT):
            state.improvement.begin_dives(fleet, master, limits.host.workers)
            return []
        state.widening.aim(master, fleet.row_count, whole_gap, limits.memory)
        order = {
            "certificate": to_value(master.certificate),
            "gap": state.widening.gap,
            "room": state.widening.room,
        }
        count = min(
            _subtask_count(4 * state.round_work, limits), max(limits.host.workers, _MOST_ENUMERATING_SUBTASKS)
        )
        return by_series("generate", fleet, count, do="enumerate", **order)

    def absorb_schedules(self, state: FleetState, outputs: list[Value], limits: Limits) -> None:
        master = state.master
        outcome = state.outcome
        groups = finished(Enumerated, outputs)
        assert master is not None and master.certificate is not None
        if groups is None:
            state.give_up_proof()
            return
        found = trim(merge(groups), master.certificate, state.widening.room)
        state.widening.note(found, self._fleet.row_count, limits.memory)
        state.improvement.proving += found.work
        if found.gap < 0:
            return
        goal = min(outcome.cost, self._fleet.ceiling)
        state.cutoff = (
            goal if found.gap >= goal - master.certificate.bound else master.certificate.bound + found.gap
        )
        outcome.stats["schedules_generated"] += found.schedules.size
        self._columns.begin(state, found.schedules, f"within-{state.widening.tries}", limits)


def _is_bound_due(state: FleetState) -> bool:
    """Where the LP takes long, the first good duals are priced exactly, so that a bound need not wait."""
    master = state.master
    assert master is not None
    is_near = master.value - master.centre_value < _GOOD_DUALS * abs(master.value)
    is_good = master.level > 1 or (master.level == 1 and is_near)
    return is_good and master.work > _LONG_LP and not master.certificate and not state.ascent


def _subtask_count(work: int, limits: Limits) -> int:
    """As many for each worker, and of a few seconds at most."""
    workers = limits.host.workers
    return workers * (1 + work // (2 * workers * WORK_PER_SECOND))
