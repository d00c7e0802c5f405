"""The simplex method, by sifting: pivot among a few promising columns, price them all, and repeat.

Dual pivots make the values feasible, with negative reduced costs shifted to zero meanwhile; primal pivots
then make the basis optimal. So any basis will do as a start, and no artificial column needs a large cost.
Each kind of pivot runs on randomly perturbed figures, which breaks the ties that would let it cycle.
"""

import numpy as np

from laycan.arrays import Floats, Ints
from laycan.kernels import inner, kernel
from laycan.solver.lp.basis import add_column, compute_values, install, reset
from laycan.solver.lp.pivots import dual_pivots, most_infeasible, primal_pivots
from laycan.solver.lp.pricing import fill_working_set, price, proves_infeasible
from laycan.solver.lp.program import Lp, signed
from laycan.solver.lp.sums import add_to_offset

OPTIMAL, INFEASIBLE, BEYOND_LIMIT, PAUSED, STUCK = range(5)

_MOST_ROUNDS = 2000
_PIVOTS_BETWEEN_INVERSIONS = 3000


@inner
def _random(lp_state: np.ndarray) -> float:
    """Between 1 and 2."""
    state = lp_state[0]
    state["random"] = (state["random"] * 1103515245 + 12345) & 0x7FFFFFFF
    return 1.0 + state["random"] / 2.0**31


@kernel
def start(lp: Lp, wanted: Ints, likely_duals: Floats) -> None:
    """Make every useful column live, and install as much of the `wanted` basis as is sound.

    With none wanted, the artificial columns cost the `likely_duals`, unless that is empty too.
    """
    basis = lp.basis
    columns = lp.columns
    state = lp.state[0]
    height = len(lp.rhs)
    covering = columns.first_surplus < len(columns.costs)
    reset(basis)
    for row in range(height):
        lp.rhs[row] = 1.0
    count = 0
    state["offset"] = state["offset_blocks"] = state["offset_rest"] = 0.0
    for column in range(len(columns.costs)):
        empty = columns.starts[column] == columns.starts[column + 1]
        # A column that gains and can clash with no other is in every best plan: see `plans.free_gains`.
        gains = columns.costs[column] < 0 and (empty or covering)
        if gains:
            add_column(lp.rhs, columns, column, -1.0)
            add_to_offset(lp.state, columns.costs[column])
        lp.alive[column] = not (gains or empty)
        lp.live[count] = column
        count += not (gains or empty)
    state["live_count"] = count
    state["rounds"] = state["random"] = state["pivots"] = state["fresh_at"] = 0
    state["work"] += 3 * count + height * height // 2
    if len(wanted):
        state["work"] += install(basis, columns, wanted, lp.marks)
        return
    if len(likely_duals):
        for row in range(height):
            basis.costs[row] = likely_duals[row]
        return
    # Costs for the artificial columns that leave no reduced cost negative: a head start for dual pivots.
    for row in range(height):
        basis.costs[row] = np.inf
    for place in range(count):
        live = lp.live[place]
        first, end = columns.starts[live], columns.starts[live + 1]
        share = columns.costs[live] / (end - first)
        for entry in range(first, end):
            row = columns.rows[entry]
            basis.costs[row] = min(basis.costs[row], share)
    for row in range(height):
        if basis.costs[row] == np.inf:
            basis.costs[row] = 0.0
    state["work"] += 10 * count


@kernel
def optimise(lp: Lp, limit: float, pause_at: int) -> int:
    """Solve the LP, unless its bound passes `limit` first. Once the work reaches `pause_at`, call it again.

    Whoever changes the LP sets its count of rounds to zero.
    """
    basis = lp.basis
    state = lp.state[0]
    height = len(lp.rhs)
    if state["rounds"] == 0:
        state["perturbed"] = 0
        state["working_set_goal"] = 48 + 4 * height
    while state["rounds"] < _MOST_ROUNDS:
        if state["work"] >= pause_at:
            return PAUSED
        state["rounds"] += 1
        rounds = state["rounds"]
        error = compute_values(basis, lp.columns, lp.perturbed_rhs if state["perturbed"] else lp.rhs)
        if not error < 1e-8 or state["pivots"] > state["fresh_at"] + _PIVOTS_BETWEEN_INVERSIONS:
            wanted = lp.working_set.row_starts[:height].view(
                np.int32
            )  # Free until the working set is next filled.
            for position in range(height):
                wanted[position] = basis.columns[position]
            reset(basis)
            state["work"] += install(basis, lp.columns, wanted, lp.marks)
            state["fresh_at"] = state["pivots"]
            compute_values(basis, lp.columns, lp.perturbed_rhs if state["perturbed"] else lp.rhs)
        price(lp, limit)
        if state["bound"] > limit:
            return BEYOND_LIMIT

        # An LP that takes very long is being held up by rounding errors, so ask less of it.
        state["noise"] *= 1 + (rounds // 50) ** 3
        dual_feasible = state["least_reduced"] >= -2 * state["noise"]
        if dual_feasible and state["perturbed"]:
            state["perturbed"] = 0
            compute_values(basis, lp.columns, lp.rhs)
        for position in range(height):
            column = basis.columns[position]
            basis.slots[position] = 0 if column >= 0 and lp.alive[column] else -1
        feasible = most_infeasible(basis) < 0
        if feasible and dual_feasible:
            return OPTIMAL

        if rounds % 16 == 0:
            state["working_set_goal"] = min(2 * state["working_set_goal"], 48 + 64 * height + rounds**2)
        fill_working_set(
            lp, max(state["working_set_goal"], 0 if feasible else state["dual_working_set_goal"])
        )
        most_pivots = (20 + min(4 * height, 200_000_000 // (height * height))) * (1 + rounds // 16)
        if feasible:
            if not state["perturbed"]:
                _perturb_values(lp)
            primal_pivots(lp, most_pivots)
            continue
        if state["perturbed"]:
            state["perturbed"] = 0
            compute_values(basis, lp.columns, lp.rhs)
        nudge = 10 * state["noise"] + 1e-7 * state["dual_scale"] / rounds
        for slot in range(state["working_set_count"]):
            lp.working_set.reduced[slot] = max(lp.working_set.reduced[slot], 0.0) + nudge * _random(lp.state)
        room = 1.001 * (limit - state["bound"]) + 10 * nudge if dual_feasible and rounds < 4 else np.inf
        _, blocked = dual_pivots(lp, most_pivots, room)
        if blocked >= 0:
            if proves_infeasible(lp, blocked):
                return INFEASIBLE
            goal = max(state["working_set_goal"], state["dual_working_set_goal"]) * 3 // 2
            state["dual_working_set_goal"] = min(goal, 48 + len(lp.live))
    return STUCK


@kernel
def probe(lp: Lp, pivots: int, most: float) -> float:
    """From a basis with no negative reduced cost, what so many dual pivots add to the value, up to `most`."""
    state = lp.state[0]
    compute_values(lp.basis, lp.columns, lp.rhs)
    price(lp, np.inf)
    fill_working_set(lp, 48 + 3 * len(lp.rhs))
    nudge = 10 * state["noise"] + 1e-7 * state["dual_scale"]
    for slot in range(state["working_set_count"]):
        lp.working_set.reduced[slot] = max(lp.working_set.reduced[slot], 0.0) + nudge * _random(lp.state)
    rise, blocked = dual_pivots(lp, pivots, most)
    return most if blocked >= 0 else rise


@inner
def _perturb_values(lp: Lp) -> None:
    """Raise each live basic value a little, and keep the right-hand side that this amounts to."""
    basis = lp.basis
    for row in range(len(lp.rhs)):
        lp.perturbed_rhs[row] = lp.rhs[row]
    for position in range(len(lp.rhs)):
        if basis.slots[position] >= 0:
            nudge = 1e-5 * _random(lp.state) / (1 + lp.state[0]["rounds"] // 16)
            basis.values[position] += nudge
            add_column(lp.perturbed_rhs, lp.columns, signed(basis.columns[position]), nudge)
    lp.state[0]["perturbed"] = 1
