"""The questions that split a search in two, and what each answer does to the LP.

A question is two numbers, and a decision adds the answer, 1 for yes:

    (row, a later row)  Does one column cover both? (Ryan and Foster; not for covering.)
    (row, the same row) Is it covered by a column with no other row? (Not for covering.)
    (column, COLUMN)    Is it in the plan?
"""

import numpy as np

from laycan.arrays import Ints
from laycan.kernels import inner, kernel
from laycan.solver.basis import add_column, install
from laycan.solver.lp import Indices, Lp

COLUMN = -1

Decision = tuple[int, int, int]


@inner
def rules_out(first: int, second: int, answer: int, shared: int, length: int) -> bool:
    """Whether a decision on rows rules out a column of this length, which has `shared` of those rows."""
    if first == second:
        return shared > 0 and (length > 1) == (answer == 1)
    return shared == 2 - answer


@kernel
def decide(lp: Lp, first: int, second: int, answer: int) -> None:
    """Drop the columns that a decision rules out. A column that it takes is subtracted from the LP."""
    columns, state, asked = lp.columns, lp.state[0], lp.basis.scratch
    for row in range(len(asked)):
        asked[row] = 0.0
    if second != COLUMN:
        asked[first] = asked[second] = 1.0
    elif answer:
        add_column(lp.rhs, columns, first, -1.0)
        state["offset"] += columns.costs[first]
        if columns.first_surplus == len(columns.costs):
            add_column(asked, columns, first, 1.0)
    kept = 0
    for place in range(state["live_count"]):
        column, shared = lp.live[place], 0.0
        start, end = columns.starts[column], columns.starts[column + 1]
        for entry in range(start, end):
            shared += asked[columns.rows[entry]]
        if second == COLUMN:
            out = shared > 0 or column == first
        else:
            out = rules_out(first, second, answer, np.int64(shared), np.int64(end - start))
        lp.live[kept], lp.alive[column] = column, not out
        kept += not out
    state["work"] += 3000 + 8 * state["live_count"]
    state["live_count"], state["rounds"] = kept, 0


@kernel
def step_back(lp: Lp, live: Indices, basis: Ints) -> None:
    """Return to the live columns of an earlier LP, and to a basis unless that is empty."""
    state = lp.state[0]
    for place in range(state["live_count"]):
        lp.alive[lp.live[place]] = False
    for place, column in enumerate(live):
        lp.live[place], lp.alive[column] = column, True
    state["work"] += 3000 + state["live_count"] + len(live)
    state["live_count"], state["rounds"] = len(live), 0
    if len(basis):
        state["work"] += install(lp.basis, lp.columns, basis, lp.marks)


@kernel
def whole_plan(lp: Lp, plan: Ints) -> int:
    """Put the LP's solution in `plan` and return its size, or -1 if it is not a plan."""
    basis, columns, left = lp.basis, lp.columns, lp.basis.scratch
    for row in range(len(left)):
        left[row] = lp.rhs[row]
    size = 0
    for position, column in enumerate(basis.columns):
        value = basis.values[position]
        if abs(value - np.rint(value)) > 1e-6:
            return -1
        if value > 0.5 and 0 <= column < columns.first_surplus and lp.alive[column]:
            add_column(left, columns, np.int64(column), -1.0)
            plan[size] = column
            size += 1
    # These sums are of whole numbers, so the plan is checked exactly.
    for row in range(len(left)):
        if left[row] > 0 or (left[row] < 0 and columns.first_surplus == len(columns.costs)):
            return -1
    return size
