"""Says in plain words why no own ship carries a cargo."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from laycan.arrays import Flags, Ints
from laycan.planning.limits import Limits
from laycan.scenario.findings import listing, quote
from laycan.scenario.model import CAPACITY_SLACK, Cargo, Scenario, Ship
from laycan.scenario.times import MINUTES_PER_DAY
from laycan.schedules.fleet import Fleet, goes_spot
from laycan.schedules.search import Stopped, TooMany
from laycan.schedules.tables import NEVER
from laycan.schedules.view import ShipView

_MOST_LABELS = 100_000


class Attempt(NamedTuple):
    """How a ship fares if it sails straight for a cargo and carries it alone. The least comes nearest."""

    failure: int
    minutes_late: int
    ship: int


_SUCCEEDS, _DELIVERS_LATE, _NO_PASSAGE, _LOADS_LATE, _NO_APPROACH = range(5)


class Reasons:
    def __init__(self, scenario: Scenario, fleet: Fleet) -> None:
        self._scenario, self._fleet = scenario, fleet

    def find_carriable(self, cargoes: Ints, limits: Limits) -> Flags:
        """By cargo: true for those of `cargoes` that some schedule has, as far as the limits let it look.

        A ship that cannot sail straight to a cargo in time may still get there by carrying others.
        """
        fleet = self._fleet
        carriable, doubtful = np.zeros((2, fleet.cargo_count), bool)
        for cargo in cargoes:
            attempts = self._attempts(cargo)
            carriable[cargo] = any(attempt.failure == _SUCCEEDS for attempt in attempts)
        doubtful[cargoes] = ~carriable[cargoes]
        searcher = limits.searcher(fleet, _MOST_LABELS)
        with suppress(Stopped, TooMany):
            for ship in range(fleet.ship_count):
                while doubtful[fleet.view(ship).offers["cargo"]].any():
                    # Other cargoes are dear, so that few are tried. A doubtful one outweighs them all.
                    duals = np.where(doubtful, 4 * fleet.cargo_count, -1) * fleet.penalty
                    found = searcher.price(ship, duals, beam=0, count=1).schedules.cargoes
                    if not doubtful[found].any():
                        break
                    carriable[found], doubtful[found] = True, False
        return carriable

    def left_out(self, number: int, carriable: bool, proved: bool) -> str:
        if not carriable:
            return self.obstacle(number)
        fate = "with it chartered out" if goes_spot(self._scenario.cargoes[number]) else "without it"
        plan = "the plan is better" if proved else "the best plan found so far is one"
        return f"It could be carried by an own ship, but {plan} {fate}."

    def conflicting(self, number: int, conflict: Ints) -> str:
        duty = "It is mandatory and has no spot_cost"
        if len(conflict) == 1:
            return f"{self.obstacle(number)} {duty}, so there is no plan."
        others = [quote(self._scenario.cargoes[other].id) for other in conflict if other != number]
        noun = "cargo" if len(others) == 1 else "cargoes"
        return f"{duty}, and the fleet cannot carry it as well as mandatory {noun} {listing(others, 12)}."

    def obstacle(self, number: int) -> str:
        """Why no schedule has this cargo."""
        cargo = self._scenario.cargoes[number]
        if unfit := _unfitness(self._scenario.ships, cargo):
            return unfit
        attempt = min(self._attempts(number))
        ship, late = self._scenario.ships[attempt.ship], _duration(attempt.minutes_late)
        nearest = f"The nearest ship, {quote(ship.name or ship.id)}, would miss"
        if attempt.failure == _NO_APPROACH:
            return f"No distance leads to {quote(cargo.load_port)} from where a suitable ship is open."
        if attempt.failure == _LOADS_LATE:
            return f"{nearest} the {'laycan' if cargo.load_date is None else 'load date'} by {late}."
        if attempt.failure == _NO_PASSAGE:
            return f"No distance leads from {quote(cargo.load_port)} to {quote(cargo.discharge_port)}."
        offer = _offer(self._fleet.view(attempt.ship), number)
        if offer["deliver_by"] in (cargo.deliver_by, cargo.discharge_date):
            return f"{nearest} the delivery deadline by {late}."
        return f"{nearest} the end of its availability by {late}."

    def _attempts(self, cargo: int) -> Iterator[Attempt]:
        for ship in range(self._fleet.ship_count):
            view = self._fleet.view(ship)
            if (offer := _offer(view, cargo)) is not None:
                yield Attempt(*_attempt(view, offer), ship)


def _offer(view: ShipView, cargo: int) -> Any:
    places = np.flatnonzero(view.offers["cargo"] == cargo)
    return view.offers[places[0]] if len(places) else None


def _attempt(view: ShipView, offer: Any) -> tuple[int, int]:
    approach = int(view.ways[view.open_port, offer["load_port"]]["minutes"])
    if approach >= NEVER:
        return _NO_APPROACH, 0
    start = max(view.open_at + approach, int(offer["load_from"]))
    if start > offer["load_by"]:
        return _LOADS_LATE, start - int(offer["load_by"])
    if offer["passage_minutes"] >= NEVER:
        return _NO_PASSAGE, 0
    arrival = start + offer["load_minutes"] + offer["passage_minutes"]
    late = int(max(arrival, offer["deliver_from"]) - offer["deliver_by"])
    return (_DELIVERS_LATE, late) if late > 0 else (_SUCCEEDS, 0)


def _unfitness(ships: list[Ship], cargo: Cargo) -> str | None:
    """The first rule that leaves no ship, dates aside."""
    if not ships:
        return "The fleet has no ships."
    among = ""
    if cargo.ships is not None:
        ships, among = [ship for ship in ships if ship.id in cargo.ships], " that it allows"
        if not ships:
            return "It allows no own ship."
    if cargo.type is not None:
        typed = [ship for ship in ships if ship.cargo_types is None or cargo.type in ship.cargo_types]
        if not typed:
            return f"No ship{among} takes its type, {quote(cargo.type)}."
        if len(typed) < len(ships):
            ships, among = typed, f" of its type{among}"
    large = [ship for ship in ships if cargo.quantity <= ship.capacity * (1 + CAPACITY_SLACK)]
    if not large:
        most = max(ship.capacity for ship in ships)
        sizes = f"the cargo is {cargo.quantity:,.15g}, and the largest takes {most:,.15g}"
        return f"No ship{among} is large enough: {sizes}."
    ports = dict.fromkeys((cargo.load_port, cargo.discharge_port))
    if all(any(port in ship.barred_ports for port in ports) for ship in large):
        barred = [quote(port) for port in ports if any(port in ship.barred_ports for ship in large)]
        return f"Every ship{among} that is large enough is barred from {listing(barred, last='or')}."
    return None


def _duration(minutes: int) -> str:
    units = (("day", MINUTES_PER_DAY), ("hour", 60), ("minute", 1))
    unit, size = next((pair for pair in units if minutes >= pair[1]), units[-1])
    amount = f"{minutes / size:,.1f}".removesuffix(".0")
    return f"{amount} {unit}{'' if amount == '1' else 's'}"
