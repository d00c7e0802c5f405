"""The sets of rows that cut off a fractional solution."""

import numpy as np
import pytest

from laycan.solver.search.odd_sets import violated_sets


def ring(size):
    """Each column covers two neighbours, at half weight."""
    return np.eye(size, dtype=bool) | np.roll(np.eye(size, dtype=bool), 1, axis=0), np.full(size, 0.5)


@pytest.mark.parametrize(
    ("size", "added_pairs", "is_found"), [(3, 0, True), (5, 0, False), (5, 1, True), (7, 2, True)]
)
def test_an_odd_ring_is_cut_off_by_all_of_its_rows(size, added_pairs, is_found):
    found = violated_sets(*ring(size), np.ones(size, bool), 5, added_pairs)
    assert [sorted(rows) for rows in found] == ([list(range(size))] if is_found else [])


def test_an_even_ring_is_a_mix_of_plans_and_has_no_cut():
    assert violated_sets(*ring(6), np.ones(6, bool), 5, 2) == []


def test_every_set_has_distinct_rows_an_odd_total_and_too_little_odd_weight():
    count = 0
    for seed in range(40):
        random = np.random.default_rng(seed)
        odd, weights = random.random((14, 70)) < 0.05, random.random(70) / 3
        odd_totals = random.random(14) < 0.7
        for rows in violated_sets(odd, weights, odd_totals, 30, 2):
            count += len(rows) > 3
            assert len(set(rows)) == len(rows) and odd_totals[rows].sum() % 2 == 1
            assert weights @ (odd[rows].sum(axis=0) % 2) < 1
    assert count
