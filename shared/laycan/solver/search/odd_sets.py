"""Finds sets of rows whose halved sum, rounded down, cuts off an LP's solution.

The rows' right-hand sides must add up to an odd number. Then the cut is violated by half of what the weight
of the columns with an odd sum lacks of 1.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from laycan.arrays import Flags, Floats, Longs
from laycan.kernels import inline, kernel

_MOST_ODD_WEIGHT = 0.9
_MOST_SEED_WEIGHT = 1.4
_MOST_LONG_WEIGHT = 1.1
"""These two are of the sets that may yet be lengthened."""
_MOST_CANDIDATES = 4000
_MOST_ROWS = 400
"""Triples take a time that grows with the cube of this."""
_SEEDS = 600
_PAIRS = 400
_WEIGHT_PER_PAIR = 0.04
"""A larger set makes a denser row, so it must be violated by more."""


def violated_sets(
    odd: Flags, weights: Floats, odd_totals: Flags, most: int, added_pairs: int = 0
) -> list[Longs]:
    """Triples, and sets that have up to so many pairs of rows more. The most violated come first.

    `odd` says, by row and column in use, whether the entry is odd, and `odd_totals` whether a row's
    right-hand side is. Slack columns must be among them.
    """
    rows = np.sort(np.argsort(-(odd * weights**2).sum(axis=1), kind="stable")[-_MOST_ROWS:])
    order = np.argsort(-weights, kind="stable")
    padded = np.zeros((len(rows), len(order) + -len(order) % 64), bool)
    padded[:, : len(order)] = odd[np.ix_(rows, order)]
    bits = np.packbits(padded, axis=1, bitorder="little").view("<i8").astype(np.int64)
    weights = weights[order]
    limit = _MOST_SEED_WEIGHT if added_pairs else _MOST_ODD_WEIGHT
    sets, odd_weights = _light_triples(bits, weights, odd_totals[rows], limit)
    lightest = np.argsort(odd_weights, kind="stable")[: _SEEDS if added_pairs else None]
    sets, odd_weights = sets[lightest], odd_weights[lightest]
    found = _violated(sets, odd_weights, 0.0)
    pairs = _light_pairs(bits, weights, odd_totals[rows]) if added_pairs else sets[:0]
    for count in range(1, 1 + added_pairs * bool(len(pairs))):
        sets, odd_weights = _lengthened(bits, weights, sets, pairs)
        found += _violated(sets, odd_weights, count * _WEIGHT_PER_PAIR)
    uses = [0] * len(rows)
    chosen: list[Longs] = []
    for _, members in sorted(found):
        if len(chosen) < most and max(uses[row] for row in members) < 3 + bool(added_pairs):
            chosen.append(rows[members])
            for row in members:
                uses[row] += 1
    return chosen


def _violated(sets: Longs, odd_weights: Floats, handicap: float) -> list[tuple[float, list[int]]]:
    kept = odd_weights < _MOST_ODD_WEIGHT
    return list(zip((odd_weights[kept] + handicap).tolist(), sets[kept].tolist(), strict=True))


def _light_pairs(bits: Longs, weights: Floats, odd_totals: Flags) -> Longs:
    """Rows that nearly always go together, so that both can join a set at little cost."""
    pairs = np.argwhere(np.triu(odd_totals[:, None] == odd_totals, 1))
    odd_weights = _odd_weights(bits, bits, weights, 2.0)[pairs[:, 0], pairs[:, 1]]
    return pairs[np.argsort(odd_weights, kind="stable")[:_PAIRS]]


def _lengthened(bits: Longs, weights: Floats, sets: Longs, pairs: Longs) -> tuple[Longs, Floats]:
    """Each set with the pair that suits it best."""
    sums, pair_sums = (np.bitwise_xor.reduce(bits[members], axis=1) for members in (sets, pairs))
    odd_weights = _odd_weights(sums, pair_sums, weights, _MOST_LONG_WEIGHT)
    is_member = np.zeros((len(sets), len(bits)), bool)
    np.put_along_axis(is_member, sets, True, axis=1)
    odd_weights[is_member[:, pairs[:, 0]] | is_member[:, pairs[:, 1]]] = np.inf
    least = odd_weights.min(axis=1)
    longer = np.hstack([sets, pairs[odd_weights.argmin(axis=1)]])[least < _MOST_LONG_WEIGHT]
    longer, firsts = np.unique(np.sort(longer, axis=1), axis=0, return_index=True)
    return longer, least[least < _MOST_LONG_WEIGHT][firsts]


@inline
def _added(weight: float, odd: int, word: int, weights: Floats, limit: float) -> float:
    """With the weights of the bits of one word, until that reaches the limit."""
    while odd and weight < limit:
        weight += weights[64 * word + trailing_zeros(odd)]
        odd &= odd - 1
    return weight


@kernel
def _odd_weights(firsts: Longs, seconds: Longs, weights: Floats, limit: float) -> Floats:
    found = np.empty((len(firsts), len(seconds)))
    for first in range(len(firsts)):
        for second in range(len(seconds)):
            weight = 0.0
            for word in range(firsts.shape[1]):
                weight = _added(weight, firsts[first, word] ^ seconds[second, word], word, weights, limit)
            found[first, second] = weight
    return found


@kernel
def _light_triples(bits: Longs, weights: Floats, odd_totals: Flags, limit: float) -> tuple[Longs, Floats]:
    triples = np.empty((_MOST_CANDIDATES, 3), np.int64)
    found = np.empty(_MOST_CANDIDATES)
    count = 0
    for first in range(len(bits)):
        for second in range(first):
            for third in range(second):
                if not odd_totals[first] ^ odd_totals[second] ^ odd_totals[third]:
                    continue
                weight = 0.0
                for word in range(bits.shape[1]):
                    odd = bits[first, word] ^ bits[second, word] ^ bits[third, word]
                    weight = _added(weight, odd, word, weights, limit)
                while count == _MOST_CANDIDATES:  # Keep the better part.
                    limit -= 0.1
                    count = 0
                    for place in range(_MOST_CANDIDATES):
                        if found[place] < limit or (limit < 0.05 and place % 2):
                            found[count] = found[place]
                            for side in range(3):
                                triples[count, side] = triples[place, side]
                            count += 1
                if weight < limit:
                    triples[count, 0] = first
                    triples[count, 1] = second
                    triples[count, 2] = third
                    found[count] = weight
                    count += 1
    return triples[:count], found[:count]
