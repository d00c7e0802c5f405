"""Lists schedules by groups of ships: all of them, or those whose reduced cost is within a gap."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from laycan.arrays import Ints
from laycan.colgen.master import Certificate
from laycan.labelling.backward import near_best_of_series, series_within
from laycan.labelling.search import Searcher, TooMany
from laycan.voyage.columns import NO_SCHEDULES, Schedules, join

_LABELS_PER_SCHEDULE = 4


@dataclass
class Enumerated:
    schedules: Schedules
    gap: float
    """All their schedules with a reduced cost up to this are here. Negative if none is sure to be."""
    work: int


def enumerate_all(searcher: Searcher, ships: Ints, room: float) -> Enumerated:
    """Raises TooMany if their footprint is more than `room` bytes."""
    found = []
    for ship in ships:
        found.append(searcher.list_all(int(ship)))
        room -= found[-1].footprint
        if room < 0:
            raise TooMany
    return Enumerated(join(found), math.inf, searcher.work)


def enumerate_within(
    searcher: Searcher, ships: Ints, certificate: Certificate, gap: float, room: float
) -> Enumerated:
    """The schedules within `gap`, or within the widest gap whose footprint fits in `room` bytes."""
    before = searcher.work
    most_labels = int(_LABELS_PER_SCHEDULE * room / 600) + 2000
    found: list[Schedules] = []

    def widest() -> float:
        return gap + certificate.margin

    for within in _listings(searcher, ships, certificate, widest):
        while gap >= 0:
            try:
                found.append(within(widest(), most_labels))
                break
            except TooMany:
                gap = gap / 2 if gap > 1e4 * certificate.margin else -1.0
        if sum(schedules.footprint for schedules in found) > room:
            trimmed = trim(Enumerated(join(found), gap, 0), certificate, room)
            found = [trimmed.schedules]
            gap = trimmed.gap
        if gap < 0:
            return Enumerated(NO_SCHEDULES, -1.0, searcher.work - before)
    return trim(Enumerated(join(found), gap, searcher.work - before), certificate, room)


def _listings(
    searcher: Searcher, ships: Ints, certificate: Certificate, widest: Callable[[], float]
) -> Iterator[Callable[[float, int], Schedules]]:
    """One for each series, and for each other ship. `widest` is asked as each is prepared."""
    for series in series_within(searcher.fleet, ships):
        try:
            within = near_best_of_series(
                searcher, series, certificate.duals, certificate.least, widest()
            ).within
        except TooMany:
            continue
        ships = np.setdiff1d(ships, series.ships)
        yield within
    for ship in ships.tolist():
        yield searcher.near_best(ship, certificate.duals, float(certificate.least[ship]), widest()).within


def trim(enumerated: Enumerated, certificate: Certificate, room: float) -> Enumerated:
    """Drop what lies beyond the gap, and narrow the gap if the rest does not fit."""
    schedules = enumerated.schedules
    gap = enumerated.gap
    reduced_costs = certificate.reduced_costs(schedules)
    if schedules.footprint > room:
        fitting = int(schedules.size * room / schedules.footprint)
        gap = min(gap, float(np.partition(reduced_costs, fitting)[fitting]) - 2 * certificate.margin)
    return Enumerated(schedules.take(reduced_costs <= gap + certificate.margin), gap, enumerated.work)


def merge(groups: list[Enumerated]) -> Enumerated:
    gap = min((group.gap for group in groups), default=math.inf)
    return Enumerated(join([group.schedules for group in groups]), gap, sum(group.work for group in groups))
