"""The phase that gives a large fleet a bound and a plan, long before its LP could be solved."""

import numpy as np

from laycan.colgen.ascent import Ascended
from laycan.colgen.master import Certificate
from laycan.labelling.search import WORK_PER_SECOND
from laycan.pipeline.fleet_state import Ascent, FleetState
from laycan.pipeline.fleet_subtasks import Appraisal, by_series, by_ships, finished
from laycan.runtime.limits import Limits
from laycan.runtime.steps import Subtask, Value
from laycan.voyage.fleet import Fleet

_APPRAISED_AFTER = (8, 18, 30)
"""Passes."""
_ROUND = WORK_PER_SECOND // 2
_MOST_GROUPS = 4
_FEWEST_IN_A_GROUP = 40


class AscentPhase:
    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet

    def order(self, state: FleetState, limits: Limits) -> list[Subtask]:
        fleet = self._fleet
        if state.ascent is None:
            duals = fleet.likely_duals
            state.ascent = Ascent(duals, max(float(abs(duals).mean()), 1e-6 * fleet.penalty))
        ascent = state.ascent
        workers = limits.host.workers
        common = {"duals": ascent.duals, "scale": ascent.scale}
        if ascent.passes >= _APPRAISED_AFTER[ascent.appraisals]:
            subtasks = by_series("price", fleet, workers, do="appraise", turn=ascent.appraisals, **common)
            for subtask in subtasks[workers:]:  # A plan from each worker is enough.
                subtask.value["turn"] = None
            return subtasks
        groups = max(1, min(workers, _MOST_GROUPS, fleet.ship_count // _FEWEST_IN_A_GROUP))
        count = 1 if groups > 1 or not ascent.pass_work else max(1, _ROUND // ascent.pass_work)
        ascent.until = min(ascent.passes + count, _APPRAISED_AFTER[ascent.appraisals])
        return by_ships("price", fleet, groups, do="ascend", first=ascent.passes, end=ascent.until, **common)

    def absorb(self, state: FleetState, outputs: list[Value], limits: Limits) -> None:
        ascent = state.ascent
        assert ascent is not None
        if ascent.passes >= _APPRAISED_AFTER[ascent.appraisals]:
            self._absorb_appraisals(state, ascent, finished(Appraisal, outputs))
        elif (found := finished(Ascended, outputs)) is None:
            state.phase = "relax"
        else:
            ascent.duals = np.mean([one.duals for one in found], axis=0)
            ascent.pass_work = 1 + sum(one.work for one in found) // (ascent.until - ascent.passes)
            ascent.passes = ascent.until

    def _absorb_appraisals(self, state: FleetState, ascent: Ascent, found: list[Appraisal] | None) -> None:
        fleet = self._fleet
        ascent.appraisals += 1
        for one in found or ():
            state.take_plan(fleet, one.plan)
        least = [one.least for one in found or () if one.least is not None]
        is_whole = found is not None and len(least) == len(found)
        if is_whole:
            # The mean of several duals may pass a cargo's cost by a rounding error, which the margin covers.
            state.raise_bound(fleet, Certificate(ascent.duals, np.concatenate(least)).bound)
        if not is_whole or ascent.appraisals == len(_APPRAISED_AFTER):
            state.phase = "relax"
