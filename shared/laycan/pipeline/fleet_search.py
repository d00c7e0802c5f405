"""The order of work for a fleet.

Few schedules are all listed, and searched. Otherwise: price until the LP is solved, enumerate the schedules
of least reduced cost, and search those. If that leaves a gap, enumerate more. Where that cannot close the
gap, or the fleet's shape says that it will not, branch, cut and price. A large fleet begins with an ascent,
and rounds of improving the plan come between.
"""

import math
from contextlib import suppress

from laycan.colgen.enumeration import Enumerated, merge
from laycan.colgen.master import Master
from laycan.labelling.search import WORK_PER_SECOND, Searcher
from laycan.options import Options
from laycan.pipeline.ascent_phase import AscentPhase
from laycan.pipeline.column_search import ColumnSearch
from laycan.pipeline.fleet_state import FleetState
from laycan.pipeline.fleet_subtasks import Performer, by_ships, finished
from laycan.pipeline.root_phase import GAP_IN_SIGHT, RootPhase
from laycan.pipeline.strategy import Strategy
from laycan.pipeline.tree_phase import TreePhase
from laycan.runtime.limits import Limits, Stopped
from laycan.runtime.steps import Subtask, Value
from laycan.solver.problem import SetProblem
from laycan.voyage.columns import NO_SCHEDULES, Schedules
from laycan.voyage.fleet import Fleet

LISTED_AT_ONCE = 40_000
"""Up to this many schedules are listed in the first round, which is quicker than sending subtasks."""
LISTED_AT_MOST = 150_000
"""Beyond this many, `auto` expects pricing to be quicker."""
_LONG_PROOF = 30 * WORK_PER_SECOND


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
        self._strategy = Strategy(fleet, self._performer, self._wants_engine)
        ascent = AscentPhase(fleet)
        root = RootPhase(fleet, self._columns, self._strategy)
        self._orderers = {
            "ascend": ascent.order,
            "branch": self._tree.order,
            "stuck": self._order_stuck,
            "start": self._order_start,
            "list": self._order_list,
            "relax": self._order_relax,
            "price": root.order_prices,
            "enumerate": root.order_schedules,
            "plant": self._tree.plant,
            "search": self._columns.order,
        }
        self._absorbers = {
            "ascend": ascent.absorb,
            "branch": self._tree.absorb,
            "list": self._absorb_list,
            "price": root.absorb_prices,
            "enumerate": root.absorb_schedules,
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
                with self._fleet.views.watched(limits.check):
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

    def _order_stuck(self, state: FleetState, limits: Limits) -> list[Subtask]:
        state.phase = "plant" if self._strategy.branches_when_stuck(state) else "improve"
        return []

    def _wants_improving(self, state: FleetState) -> bool:
        if state.phase == "ascend":
            return self._strategy.anneals_during_ascent(state)
        if state.master is None or state.phase == "plant":
            return False
        if state.phase == "improve":
            return True
        # The LP comes first, as its duals make better plans easier to find, and so does a proof in sight.
        is_early = state.improvement.proving < _LONG_PROOF
        secondary = state.phase == "price" or is_early or state.outcome.is_within(GAP_IN_SIGHT)
        return state.improvement.is_due(self._fleet, secondary)

    # Listing every schedule.

    def _order_start(self, state: FleetState, limits: Limits) -> list[Subtask]:
        fleet = self._fleet
        method = self._options.schedules
        state.phase = "list" if method == "all" else "relax"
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
        if state.phase == "relax":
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
        state.phase = "relax"
        state.raise_bound(self._fleet, self._fleet.floor)
        if self._options.schedules == "all":
            state.outcome.warnings.append(
                "The schedules do not all fit in the memory budget, so column generation was used instead."
            )

    def _search_all(self, state: FleetState, schedules: Schedules, limits: Limits) -> None:
        state.outcome.stats.update(method="all", schedules_generated=schedules.size)
        state.outcome.carriable = schedules.carried(self._fleet.cargo_count)
        self._columns.begin(state, schedules, "all", limits)

    def _order_relax(self, state: FleetState, limits: Limits) -> list[Subtask]:
        """Choose how to get the LP's bound."""
        fleet = self._fleet
        state.outcome.stats["method"] = "priced"
        if not state.ascent and self._strategy.ascends():
            state.phase = "ascend"
            return []
        centre = state.ascent.duals if state.ascent else fleet.likely_duals
        state.master = Master(state.improvement.relaxed_incumbent, fleet.penalty, centre)
        state.phase = "plant" if self._strategy.branches_at_once() else "price"
        return []

    # Better plans.

    def _guide(self, state: FleetState) -> Master:
        """Before the LP there is an empty one, with which only annealing runs."""
        return state.master or Master(NO_SCHEDULES, self._fleet.penalty, self._fleet.likely_duals)

    def _order_improve(self, state: FleetState, limits: Limits) -> list[Subtask]:
        return state.improvement.order(self._fleet, self._guide(state), limits.host.workers)

    def _absorb_plans(self, state: FleetState, outputs: list[Value], limits: Limits) -> None:
        outcome = state.outcome
        cost_before = state.outcome.cost
        for plan in state.improvement.absorb(self._fleet, self._guide(state), outputs, limits):
            state.take_plan(self._fleet, plan)
        if state.phase == "search" and outcome.cost < min(cost_before, state.cutoff):
            self._columns.tell(state, limits)
