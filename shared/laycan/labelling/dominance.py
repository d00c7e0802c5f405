"""The rules by which one label stands in for another."""

from typing import Any

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from laycan.kernels import inline
from laycan.labelling.aim import Aim
from laycan.labelling.marks import handicap, live_bits
from laycan.labelling.moves import LOAD, STAY, UNSEEN, Workspace, aboard_after
from laycan.labelling.store import PERIODS, Store, bucket_of, enter, may_have, period_of, short
from laycan.voyage.sailing import Ship, head_start_cost
from laycan.voyage.tables import Records
from laycan.voyage.view import ShipView

_MOST_LEFT_OUT = 9
"""Subsets are tried of this many cargoes aboard. Any number would be valid."""


@inline
def _same_state(label: Any, key: np.uint64, check: np.uint64, port: int) -> bool:
    return label.key == key and label.check == check and label.port == port and label.alive


@inline
def least_completion(
    view: ShipView, aim: Aim, store: Store, space: Workspace, move: Any, least: float, enough: float
) -> float:
    """The best lower bound, if any reaches `least`, on what finishing after `move` adds. Otherwise -inf.

    A label's `completion` is such a bound for that label, counted so that the ship's best schedule comes to
    0. It holds for the move too if the label is at the same port no later, has no other cargo aboard, and
    has used up no cargo that the move could still load: then the label can copy any ending of the move, less
    the discharges that it does not need. That saves at least their `saving`, and costs at most its head
    start and its `handicap`. Stops early at `enough`.
    """
    aboard_after(space, move)
    count = 0
    is_opening = view.owed and move.port == view.ship.open_port
    for place in range(0 if is_opening else move.aboard):
        if count < _MOST_LEFT_OUT and view.offers[space.spare[place]].saving > -np.inf:
            space.spare[count] = space.spare[place]
            count += 1
    best = -np.inf
    live = live_bits(aim.marks, move.time)
    key = move.key
    for step in range(1 << count):
        if step:  # Gray's code: one cargo comes or goes at each step.
            key ^= view.offers[space.spare[trailing_zeros(step)]].key
        store.tally[0].looks += 1
        if not may_have(store, key, move.port + 0):
            continue
        check = move.check
        saving = 0.0
        left_out = step ^ step >> 1
        while left_out:
            offer = view.offers[space.spare[trailing_zeros(left_out)]]
            check ^= offer.check
            saving += offer.saving
            left_out &= left_out - 1
        for period in range(period_of(store, key, move.time), -1, -1):
            bucket = bucket_of(store, key, move.port + 0, period)
            index = (
                bucket.first * (bucket.earliest <= short(move.time)) * (bucket.completion + saving >= least)
            )
            while index:
                label = store.labels[index]
                bound = label.completion + saving - head_start_cost(view.ship, move.time - label.time)
                if bound >= least and label.time <= move.time and _same_state(label, key, check, move.port):
                    bound -= handicap(aim.marks, live, label, move)
                    is_better = bound >= least and bound > -np.inf
                    if is_better and (aim.relaxed or _leaves_open(view, store.labels, index, space, move)):
                        least = best = bound
                        if best >= enough:
                            return best
                store.tally[0].looks += 1
                index = label.next
    return best


@inline
def _leaves_open(view: ShipView, labels: Records, index: int, space: Workspace, move: Any) -> bool:
    """Whether label `index` has delivered no cargo that could still be loaded after `move`."""
    while index > 0 and labels[index].open_until >= move.time:
        label = labels[index]
        if (
            label.action != LOAD
            and space.status[label.offer] == UNSEEN
            and (move.action == STAY or label.offer != move.offer)
            and view.offers[label.offer].load_by >= move.time
        ):
            return False
        index = label.parent
    return True


@inline
def is_outdone(ship: Ship, store: Store, move: Any) -> bool:
    """In a listing: whether another order of the same calls ends at this port no later and no dearer."""
    index = bucket_of(store, move.key, move.port + 0, period_of(store, move.key, move.time)).first
    while index:
        label = store.labels[index]
        same = _same_state(label, move.key, move.check, move.port)
        lead = move.time - label.time
        if same and lead >= 0 and label.cost + head_start_cost(ship, lead) <= move.cost:
            return True
        index = label.next
    return False


@inline
def file_label(ship: Ship, aim: Aim, store: Store, index: int) -> None:
    """Enter a new label, and retire those of its state that it can stand in for."""
    new = store.labels[index]
    live = live_bits(aim.marks, new.time)
    for period in range(period_of(store, new.key, new.time), 1 if new.key else PERIODS):
        bucket = bucket_of(store, new.key, new.port + 0, period)
        previous = 0
        other = bucket.first
        while other:
            old = store.labels[other]
            store.tally[0].looks += 1
            if new.time <= old.time and _same_state(old, new.key, new.check, new.port):
                lead = old.cost - new.cost if aim.listing else old.reduced_cost - new.reduced_cost
                lead -= head_start_cost(ship, old.time - new.time)
                if lead >= 0 and (aim.listing or aim.relaxed or new.open_until < old.time):
                    old.alive = not aim.listing and lead < handicap(aim.marks, live, new, old)
            if old.alive:
                previous = other
            elif previous:
                store.labels[previous].next = old.next
            else:
                bucket.first = old.next
            other = old.next
    enter(store, index)
