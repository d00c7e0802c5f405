"""Settings that force each rule of branch, cut and price on a scenario too small to need it."""

import math
from functools import partial

from laycan.heuristics.improving import Improvement
from laycan.jobs import making
from laycan.labelling.search import TooMany
from laycan.pipeline import strategy, tree_phase
from laycan.solver.search import odd_sets
from laycan.tree import branching, closing, diving, explorer, generation, node, symmetry
from laycan.voyage import series


def _branching(patch):
    patch.setattr(closing.Closer, "consider", lambda self, generation, _: generation.node.allowed)


def _striking(patch):
    patch.setattr(closing, "_GAP_SHRUNK", math.inf)
    patch.setattr(closing.Leaf, "listed", lambda *_: None)


def _narrow_listing(patch):
    patch.setattr(closing, "_COLUMNS", 6)
    patch.setattr(closing, "_TRIAL_COLUMNS", 3)


def _cuts(patch):
    patch.setattr(explorer, "_SLOW_ROUNDS", 6)


def _no_cuts(patch):
    patch.setattr(explorer, "_SLOW_ROUNDS", 0)


def _memory(patch):
    patch.setattr(symmetry, "_MOST_REPEATS", 2)


def _elementary(patch):
    patch.setattr(symmetry, "_MOST_REPEATS", 2)
    patch.setattr(node, "MOST_MARKS", 0)


def _no_more_memory(patch):
    patch.setattr(explorer, "forbid_cycles", lambda *_: False)


def _no_room_for_a_leaf(patch):
    def refuse(*_):
        raise TooMany

    patch.setattr(closing.Closer, "_leaf", refuse)


def _dives(patch):
    for module in (closing, diving):
        patch.setattr(module, "FEW_SHIPS", 1)


def _dives_by_cargoes(patch):
    patch.setattr(diving, "_LONG_SCHEDULES", 0)
    patch.setattr(diving, "_FEW_CARGOES", 1)
    patch.setattr(closing, "_TRIAL_SHARE", 1)
    patch.setattr(series, "FEWEST_SHIPS", 99)


def _ascent(patch):
    patch.setattr(strategy, "LARGE", 0)
    patch.setattr(strategy, "_SLOW_PASS", 0)


def _slices(patch):
    patch.setattr(tree_phase, "_SHORTEST_SLICE", 0)
    patch.setattr(tree_phase, "_LONGEST_SLICE", 0)


def _no_first_plan(patch):
    patch.setattr(Improvement, "start", lambda *_: None)


def _dear(patch):
    patch.setattr(node, "_DEAR_ROUND", -1)
    patch.setattr(generation, "_CHEAP_SEARCH", 0)


def _groupings_first(patch):
    patch.setattr(branching, "_strongest", lambda _, candidates, cutoff: candidates[-1])


def _long_cuts(patch):
    patch.setattr(odd_sets, "_WEIGHT_PER_PAIR", -1)
    _cuts(patch)


def _shared_rounds(patch):
    patch.setattr(making, "LocalHost", partial(making.LocalHost, workers=2))
    patch.setattr(node, "_LONG_ROUND", -1)
    patch.setattr(node, "_LARGEST_SHARE", 1)


def _root_first(patch):
    patch.setattr(strategy.Strategy, "branches_at_once", lambda _: False)


RULES = {
    "branching": _branching,
    "striking": _striking,
    "narrow listing": _narrow_listing,
    "cuts": _cuts,
    "no cuts": _no_cuts,
    "memory": _memory,
    "elementary": _elementary,
    "dives": _dives,
    "dives by cargoes": _dives_by_cargoes,
    "ascent": _ascent,
    "slices": _slices,
    "no first plan": _no_first_plan,
    "no more memory": _no_more_memory,
    "no room for a leaf": _no_room_for_a_leaf,
    "dear": _dear,
    "groupings first": _groupings_first,
    "long cuts": _long_cuts,
    "root first": _root_first,
    "shared rounds": _shared_rounds,
}


def force(patch, names):
    patch.setattr(strategy, "LONG_SCHEDULES", 0)
    patch.setattr(series, "FEWEST_SHIPS", 2)
    for name in names:
        RULES[name](patch)
