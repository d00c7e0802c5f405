"""The order of work for a fleet.

Few schedules are all listed, and searched. Otherwise: price until the LP is solved, enumerate the schedules
of least reduced cost, and search those. If that leaves a gap, enumerate more. Where that cannot close the
gap, or the fleet's shape says that it will not, branch, cut and price. A large fleet begins with an ascent,
and rounds of improving the plan come between.
"""

import math
from contextlib import suppress

from laycan.colgen.enumeration import Enumerated, merge, trim
from laycan.colgen.master import Master, Prices
from laycan.labelling.search import WORK_PER_SECOND, Searcher, Stopped
from laycan.options import Options
from laycan.pipeline.ascent_phase import AscentPhase
from laycan.pipeline.column_search import ColumnSearch
from laycan.pipeline.fleet_state import FleetState
from laycan.pipeline.fleet_subtasks import Performer, by_series, by_ships, finished
from laycan.pipeline.tree_phase import MOST_ROWS, TreePhase
from laycan.runtime.limits import Limits
from laycan.runtime.records import to_value
from laycan.runtime.steps import Subtask, Value
from laycan.solver.problem import SetProblem
from laycan.voyage.columns import NO_SCHEDULES, Schedules
from laycan.voyage.fleet import Fleet

LISTED_AT_ONCE = 40_000
"""Up to this many schedules are listed in the first round, which is quicker than sending subtasks."""
LISTED_AT_MOST = 150_000
"""Beyond this many, `auto` expects pricing to be quicker."""
_MOST_ENUMERATING_SUBTASKS = 16
_LONG_ROUND = 5 * WORK_PER_SECOND
_LONGEST_PRICING = 4 * WORK_PER_SECOND
"""For one ship. Past it, relaxed pricing is likely to do better."""
_QUICK_ROUND = WORK_PER_SECOND // 4
_WORTH_CUTS = 200_000
"""Schedules within the gap."""
_LONG_PROOF = 30 * WORK_PER_SECOND
_GAP_IN_SIGHT = 0.005
LARGE = 320
"""Rows. From here on the LP takes long, so an ascent comes first."""
LONG_SCHEDULES = 6
"""Cargoes for each ship."""


class FleetSearch:
    """`start` is part of a plan, to begin from. With `any_plan`, the first plan ends the search."""

    state_type = FleetState

    def __init__(
        self,
        fleet: Fleet,
        options: Options,
        *,
        start: Schedules = NO_SCHEDULES,
        any_plan: bool = False,
    ) -> None:
        self._fleet = fleet
        self._options = options
        self._start = start
        self._gap = math.inf if any_plan else options.gap
        self._performer = Performer(fleet)
        self._columns = ColumnSearch(fleet, self._performer, options, self._gap)
        self._tree = TreePhase(fleet, self._performer, self._gap)
        ascent = AscentPhase(fleet)
        self._orderers = {
            "ascend": ascent.order,
            "branch": self._tree.order,
            "stuck": self._order_stuck,
            "start": self._order_start,
            "list": self._order_list,
            "price": self._order_price,
            "enumerate": self._order_enumerate,
            "search": self._columns.order,
        }
        self._absorbers = {
            "ascend": ascent.absorb,
            "branch": self._tree.absorb,
            "list": self._absorb_list,
            "price": self._absorb_price,
            "enumerate": self._absorb_enumerate,
            "search": self._columns.absorb,
        }

    def perform(self, order: Value, limits: Limits) -> Value:
        return self._performer.perform(order, limits)

    def columns(self, stored: str, limits: Limits) -> SetProblem:
        return self._performer.stored(stored, limits)[1]

    def advance(self, state: FleetState, outputs: list[Value], limits: Limits) -> list[Subtask]:
        with suppress(Stopped):
            if state.improving:
                self._absorb_plans(state, outputs, limits)
            elif outputs:
                self._absorbers[state.phase](state, outputs, limits)
            while not self._is_settled(state) and not limits.stopped():
                state.improving = self._wants_improving(state)
                order = self._order_improve if state.improving else self._orderers[state.phase]
                if subtasks := order(state, limits):
                    return subtasks
        state.outcome.close(self._gap, limits, self._fleet.turnover)
        return []

    def _is_settled(self, state: FleetState) -> bool:
        if state.phase == "end":
            return True
        # CBC and HiGHS, when asked for, have their say even where the bound alone proves the plan.
        is_coming = not state.searches and not state.forest and state.phase != "improve"
        if self._wants_engine and state.outcome.has_plan and is_coming:
            return False
        return state.outcome.is_within(self._gap)

    @property
    def _wants_engine(self) -> bool:
        return self._options.baseline or self._options.engine in ("cbc", "highs")

    def _suits_tree(self) -> bool:
        """Whether the gap is likely to hold too many schedules, if only by their orders and names."""
        fleet = self._fleet
        if self._wants_engine or fleet.row_count > MOST_ROWS or not fleet.ship_count or not fleet.cargo_count:
            return False
        symmetry = self._performer.symmetry
        return bool(
            fleet.cargo_count >= LONG_SCHEDULES * fleet.ship_count
            or 2 * len(set(symmetry.sisters.tolist())) <= fleet.ship_count
            or symmetry.recurring.mean() > 0.25
        )

    def _order_stuck(self, state: FleetState, limits: Limits) -> list[Subtask]:
        rows = self._fleet.row_count
        if rows < LARGE or (rows <= MOST_ROWS and state.round_work < _LONG_ROUND):
            self._tree.begin(state, limits)
        else:
            state.phase = "improve"
        return []

    def _wants_improving(self, state: FleetState) -> bool:
        if state.master is None:
            return False
        if state.phase == "improve":
            return True
        # The LP comes first, as its duals make better plans easier to find, and so does a proof in sight.
        is_early = state.improvement.proving < _LONG_PROOF
        secondary = state.phase == "price" or is_early or state.outcome.is_within(_GAP_IN_SIGHT)
        return state.improvement.is_due(self._fleet, secondary)

    # Listing every schedule.

    def _order_start(self, state: FleetState, limits: Limits) -> list[Subtask]:
        fleet = self._fleet
        method = self._options.schedules
        state.phase = "list" if method == "all" else "price"
        if self._start.size:
            state.take_plan(fleet, self._start)
        if method != "priced":
            found, done = Searcher.within(limits, fleet).list_first(LISTED_AT_ONCE)
            if done == fleet.ship_count and found.footprint <= limits.memory:
                self._search_all(state, found, limits)
                return []
            if found.size > LISTED_AT_ONCE and found.size * fleet.ship_count <= LISTED_AT_MOST * done:
                state.phase = "list"
                return []
        if state.phase == "price":
            state.outcome.stats["method"] = "priced"
        state.raise_bound(fleet, fleet.floor)
        state.improvement.start(fleet, self._start, limits)
        state.take_plan(self._fleet, state.improvement.relaxed_incumbent)
        return []

    def _order_list(self, state: FleetState, limits: Limits) -> list[Subtask]:
        patient = self._options.schedules == "all"
        room = limits.memory if patient else min(limits.memory, 1000 * LISTED_AT_MOST)
        most_labels = 1 << 29 if patient else 2 * LISTED_AT_MOST
        count = 2 * limits.host.workers
        return by_ships("generate", self._fleet, count, do="list", room=room, most_labels=most_labels)

    def _absorb_list(self, state: FleetState, outputs: list[Value], limits: Limits) -> None:
        groups = finished(Enumerated, outputs)
        if groups is not None and sum(group.schedules.footprint for group in groups) <= limits.memory:
            self._search_all(state, merge(groups).schedules, limits)
            return
        state.phase = "price"
        if self._options.schedules == "all":
            state.outcome.warnings.append(
                "The schedules do not all fit in the memory budget, so column generation was used instead."
            )

    def _search_all(self, state: FleetState, schedules: Schedules, limits: Limits) -> None:
        state.outcome.stats.update(method="all", schedules_generated=schedules.size)
        state.outcome.carriable = schedules.carried(self._fleet.cargo_count)
        self._columns.begin(state, schedules, "all", limits)

    # Column generation.

    def _order_price(self, state: FleetState, limits: Limits) -> list[Subtask]:
        fleet = self._fleet
        if state.master is None:
            state.outcome.stats["method"] = "priced"
            state.raise_bound(fleet, fleet.floor)
            if fleet.row_count >= LARGE and fleet.ship_count and fleet.cargo_count and not state.ascent:
                state.phase = "ascend"
                return []
            centre = state.ascent.duals if state.ascent else fleet.likely_duals
            state.master = Master(state.improvement.relaxed_incumbent, fleet.penalty, centre)
            if self._suits_tree():
                self._tree.begin(state, limits)
            return []
        master = state.master
        master.solve(fleet, limits)
        if (plan := master.whole_plan()) is not None:
            state.take_plan(self._fleet, plan)
        count = _subtask_count(state.round_work, limits)
        most_work = _LONGEST_PRICING if fleet.row_count < LARGE else math.inf
        return by_series(
            "price", fleet, count, do="price", duals=master.asked, level=master.level, most_work=most_work
        )

    def _absorb_price(self, state: FleetState, outputs: list[Value], limits: Limits) -> None:
        master = state.master
        found = finished(Prices, outputs)
        assert master is not None and master.weights is not None
        if found is None:
            state.give_up_proof()
            return
        level = master.level
        work = sum(prices.work for prices in found)
        # Where a round is long, a bound near the LP's value serves as well as the value itself.
        is_long = work > _LONG_ROUND and state.outcome.has_plan
        master.absorb(self._fleet, found, 0.03 * (state.outcome.cost - master.value) if is_long else 0.0)
        state.improvement.note_pricing(self._fleet, master, limits.host.workers)
        state.round_work = work if master.level == level else 6 * work
        state.outcome.stats["schedules_generated"] = master.generated
        if master.certificate:
            state.raise_bound(self._fleet, master.certificate.bound)
        if master.converged and master.certificate:
            state.phase = "enumerate"
            if state.improvement.dived:  # Then the LP took long, and so will a search.
                state.improvement.begin_dives(self._fleet, master, limits.host.workers)
            fractional = bool((master.weights < 1 - 1e-6).any())
            state.outcome.stats.update(lp_bound=master.certificate.bound, fractional=fractional)
            state.outcome.stats["lp_seconds"] = limits.host.elapsed()

    # Better plans.

    def _order_improve(self, state: FleetState, limits: Limits) -> list[Subtask]:
        assert state.master is not None
        return state.improvement.order(self._fleet, state.master, limits.host.workers)

    def _absorb_plans(self, state: FleetState, outputs: list[Value], limits: Limits) -> None:
        assert state.master is not None
        outcome = state.outcome
        cost_before = state.outcome.cost
        for plan in state.improvement.absorb(self._fleet, state.master, outputs, limits):
            state.take_plan(self._fleet, plan)
        if state.phase == "search" and outcome.cost < min(cost_before, state.cutoff):
            self._columns.tell(state, limits)

    # The schedules within the gap.

    def _order_enumerate(self, state: FleetState, limits: Limits) -> list[Subtask]:
        fleet = self._fleet
        master = state.master
        assert master is not None and master.certificate is not None
        if state.widening.is_spent:
            state.give_up_proof()
            return []
        whole_gap = max(0.0, min(state.outcome.cost, self._fleet.ceiling) - master.certificate.bound)
        # Cuts narrow the gap, but need many more rounds of pricing, in one process.
        may_cut = state.round_work < _QUICK_ROUND and fleet.row_count < LARGE and not self._wants_engine
        if may_cut and state.searches > 1 and state.widening.likely_count(whole_gap) > _WORTH_CUTS:
            self._tree.begin(state, limits)
            return []
        if state.searches > 1 and not state.improvement.dived and not state.outcome.is_within(_GAP_IN_SIGHT):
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

    def _absorb_enumerate(self, state: FleetState, outputs: list[Value], limits: Limits) -> None:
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


def _subtask_count(work: int, limits: Limits) -> int:
    """As many for each worker, and of a few seconds at most."""
    workers = limits.host.workers
    return workers * (1 + work // (2 * workers * WORK_PER_SECOND))
