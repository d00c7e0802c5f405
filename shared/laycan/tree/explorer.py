"""Works on nodes for a while: price, tighten, and then enumerate or split."""

import math
from collections.abc import Callable
from contextlib import suppress

import numpy as np

from laycan.colgen.master import Certificate
from laycan.labelling.search import WORK_PER_SECOND, TooLong, TooMany
from laycan.runtime.limits import Limits, Stopped
from laycan.tree.branching import split
from laycan.tree.closing import Closer
from laycan.tree.diving import dive, goes_by_cargoes
from laycan.tree.findings import Effort, Explored, Guide
from laycan.tree.generation import ROUGH_ROUNDS, Generation
from laycan.tree.incumbent import Incumbent
from laycan.tree.marking import add_cuts, forbid_cycles, is_elementary, keep_cuts
from laycan.tree.node import Node
from laycan.tree.pricing import Share
from laycan.tree.program import Stuck
from laycan.tree.symmetry import Symmetry
from laycan.voyage.fleet import Fleet

_LEAST_GAIN = 0.02
"""Of the gap, in a round of cuts or of memory."""
_SLOW_ROUNDS = 3
_FEW_CARGOES = 30
"""So few may have fewer true schedules than relaxed ones."""
_WIDE_GAP = 0.003
_SLOW_PRICING = WORK_PER_SECOND // 2


class Explorer:
    def __init__(
        self, fleet: Fleet, symmetry: Symmetry, incumbent: Incumbent, earlier: Effort, limits: Limits
    ) -> None:
        self._fleet = fleet
        self._symmetry = symmetry
        self._incumbent = incumbent
        self._limits = limits
        self._found = Explored()
        self._shares: list[Share] = []
        self._has_help = False
        self._closer = Closer(fleet, incumbent, earlier, self._found, limits)

    def explore(
        self, nodes: list[Node], is_over: Callable[[int], bool], shares: list[Share] | None
    ) -> Explored:
        """`is_over` is asked with the work done.

        There are `shares`, if only an empty list, where other workers have no node and could price for this
        one. It then ends before a round that is worth sharing out.
        """
        found = self._found
        found.nodes = nodes
        self._shares = shares or []
        self._has_help = shares is not None
        with suppress(Stopped):
            while found.nodes:
                node = min(found.nodes, key=lambda one: (not one.is_guess, one.bound, -one.depth))
                before = found.effort.work
                children = self._advance(node, is_over) if node.bound < self._incumbent.cutoff else []
                if node.is_guess:
                    found.effort.trials += found.effort.work - before
                elif not children:
                    found.floor = min(found.floor, node.bound)
                found.count += len(children) != 1 and not node.is_guess
                found.nodes = [*(one for one in found.nodes if one is not node), *children]
                if is_over(found.effort.work) or self._awaits_help():
                    break
        found.floor = min(found.floor, self._incumbent.cutoff)  # What was struck out lies beyond it.
        found.plan = self._incumbent.plan
        return found

    def _awaits_help(self) -> bool:
        nodes = self._found.nodes
        return self._has_help and len(nodes) == 1 and nodes[0].parts > 1

    def _advance(self, node: Node, is_over: Callable[[int], bool]) -> list[Node]:
        """Take the node one stage on. Returns itself, its children, or nothing if it is closed.

        One whose pricing does not fit in memory, or whose LP fails, is closed at the bound that it has.
        """
        generation = None
        try:
            generation = Generation(self._fleet, self._symmetry, node, self._limits)
            is_solved = self._solve(generation, is_over)
            if node.bound >= self._incumbent.cutoff:
                return []
            if generation.is_rough:
                self._cut_roughly(generation)
            return self._follow(generation) if is_solved and not generation.is_rough else [node]
        except TooMany as lack:
            return self._retreat(generation, lack) if generation and not node.is_guess else []
        except Stuck:
            return []
        finally:
            self._found.effort.work += generation.work if generation else 0

    def _retreat(self, generation: Generation, lack: TooMany) -> list[Node]:
        """After a search with too little time or room: drop cuts or cycles, or return with more time."""
        node = generation.node
        generation.remember()
        if len(node.cut_rows):
            keep_cuts(node, np.arange(len(node.cut_rows)) < len(node.cut_rows) // 2)
            node.slow_rounds = _SLOW_ROUNDS
        elif node.relaxed and self._fleet.cargo_count <= _FEW_CARGOES:
            node.relaxed = False
        elif isinstance(lack, TooLong):
            node.patience *= 3
        elif generation.pricer.series:
            node.has_series = False
        else:
            self._found.lacked_room = True
            return []
        return [node]

    def _solve(self, generation: Generation, is_over: Callable[[int], bool]) -> bool:
        node = generation.node
        known = generation.program.pool.size
        is_solved = False
        rounds = 0
        while not is_solved and node.bound < self._incumbent.cutoff:
            shares, self._shares = self._shares, []
            is_solved = generation.step(self._incumbent.cutoff, shares)
            rounds += 1
            self._note(generation)
            has_paid = rounds > 8 or generation.work > _SLOW_PRICING
            if has_paid and (is_over(self._found.effort.work + generation.work) or generation.is_bloated):
                break
            if self._awaits_help():
                break
        self._found.generated += generation.program.pool.size - known
        if is_solved:
            generation.finish()
        else:
            generation.break_off()
        if not node.depth and not node.is_guess:
            best = generation.best
            self._found.guide = Guide(best.take(is_elementary(best)), node.centre, generation.solution.value)
        if not is_solved:
            forbid_cycles(node, generation.rows, generation.used)
        return is_solved

    def _note(self, generation: Generation) -> None:
        """Take the LP's solution if it is a plan, check the bound, and keep the root's certificate."""
        lp = generation.solution
        node = generation.node
        is_whole = (abs(lp.weights - lp.weights.round()) < 1e-6).all()
        if is_whole and not lp.shortfall and lp.value < self._incumbent.cost:
            chosen = lp.used.repeat(lp.weights.round().astype(np.int64))
            self._incumbent.consider(generation.rows.as_plan(generation.program.pool.take(chosen)))
        if not (certificate := generation.certificate):
            return
        self._incumbent.check(node, certificate.bound)
        if node.is_untouched:
            duals = np.minimum(generation.rows.cargo_duals(certificate.duals), self._fleet.uncarried_costs)
            least = np.minimum(certificate.least[generation.rows.ships.of], self._fleet.idle_costs)
            self._found.certificate = Certificate(duals, least)

    def _cut_roughly(self, generation: Generation) -> None:
        node = generation.node
        has_cycles = forbid_cycles(node, generation.rows, generation.used)
        is_cut = _renew_cuts(generation, True)
        node.rough_rounds = node.rough_rounds + 1 if is_cut or has_cycles else ROUGH_ROUNDS

    def _follow(self, generation: Generation) -> list[Node]:
        """What comes of a node whose LP is solved."""
        node = generation.node
        rows = generation.rows
        lp = generation.solution
        has_cycles = forbid_cycles(node, rows, generation.used)
        is_gaining = self._is_gain(node, node.last_value, lp.value)
        node.last_value = lp.value
        if has_cycles and is_gaining and node.is_untouched:
            return [node]
        if lp.shortfall and node.penalty < 1e6 * self._fleet.penalty:
            node.penalty *= 8
            return [node]
        if node.is_guess:
            return self._dive(generation)
        used = (rows.sizes - lp.slacks)[: len(rows.ships)]
        if ((abs(used - used.round()) > 1e-3) & (rows.ships.sizes > 1)).any():
            return split(generation, self._incumbent.cutoff) or self._tighten_pricing(node, has_cycles)

        is_slow = not self._is_gain(node, node.cut_from, lp.value)
        node.slow_rounds += is_slow or node.exact_work > _SLOW_PRICING
        node.cut_from = lp.value
        may_cut = node.slow_rounds < _SLOW_ROUNDS
        allowed = self._closer.consider(generation, may_cut)
        if node.bound >= self._incumbent.cutoff:
            return []
        node.rough_rounds = 0 if may_cut else ROUGH_ROUNDS
        if _renew_cuts(generation, may_cut):
            children = [node, *(self._guesses(generation) if self._dives_early(generation) else ())]
        elif children := split(generation, self._incumbent.cutoff):
            children += self._guesses(generation)
        else:
            children = self._tighten_pricing(node, has_cycles)
        for child in children:
            child.allowed = child.allowed & allowed
        return children

    def _tighten_pricing(self, node: Node, has_cycles: bool) -> list[Node]:
        """For a node with nothing to branch on: its LP repeats a cargo, or was not solved to the end."""
        if has_cycles:
            return [node]
        if node.is_strict and not node.relaxed:
            return []
        node.relaxed &= not node.is_strict
        node.is_strict = True
        return [node]

    def _is_gain(self, node: Node, before: float, after: float) -> bool:
        return before == -math.inf or after - before > _LEAST_GAIN * node.likely_gap(
            before, self._incumbent.cutoff
        )

    def _dives_early(self, generation: Generation) -> bool:
        """Whether a plan should not wait until the root has all its cuts."""
        node = generation.node
        is_wide = self._incumbent.cutoff - node.bound > _WIDE_GAP * abs(node.bound)
        is_alone = len(self._found.nodes) == 1 and not (node.depth or node.is_dear)
        return is_wide and is_alone and goes_by_cargoes(generation)

    def _guesses(self, generation: Generation) -> list[Node]:
        guess = dive(generation) if self._closer.is_trial_due(generation) else None
        return [guess] if guess else []

    def _dive(self, generation: Generation) -> list[Node]:
        guess = dive(generation)
        if guess is None:
            self._closer.end_dive(generation)
            return []
        if goes_by_cargoes(generation):
            _renew_cuts(generation, True, guess)
        return [guess]


def _renew_cuts(generation: Generation, may_add: bool, child: Node | None = None) -> bool:
    """Drop the node's cuts, or its child's, that have no penalty. True if any are added."""
    node = child or generation.node
    lp = generation.solution
    keep_cuts(node, lp.duals[len(generation.rows.sizes) :] < 0)
    counts = generation.program.counts(generation.used)
    return may_add and add_cuts(node, generation.rows, generation.used, lp.weights, counts, lp.slacks)
