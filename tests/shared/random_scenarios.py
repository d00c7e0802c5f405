"""Small seeded scenarios that mix every rule, with missing and one-way legs and no triangle inequality."""

from datetime import datetime, timedelta
from itertools import pairwise, permutations
from random import Random

import laycan


def at(days):
    return (datetime(2027, 4, 1) + timedelta(days=days)).isoformat(timespec="minutes")


def mixed(seed, ships=(1, 4), cargoes=(3, 7), duties=0.12):
    """The JSON form. `duties` is the share of cargoes that only an own ship can take care of."""
    random = Random(seed)
    ports = [f"P{number}" for number in range(random.randint(2, 5))]
    scale = random.choice([0.01, 1, 1, 1, 1000, 1e9])
    horizon, part_loads = random.choice([4, 12, 30]), random.choice([0, 0.6, 1])
    earning = random.random() < 0.7
    ship_ids = [f"S{number}" for number in range(random.randint(*ships))]

    def money(low, high):
        return random.randint(low, high) * scale

    def maybe(chance, **fields):
        return fields if random.random() < chance else {}

    def days():
        return random.choice([0, 0.25, 0.5, 1, 1, 2, 3, 9])

    def cargo(number):
        start = random.randint(0, horizon)
        entry = {"id": f"C{number}", "quantity": random.choice([0, 0.1, 0.2, 0.2, 0.3, 0.5])}
        entry |= {"load_port": random.choice(ports), "discharge_port": random.choice(ports)}
        revenues = [{"revenue": money(0, 120)}, {"freight_rate": money(50, 400)}]
        if random.random() < 0.3 * (1 - part_loads):
            entry |= {"load_date": at(start), "discharge_date": at(start + days())}
            revenues.append({"revenue_per_day": money(5, 60)})
        else:
            end = start + random.choice([0, 1, 3, 8])
            entry |= {
                "laycan_start": at(start),
                "laycan_end": at(end),
                "part_load": random.random() < part_loads,
            }
            entry |= maybe(0.5, load_days=random.choice([0.5, 1]), discharge_days=random.choice([0, 0.5, 1]))
            entry |= maybe(0.25, deliver_from=at(start + 2)) | maybe(
                0.7, deliver_by=at(end + random.randint(2, 9))
            )
        entry |= random.choice(revenues) if earning else {}
        if random.random() < duties:
            entry["mandatory"] = True
        elif not earning or random.random() < 0.5:
            entry |= {"mandatory": not earning or random.random() < 0.5, "spot_cost": money(20, 150)}
        entry |= maybe(0.2, type=random.choice("xy"))
        return entry | maybe(0.1, ships=random.sample(ship_ids, random.randint(1, len(ship_ids))))

    offers = [cargo(number) for number in range(random.randint(*cargoes))]

    def ship(name):
        entry = {
            "id": name,
            "capacity": random.choice([0.3, 0.5, 0.6, 1]),
            "speed_knots": random.choice([9, 13.7]),
        }
        entry |= {"open_port": random.choice(ports), "open_at": at(random.randint(-2, 2))}
        entry |= {"laden_cost_per_day": money(2, 12), "ballast_cost_per_day": money(1, 8)}
        entry |= maybe(0.5, port_cost_per_day=money(0, 6)) | maybe(0.4, lay_up_cost=money(0, 40))
        entry |= maybe(0.2, cargo_types=[random.choice("xy")]) | maybe(
            0.1, barred_ports=[random.choice(ports)]
        )
        entry |= maybe(0.2, available_until=at(random.randint(3, horizon + 12)))
        if random.random() < 0.3:
            pairs = random.sample(list(permutations(ports, 2)), 2)
            entry["legs"] = [
                {"from": a, "to": b, "days": days()} | maybe(0.6, cost=money(0, 30)) for a, b in pairs
            ]
            entry["handling"] = [
                {"cargo": offer["id"]}
                | maybe(0.5, load_days=days() / 2, discharge_cost=money(0, 9))
                | maybe(0.5, discharge_days=days() / 2, load_cost=money(0, 9))
                for offer in offers
                if "laycan_start" in offer and random.random() < 0.5
            ]
        return entry

    share = random.choice([0.4, 0.7, 1])
    ring = set(pairwise(ports))
    distances = [
        {"from": a, "to": b} | random.choice([{"days": days()}, {"nautical_miles": random.randint(0, 900)}])
        for a, b in permutations(ports, 2)
        if (a, b) in ring or random.random() < share
    ]
    return {"ships": [ship(name) for name in ship_ids], "cargoes": offers, "distances": distances}


def contested(seed):
    """Ships gain by carrying cargoes in pairs, but their number is odd, so the LP is often fractional."""
    random = Random(seed)
    ship_ids = [f"S{number}" for number in range(random.randint(3, 4))]
    ships = [
        {"id": name, "capacity": 2, "open_port": "A", "open_at": at(0), "lay_up_cost": random.randint(0, 3)}
        | {"laden_cost_per_day": random.randint(20, 24), "ballast_cost_per_day": 9}
        for name in ship_ids
    ]
    cargoes = [
        {"id": f"C{number}", "quantity": 1, "load_port": "A", "discharge_port": random.choice("BCD")}
        | {"laycan_start": at(0), "laycan_end": at(1), "part_load": True, "revenue": random.randint(110, 130)}
        | {
            "mandatory": random.random() < 0.4,
            "ships": random.sample(ship_ids, random.randint(2, len(ship_ids))),
        }
        for number in range(random.choice([3, 5, 5, 7]))
    ]
    distances = [{"from": "A", "to": port, "days": 5} for port in "BCD"]
    distances += [{"from": a, "to": b, "days": random.random()} for a, b in ("BC", "CD", "BD")]
    return {"ships": ships, "cargoes": cargoes, "distances": distances}


def loaded(make, seeds, **settings):
    """Pairs of seed and scenario."""
    return [(seed, laycan.load(make(seed, **settings))) for seed in seeds]
