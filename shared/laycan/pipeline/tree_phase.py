"""The phase of branch, cut and price. Open nodes are stored with the host, and dealt out to subtasks."""

import numpy as np

from laycan.colgen.master import Master
from laycan.labelling.search import WORK_PER_SECOND
from laycan.pipeline.fleet_state import FleetState, Forest, Twig
from laycan.pipeline.fleet_subtasks import TOO_MANY, Performer
from laycan.runtime.limits import Limits
from laycan.runtime.records import from_value, to_value
from laycan.runtime.steps import Subtask, Value
from laycan.solver.problem import tolerance
from laycan.tree.findings import Effort, Explored
from laycan.tree.node import Node
from laycan.voyage.columns import join
from laycan.voyage.fleet import Fleet

_NODES_PER_SUBTASK = 8
_SHARES_PER_WORKER = 4
"""Searches differ widely in length, and so many even that out."""
_GUIDE_PER_ROW = 20
_SHORTEST_SLICE = 0.1
_LONGEST_SLICE = 2.5
_LONGEST_WAIT = 10
"""These three are in seconds. A long round of pricing outlasts its slice, and the others go on meanwhile."""


class TreePhase:
    def __init__(self, fleet: Fleet, performer: Performer, gap: float) -> None:
        self._fleet = fleet
        self._performer = performer
        self._gap = gap

    def plant(self, state: FleetState, limits: Limits) -> list[Subtask]:
        """`state.master` is from now on only a guide for the heuristics."""
        fleet = self._fleet
        master = state.master
        assert master is not None
        pool = join([state.improvement.relaxed_incumbent, master.best(8 * fleet.row_count)])
        root = Node.root(fleet, self._performer.symmetry, state.outcome.bound, pool, master.centre)
        root.level = min(master.level, 1)
        root.exact_work = state.round_work if master.converged else 0
        state.master = Master(pool, master.penalty, master.centre, certificate=master.certificate)
        state.master.value = state.outcome.bound
        state.phase = "branch"
        state.selection = None
        state.forest = Forest()
        state.outcome.engine = "subtraction"
        state.outcome.stopped_by = None
        state.outcome.stats.update(rows=fleet.row_count, nodes=0)
        state.outcome.stats.setdefault("schedules_generated", 0)
        _store(state.forest, [root], limits)
        return []

    def order(self, state: FleetState, limits: Limits) -> list[Subtask]:
        forest = state.forest
        assert forest is not None and state.master is not None
        workers = limits.host.workers
        has_help = workers > 1 and len(forest.twigs) == 1
        if has_help and forest.shares is None and forest.twigs[0].parts > 1:
            return _order_shares(forest, workers)
        # Going deep closes nodes, where going by the best bound would store more and more of them.
        is_crowded = sum(twig.size for twig in forest.twigs) > limits.memory // 4
        forest.twigs.sort(key=lambda twig: (not twig.is_guess, is_crowded * -twig.depth, twig.bound))
        count = min(workers, len(forest.twigs))
        names = [twig.name for twig in forest.twigs[: count * (1 if is_crowded else _NODES_PER_SUBTASK)]]
        forest.dealt = [names[first::count] for first in range(count)]
        seconds = min(
            max(forest.effort.work / WORK_PER_SECOND / (3 * workers), _SHORTEST_SLICE), _LONGEST_SLICE
        )
        shares, forest.shares = forest.shares, None
        seconds = 0.0 if shares else seconds  # The round is made, and no other worker has anything to do.
        order = {
            "do": "explore",
            "plan": state.outcome.plan,
            "gap": self._gap,
            "effort": to_value(forest.effort),
            "seconds": seconds,
            "shares": (shares or []) if has_help else None,
        }
        subtasks = [Subtask("search", order | {"names": own}) for own in forest.dealt]
        if count < workers and seconds > _SHORTEST_SLICE:
            longest = max(seconds, *(twig.seconds for twig in forest.twigs))
            work = int(min(longest, _LONGEST_WAIT) * WORK_PER_SECOND)
            subtasks += state.improvement.order(self._fleet, state.master, workers - count, work)
        return subtasks

    def absorb(self, state: FleetState, outputs: list[Value], limits: Limits) -> None:
        fleet = self._fleet
        forest = state.forest
        outcome = state.outcome
        assert forest is not None and state.master is not None
        if forest.is_pricing:
            # What a share lacked room for is searched again with the node, which knows what to do about it.
            forest.shares = [output for output in outputs if output not in (None, TOO_MANY)]
            forest.is_pricing = False
            return
        for names, output in zip(forest.dealt, outputs, strict=False):
            if output is not None:
                forest.twigs = [twig for twig in forest.twigs if twig.name not in names]
                for name in names:
                    limits.host.drop(name)
                self._take(state, forest, from_value(Explored, output), limits)
        if improved := outputs[len(forest.dealt) :]:
            for plan in state.improvement.absorb(fleet, state.master, improved, limits):
                state.take_plan(fleet, plan)
        # With no LP of its own to prune it, the guide would grow with every round of improving.
        guide = state.master.pool
        state.master.pool = guide.take(np.arange(min(guide.size, _GUIDE_PER_ROW * fleet.row_count)))
        state.improvement.proving = max(state.improvement.proving, forest.effort.work)
        bounds = [twig.bound for twig in forest.twigs if not twig.is_guess]
        bound = min(forest.floor, outcome.cost, *bounds)
        is_proof = outcome.has_plan and outcome.cost - bound <= tolerance(outcome.cost)
        state.raise_bound(fleet, outcome.cost if is_proof else bound)
        if not bounds:
            state.give_up_proof()

    def _take(self, state: FleetState, forest: Forest, found: Explored, limits: Limits) -> None:
        master = state.master
        stats = state.outcome.stats
        assert master is not None
        cost_before = state.outcome.cost
        if found.plan is not None:
            state.take_plan(self._fleet, found.plan)
        forest.lacked_room |= found.lacked_room
        forest.floor = min(forest.floor, found.floor)
        trials = forest.effort.trials + found.effort.trials
        is_better = state.outcome.cost < cost_before
        forest.effort = Effort(forest.effort.work + found.effort.work, trials // 2 if is_better else trials)
        stats["nodes"] += found.count
        stats["schedules_generated"] += found.generated
        stats["columns"] = max(stats.get("columns", 0), found.columns)
        if found.certificate and (
            not master.certificate or found.certificate.bound > master.certificate.bound
        ):
            master.certificate = found.certificate
            state.raise_bound(self._fleet, found.certificate.bound)
            stats.update(lp_bound=found.certificate.bound, lp_seconds=limits.host.elapsed())
            stats["fractional"] = not state.outcome.is_proved
        if found.guide is not None:
            master.pool = found.guide.pool
            master.centre = found.guide.duals
            master.value = found.guide.value
            master.level = 1
        _store(forest, found.nodes, limits)


def _order_shares(forest: Forest, workers: int) -> list[Subtask]:
    (twig,) = forest.twigs
    forest.is_pricing = True
    order: Value = {"do": "share", "name": twig.name, "parts": min(twig.parts, _SHARES_PER_WORKER * workers)}
    return [Subtask("price", order | {"part": part}) for part in range(order["parts"])]


def _store(forest: Forest, nodes: list[Node], limits: Limits) -> None:
    for node in nodes:
        forest.named += 1
        name = f"node-{forest.named}"
        limits.host.put(name, to_value(node))
        seconds = node.next_work / WORK_PER_SECOND
        forest.twigs.append(Twig(name, node.bound, node.depth, node.is_guess, node.size, node.parts, seconds))
