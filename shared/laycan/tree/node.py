"""A node of the search: what it has decided, and what it has learnt that its children can use."""

import math
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from laycan.arrays import Flags, Floats, Ints, Longs
from laycan.labelling.marks import MOST_MARKS
from laycan.labelling.search import WORK_PER_SECOND
from laycan.tree.symmetry import Symmetry, firsts
from laycan.voyage.columns import Schedules, join
from laycan.voyage.fleet import Fleet

_DEAR_ROUND = WORK_PER_SECOND
_LONG_ROUND = WORK_PER_SECOND // 5
_LARGEST_SHARE = 0.7
"""Of a round's work. Where one search takes more, little is gained by sharing out the others."""


class Interrupted(NamedTuple):
    """Where column generation stood as it was broken off. With the defaults, it starts afresh."""

    centre_value: float = -math.inf
    """What pricing gave at the centre."""
    smoothing: float = 1.0
    """The centre's weight in the duals to price next."""
    stalls: int = 0
    """Rounds in a row that gained nothing."""


@dataclass
class Node:
    """Arrays are shared between nodes, so they are replaced and never changed."""

    bound: float
    allowed: Flags
    """By ship and cargo."""
    must_carry: Flags
    pinned: Flags
    """By cargo: whether a decision gave it to one ship."""
    must_sail: Flags
    fixed: Flags
    """By ship: whether a dive chose its cargoes."""
    pool: Schedules
    centre: Floats
    """By cargo, the duals with the best bound so far."""
    penalty: float
    """What the LP pays to break a `must`. Bounds hold for any value."""
    relaxed: bool
    """False once the bits of memory have run out, and pricing remembers every cargo."""
    critical: Ints
    """The cargo of each bit of memory."""
    remembered: Flags
    """By bit and cargo: whether the bit outlasts that loading."""
    cut_rows: Flags
    """By cut, and ship or cargo. A column counts for half of the rows that it covers, rounded down."""
    cut_memory: Flags
    """By cut and cargo."""
    cut_centre: Floats
    """By cut, as `centre`."""
    has_series: bool
    """Whether ships are searched backward, where they can be."""
    works: Longs
    """By ship, that of its search in the last round of pricing. 0 for one that another stands for."""
    next_work: int = 0
    """Expected of the next round."""
    interrupted: Interrupted = field(default_factory=Interrupted)
    pool_per_row: int = 8
    """It grows where column generation stalls, so that no schedule can come and go for ever."""
    is_strict: bool = False
    """Whether its LP must be solved to the very end."""
    level: int = 0
    """Of the beam to begin with."""
    patience: float = 3.0 * WORK_PER_SECOND
    """The most work for one search of one ship."""
    exact_work: int = 0
    """Of the last exact round of pricing, or a guess at the first."""
    rough_rounds: int = 0
    """Of cuts on an LP that only a beam has solved, since it was last solved exactly."""
    depth: int = 0
    slow_rounds: int = 0
    """Of cuts that gained little, or that made pricing long."""
    cut_from: float = -math.inf
    """The LP's value before the last round of cuts."""
    fixed_gap: float = math.inf
    """The gap at which cargoes were last struck out by reduced cost."""
    last_value: float = -math.inf
    """The LP's, when it was last solved."""
    reach: float = math.inf
    """The widest gap that is worth trying to enumerate."""
    columns: int = 0
    """About how many schedules that holds."""
    is_guess: bool = False
    """Whether it is part of a dive, which only looks for a plan. The other nodes hold all plans."""

    @property
    def is_untouched(self) -> bool:
        """Whether it is the root, with no cut and nothing struck out."""
        return not self.depth and not len(self.cut_rows) and self.fixed_gap == math.inf and not self.is_guess

    @property
    def is_dear(self) -> bool:
        """Whether exact pricing takes so long that it should be seldom."""
        return self.exact_work > _DEAR_ROUND

    @property
    def parts(self) -> int:
        """Among how many subtasks its next round of pricing is worth sharing out, at most."""
        is_even = self.works.max() <= _LARGEST_SHARE * self.works.sum()
        return max(1, int(np.count_nonzero(self.works))) if is_even and self.next_work > _LONG_ROUND else 1

    @property
    def size(self) -> int:
        """Roughly, in bytes."""
        tables = (*self.pool, self.allowed, self.remembered, self.cut_rows, self.cut_memory, self.centre)
        return 2000 + sum(table.nbytes for table in tables)

    def likely_gap(self, value: float, cutoff: float) -> float:
        """From the LP's value to the best plan. The best known may be far worse, so other scales cap it."""
        return max(0.0, min(cutoff - value, 0.01 * abs(value), 2 * self.reach))

    def holds(self, plan: Schedules) -> bool:
        """Whether its decisions allow the plan as it is named."""
        return bool(
            self.allowed[plan.carriers, plan.cargoes].all()
            and self.must_carry[plan.cargoes].sum() == self.must_carry.sum()
            and self.must_sail[plan.ships].sum() == self.must_sail.sum()
        )

    @classmethod
    def root(cls, fleet: Fleet, symmetry: Symmetry, bound: float, pool: Schedules, centre: Floats) -> "Node":
        ships, cargoes = symmetry.allowed.shape
        critical = np.flatnonzero(symmetry.brief).astype(np.int32)
        relaxed = len(critical) <= MOST_MARKS
        critical = critical if relaxed else critical[:0]
        return cls(
            bound,
            symmetry.allowed,
            np.isinf(fleet.uncarried_costs),
            np.zeros(cargoes, bool),
            np.zeros(ships, bool),
            np.zeros(ships, bool),
            pool,
            centre,
            fleet.penalty,
            relaxed,
            critical,
            np.ones((len(critical), cargoes), bool),
            np.zeros((0, ships + cargoes), bool),
            np.zeros((0, cargoes), bool),
            np.zeros(0),
            bool(fleet.series) and len(set(symmetry.twins.tolist())) == cargoes,
            np.zeros(ships, np.int64),
        )


def with_members(flags: Flags, members: np.ndarray) -> Flags:
    flags = flags.copy()
    flags[members] = True
    return flags


class Likes:
    """Ships, or cargoes, that a node cannot tell apart. Each set of them has one row in the LP.

    Within a set, those that must be used come first. Any plan can be renamed so that it uses the first ones.
    """

    def __init__(self, same_as: Ints, musts: Flags) -> None:
        self.of = np.unique(same_as, return_inverse=True)[1]
        """The set of each ship or cargo."""
        self.sizes = np.bincount(self.of)
        self.musts = np.bincount(self.of, musts).astype(np.int64)
        self._order = np.lexsort((~musts, self.of)).astype(np.int32)
        self._starts = np.cumsum(self.sizes) - self.sizes
        self.leaders = self._order[self._starts]
        """The one that stands for each set in pricing."""

    def __len__(self) -> int:
        return len(self.sizes)

    def members(self, number: int) -> Ints:
        return self._order[self._starts[number] : self._starts[number] + self.sizes[number]]


class Rows:
    """A node's ships and cargoes, with like ones taken together."""

    def __init__(self, node: Node, symmetry: Symmetry) -> None:
        self._symmetry = symmetry
        self._allowed = node.allowed
        singles = np.arange(len(symmetry.twins), dtype=np.int32)
        twins = np.where(node.pinned | (not node.relaxed), -1 - singles, symmetry.twins)
        self.ships = Likes(firsts(symmetry.sisters[:, None], node.allowed), node.must_sail)
        self.cargoes = Likes(firsts(twins[:, None], node.allowed.T), node.must_carry)
        self.of = np.concatenate([self.ships.of, len(self.ships) + self.cargoes.of])
        """The LP's row for each ship, and then each cargo."""
        self.sizes = np.concatenate([self.ships.sizes, self.cargoes.sizes])
        self.musts = np.concatenate([self.ships.musts, self.cargoes.musts])
        self.leaders = np.concatenate([self.ships.leaders, len(node.must_sail) + self.cargoes.leaders])

    def cargo_duals(self, duals: Floats) -> Floats:
        """By cargo, from duals by row."""
        return duals[len(self.ships) + self.cargoes.of]

    def penalties(self, duals: Floats) -> Floats:
        """By cut, likewise."""
        return -duals[len(self.sizes) :]

    def entries(self, schedules: Schedules) -> tuple[Longs, Longs]:
        """For each ship and each cargo of these schedules: the schedule's place, and the row."""
        each = np.arange(schedules.size)
        covered = np.concatenate([schedules.ships, len(self._allowed) + schedules.cargoes])
        return np.concatenate([each, each.repeat(np.diff(schedules.starts) >> 1)]), self.of[covered]

    def adopt(self, schedules: Schedules) -> Schedules:
        """These schedules in the leaders' names, for every set of ships that may sail them."""
        sisters = self._symmetry.sisters
        twins = self._symmetry.twins
        leaders = self.cargoes.leaders
        found = []
        for ship in self.ships.leaders.tolist():
            open_leaders = leaders[self._allowed[ship, leaders]]
            stand_ins = np.full(len(twins), -1, np.int32)
            stand_ins[twins[open_leaders]] = open_leaders
            names = np.where(self._allowed[ship], leaders[self.cargoes.of], stand_ins[twins])
            own = schedules.take(sisters[schedules.ships] == sisters[ship])
            own = own.confined(np.full(len(sisters), ship, np.int32), names)
            found.append(_distinct(own) if (sisters == sisters[ship]).sum() > 1 else own)
        return join(found)

    def as_plan(self, schedules: Schedules) -> Schedules:
        """Schedules in the leaders' names, which keep within every set's size, dealt out to the members."""
        ships = [iter(self.ships.members(number).tolist()) for number in range(len(self.ships))]
        cargoes = [iter(self.cargoes.members(number).tolist()) for number in range(len(self.cargoes))]
        names: dict[int, int] = {}
        calls = []
        for call in schedules.calls.tolist():
            if not call & 1:
                names[call >> 1] = next(cargoes[self.cargoes.of[call >> 1]])
            calls.append(2 * names[call >> 1] + (call & 1))
        own = [next(ships[number]) for number in self.ships.of[schedules.ships]]
        return schedules._replace(ships=np.array(own, np.int32), calls=np.array(calls, np.int32))


def _distinct(schedules: Schedules) -> Schedules:
    """The cheapest of each order of calls. Sisters lend each other schedules, so copies would multiply."""
    starts = schedules.starts.tolist()
    dearest_first = np.argsort(-schedules.costs, kind="stable").tolist()
    kept = {schedules.calls[starts[index] : starts[index + 1]].tobytes(): index for index in dearest_first}
    return schedules.take(np.array(sorted(kept.values()), np.int64))
