"""Chooses the question to split on, by trying a few dual pivots on each answer to the likeliest ones.

All of this is estimation among the columns of the sieve. It steers the search, and never prunes it.
"""

from typing import NamedTuple

import numpy as np

from laycan.arrays import Floats, Ints
from laycan.kernels import inner, kernel
from laycan.solver.decisions import COLUMN, rules_out
from laycan.solver.lp import Basis, Lp
from laycan.solver.pivots import dual_pivots
from laycan.solver.pricing import fill_sieve

MEMORY_SIZE = 8191
"""Questions share this many places, by a hash, in the record of what their answers have cost."""

_FRACTIONAL = 1e-6


class Candidates(NamedTuple):
    """Questions, the most promising first."""

    questions: Ints
    shares: Floats
    """How far the LP says yes."""
    promise: Floats
    signatures: Floats
    """Equal for questions that the same basic columns say yes to."""
    rises: Floats
    """For each answer, what it adds to the bound."""


def make_candidates(count: int) -> Candidates:
    return Candidates(np.empty((count, 2), np.int32), *np.empty((3, count)), np.empty((count, 2)))


@inner
def _place(first: int, second: int) -> int:
    return (first * 1009 + second + 1) % MEMORY_SIZE


@inner
def _enlist(
    found: Candidates, count: int, first: int, second: int, share: float, signature: float, promise: float
) -> int:
    """Put a question in its place by promise, instead of a like one or the last. Returns the new count."""
    place = min(count, len(found.shares) - 1)
    for other in range(count):
        if found.signatures[other] == signature:
            place = other
    if place < count and found.promise[place] >= promise:
        return count
    count += place == count
    while place > 0 and found.promise[place - 1] < promise:
        found.questions[place, 0] = found.questions[place - 1, 0]
        found.questions[place, 1] = found.questions[place - 1, 1]
        found.shares[place], found.promise[place] = found.shares[place - 1], found.promise[place - 1]
        found.signatures[place] = found.signatures[place - 1]
        place -= 1
    found.questions[place, 0], found.questions[place, 1] = first, second
    found.shares[place], found.promise[place], found.signatures[place] = share, promise, signature
    return count


@inner
def _promise(memory: Floats, first: int, second: int, share: float) -> float:
    """The product of the rises to expect. A question never yet tried is taken to be better than usual."""
    place = _place(first, second)
    if memory[place, 0] == 0.0:
        usual = max(memory[MEMORY_SIZE, 0] * memory[MEMORY_SIZE, 1], 1e-30)
        return share * (1 - share) * usual * (4.0 if first == second else 1.5)
    return share * (1 - share) * memory[place, 0] * memory[place, 1]


@kernel
def list_candidates(lp: Lp, memory: Floats, sieve_size: int, found: Candidates) -> int:
    """Fill the sieve, and list questions that the LP answers with a fraction. Returns their count."""
    basis, columns, sieve, state = lp.basis, lp.columns, lp.sieve, lp.state[0]
    fill_sieve(lp, sieve_size)
    nudge = 10 * state["noise"] + 1e-9 * state["dual_scale"]
    values, count = sieve.weights, 0
    for slot in range(state["sieve_count"]):
        values[slot] = 0.0
        sieve.reduced[slot] = max(sieve.reduced[slot], 0.0) + nudge * (1 + slot * 0.618034 % 1)
    for position, column in enumerate(basis.columns):
        value = basis.values[position]
        if basis.slots[position] >= 0 and _FRACTIONAL < value < 1 - _FRACTIONAL:
            values[basis.slots[position]] = value
            if column < columns.first_surplus < len(columns.costs):
                promise = _promise(memory, np.int64(column), COLUMN, value)
                count = _enlist(found, count, np.int64(column), COLUMN, value, float(column), promise)
    if columns.first_surplus < len(columns.costs):
        return count
    shares, signatures, height = basis.scratch, basis.pivot_column, len(lp.rhs)
    for first in range(height):
        for second in range(first, height):
            shares[second] = signatures[second] = 0.0
        for place in range(sieve.row_starts[first], sieve.row_starts[first + 1]):
            slot = sieve.row_slots[place]
            if values[slot] > 0.0:
                start, end = columns.starts[sieve.columns[slot]], columns.starts[sieve.columns[slot] + 1]
                for entry in range(start, end):
                    if columns.rows[entry] > first or end - start == 1:
                        shares[columns.rows[entry]] += values[slot]
                        signatures[columns.rows[entry]] += np.sqrt(slot + 0.1)
        for second in range(first, height):
            if _FRACTIONAL < shares[second] < 1 - _FRACTIONAL:
                promise = _promise(memory, first, second, shares[second])
                count = _enlist(found, count, first, second, shares[second], signatures[second], promise)
    state["work"] += 5000 + height * height + np.int64(sieve.row_starts[height])
    return count


@inner
def _copy_basis(source: Basis, target: Basis, touched: Basis) -> int:
    """Copy a basis, but of its inverse only the rows that are marked in `touched`. Returns the work."""
    height, work = len(source.columns), 0
    for row in range(height):
        target.columns[row], target.slots[row] = source.columns[row], source.slots[row]
        target.costs[row], target.values[row] = source.costs[row], source.values[row]
        target.weights[row] = source.weights[row]
        if touched.touched[row]:
            touched.touched[row] = False
            for position in range(height):
                target.inverse[row, position] = source.inverse[row, position]
            work += height // 5
    return work + 3 * height


@inner
def _suppose(lp: Lp, first: int, second: int, answer: int) -> None:
    """Apply a decision to the sieve and the basis alone."""
    basis, columns, sieve = lp.basis, lp.columns, lp.sieve
    if second == COLUMN:
        for position, column in enumerate(basis.columns):
            if column == first:
                basis.values[position] -= answer
                basis.slots[position] = -1
        return
    shared = sieve.tableau_row
    for slot in range(lp.state[0]["sieve_count"]):
        shared[slot] = 0.0
    for row in (first, second):
        for place in range(sieve.row_starts[row], sieve.row_starts[row + 1]):
            shared[sieve.row_slots[place]] += 1.0
    for row in (first, second):
        for place in range(sieve.row_starts[row], sieve.row_starts[row + 1]):
            slot = sieve.row_slots[place]
            length = np.int64(columns.starts[sieve.columns[slot] + 1] - columns.starts[sieve.columns[slot]])
            if shared[slot] > 0 and rules_out(first, second, answer, np.int64(shared[slot]), length):
                sieve.reduced[slot], shared[slot] = np.inf, -9.0
    for position, slot in enumerate(basis.slots):
        if slot >= 0 and shared[slot] < 0:
            basis.slots[position] = -1


@kernel
def probe(
    lp: Lp, spare: Basis, memory: Floats, found: Candidates, count: int, pivots: int, room: float
) -> int:
    """Estimate the `rises` of the listed candidates, and return the best one's place."""
    sieve, state = lp.sieve, lp.state[0]
    saved, pivots_before = sieve.overlaps, state["pivots"]
    state["work"] += _copy_basis(lp.basis, spare, lp.basis)
    for slot in range(state["sieve_count"]):
        saved[slot] = sieve.reduced[slot]
    best, best_score, slight = 0, -1.0, 100 * state["noise"] + 1e-6 * state["dual_scale"]
    for place in range(count):
        first, second = np.int64(found.questions[place, 0]), np.int64(found.questions[place, 1])
        for answer in range(2):
            _suppose(lp, first, second, answer)
            rise, blocked = dual_pivots(lp, pivots, room)
            if blocked >= 0:
                rise = room if room < np.inf else 2 * rise + state["dual_scale"]
            found.rises[place, answer] = rise = min(rise, room) + slight
            change = 1 - found.shares[place] if answer else found.shares[place]
            for record, weight in ((_place(first, second), 0.4), (MEMORY_SIZE, 0.01)):
                old = memory[record, answer]
                memory[record, answer] = old + (weight if old else 1.0) * (rise / max(change, 0.05) - old)
            state["work"] += _copy_basis(spare, lp.basis, lp.basis) + state["sieve_count"]
            for slot in range(state["sieve_count"]):
                sieve.reduced[slot] = saved[slot]
        score = found.rises[place, 0] * found.rises[place, 1]
        if score > best_score:
            best, best_score = place, score
        if min(found.rises[place, 0], found.rises[place, 1]) >= room:
            break
    state["pivots"] = pivots_before
    return best
