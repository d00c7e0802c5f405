"""From finished labels to schedules."""

from typing import Any

import numpy as np

from laycan.arrays import Floats, Longs
from laycan.kernels import kernel
from laycan.labelling.marks import Marks, penalty_of
from laycan.labelling.moves import DISCHARGE, LOAD
from laycan.voyage.columns import Schedules
from laycan.voyage.sailing import Ship, State, choices, close, extend
from laycan.voyage.tables import Records
from laycan.voyage.view import ShipView


@kernel
def final_reduced_costs(ship: Ship, labels: Records) -> Floats:
    """By label, that of the schedule which ends there. Infinite where none does."""
    costs = np.empty(len(labels))
    for index in range(len(labels)):
        label = labels[index]
        is_finished = index and label.alive and not label.aboard
        costs[index] = label.reduced_cost + close(ship, label) if is_finished else np.inf
    return costs


@kernel
def opening_costs(ship: Ship, opening: Any, marks: Marks, labels: Records, chosen: Longs) -> Floats:
    """Two rows, by chosen backward label: its cheapest leg to a ship's opening in time, and the cuts paid."""
    costs = np.zeros((2, len(chosen)))
    for place, index in enumerate(chosen):
        label = labels[index]
        state = State(label.time, label.port + 0, 0, 0.0, 0.0)
        costs[0, place] = np.inf
        for choice in range(choices(ship)):
            broken, after = extend(ship, state, opening, choice)
            if not broken:
                costs[0, place] = min(costs[0, place], after.cost)
        if len(marks.own):
            own = marks.own[opening.cargo]
            low, high = label.parity_low & own.parity_low, label.parity_high & own.parity_high
            costs[1, place] = penalty_of(marks, low, high)
    return costs


@kernel
def cheapest_of_each_set(ship: Ship, labels: Records, most: float) -> Longs:
    """Of a listing's finished labels with a reduced cost up to `most`, the cheapest for each set."""
    size = 2
    while size < 2 * len(labels):
        size *= 2
    slots = np.zeros(size, np.int32)
    chosen = np.empty(len(labels), np.int64)
    count = 0
    for index in range(1, len(labels)):
        label = labels[index]
        if label.aboard or not label.alive or label.reduced_cost + close(ship, label) > most:
            continue
        slot = np.int64(label.key) & (size - 1)
        while slots[slot]:
            rival = labels[chosen[slots[slot] - 1]]
            if rival.key == label.key and rival.check == label.check:
                if label.cost + close(ship, label) < rival.cost + close(ship, rival):
                    chosen[slots[slot] - 1] = index
                break
            slot = (slot + 1) & (size - 1)
        else:
            chosen[count] = index
            count += 1
            slots[slot] = count
    return chosen[:count]


@kernel
def write_schedules(view: ShipView, ship: int, labels: Records, chosen: Longs) -> Schedules:
    costs = np.empty(len(chosen))
    starts = np.zeros(len(chosen) + 1, np.int64)
    for place, index in enumerate(chosen):
        costs[place] = labels[index].cost + close(view.ship, labels[index])
        starts[place + 1] = starts[place] + 2 * labels[index].loaded
    calls = np.empty(starts[-1], np.int32)
    for place, index in enumerate(chosen):
        end = starts[place + 1]
        while index:
            label = labels[index]
            cargo = view.offers[label.offer].cargo
            if label.action != LOAD:
                end -= 1
                calls[end] = 2 * cargo + 1
            if label.action != DISCHARGE:
                end -= 1
                calls[end] = 2 * cargo
            index = label.parent
    return Schedules(np.full(len(chosen), ship, np.int32), starts, calls, costs)
