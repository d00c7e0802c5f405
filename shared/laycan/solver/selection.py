"""The choice of columns, in slices that can be stored, and run in any process or side by side."""

import math
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np

from laycan.arrays import Floats, Ints
from laycan.options import DEFAULT_MEMORY, Engine
from laycan.solver import simplex
from laycan.solver.greedy import greedy_plan, quick_bound
from laycan.solver.incumbent import Incumbent
from laycan.solver.lp import basis_bytes
from laycan.solver.nodes import Node, deal, nodes_from_value, nodes_to_value
from laycan.solver.parts import perform
from laycan.solver.plans import NO_DUALS
from laycan.solver.problem import SetProblem, tolerance
from laycan.solver.relaxation import outer_basis
from laycan.solver.tree import Tree
from laycan.solver.watch import WORK_PER_SECOND, Unwatched, Watch

__all__ = ["WORK_PER_SECOND", "Selection", "perform", "select"]

DIVE = 1
_MOST_ROWS_FOR_AUTO = 1500
"""With more, a dense inverse is too slow to be worth trying before HiGHS."""


@dataclass
class Selection:
    """Where the search for the best columns stands."""

    engine: str
    """The one at work, or that finished."""
    gap: float
    cutoff: float
    memory: float
    slice: int
    """The work for one part."""
    bound: float
    """No plan is cheaper, whenever the search is stopped."""
    columns: Ints | None = None
    cost: float = math.inf
    limit: float = math.inf
    """Dearer plans are of no interest."""
    done: bool = False
    out_of_memory: bool = False
    stats: dict[str, Any] = field(default_factory=dict)
    work: int = 0
    patience: float = math.inf
    """The work after which HiGHS takes over."""
    whole_costs: bool = False
    basis: Ints | None = None
    """Of the root LP, once that is solved."""
    open: list[Node] = field(default_factory=list)
    probing_memory: Floats | None = None

    @classmethod
    def begin(
        cls,
        problem: SetProblem,
        engine: Engine,
        watch: Watch | None = None,
        *,
        gap: float = 0.0,
        start: Ints | None = None,
        cutoff: float = math.inf,
        floor: float = -math.inf,
        duals: Floats | None = None,
        memory: float = DEFAULT_MEMORY,
        work: int = WORK_PER_SECOND,
    ) -> "Selection":
        """Solve the LP and search for one slice of `work`. CBC and HiGHS run only in parts.

        `start` is a known plan, and `floor` a known bound. Plans dearer than `cutoff` are of no interest.
        `duals` are a guess at the LP's, by row, which shortens its solution.
        """
        watch = watch or Unwatched()
        self = cls("subtraction" if engine == "auto" else engine, gap, cutoff, memory, work, floor)
        self.stats = {"lp_bound": None, "fractional": None, "kept": problem.column_count, "nodes": 0}
        incumbent = Incumbent(problem, watch, gap, cutoff)
        incumbent.consider(start)
        fits = _bytes_needed(problem) <= max(memory, 2**24)
        if engine == "auto" and not (fits and problem.row_count <= _MOST_ROWS_FOR_AUTO):
            self.engine = "highs"
        if self.engine == "subtraction" and fits:
            self._search_root(problem, incumbent, watch, duals, hands_over=engine == "auto")
            return self
        if engine in ("auto", "subtraction"):
            incumbent.consider(greedy_plan(problem))
        self._note(incumbent, quick_bound(problem))
        self.out_of_memory = self.engine == "subtraction" and not self.done
        self.done = self.engine == "subtraction"
        return self

    def parts(self, workers: int) -> list[tuple[Literal["search", "cbc"], Any]]:
        """What to `perform` next. The outputs go to `absorb`, in this order."""
        if self.done:
            return []
        order = {"engine": self.engine, "gap": self.gap, "cutoff": self.cutoff, "columns": self.columns}
        order |= {"memory": self.memory, "basis": self.basis}
        if self.engine != "subtraction":
            return [("cbc" if self.engine == "cbc" else "search", order)]
        # With too few nodes to go round, a short slice makes more.
        work = self.slice // 16 if len(self.open) < workers else self.slice
        work = int(max(1, min(work, self.patience - self.work)))
        order |= {"work": work, "probing_memory": self.probing_memory}
        return [("search", order | {"nodes": nodes_to_value(nodes)}) for nodes in deal(self.open, workers)]

    def absorb(self, problem: SetProblem, outputs: list[Any]) -> None:
        """Take in what the parts returned. None stands for a part that was not run."""
        incumbent = Incumbent(problem, Unwatched(), self.gap, self.cutoff)
        if self.whole_costs:
            incumbent.use_whole_costs()
        ran = [output for output in outputs if output is not None]
        for columns in [self.columns, *(output["columns"] for output in ran)]:
            incumbent.consider(columns)
        self.stats["nodes"] += sum(output["node_count"] for output in ran)
        if not ran:
            return
        if self.engine != "subtraction":
            self._absorb_engine(incumbent, ran[0])
            return
        left: list[Node] = []
        for nodes, output in zip(deal(self.open, len(outputs)), outputs, strict=True):
            left += nodes if output is None else nodes_from_value(output["nodes"])
        if learnt := [output["probing_memory"] for output in ran if output["probing_memory"] is not None]:
            self.probing_memory = np.sum(learnt, axis=0) / np.count_nonzero(learnt, axis=0).clip(1)
        self._advance(incumbent, left, sum(output["work"] for output in ran))

    def to_value(self) -> dict[str, Any]:
        return vars(self) | {"open": nodes_to_value(self.open), "stats": dict(self.stats)}

    @classmethod
    def from_value(cls, value: dict[str, Any]) -> "Selection":
        return cls(**value | {"open": nodes_from_value(value["open"]), "stats": dict(value["stats"])})

    def _search_root(
        self, problem: SetProblem, incumbent: Incumbent, watch: Watch, duals: Floats | None, hands_over: bool
    ) -> None:
        tree = Tree(problem, incumbent, watch)
        outcome = tree.solve_root(None, NO_DUALS if duals is None else np.array(duals, np.float64))
        self.whole_costs = bool(tree.state["whole_costs"])
        if outcome == simplex.INFEASIBLE:
            self._note(incumbent, math.inf)
            return
        proved = tree.bound
        if outcome == simplex.OPTIMAL:
            self.stats.update(lp_bound=tree.value, fractional=not tree.take_whole_plan())
            if max(proved, self.bound) <= incumbent.limit:
                work = min(self.slice, 100_000 + tree.work // 2, WORK_PER_SECOND // 50)
                proved = tree.search_plainly(max(proved, self.bound), work)
        self._note(incumbent, proved)
        if not self.done:
            self._search_with_pivots(problem, incumbent, watch, tree, hands_over)
        self.stats["kept"] = tree.count_within(self.cost if self.columns is not None else self.cutoff)

    def _search_with_pivots(
        self, problem: SetProblem, incumbent: Incumbent, watch: Watch, tree: Tree, hands_over: bool
    ) -> None:
        root = tree.plant()
        self.basis = outer_basis(problem, root.basis)
        duals, liked = tree.lp.duals.copy(), root.basis[np.argsort(-tree.lp.basis.values)]
        tree.dive(root, min(self.slice // 4, tree.work) * DIVE)
        if incumbent.columns is None:
            liked = liked[(liked >= 0) & (liked < problem.column_count)]
            incumbent.consider(greedy_plan(problem, duals, liked))
        if watch.stopped():
            self._note(incumbent, quick_bound(problem))
        if hands_over:
            self.patience = _patience(problem)
        before = tree.work
        left = tree.explore([root], int(min(self.slice, self.patience)))
        self._advance(incumbent, left, tree.work - before)
        self.stats["nodes"], self.probing_memory = tree.node_count, tree.prober.memory

    def _advance(self, incumbent: Incumbent, left: list[Node], work: int) -> None:
        """Record a slice of the search."""
        self.work += max(1, work)
        self.open = [node for node in left if node.bound <= incumbent.limit]
        self._note(incumbent, min((node.bound for node in self.open), default=math.inf))
        if not self.done and self.work >= self.patience:
            self.engine = "highs"

    def _absorb_engine(self, incumbent: Incumbent, output: dict[str, Any]) -> None:
        self._note(incumbent, output["bound"])
        self.stats["engine_seconds"] = self.stats.get("engine_seconds", 0.0) + output["seconds"]
        if output["out_of_memory"] and self.open and not self.done:
            self.engine, self.patience = "subtraction", math.inf
            return
        self.out_of_memory = output["out_of_memory"] and not self.done
        self.done = self.done or output["finished"] or self.out_of_memory

    def _note(self, incumbent: Incumbent, proved: float) -> None:
        """Take over the best plan, and that no plan within the limit costs less than `proved`."""
        self.columns, self.cost, self.limit = incumbent.columns, incumbent.cost, incumbent.limit
        self.done = max(self.bound, proved) >= self.limit
        bound = max(self.bound, min(proved, self.limit))
        if self.whole_costs and math.isfinite(bound):
            bound = math.ceil(bound - 1e-6)
        if self.done and self.columns is None:
            bound = self.cutoff
        elif self.done and self.cost - bound <= tolerance(self.cost):
            bound = self.cost
        self.bound = float(min(bound, self.cost, self.cutoff if self.columns is None else math.inf))


def select(
    problem: SetProblem,
    engine: Engine,
    watch: Watch | None = None,
    *,
    most_work: int | None = None,
    **settings: Any,
) -> Selection:
    """Run a whole selection here, or about `most_work` of it. The settings are those of `Selection.begin`."""
    watch = watch or Unwatched()
    budget = math.inf if most_work is None else max(1, most_work)
    settings["work"] = int(min(settings.get("work", 1 << 60), budget))
    selection = Selection.begin(problem, engine, watch, **settings)
    while not selection.done and selection.work < budget and not watch.stopped():
        selection.absorb(problem, [perform(problem, order, watch) for _, order in selection.parts(1)])
    return selection


def _bytes_needed(problem: SetProblem) -> int:
    return basis_bytes(problem.row_count) + 64 * problem.column_count + 8 * len(problem.rows)


def _patience(problem: SetProblem) -> float:
    """How long `auto` searches before it hands over."""
    if problem.kind != "partition":
        return 0.15 * WORK_PER_SECOND
    if problem.column_count > 100 * problem.row_count:
        return math.inf
    return WORK_PER_SECOND * (0.2 + problem.column_count / 1000)
