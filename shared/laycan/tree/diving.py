"""Dives: nodes that are narrowed step by step along their LP's solution, only to find a plan."""

from dataclasses import replace

import numpy as np

from laycan.arrays import Flags
from laycan.tree.generation import Generation
from laycan.tree.node import Node, with_members

FEW_SHIPS = 6
_FEW_CARGOES = 50
_FEW_SHARE = 0.6
"""A dive ends with so many ships free, or so many cargoes or that share of them. A search plans the rest."""
_LONG_SCHEDULES = 6
"""Cargoes for each ship. To fix a whole schedule of so many, which the LP uses only in part, costs much."""
_STEP = 0.08
"""Of the cargoes that are still open."""


def goes_by_cargoes(generation: Generation) -> bool:
    rows = generation.rows
    node = generation.node
    is_long = len(rows.cargoes) >= _LONG_SCHEDULES * len(rows.ships)
    return is_long and (rows.sizes == 1).all() and not (node.has_series or node.fixed.any())


def dive(generation: Generation) -> Node | None:
    """The next step, unless the node is narrow enough."""
    if goes_by_cargoes(generation):
        return _by_cargoes(generation)
    return _by_schedules(generation) if free_ships(generation.node) > FEW_SHIPS else None


def free_ships(node: Node) -> int:
    return int((node.allowed.any(axis=1) & ~node.fixed).sum())


def _by_cargoes(generation: Generation) -> Node | None:
    """Leave the cargoes of which the LP is surest to one ship each."""
    node = generation.node
    rows = generation.rows
    shares = generation.shares[rows.ships.of][:, rows.cargoes.of]
    surest = shares.max(axis=0)
    undecided = np.flatnonzero((node.allowed.sum(axis=0) > 1) & (surest > 0))
    if len(undecided) <= min(_FEW_CARGOES, _FEW_SHARE * len(surest)):
        return None
    chosen = undecided[np.argsort(-surest[undecided], kind="stable")[: max(3, int(_STEP * len(undecided)))]]
    return _guess(node, shares.argmax(axis=0)[chosen], chosen, node.allowed.copy())


def _by_schedules(generation: Generation) -> Node | None:
    """Make the schedules that the LP likes best certain."""
    rows = generation.rows
    node = generation.node
    lp = generation.solution
    counts = generation.program.counts(generation.used)
    room = rows.sizes.copy()
    chosen: list[int] = []
    wanted = 1 + (free_ships(node) - FEW_SHIPS) // 4
    for column in np.argsort(-lp.weights, kind="stable").tolist():
        is_new = not node.fixed[generation.used.ships[column]]
        if is_new and (counts[column] <= room).all() and (not chosen or lp.weights[column] > 0.5):
            chosen.append(column)
            room -= counts[column]
            if len(chosen) >= wanted:
                break
    if not chosen:
        return None
    plan = rows.as_plan(generation.used.take(np.array(chosen)))
    allowed = node.allowed.copy()
    allowed[plan.ships] = False
    return replace(
        _guess(node, plan.carriers, plan.cargoes, allowed),
        must_carry=with_members(node.must_carry, plan.cargoes),
        pinned=with_members(node.pinned, plan.cargoes),
        must_sail=with_members(node.must_sail, plan.ships),
        fixed=with_members(node.fixed, plan.ships),
    )


def _guess(node: Node, carriers: np.ndarray, cargoes: np.ndarray, allowed: Flags) -> Node:
    allowed[:, cargoes] = False
    allowed[carriers, cargoes] = True
    return replace(node, allowed=allowed, is_guess=True)
