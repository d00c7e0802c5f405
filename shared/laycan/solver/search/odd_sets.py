"""Finds sets of rows whose halved sum, rounded down, cuts off an LP's solution.

The rows' right-hand sides must add up to an odd number. Then the cut is violated by half of what the weight
of the columns with an odd sum lacks of 1.
"""

import numpy as np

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
_BITS_OF_BYTES = (np.arange(256)[:, None] >> np.arange(8) & 1).astype(float)
"""The columns go in groups of eight, and the kernels' `weights` are by group and byte."""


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
    weights = np.pad(weights[order], (0, -len(order) % 64)).reshape(-1, 8)
    weights = np.einsum("gk,bk->gb", weights, _BITS_OF_BYTES)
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
    odd_weights = _odd_weights(bits[pairs[:, 0]] ^ bits[pairs[:, 1]], weights, 2.0)
    return pairs[np.argsort(odd_weights, kind="stable")[:_PAIRS]]


def _lengthened(bits: Longs, weights: Floats, sets: Longs, pairs: Longs) -> tuple[Longs, Floats]:
    """Each set with the pair that suits it best."""
    sums, pair_sums = (np.bitwise_xor.reduce(bits[members], axis=1) for members in (sets, pairs))
    is_member = np.zeros((len(sets), len(bits)), bool)
    np.put_along_axis(is_member, sets, True, axis=1)
    least, best = _best_pairs(sums, is_member, pair_sums, pairs, weights)
    longer = np.hstack([sets, pairs[best]])[least < _MOST_LONG_WEIGHT]
    longer, firsts = np.unique(np.sort(longer, axis=1), axis=0, return_index=True)
    return longer, least[least < _MOST_LONG_WEIGHT][firsts]


@inline
def _word_weight(odd: int, word: int, weights: Floats) -> float:
    low = high = 0.0
    for byte in range(4):
        low += weights[8 * word + byte, odd >> 8 * byte & 255]
        high += weights[8 * word + 4 + byte, odd >> 32 + 8 * byte & 255]
    return low + high


@kernel
def _odd_weights(sums: Longs, weights: Floats, limit: float) -> Floats:
    """Past the limit, they may be too low."""
    found = np.zeros(len(sums))
    for place in range(len(sums)):
        for word in range(sums.shape[1]):
            if found[place] < limit:
                found[place] += _word_weight(sums[place, word], word, weights)
    return found


@kernel
def _best_pairs(
    sums: Longs, is_member: Flags, pair_sums: Longs, pairs: Longs, weights: Floats
) -> tuple[Floats, Longs]:
    """For each set: its least weight with a pair of other rows, up to a most, and that pair."""
    found = np.empty(len(sums))
    best = np.zeros(len(sums), np.int64)
    for place in range(len(sums)):
        least = _MOST_LONG_WEIGHT
        for pair in range(len(pairs)):
            weight = 0.0
            for word in range(sums.shape[1]):
                weight += _word_weight(sums[place, word] ^ pair_sums[pair, word], word, weights)
                if weight >= least:
                    break
            if weight < least and not (is_member[place, pairs[pair, 0]] or is_member[place, pairs[pair, 1]]):
                least = weight
                best[place] = pair
        found[place] = least
    return found, best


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
                    weight += _word_weight(odd, word, weights)
                    if weight >= limit:
                        break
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
