"""Splits a node. A decision only bars ships from cargoes, or makes one a must, so pricing stays as it is."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from laycan.arrays import Flags, Floats
from laycan.tree.generation import Generation
from laycan.tree.node import Node, Rows, with_members

_WHOLE = 1e-5
_TRIED = 8
_GROUPINGS = 24
_TRIALS = ((12, 8), (50, 3), (150, 1))
"""The pivots that each candidate gets, and how many candidates then go on."""


class Count(NamedTuple):
    """Of one set of ships or cargoes, more than `used` are used, or no more."""

    row: int
    used: int


class Carriage(NamedTuple):
    """One of a set of ships carries one of a set of cargoes, or none of them does."""

    ships: int
    cargoes: int


class Grouping(NamedTuple):
    """A cargo with a row of its own is carried by a ship of this group, or by none of it."""

    group: Flags
    """By set of ships."""
    cargo: int


Choice = Count | Carriage | Grouping


def split(generation: Generation, cutoff: float) -> list[Node]:
    """Two nodes that hold every plan of this one, but for the names of like ships and cargoes. Or none."""
    rows = generation.rows
    node = generation.node
    choice = _choose(generation, cutoff)
    if choice is None:
        return []
    child = replace(
        node,
        depth=node.depth + 1,
        slow_rounds=0,
        rough_rounds=0,
        cut_from=-math.inf,
        pool_per_row=Node.pool_per_row,
    )
    if isinstance(choice, Grouping):
        return _by_grouping(child, rows, choice)
    return _by_count(child, rows, choice) if isinstance(choice, Count) else _by_carriage(child, rows, choice)


def _choose(generation: Generation, cutoff: float) -> Choice | None:
    rows = generation.rows
    lp = generation.solution
    ships = len(rows.ships)
    used = rows.sizes - lp.slacks
    fractions = abs(used - used.round()) * (used > rows.musts)
    for shared in (fractions[:ships] * (rows.ships.sizes > 1), fractions * (rows.sizes > 1)):
        if shared.max() > 100 * _WHOLE:
            return Count(int(shared.argmax()), int(used[shared.argmax()]))

    counts = generation.program.counts(generation.used)
    shares = generation.shares
    shares[:, generation.node.pinned[rows.cargoes.leaders]] = 0.0
    doubts = np.where(shares < 1, np.minimum(shares, 1 - shares), 0.0)
    counted = [
        Count(int(row), int(used[row]))
        for row in np.argsort(-fractions)[: _TRIED // 2]
        if fractions[row] > _WHOLE
    ]
    likeliest = np.argsort(-(doubts * (1 + shares)).ravel(), kind="stable")[: _TRIED - len(counted)]
    carried = [
        Carriage(*divmod(int(cell), shares.shape[1])) for cell in likeliest if doubts.flat[cell] > _WHOLE
    ]
    candidates: list[Choice] = [*counted, *carried, *_groupings(generation, shares)]
    if not candidates:
        # Only like ships or cargoes hide a fraction. Telling one apart brings it out.
        is_shared = abs(lp.weights - lp.weights.round()) > _WHOLE
        hidden = np.einsum("js,jc->sc", counts[is_shared, :ships] * 1.0, counts[is_shared, ships:] > 0)
        hidden = (hidden + 1e-3) * (shares > 0)
        return Carriage(*divmod(int(hidden.argmax()), hidden.shape[1])) if hidden.any() else None
    return _strongest(generation, candidates, cutoff)


def _groupings(generation: Generation, shares: Floats) -> list[Grouping]:
    """Barring a cargo from one ship only sends it to a similar one. So similar ships go together."""
    groups = generation.groups[:, generation.rows.ships.leaders]
    inside = groups @ shares
    rows = generation.rows
    # Where a schedule repeats a cargo, its share is less than 1 even if no other ship may carry it.
    has_others = ~groups @ generation.node.allowed[np.ix_(rows.ships.leaders, rows.cargoes.leaders)]
    doubts = np.minimum(inside, 1 - inside) * (has_others & (rows.cargoes.sizes == 1))
    # Of the groups that part the LP's solution in the same way, the first will do.
    _, firsts = np.unique((doubts + np.arange(shares.shape[1])).round(7), return_index=True)
    likeliest = firsts[np.argsort(-doubts.flat[firsts], kind="stable")][:_GROUPINGS]
    cells = (divmod(int(cell), shares.shape[1]) for cell in likeliest if doubts.flat[cell] > 0.01)
    return [Grouping(groups[group], cargo) for group, cargo in cells]


def _strongest(generation: Generation, candidates: list[Choice], cutoff: float) -> Choice:
    """Strong branching on the columns at hand: the product of what each side adds to the LP's value."""
    rise = generation.program.prober()
    gap = max(cutoff - generation.solution.value, 1e-9)

    def promise(candidate: Choice, pivots: int) -> float:
        rises = [rise(*side, pivots, 1.5 * gap) for side in _sides(generation, candidate)]
        return max(rises[0] / gap, 1e-4) * max(rises[-1] / gap, 1e-4)

    for pivots, kept in _TRIALS:
        if len(candidates) > kept:
            promises = [promise(candidate, pivots) for candidate in candidates]
            candidates = [candidates[place] for place in np.argsort(promises, kind="stable")[::-1][:kept]]
    return candidates[0]


def _sides(generation: Generation, candidate: Choice) -> list[tuple[Flags, int | None]]:
    """For each side that the pool can show: the schedules that it bars, and the set that it makes a must."""
    rows = generation.rows
    program = generation.program
    if isinstance(candidate, Count):
        return [(np.zeros(program.pool.size, bool), candidate.row), (program.covers(candidate.row), None)]
    row = len(rows.ships) + candidate[1]
    carries = program.covers(row)
    if isinstance(candidate, Grouping):
        inside = candidate.group[rows.ships.of[program.pool.ships]]
        return [(carries & ~inside, row), (carries & inside, None)]
    inside = program.covers(candidate.ships)
    given = [(inside & ~carries, candidate.ships)] if rows.sizes[candidate.ships] == 1 else []
    return [*given, (inside & carries, None)]


def _by_count(node: Node, rows: Rows, choice: Count) -> list[Node]:
    allowed = node.allowed.copy()
    if choice.row < len(rows.ships):
        members = rows.ships.members(choice.row)
        more = replace(node, must_sail=with_members(node.must_sail, members[: choice.used + 1]))
        allowed[members[choice.used :]] = False
    else:
        members = rows.cargoes.members(choice.row - len(rows.ships))
        more = replace(node, must_carry=with_members(node.must_carry, members[: choice.used + 1]))
        allowed[:, members[choice.used :]] = False
    return [more, replace(node, allowed=allowed)]


def _by_grouping(node: Node, rows: Rows, choice: Grouping) -> list[Node]:
    inside = choice.group[rows.ships.of]
    cargo = rows.cargoes.members(choice.cargo)
    given = node.allowed.copy()
    given[np.ix_(~inside, cargo)] = False
    barred = node.allowed.copy()
    barred[np.ix_(inside, cargo)] = False
    return [
        replace(node, allowed=given, must_carry=with_members(node.must_carry, cargo)),
        replace(node, allowed=barred),
    ]


def _by_carriage(node: Node, rows: Rows, choice: Carriage) -> list[Node]:
    ships = rows.ships.members(choice.ships)
    cargoes = rows.cargoes.members(choice.cargoes)
    given = node.allowed.copy()
    given[:, cargoes[0]] = np.arange(len(given)) == ships[0]
    barred = node.allowed.copy()
    barred[np.ix_(ships, cargoes)] = False
    pinned = replace(
        node,
        allowed=given,
        pinned=with_members(node.pinned, cargoes[:1]),
        must_carry=with_members(node.must_carry, cargoes[:1]),
        must_sail=with_members(node.must_sail, ships[:1]),
    )
    return [pinned, replace(node, allowed=barred)]
