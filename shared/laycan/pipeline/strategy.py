"""Which way a fleet's proof takes. Every choice here is one of speed alone."""

from laycan.labelling.search import WORK_PER_SECOND
from laycan.pipeline.fleet_state import FleetState
from laycan.pipeline.fleet_subtasks import Performer
from laycan.voyage.fleet import Fleet

LARGE = 320
"""Rows. From here on the LP takes long, so an ascent comes first."""
MOST_TREE_ROWS = 1200
"""The LP of a node has a dense inverse."""
LONG_SCHEDULES = 6
"""Cargoes for each ship."""
_LONG_ROUND = 5 * WORK_PER_SECOND
_SLOW_PASS = 2 * WORK_PER_SECOND

_QUICK_ROUND = WORK_PER_SECOND // 4
SLOW_ROUND = 2 * WORK_PER_SECOND
"""Beyond this, a series has too many schedules to list within any gap worth the name."""
_WORTH_CUTS = 200_000
_HOPELESS = 5_000_000
"""These two are of schedules within the gap."""


class Strategy:
    """`wants_engine` says that CBC or HiGHS was asked for. They search listed schedules, and not the tree."""

    def __init__(self, fleet: Fleet, performer: Performer, wants_engine: bool) -> None:
        self._fleet = fleet
        self._performer = performer
        self._has_rows = fleet.ship_count > 0 and fleet.cargo_count > 0
        self._may_branch = self._has_rows and not wants_engine and fleet.row_count <= MOST_TREE_ROWS

    def ascends(self) -> bool:
        """An ascent takes ship after ship, so it gains nothing from a series."""
        rows = self._fleet.row_count
        return self._has_rows and rows >= LARGE and not (rows < 2 * LARGE and self._is_in_series())

    def anneals_during_ascent(self, state: FleetState) -> bool:
        """Where the ascent's own plans are far off, and for as long as that pays well."""
        ascent = state.ascent
        if not ascent or ascent.appraisals or ascent.pass_work < _SLOW_PASS:
            return False
        improvement = state.improvement
        is_paying = improvement.is_brisk or not improvement.rounds
        return is_paying and improvement.spent < ascent.passes * ascent.pass_work

    def branches_at_once(self) -> bool:
        """Whether the gap is likely to hold too many schedules, if only by their orders and names."""
        fleet = self._fleet
        if not self._may_branch:
            return False
        if fleet.cargo_count >= LONG_SCHEDULES * fleet.ship_count:
            return True
        symmetry = self._performer.symmetry
        return bool(
            2 * len(set(symmetry.sisters.tolist())) <= fleet.ship_count or symmetry.recurring.mean() > 0.25
        )

    def branches_after_lp(self, state: FleetState) -> bool:
        return self._may_branch and state.round_work > SLOW_ROUND and self._is_in_series()

    def branches_now(self, state: FleetState, whole_gap: float) -> bool:
        """Cuts narrow the gap, but need many more rounds of pricing."""
        if not self._may_branch:
            return False
        count = state.widening.likely_count(whole_gap)
        if state.round_work < _QUICK_ROUND and self._fleet.row_count < LARGE:
            return state.searches > 1 and count > _WORTH_CUTS
        return count > _HOPELESS and self._is_in_series()

    def branches_when_stuck(self, state: FleetState) -> bool:
        rows = self._fleet.row_count
        return rows < LARGE or (rows <= MOST_TREE_ROWS and state.round_work < _LONG_ROUND)

    def _is_in_series(self) -> bool:
        return 5 * sum(len(series.ships) for series in self._fleet.series) > 4 * self._fleet.ship_count
