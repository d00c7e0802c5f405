"""Every schedule and every plan of a small scenario, straight from the rules and with no pruning."""

import math
from decimal import Decimal
from functools import cache, partial


def minutes(days):
    return math.floor(days * 1440 + 0.5)


@cache
def exact(amount):
    return Decimal(str(amount))


def leg(scenario, ship, origin, to, laden):
    """Minutes and cost, or None where the ship cannot sail it."""
    if origin == to:
        return 0, 0.0
    rate = ship.laden_cost_per_day if laden else ship.ballast_cost_per_day
    for ways in (ship.legs, scenario.distances):
        for pair in ((origin, to), (to, origin)):
            for way in ways:
                if (way.origin, way.to) == pair:
                    in_miles = way.days is None
                    time = (
                        math.floor(way.nautical_miles / ship.speed_knots * 60 + 0.5)
                        if in_miles
                        else minutes(way.days)
                    )
                    cost = getattr(way, "cost", None)
                    return time, rate * time / 1440 if cost is None else cost
    return None


def handling(ship, cargo, action):
    own = next((entry for entry in ship.handling if entry.cargo == cargo.id), None)
    days, cost = (getattr(own, f"{action}_{part}", None) for part in ("days", "cost"))
    time = minutes(getattr(cargo, f"{action}_days") if days is None else days)
    return time, ship.port_cost_per_day * time / 1440 if cost is None else cost


def permitted(ship, cargo):
    return (
        (cargo.ships is None or ship.id in cargo.ships)
        and (cargo.type is None or ship.cargo_types is None or cargo.type in ship.cargo_types)
        and not {cargo.load_port, cargo.discharge_port} & set(ship.barred_ports)
    )


def schedules(scenario, ship):
    """The least cost, less revenue, of each non-empty set of cargo numbers that the ship can carry."""
    cargoes, found, waiting = scenario.cargoes, {}, {}
    last = math.inf if ship.available_until is None else ship.available_until

    sail = cache(partial(leg, scenario, ship))

    def call(port, time, aboard, cargo, action, opens, closes):
        way = sail(port, getattr(cargo, f"{action}_port"), bool(aboard))
        if way is None:
            return None
        start = time + way[0] if opens is None else max(time + way[0], opens)
        work, cost = (0, 0) if cargo.load_date is not None else handling(ship, cargo, action)
        return None if closes is not None and start > closes else (start + work, way[1] + cost)

    def go(port, time, cost, aboard, done):
        """Orders of calls that end in the very same state are one, at the cheapest's cost."""
        if time <= last:
            state = (port, time, aboard, done)
            waiting[state] = min(cost, waiting.get(state, math.inf))

    def extend(port, time, aboard, done, cost):
        if done and not aboard:
            found[done] = min(cost, found.get(done, math.inf))
        for number, cargo in enumerate(cargoes):
            if number in aboard:
                if step := call(port, time, aboard, cargo, "discharge", cargo.deliver_from, cargo.deliver_by):
                    go(cargo.discharge_port, step[0], cost + step[1], aboard - {number}, done | {number})
                continue
            together = [cargo, *(cargoes[other] for other in aboard)]
            if number in done or not permitted(ship, cargo):
                continue
            if sum(exact(one.quantity) for one in together) > exact(ship.capacity):
                continue
            if aboard and not all(one.part_load for one in together):
                continue
            if cargo.load_date is None:
                if step := call(port, time, aboard, cargo, "load", cargo.laycan_start, cargo.laycan_end):
                    go(cargo.load_port, step[0], cost + step[1] - cargo.earnings, aboard | {number}, done)
            elif step := call(port, time, aboard, cargo, "load", cargo.load_date, cargo.load_date):
                voyage = ship.laden_cost_per_day * (cargo.discharge_date - cargo.load_date) / 1440
                total = cost + step[1] + voyage - cargo.earnings
                go(cargo.discharge_port, cargo.discharge_date, total, aboard, done | {number})

    go(ship.open_port, ship.open_at, 0.0, frozenset(), frozenset())
    while waiting:
        states, waiting = waiting, {}
        for state, cost in states.items():
            extend(*state, cost)
    return found


def cost_without_own_ship(cargo):
    ways = [] if cargo.spot_cost is None else [cargo.spot_cost - cargo.earnings]
    return min(ways + ([] if cargo.mandatory else [0.0]), default=math.inf)


def carriages(scenario, keep=1):
    """For each set of cargoes that the fleet can carry, the `keep` least costs of the ships in doing so."""
    totals = {frozenset(): [0.0]}
    for ship in scenario.ships:
        own, after = {frozenset(): ship.lay_up_cost, **schedules(scenario, ship)}, {}
        for carried, costs in totals.items():
            for more, extra in own.items():
                if not carried & more:
                    after.setdefault(carried | more, []).extend(cost + extra for cost in costs)
        totals = {carried: sorted(costs)[:keep] for carried, costs in after.items()}
    return totals


def plans(scenario, keep=1):
    """Pairs of cost and own cargoes, cheapest first. They include the `keep` best plans."""
    rest = [cost_without_own_ship(cargo) for cargo in scenario.cargoes]
    found = [
        (cost + sum(extra for number, extra in enumerate(rest) if number not in carried), carried)
        for carried, costs in carriages(scenario, keep).items()
        for cost in costs
    ]
    return sorted((plan for plan in found if plan[0] < math.inf), key=lambda plan: plan[0])


def stated(scenario, cost):
    return -cost if scenario.sense == "max" else cost


def optimum(scenario):
    """The objective as a result states it, or None if there is no plan."""
    return next((stated(scenario, cost) for cost, _ in plans(scenario)), None)
