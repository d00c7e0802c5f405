"""When to list and search a node's best schedules: to close the node, or as a trial for a better plan."""

import math

from laycan.arrays import Flags
from laycan.labelling.search import WORK_PER_SECOND, TooMany
from laycan.runtime.limits import Limits
from laycan.tree.diving import FEW_SHIPS, free_ships
from laycan.tree.findings import Effort, Explored
from laycan.tree.generation import Generation
from laycan.tree.incumbent import Incumbent
from laycan.tree.leaves import Leaf, Listed, Searched
from laycan.tree.node import Node
from laycan.voyage.fleet import Fleet

_GAP_SHRUNK = 0.75
"""Since cargoes were last struck out, before that is tried again."""
_COLUMNS = 120_000
_SERIES_FACTOR = 2
"""A series has short schedules and dear pricing, so a long list of them is better than branching."""
_MOST_WIDENING = 8
_MOST_WIDENING_IN_SERIES = 40
"""Where pricing is dear, so is a look at the schedules. Past this many narrow gaps they are too many."""
_LISTING_WORK = WORK_PER_SECOND
_SEARCH_SECONDS = 2.5
_RETREAT = 10
"""After a listing that failed at every gap. Twins can make schedules abound however narrow it is."""
_TRIAL_COLUMNS = 15_000
_TRIAL_SECONDS = 0.4
_TRIAL_SHARE = 0.12
"""Of the work. A better plan earns the trials more."""


class Closer:
    """It adds its work and counts to `found`."""

    def __init__(
        self, fleet: Fleet, incumbent: Incumbent, earlier: Effort, found: Explored, limits: Limits
    ) -> None:
        self._fleet = fleet
        self._incumbent = incumbent
        self._earlier = earlier
        self._found = found
        self._limits = limits

    def is_trial_due(self, generation: Generation) -> bool:
        effort = self._found.effort
        work = self._earlier.work + effort.work + generation.work
        return self._earlier.trials + effort.trials <= _TRIAL_SHARE * work

    def end_dive(self, generation: Generation) -> None:
        leaf = self._leaf(generation)
        first_gap = min(generation.node.reach, leaf.gap) / 2
        if listed := leaf.listed(_TRIAL_COLUMNS // 2, _TRIAL_COLUMNS, first_gap):
            self._search(generation.node, leaf, listed, _TRIAL_SECONDS)

    def consider(self, generation: Generation, may_cut: bool) -> Flags:
        """Search the node's best columns, if they may close it or a trial is due. Returns `allowed`."""
        assert generation.certificate is not None
        node = generation.node
        gap = self._incumbent.cutoff - generation.certificate.bound
        widening = _MOST_WIDENING_IN_SERIES if node.has_series else _MOST_WIDENING
        if node.is_dear and gap > widening * generation.narrow_gap:
            return node.allowed
        is_first = node.reach == math.inf
        is_near = gap <= node.reach and not is_first
        is_hopeful = free_ships(node) <= FEW_SHIPS or gap < 2 * node.reach or not node.depth
        is_due = not node.depth or self.is_trial_due(generation)
        is_trial = is_first or (not is_near and not may_cut and is_hopeful and is_due)
        if not (is_near or is_trial or gap < _GAP_SHRUNK * node.fixed_gap):
            return node.allowed
        node.fixed_gap = gap
        before = self._found.effort.work + generation.work
        try:
            leaf = self._leaf(generation)
        except TooMany:  # The whole gap needs more labels than pricing did. The node can still branch.
            node.reach = min(gap, node.reach) / 2
            return node.allowed
        if is_near or is_trial:
            first_gap = generation.narrow_gap if is_first else min(gap, node.reach) / 3
            if self._try(node, leaf, first_gap, is_trial) and not may_cut and leaf.gap <= node.reach:
                self._try(node, leaf, leaf.gap / 2, False)
            if node.bound < self._incumbent.cutoff:
                self._found.effort.trials += self._found.effort.work + generation.work - before
        return leaf.allowed

    def _try(self, node: Node, leaf: Leaf, first_gap: float, is_trial: bool) -> bool:
        """Learn the node's `reach`. True if a better plan has narrowed the gap, and left the node open."""
        factor = _SERIES_FACTOR if node.has_series else 1
        gap = leaf.gap
        node.columns = node.columns or factor * _COLUMNS
        listed = leaf.listed(_TRIAL_COLUMNS, node.columns, first_gap)
        if not listed:
            node.reach = min(first_gap, gap) / _RETREAT
            return False
        is_all = listed.gap >= gap
        if is_all or is_trial:
            searched = self._search(
                node, leaf, listed, factor * _SEARCH_SECONDS if is_all else _TRIAL_SECONDS
            )
            if not searched.is_whole and (is_all or not node.has_series):
                size = listed.schedules.size
                node.columns = min(node.columns, max(size // 2 if is_all else 3 * size, _COLUMNS // 20))
        node.reach = min(listed.reach(node.columns), 0.8 * gap)
        leaf.lower_cutoff(self._incumbent.cutoff)
        return leaf.gap < gap and node.bound < self._incumbent.cutoff

    def _leaf(self, generation: Generation) -> Leaf:
        work = max(_LISTING_WORK, (self._earlier.work + self._found.effort.work) // 4)
        work = min(work, 4 * _LISTING_WORK) * (2 * _SERIES_FACTOR if generation.pricer.series else 1)
        return Leaf(self._fleet, generation, self._incumbent.cutoff, work, self._limits)

    def _search(self, node: Node, leaf: Leaf, listed: Listed, seconds: float) -> Searched:
        searched = leaf.search(listed, self._incumbent.cutoff, seconds)
        if searched.plan is not None:
            self._incumbent.consider(searched.plan)
        node.bound = max(node.bound, searched.bound)
        self._found.effort.work += searched.work
        self._found.generated += listed.schedules.size
        self._found.columns = max(self._found.columns, listed.schedules.size)
        return searched
