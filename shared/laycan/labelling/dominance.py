"""A hash table of labels, and the rules by which one label stands in for another.

Sets of cargoes are compared by 128 random bits, so a mix-up is far less likely than a hardware fault.
"""

from typing import Any, NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from laycan.arrays import Longs
from laycan.kernels import inline, kernel
from laycan.labelling.aim import Aim
from laycan.labelling.marks import handicap, live_bits
from laycan.labelling.moves import LABEL, LOAD, MOST_LEFT_OUT, STAY, UNSEEN, Workspace, aboard_after
from laycan.voyage.sailing import Ship, head_start_cost
from laycan.voyage.tables import Records, record_type
from laycan.voyage.view import ShipView

TALLY = record_type(labels="i8", queued="i8", work="i8", looks="i8", swept="i8", cut="?")
"""`work` counts moves, and `looks` comparisons.

`cut` says that the beam dropped a label, so the search was not exact.
"""

BUCKET = record_type(first="i4", earliest="i4", completion="f8")
"""Its first label or 0. None of its labels is earlier, or has a higher `completion`, so few need a look."""


class Store(NamedTuple):
    """The labels of one search."""

    labels: Records
    buckets: Records
    """Their number is a power of two."""
    sieve: Longs
    """A bit for each hash of a state. Most states that are asked for have no label, and this says so fast."""
    queue: Longs
    """A heap of the labels to extend, earliest first."""
    tally: Records
    """One record of counts."""


@kernel
def empty_store(capacity: int) -> Store:
    """`capacity` is a power of two."""
    buckets = np.zeros(capacity, BUCKET)
    sieve = np.zeros((capacity + 7) // 8, np.int64)
    return Store(np.empty(capacity, LABEL), buckets, sieve, np.empty(capacity, np.int64), np.zeros(1, TALLY))


@inline
def _sieve_bit(store: Store, key: np.uint64, port: int) -> int:
    return np.int64((key >> np.uint64(32)) + np.uint64(port)) & (64 * len(store.sieve) - 1)  # type: ignore[return-value]


@inline
def _enter(store: Store, index: int) -> None:
    label = store.labels[index]
    bit = _sieve_bit(store, label.key, label.port)
    store.sieve[bit >> 6] |= 1 << (bit & 63)
    bucket = _bucket(store, label.key, label.port)
    label.next = bucket.first
    bucket.earliest = min(bucket.earliest, _short(label.time)) if bucket.first else _short(label.time)
    bucket.completion = max(bucket.completion, label.completion) if bucket.first else label.completion
    bucket.first = index


@inline
def _short(time: int) -> int:
    return min(max(time, -(2**31)), 2**31 - 1)


@inline
def raise_completion(store: Store, label: Any, completion: float) -> None:
    label.completion = max(label.completion, completion)
    bucket = _bucket(store, label.key, label.port)
    bucket.completion = max(bucket.completion, completion)


@inline
def _bucket(store: Store, key: np.uint64, port: int) -> Any:
    return store.buckets[np.int64(key + np.uint64(port) * np.uint64(0x9E3779B1)) & (len(store.buckets) - 1)]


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
        if count < MOST_LEFT_OUT and view.offers[space.spare[place]].saving > -np.inf:
            space.spare[count] = space.spare[place]
            count += 1
    best = -np.inf
    live = live_bits(aim.marks, move.time)
    key = move.key
    for step in range(1 << count):
        if step:  # Gray's code: one cargo comes or goes at each step.
            key ^= view.offers[space.spare[trailing_zeros(step)]].key
        store.tally[0].looks += 1
        bit = _sieve_bit(store, key, move.port)
        if not store.sieve[bit >> 6] >> (bit & 63) & 1:
            continue
        check = move.check
        saving = 0.0
        left_out = step ^ step >> 1
        while left_out:
            offer = view.offers[space.spare[trailing_zeros(left_out)]]
            check ^= offer.check
            saving += offer.saving
            left_out &= left_out - 1
        bucket = _bucket(store, key, move.port)
        index = bucket.first * (bucket.earliest <= _short(move.time)) * (bucket.completion + saving >= least)
        while index:
            label = store.labels[index]
            if _same_state(label, key, check, move.port) and label.time <= move.time:
                bound = label.completion + saving - head_start_cost(view.ship, move.time - label.time)
                if bound >= least:
                    bound -= handicap(aim.marks, live, label, move)
                if (
                    bound >= least
                    and bound > -np.inf
                    and (
                        aim.relaxed
                        or label.open_until < move.time
                        or _leaves_open(view, store.labels, index, space, move)
                    )
                ):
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
    index = _bucket(store, move.key, move.port).first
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
    _enter(store, index)
    live = live_bits(aim.marks, new.time)
    previous = index
    while store.labels[previous].next:
        other = store.labels[previous].next
        old = store.labels[other]
        store.tally[0].looks += 1
        if new.time <= old.time and _same_state(old, new.key, new.check, new.port):
            lead = old.cost - new.cost if aim.listing else old.reduced_cost - new.reduced_cost
            lead -= head_start_cost(ship, old.time - new.time)
            if lead >= 0 and (aim.listing or aim.relaxed or new.open_until < old.time):
                old.alive = not aim.listing and lead < handicap(aim.marks, live, new, old)
        if old.alive:
            previous = other
        else:
            store.labels[previous].next = old.next


@kernel
def refile(store: Store) -> None:
    """Fill the empty buckets of a store that has grown."""
    for index in range(1, store.tally[0].labels):
        if store.labels[index].alive:
            _enter(store, index)
