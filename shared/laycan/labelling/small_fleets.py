"""Lists the schedules of many ships in one call, since for a small fleet a call costs more than the work."""

import numpy as np

from laycan.kernels import kernel
from laycan.labelling.aim import Aim
from laycan.labelling.forward import FULL, PAUSED, extend_labels
from laycan.labelling.moves import Workspace
from laycan.labelling.store import empty_store
from laycan.labelling.tracing import cheapest_of_each_set, write_schedules
from laycan.voyage.columns import Schedules
from laycan.voyage.tables import Tables
from laycan.voyage.view import view_of

_SLICE = 400_000


@kernel
def list_ships(tables: Tables, first: int, aim: Aim, space: Workspace, most: int) -> tuple[Schedules, int]:
    """The schedules of a run of ships from `first`, and the ship after that run.

    The run ends after a slice of work, after `most` schedules, or before a ship with about `most` labels.
    """
    found = []
    ship = first
    count = 0
    call_count = 0
    work = 0
    capacity = 4096 if most > 1024 else 1024
    while ship < len(tables.ships) and count <= most and work < _SLICE:
        view = view_of(tables, ship)
        store = empty_store(capacity)
        outcome = PAUSED
        while outcome == PAUSED:
            outcome = extend_labels(view, aim, space, store, store)
        if outcome == FULL:
            if capacity >= most:
                break
            capacity *= 4
            continue
        labels = store.labels[: store.tally[0].labels]
        own = write_schedules(view, ship, labels, cheapest_of_each_set(view.ship, labels, np.inf))
        found.append(own)
        ship = ship + 1
        count = count + len(own.costs)
        call_count = call_count + len(own.calls)
        work += store.tally[0].work + view.ship.legs.size * (1 + len(view.ship.legs) // 32) // 32

    starts = np.zeros(count + 1, np.int64)
    calls = np.empty(call_count, np.int32)
    joined = Schedules(np.empty(count, np.int32), starts, calls, np.empty(count))
    end = 0
    for own in found:
        offset = starts[end]
        tail = calls[offset:]
        for place in range(len(own.calls)):
            tail[place] = own.calls[place]
        for index, cost in enumerate(own.costs):
            joined.ships[end] = own.ships[index]
            joined.costs[end] = cost
            starts[end + 1] = offset + own.starts[index + 1]
            end += 1
    return joined, ship
