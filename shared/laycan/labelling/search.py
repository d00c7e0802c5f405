"""One ship's schedules: all of them, the best under given duals, or those near the best."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from laycan.arrays import Floats, Longs
from laycan.labelling.aim import Aim
from laycan.labelling.forward import BEAM_LOADS, DONE, FULL, extend_labels, sweep_completions
from laycan.labelling.marks import NO_MARKS, Marks
from laycan.labelling.moves import LABEL, empty_workspace
from laycan.labelling.outlook import COARSE, FINE, FINEST, NO_OUTLOOK, outlook_of
from laycan.labelling.small_fleets import list_ships
from laycan.labelling.store import Store, empty_store, grown
from laycan.labelling.tracing import cheapest_of_each_set, final_reduced_costs, write_schedules
from laycan.runtime.limits import Limits, Stopped
from laycan.voyage.columns import NO_SCHEDULES, Schedules, join
from laycan.voyage.fleet import Fleet
from laycan.voyage.tables import Records
from laycan.voyage.view import ShipView

LABEL_BYTES = 3 * (LABEL.itemsize + 25)
"""What a label takes with its share of the buckets and queue, at the moment when a store doubles."""

WORK_PER_SECOND = 5_000_000
"""Roughly how many moves a core looks at in a second. Choices go by work, so that runs repeat exactly."""

_WORK_PER_CALL = 500
_NO_BEAM = np.empty((0, 0))


class TooMany(Exception):
    """The search needs more labels or more work than it may have."""


class TooLong(TooMany):
    """It is work that the search needs more of."""


class Beam(NamedTuple):
    """How many labels of each kind pricing extends."""

    width: int
    periods: int = 0
    """Kinds go by this many periods of time. With none they go by the last call, which is more thorough."""


EXACT = Beam(0)


class Priced(NamedTuple):
    schedules: Schedules
    least: float
    """The least reduced cost found, or the ceiling if that is less."""
    exact: bool
    """Whether no schedule has less."""


class NearBest(NamedTuple):
    within: Callable[..., Schedules]
    """From a gap and a cap on labels to the schedules within that gap. A third argument is a view to list in
    place of the ship's, which may have twins of its cargoes."""
    out_of_reach: Longs
    """Cargoes that are in no schedule within the widest gap."""
    labels: int
    """How many it holds."""


@dataclass
class Searcher:
    """Runs searches on a fleet's ships, and counts their work."""

    fleet: Fleet
    most_labels: int
    """For one search."""
    stopped: Callable[[], bool]
    most_work: float = math.inf
    """For one search."""
    work: int = 0
    _capacity: int = 1024

    @classmethod
    def within(cls, limits: Limits, fleet: Fleet, most_labels: int = 1 << 29) -> "Searcher":
        """One that keeps to the memory and the time of `limits`."""
        return cls(fleet, min(most_labels, limits.memory * 2 // 3 // LABEL_BYTES), limits.stopped)

    def __post_init__(self) -> None:
        self._space = empty_workspace(self.fleet.row_count, self.fleet.choice_count)
        duals = np.zeros(self.fleet.cargo_count)
        self._everything = Aim(duals, NO_MARKS, False, NO_OUTLOOK, np.inf, True, np.inf, _NO_BEAM, 0)

    def list_all(self, ship: int) -> Schedules:
        """The cheapest order of every set of cargoes that the ship can carry."""
        view = self.fleet.view(ship)
        labels = _used(self._run(view, self._everything))
        return write_schedules(view, ship, labels, cheapest_of_each_set(view.ship, labels, np.inf))

    def list_first(self, most: int) -> tuple[Schedules, int]:
        """As `list_all` for the first ships, until there are more than `most` schedules, and how many ships.

        It ends with fewer schedules before a ship that alone has too many labels.
        """
        found: list[Schedules] = []
        done = 0
        room = min(most, self.most_labels)
        while done < self.fleet.ship_count and sum(run.size for run in found) <= most:
            self._check()
            run, end = list_ships(self.fleet.tables, done, self._everything, self._space, room)
            if end == done:
                break
            found.append(run)
            done = end
        return join(found), done

    def price(
        self,
        ship: int,
        duals: Floats,
        beam: Beam,
        count: int,
        *,
        ceiling: float | None = None,
        marks: Marks = NO_MARKS,
        relaxed: bool = False,
    ) -> Priced:
        """Up to `count` schedules of least reduced cost, best first. The ceiling is by default the idle cost.

        Only with a `ceiling` are labels pruned by it. See `Aim` for the rest.
        """
        view = self.fleet.view(ship)
        aim = self._aim(view, duals, marks, relaxed, np.inf if ceiling is None else ceiling)
        top = float(self.fleet.idle_costs[ship]) if ceiling is None else ceiling
        return self._price(ship, view, _narrowed(aim, view, beam), count, top)

    def label(self, view: ShipView, duals: Floats, beam: Beam, marks: Marks) -> tuple[Records, bool]:
        """The labels of pricing with no ceiling, and whether it was exact."""
        store = self._run(view, _narrowed(self._aim(view, duals, marks, False, np.inf), view, beam))
        return _used(store), not store.tally[0]["cut"]

    def best(self, ship: int, duals: Floats, slack: float) -> Priced | None:
        """One best relaxed schedule, if the ship has an outlook. `slack` is a guess at how far that errs."""
        view = self.fleet.view(ship)
        idle = float(self.fleet.idle_costs[ship])
        aim = self._aim(view, duals, NO_MARKS, True, idle, FINE)
        if not len(aim.outlook.least):
            return None
        floor = float(aim.outlook.least[0, view.ship.open_port])
        while True:
            ceiling = min(idle, floor + slack)
            priced = self._price(ship, view, aim._replace(ceiling=ceiling), 1, ceiling)
            if priced.least < ceiling or ceiling == idle:
                return priced
            slack *= 3

    def near_best(
        self,
        ship: int,
        duals: Floats,
        least: float,
        widest: float = math.inf,
        marks: Marks = NO_MARKS,
        relaxed: bool = False,
        view: ShipView | None = None,
    ) -> NearBest:
        """The true schedules whose reduced cost is within a gap of `least`, for gaps up to `widest`.

        No schedule that this pricing allows may have a reduced cost below `least`. A `view` takes the place
        of the ship's own.
        """
        view = view or self.fleet.view(ship)
        aim = self._aim(view, duals, marks, relaxed, least + widest * 1.001, FINEST)._replace(gap=widest)
        guide = self._run(view, aim)
        labels = _used(guide)
        tally = guide.tally[0]
        alive = np.flatnonzero(labels["alive"])
        guide.queue[: len(alive)] = alive[np.argsort(labels["time"][alive], kind="stable")[::-1]]
        tally["queued"] = len(alive)
        tally["work"] = 0
        usable = np.full(len(view.offers), widest == math.inf)
        while sweep_completions(view, aim, least, self._space, guide, usable) != DONE:
            self._check()
        self.work += int(tally["work"])

        def within(gap: float, most_labels: int, view: ShipView = view) -> Schedules:
            room = min(most_labels, self.most_labels - len(guide.labels) // 2)
            listing = aim._replace(listing=True, gap=gap, ceiling=least + gap * 1.001)
            found = _used(self._run(view, listing, guide, room))
            return write_schedules(view, ship, found, cheapest_of_each_set(view.ship, found, least + gap))

        return NearBest(within, view.offers["cargo"][~usable], len(guide.labels))

    def _aim(
        self,
        view: ShipView,
        duals: Floats,
        marks: Marks,
        relaxed: bool,
        ceiling: float,
        fineness: int = COARSE,
    ) -> Aim:
        outlook = outlook_of(view, duals, fineness) if ceiling < np.inf else NO_OUTLOOK
        self.work += outlook.least.size * (8 + view.ship.legs[0].size // 2) // 96
        return Aim(duals, marks, relaxed, outlook, float(ceiling), False, np.inf, _NO_BEAM, 0)

    def _price(self, ship: int, view: ShipView, aim: Aim, count: int, ceiling: float) -> Priced:
        store = self._run(view, aim)
        labels = _used(store)
        reduced_costs = final_reduced_costs(view.ship, labels)
        finished = np.flatnonzero(reduced_costs < aim.ceiling)
        exact = not store.tally[0]["cut"]
        if not len(finished):
            return Priced(NO_SCHEDULES, ceiling, exact)
        best = finished[np.argsort(reduced_costs[finished], kind="stable")[:count]]
        return Priced(
            write_schedules(view, ship, labels, best), min(ceiling, float(reduced_costs[best[0]])), exact
        )

    def _run(self, view: ShipView, aim: Aim, guide: Store | None = None, room: int | None = None) -> Store:
        self._check()
        room = self.most_labels if room is None else room
        store = empty_store(self._capacity)
        try:
            while (outcome := extend_labels(view, aim, self._space, store, guide or store)) != DONE:
                self._check()
                if store.tally[0]["work"] > self.most_work:
                    raise TooLong
                if outcome == FULL:
                    if store.tally[0]["labels"] >= room:
                        raise TooMany
                    store = grown(store)
        finally:
            self.work += int(store.tally[0]["work"]) + _WORK_PER_CALL
        # The next ship is likely to need about as many, and growing costs more than starting large.
        needed = int(store.tally[0]["labels"]) + len(self._space.moves)
        self._capacity = min(max(1024, 1 << needed.bit_length()), 1 << 16)
        return store

    def _check(self) -> None:
        if self.stopped():
            raise Stopped


def _narrowed(aim: Aim, view: ShipView, beam: Beam) -> Aim:
    scores = np.full(((beam.periods or 2 * len(view.offers)) * BEAM_LOADS, beam.width), np.inf)
    period = 0
    if beam.periods and len(view.offers):
        period = 1 + max(0, int(view.offers[-1]["load_by"]) - view.ship.open_at) * 5 // (4 * beam.periods)
    return aim._replace(beam=scores, period=period)


def _used(store: Store) -> Records:
    return store.labels[: store.tally[0]["labels"]]
