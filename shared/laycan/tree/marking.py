"""A node's memory and cuts: as the bits that labels carry, and how the LP's solution adds to them."""

from collections.abc import Iterator

import numpy as np

from laycan.arrays import Flags, Floats, Ints, Longs
from laycan.labelling.marks import MOST_MARKS, NO_MARKS, Marks, packed_bits, replay_marks
from laycan.solver.search.odd_sets import violated_sets
from laycan.tree.node import Node, Rows
from laycan.voyage.columns import Schedules
from laycan.voyage.series import Series
from laycan.voyage.tables import NEVER, Records

_PERIODS = 512
_CUTS_PER_ROUND = 30
_ADDED_PAIRS = 2


class Marking:
    """It first drops the node's cuts that tell like ships or cargoes apart."""

    def __init__(self, node: Node, rows: Rows, load_by: Floats) -> None:
        keep_cuts(node, (node.cut_rows == node.cut_rows[:, rows.leaders[rows.of]]).all(axis=1))
        ship_count = len(node.must_sail)
        self.totals = node.cut_rows.sum(axis=1) // 2
        """The cuts' right-hand sides."""
        members = node.cut_rows[:, ship_count:]
        bits = np.zeros((len(load_by), len(node.critical)), bool)
        # One of several twins may come round again, as another of them.
        bits[node.critical, np.arange(len(node.critical))] = (
            rows.cargoes.sizes[rows.cargoes.of[node.critical]] == 1
        )
        self._openings = packed_bits(np.zeros((ship_count, 0), bool), node.cut_rows[:, :ship_count].T)
        self._cut_rows = node.cut_rows
        self._marks = Marks(
            packed_bits(node.remembered.T, node.cut_memory.T),
            packed_bits(bits, members.T),
            self._openings[:1].copy(),
            np.zeros(len(members)),
            *_live(load_by, node.critical, members),
        )

    def backward_marks(self, series: Series) -> Marks:
        """With no penalties yet. A backward search repeats no cargo, and its cuts forget nothing."""
        ship_count = len(self._openings)
        members = np.hstack([self._cut_rows[:, ship_count:], self._cut_rows[:, series.ships]])
        load_by = np.full(members.shape[1], -float(NEVER))
        load_by[series.backward.offers["cargo"]] = series.backward.offers["load_by"]
        no_memory = np.zeros((len(load_by), 0), bool)
        return Marks(
            packed_bits(no_memory, np.ones_like(members.T)),
            packed_bits(no_memory, members.T),
            NO_MARKS.opening,
            self._marks.penalties,
            *_live(load_by, np.empty(0, np.int32), members),
        )

    def marks(self, ship: int, penalties: Floats) -> Marks:
        return self._marks._replace(opening=self._openings[ship : ship + 1], penalties=penalties)

    def replay(self, schedules: Schedules) -> tuple[Flags, Longs]:
        return replay_marks(self._marks, schedules, self._openings)


def _live(load_by: Floats, critical: Ints, members: Flags) -> tuple[Records, int, int]:
    """The last three fields of `Marks`."""
    dated = load_by[abs(load_by) < NEVER // 4]
    first, last = (int(dated.min()), int(dated.max())) if len(dated) else (0, 0)
    period = (last - first) // (_PERIODS - 2) + 1
    starts = np.append(-np.inf, first + period * np.arange(1, _PERIODS))[:, None]
    last_loads = np.where(members, load_by, -np.inf).max(axis=1, initial=-np.inf)
    return packed_bits(starts <= load_by[critical], starts <= last_loads), first, period


def keep_cuts(node: Node, kept: Flags) -> None:
    node.cut_rows = node.cut_rows[kept]
    node.cut_memory = node.cut_memory[kept]
    node.cut_centre = node.cut_centre[kept]


def forbid_cycles(node: Node, rows: Rows, used: Schedules) -> bool:
    """Remember each cargo along the cycles in which these schedules repeat it. False if nothing changes."""
    bits = {cargo: bit for bit, cargo in enumerate(node.critical.tolist())}
    remembered = np.zeros((MOST_MARKS, len(node.pinned)), bool)
    remembered[: len(bits)] = node.remembered
    is_single = rows.cargoes.sizes[rows.cargoes.of] == 1
    for order in loadings(used):
        last: dict[int, int] = {}
        for place, cargo in enumerate(order):
            if cargo in last and is_single[cargo] and (cargo in bits or len(bits) < MOST_MARKS):
                remembered[bits.setdefault(cargo, len(bits)), order[last[cargo] : place]] = True
            last[cargo] = place
    is_new = bool(remembered.sum() > node.remembered.sum())
    node.critical = np.array(list(bits), np.int32)
    node.remembered = remembered[: len(bits)]
    return is_new


def add_cuts(node: Node, rows: Rows, used: Schedules, weights: Floats, counts: Longs, slacks: Floats) -> bool:
    """Add the cuts that the LP's solution violates most. `counts` are the entries of `used`, by row."""
    odd = np.hstack([counts.T % 2 == 1, np.eye(len(slacks), dtype=bool)[:, slacks > 1e-7]])
    all_weights = np.concatenate([weights, slacks[slacks > 1e-7]])
    is_shared = abs(all_weights - all_weights.round()) > 1e-6
    shared = np.flatnonzero(np.hstack([counts.T > 0, odd[:, len(weights) :]])[:, is_shared].any(axis=1))
    # With two empty rows, a set may also have one row or two.
    odd = np.vstack([odd[shared], np.zeros((2, odd.shape[1]), bool)])
    totals = np.append(rows.sizes[shared] % 2 == 1, [False, False])
    cuts = {row.tobytes(): (row, memory) for row, memory in zip(node.cut_rows, node.cut_memory, strict=True)}
    ship_count = len(node.must_sail)
    is_new = False
    for found in violated_sets(odd, all_weights, totals, _CUTS_PER_ROUND, _ADDED_PAIRS):
        chosen = shared[found[found < len(shared)]]
        members = np.isin(rows.of, chosen)
        if members.tobytes() not in cuts and len(cuts) == MOST_MARKS:
            continue
        memory = cuts.get(members.tobytes(), (members, members[ship_count:]))[1].copy()
        is_new |= members.tobytes() not in cuts
        memory |= node.has_series  # What a cut forgets depends on the direction of the search.
        known = memory.sum()
        memory[_between_pairs(used, members, ship_count)] = True
        is_new |= bool(memory.sum() > known)
        cuts[members.tobytes()] = (members, memory)
    if is_new:
        node.cut_rows, node.cut_memory = map(np.array, zip(*cuts.values(), strict=True))
        node.cut_centre = np.pad(node.cut_centre, (0, len(cuts) - len(node.cut_centre)))
    return is_new


def _between_pairs(schedules: Schedules, members: Flags, ship_count: int) -> Ints:
    """The loadings that a cut must outlast for these schedules to pay in full. One with the ship does so."""
    cargoes = schedules.cargoes
    starts = schedules.starts >> 1
    lengths = np.diff(starts)
    met = np.append(0, np.cumsum(members[ship_count:][cargoes]))
    is_odd = (met[1:] - met[starts[:-1]].repeat(lengths)) % 2 == 1
    has_more = met[1:] < met[starts[1:]].repeat(lengths)
    return cargoes[is_odd & has_more & ~members[schedules.carriers]]


def is_elementary(schedules: Schedules) -> Flags:
    """By schedule: whether it carries no cargo twice."""
    return np.array([len(set(order)) == len(order) for order in loadings(schedules)], bool)


def loadings(schedules: Schedules) -> Iterator[list[int]]:
    cargoes = schedules.cargoes.tolist()
    starts = (schedules.starts >> 1).tolist()
    return (cargoes[starts[index] : starts[index + 1]] for index in range(schedules.size))
