"""The views of a fleet's ships, made when asked for and kept while they fit."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

import numpy as np

from laycan.voyage.tables import Records, Tables
from laycan.voyage.view import ShipView, plain_view, view_of

Maker = Callable[[int, bool], ShipView]
"""From a ship's number, and whether a plain view will do."""

_ROOM = 64 * 2**20
_MANY_PORTS = 60
"""From here on, a view's shortcuts take far longer than its legs."""
_UNWATCHED_LEGS = 50_000_000
"""A pass over the ships is not interrupted before so many, so that all but vast fleets get a first bound."""


class Views:
    def __init__(self, make: Maker, count: int) -> None:
        self._make = make
        self._count = count
        self._kept: dict[int, ShipView] = {}
        self._last: dict[int, ShipView] = {}
        self._room = _ROOM
        self._check: Callable[[], None] | None = None

    def of(self, ship: int, is_plain: bool = False) -> ShipView:
        """A plain one may lack what only a search needs."""
        if view := self._kept.get(ship) or self._last.get(ship):
            return view
        view = self._make(ship, is_plain)
        if not is_plain:
            self._room -= sum(
                table.nbytes for table in (view.offers, view.stops, view.ship.legs, view.least_minutes)
            )
            self._last = {ship: view}
            self._kept |= self._last if self._room >= 0 else {}
        return view

    def all_plain(self) -> Iterator[ShipView]:
        legs = 0
        for ship in range(self._count):
            if self._check and legs > _UNWATCHED_LEGS:
                self._check()
            view = self.of(ship, True)
            legs += view.ship.legs.size
            yield view

    @contextmanager
    def watched(self, check: Callable[[], None]) -> Iterator[None]:
        """Meanwhile, a long pass of `all_plain` calls `check`, which may end it by raising."""
        earlier, self._check = self._check, check
        try:
            yield
        finally:
            self._check = earlier


class Drafter:
    """Makes views from the tables. Among many ports it keeps their shortcuts, which are small beside them."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._shortcuts: dict[int, tuple[Records, np.ndarray]] = {}
        self._room = _ROOM if len(tables.ports) >= _MANY_PORTS else 0

    def view(self, ship: int, is_plain: bool) -> ShipView:
        if is_plain:
            return plain_view(self._tables, ship)
        if ship in self._shortcuts:
            offers, least = self._shortcuts[ship]
            return plain_view(self._tables, ship)._replace(
                offers=offers, least_minutes=least.astype(np.int64)
            )
        view = view_of(self._tables, ship)
        if self._room > 0 and view.least_minutes.size:
            least = view.least_minutes.astype(np.min_scalar_type(view.least_minutes.max()))
            self._shortcuts[ship] = view.offers, least
            self._room -= view.offers.nbytes + least.nbytes
        return view
