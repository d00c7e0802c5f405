"""When a schedule's calls take place."""

import numpy as np

from laycan.arrays import Ints, Longs
from laycan.kernels import kernel
from laycan.schedules.view import ShipView


@kernel
def timetable(view: ShipView, calls: Ints) -> Longs:
    """For each call: the minutes of arrival, of the start of work, and of departure."""
    times = np.empty((len(calls), 3), np.int64)
    port, now = view.open_port, view.open_at
    for place, call in enumerate(calls):
        index = 0
        while view.offers[index].cargo != call >> 1:
            index += 1
        offer = view.offers[index]
        if call & 1:
            sailing = offer.passage_minutes if offer.alone else view.ways[port, offer.discharge_port].minutes
            port, opens, work = offer.discharge_port, offer.deliver_from, offer.discharge_minutes
        else:
            sailing = view.ways[port, offer.load_port].minutes
            port, opens, work = offer.load_port, offer.load_from, offer.load_minutes
        start = max(now + sailing, opens)
        times[place, 0], times[place, 1], times[place, 2] = now + sailing, start, start + work
        now = start + work
    return times
