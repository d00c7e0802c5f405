"""Column subtraction with dual pivots: a depth-first search that solves the LP again after each decision."""

import math
from typing import Any, NamedTuple

import numpy as np

from laycan.arrays import Flags, Floats, Ints
from laycan.solver import simplex
from laycan.solver.decisions import COLUMN, Decision, decide, step_back, whole_plan
from laycan.solver.incumbent import Incumbent
from laycan.solver.lp import Basis, Indices, allocate
from laycan.solver.plain import search_plainly
from laycan.solver.plans import NO_COLUMNS, free_gains
from laycan.solver.probing import MEMORY_SIZE, list_candidates, make_candidates, probe
from laycan.solver.problem import SetProblem
from laycan.solver.relaxation import inner_basis
from laycan.solver.watch import WORK_BETWEEN_LOOKS, Watch

CANDIDATES = 12
PROBING_PIVOTS = 25
SIEVE_PER_ROW = 8
PLAIN_PER_ROW = 4


class Node(NamedTuple):
    """The plans that agree with some decisions."""

    bound: float
    path: tuple[Decision, ...]
    basis: Ints
    """The parent's, to start from. If empty, the root's."""

    @classmethod
    def from_value(cls, value: Any) -> "Node":
        bound, path, basis = value
        return cls(bound, tuple((first, second, answer) for first, second, answer in path), basis)


class _Step(NamedTuple):
    """The LP as it stood on the way to the present node."""

    live: Indices
    rhs: Floats
    offset: float


class Tree:
    """One problem's LP, and the means to move it from node to node. Call `solve_root` first."""

    def __init__(self, problem: SetProblem, incumbent: Incumbent, watch: Watch) -> None:
        self.lp = allocate(problem)
        self.state = self.lp.state[0]
        self.node_count = 0
        self.memory: Floats | None = None
        """What the answers to each question have cost, which guides the probing."""
        self._problem, self._incumbent, self._watch = problem, incumbent, watch
        self._plan = np.empty(problem.row_count, np.int32)
        self._path: tuple[Decision, ...] = ()
        self._steps: list[_Step] = []
        self._basis = NO_COLUMNS
        self._spare: Basis | None = None

    @property
    def work(self) -> int:
        return int(self.state["work"])

    @property
    def bound(self) -> float:
        """Of the LP last solved."""
        return float(self.state["bound"])

    @property
    def value(self) -> float:
        """The LP's objective, which exceeds the bound by the allowance for rounding."""
        return float(self.state["offset"] + self.lp.duals @ self.lp.rhs)

    def solve_root(self, basis: Ints | None) -> int:
        """Solve the LP with no decisions, and return the outcome as `simplex.optimise` does."""
        simplex.start(self.lp, inner_basis(self._problem, basis))
        self._has_gains = self.state["offset"] < 0
        if self.state["whole_costs"]:
            self._incumbent.use_whole_costs()
        outcome = self._optimise(math.inf)
        self._root_bound, self.root_reduced = self.bound, self.lp.reduced[: self.state["live_count"]]
        return outcome

    def count_within(self, limit: float) -> int:
        """How many columns the root's reduced costs leave in play."""
        return min(self._problem.column_count, int(np.count_nonzero(self._within(limit))))

    def columns_within(self, limit: float) -> Indices:
        """The problem's columns that a plan within `limit` may use, other than its free gains."""
        columns = self._root.live[self._within(limit)]
        return columns[columns < self._problem.column_count]

    def _within(self, limit: float) -> Flags:
        return self.root_reduced <= limit - self._root_bound + 1e-14 * (abs(limit) + abs(self._root_bound))

    def take_whole_plan(self) -> bool:
        """Whether the LP's solution is a plan. If so, the incumbent hears of it."""
        size = whole_plan(self.lp, self._plan)
        if size >= 0 and self.bound <= self._incumbent.limit:
            self._take(size)
        return size >= 0

    def search_plainly(self, proved: float, target: float, work: int) -> float:
        """Search the present node without pivots. Returns the cost up to which it has no better plan."""
        limit, gain = min(target, self._incumbent.limit), self._incumbent.least_gain
        proved, size = search_plainly(self.lp, proved, limit, gain, work, self._plan)
        if size >= 0:
            self._take(size)
        return proved

    def plant(self) -> Node:
        """Remember the LP as the root, for the searches to come."""
        self._root, self.root_reduced = self._snapshot(), self.root_reduced.copy()
        self._root_basis = self.lp.basis.columns.copy()
        return Node(self.bound, (), self._root_basis)

    def explore(self, nodes: list[Node], target: float, work: int, *, diving: bool = False) -> list[Node]:
        """Search for plans within `target`, from the last node, for about `work`. Returns the nodes left."""
        nodes, stop_at, incumbent = list(nodes), self.work + work, self._incumbent
        # Columns that were dropped for one target may be needed for another.
        self._steps, self._path, self._basis = [self._root], (), NO_COLUMNS
        while nodes and self.work < stop_at and not self._watch.stopped():
            incumbent.listen()
            node = nodes.pop()
            if node.bound <= min(target, incumbent.limit):
                nodes += self._visit(node, target, diving)
        return [node for node in nodes if node.bound <= min(target, incumbent.limit)]

    def _visit(self, node: Node, target: float, diving: bool) -> list[Node]:
        """Settle a node, or split it. The more promising half comes last."""
        self._move_to(node)
        outcome = self._optimise(min(target, self._incumbent.limit))
        if outcome == simplex.PAUSED:
            return [node]
        self.node_count += 1
        if outcome in (simplex.INFEASIBLE, simplex.BEYOND_LIMIT):
            return []
        self.take_whole_plan()
        limit, height = min(target, self._incumbent.limit), self._problem.row_count
        if self.bound > limit:
            return []
        if self.state["live_count"] <= 64 + PLAIN_PER_ROW * height:
            if self.search_plainly(-math.inf, target, 20_000 + 20 * height**2) == math.inf:
                return []
        self._steps[-1] = self._snapshot()
        self._basis = self.lp.basis.columns.copy()
        question = None if diving or outcome == simplex.STUCK else self._probe(limit - self.bound)
        first, second, answer = question or (self._likeliest_column(), COLUMN, 1)
        if first < 0:
            self.search_plainly(-math.inf, target, 1 << 60)
            return []
        bound = max(node.bound, self.bound)
        return [
            Node(bound, (*node.path, (first, second, side)), self._basis) for side in (1 - answer, answer)
        ]

    def _move_to(self, node: Node) -> None:
        if not node.path or node.basis is not self._basis or node.path[:-1] != self._path:
            shared = 0
            for mine, its in zip(self._path, node.path, strict=False):
                if mine != its:
                    break
                shared += 1
            del self._steps[shared + 1 :]
            live, self.lp.rhs[:], self.state["offset"] = self._steps[-1]
            step_back(self.lp, live, node.basis if len(node.basis) else self._root_basis)
        for decision in node.path[len(self._steps) - 1 :]:
            decide(self.lp, *decision)
            self._steps.append(self._snapshot())
        self._path, self._basis = node.path, NO_COLUMNS
        self.state["work"] += 30_000

    def _optimise(self, limit: float) -> int:
        while True:
            outcome = simplex.optimise(self.lp, limit, self.work + WORK_BETWEEN_LOOKS)
            if outcome != simplex.PAUSED or self._watch.stopped():
                return outcome

    def _probe(self, room: float) -> Decision | None:
        """The best question with its cheaper answer, or None if the LP answers none with a fraction."""
        if self._spare is None:
            self._spare = Basis(*(array.copy() for array in self.lp.basis))  # type: ignore[arg-type]
            self._candidates = make_candidates(CANDIDATES)
        if self.memory is None:
            self.memory = np.zeros((MEMORY_SIZE + 1, 2))
        found = self._candidates
        count = list_candidates(self.lp, self.memory, 48 + SIEVE_PER_ROW * self._problem.row_count, found)
        if not count:
            return None
        best = probe(self.lp, self._spare, self.memory, found, count, PROBING_PIVOTS, room)
        first, second = found.questions[best].tolist()
        return first, second, int(found.rises[best, 1] <= found.rises[best, 0])

    def _likeliest_column(self) -> int:
        """The live column that the LP uses most, short of wholly; any live one if need be; or -1."""
        lp = self.lp
        columns, values = lp.basis.columns, lp.basis.values
        usable = (columns >= 0) & (columns < lp.columns.first_surplus) & lp.alive[columns.clip(0)]
        if usable.any():
            return int(columns[np.where(usable, np.where(values < 1 - 1e-6, values, 1e-6), -np.inf).argmax()])
        return int(lp.live[0]) if self.state["live_count"] and lp.live[0] < lp.columns.first_surplus else -1

    def _snapshot(self) -> _Step:
        return _Step(
            self.lp.live[: self.state["live_count"]].copy(), self.lp.rhs.copy(), self.state["offset"]
        )

    def _take(self, size: int) -> None:
        """Complete the columns in `_plan` with those subtracted on the way, and leave out the slacks."""
        columns = self._plan[:size]
        if taken := [first for first, second, answer in self._path if second == COLUMN and answer]:
            columns = np.concatenate([columns, np.array(taken, np.int32)])
        if self._has_gains:
            columns = np.concatenate([columns, free_gains(self._problem)])
        self._incumbent.take(columns[columns < self._problem.column_count])
