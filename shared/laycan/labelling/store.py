"""The labels of one search, in a hash table by their state.

Sets of cargoes are compared by 128 random bits, so a mix-up is far less likely than a hardware fault. The
labels of an empty ship have only their port to tell them apart, so they have a bucket for each period too.
"""

from typing import Any, NamedTuple

import numpy as np

from laycan.arrays import Longs
from laycan.kernels import inline, kernel
from laycan.labelling.moves import LABEL
from laycan.voyage.tables import Records, record_type

PERIODS = 32

TALLY = record_type(
    labels="i8",
    queued="i8",
    work="i8",  # Counts moves.
    looks="i8",  # Counts comparisons.
    swept="i8",
    first_minute="i8",
    period="i8",  # A shift: a period has 2 to this power of minutes.
    cut="?",  # Whether the beam dropped a label, so that the search was not exact.
)

BUCKET = record_type(first="i4", earliest="i4", completion="f8")
"""Its first label or 0. None of its labels is earlier, or has a higher `completion`, so few need a look."""


class Store(NamedTuple):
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


def grown(store: Store) -> Store:
    size = len(store.labels)
    larger = empty_store(2 * size)._replace(tally=store.tally)
    larger.labels.view(np.uint8)[: store.labels.nbytes] = store.labels.view(np.uint8)
    larger.queue[:size] = store.queue
    _refile(larger)
    return larger


@kernel
def _refile(store: Store) -> None:
    for index in range(1, store.tally[0].labels):
        if store.labels[index].alive:
            enter(store, index)


@inline
def span_periods(store: Store, first: int, last: int) -> None:
    tally = store.tally[0]
    tally.first_minute = first
    while (last - first) >> tally.period >= PERIODS:
        tally.period += 1


@inline
def period_of(store: Store, key: np.uint64, time: int) -> int:
    tally = store.tally[0]
    return 0 if key else min(max(time - tally.first_minute, 0) >> tally.period, PERIODS - 1)


@inline
def bucket_of(store: Store, key: np.uint64, port: int, period: int) -> Any:
    return store.buckets[(np.int64(key) + port * PERIODS + period) & (len(store.buckets) - 1)]


@inline
def may_have(store: Store, key: np.uint64, port: int) -> bool:
    bit = _sieve_bit(store, key, port)
    return store.sieve[bit >> 6] >> (bit & 63) & 1 != 0


@inline
def _sieve_bit(store: Store, key: np.uint64, port: int) -> Any:
    return (np.int64(key >> np.uint64(32)) + port) & (64 * len(store.sieve) - 1)


@inline
def short(time: int) -> int:
    """As `BUCKET.earliest` has it."""
    return min(max(time, -(2**31)), 2**31 - 1)


@inline
def enter(store: Store, index: int) -> None:
    label = store.labels[index]
    bit = _sieve_bit(store, label.key, label.port + 0)
    store.sieve[bit >> 6] |= 1 << (bit & 63)
    bucket = _own_bucket(store, label)
    label.next = bucket.first
    bucket.earliest = min(bucket.earliest, short(label.time)) if bucket.first else short(label.time)
    bucket.completion = max(bucket.completion, label.completion) if bucket.first else label.completion
    bucket.first = index


@inline
def raise_completion(store: Store, label: Any, completion: float) -> None:
    label.completion = max(label.completion, completion)
    bucket = _own_bucket(store, label)
    bucket.completion = max(bucket.completion, completion)


@inline
def _own_bucket(store: Store, label: Any) -> Any:
    return bucket_of(store, label.key, label.port + 0, period_of(store, label.key, label.time))
