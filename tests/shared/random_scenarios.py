"""Small seeded scenarios that mix every rule, with missing and one-way legs and no triangle inequality."""

from datetime import date, datetime, timedelta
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


def estimates(seed, ships=(1, 3), cargoes=(3, 5), duties=0.08):
    """`mixed`, with every field of the voyage estimate. Waiting often costs more than sailing."""
    data = mixed(seed, ships, cargoes, duties)
    random = Random(f"estimates/{seed}")
    ports = sorted({way[end] for way in data["distances"] for end in ("from", "to")})
    scale = min(1e6, data["ships"][0]["laden_cost_per_day"] / 8)
    fuels = ["vlsfo", "mgo", "bio"]
    passages = ["suez", "cut", "panama"]
    slack = random.choice([0, 0, 4, 15])

    def money(low, high):
        return random.randint(low, high) * scale

    def maybe(chance, **fields):
        return fields if random.random() < chance else {}

    def burn(tonnes):
        return {
            fuel: round(tonnes * random.uniform(0.4, 1), 2)
            for fuel in random.sample(fuels, random.randint(1, 2))
        }

    def speeds():
        chosen = random.sample([6, 9, 12, 13.7, 16], random.choice([1, 2, 2, 3]))
        return [{"knots": knots, "burn": burn((knots / 12) ** random.choice([0, 3]))} for knots in chosen]

    def miles():
        total = random.randint(0, 9000) / 10
        return {"nautical_miles": total} | maybe(0.4, eca_miles=total * random.choice([0.3, 1]))

    data["fuels"] = [{"id": fuel, "price": money(1, 5)} for fuel in fuels]
    data["fuels"][2]["co2_factor"] = random.choice([0, 1.5])
    data["passages"] = [
        {"id": name, "dues": money(0, 9), "days": random.choice([0, 0.3337, 1])}
        for name in ("Suez Canal", "cut")
    ]
    data["ports"] = [
        {"id": port, "ets": random.random() < 0.5}
        | maybe(0.5, dues=money(0, 12))
        | maybe(0.4, max_draught=random.choice([6, 9, 9, 9.5, 9.5, 11]))
        | maybe(0.4, end_value=money(-20, 30))
        for port in ports
        if random.random() < 0.9
    ]
    data |= maybe(0.7, eca_fuel="mgo") | maybe(0.7, carbon_price=money(1, 4) / 2)
    data |= maybe(0.4, sea_margin=random.choice([0.05, 0.25])) | maybe(0.1, avoid=[random.choice(passages)])
    for way in list(data["distances"]):
        pair = {"from": way["from"], "to": way["to"]}
        if "nautical_miles" in way or random.random() < 0.5:
            way.pop("days", None)
            way |= miles()
        if random.random() < 0.3:
            length = random.choice([miles(), miles(), {"days": random.choice([0.5, 2])}])
            data["distances"].append(pair | length | {"via": random.sample(passages, random.randint(1, 2))})
        elif random.random() < 0.1:
            way["via"] = [random.choice(passages)]

    for ship in data["ships"]:
        if random.random() < 0.8:
            del ship["speed_knots"]
            ship |= {"laden_speeds": speeds(), "ballast_speeds": speeds()}
            if random.random() < 0.6:
                del ship["laden_cost_per_day"], ship["ballast_cost_per_day"]
        ship |= maybe(0.5, port_burn=burn(0.5)) | maybe(0.5, idle_burn=burn(random.choice([0.2, 3])))
        ship |= maybe(0.4, idle_cost_per_day=money(0, 20)) | maybe(0.5, hire_per_day=money(0, 4))
        ship |= maybe(0.6, draught=10, tpc=random.choice([0.001, 0.002])) | maybe(
            0.2, eca_fuel=random.choice(fuels)
        )
        ship |= maybe(0.2, port_dues={random.choice(ports): money(0, 20)})
        ship |= maybe(0.2, end_values={random.choice(ports): money(-30, 30)})
        ship |= maybe(0.3, passage_dues={random.choice(passages): money(0, 9)})
        ship |= maybe(0.2, barred_passages=[random.choice(passages)])
    for cargo in data["cargoes"]:
        if "freight_rate" in cargo and random.random() < 0.4:
            cargo |= {"worldscale": random.randint(60, 250), "flat_rate": cargo.pop("freight_rate")}
        cargo |= maybe(0.4, commission=random.choice([0.0125, 0.1]))
        cargo |= maybe(0.3, load_port_cost=money(0, 6)) | maybe(0.3, discharge_port_cost=money(0, 6))
        if not cargo.get("part_load"):
            cargo |= maybe(0.5, quantity_min=cargo["quantity"] / 2)
            cargo |= maybe(0.5, quantity_max=round(cargo["quantity"] + random.choice([0.05, 0.4]), 2))
        if "laycan_end" in cargo:
            cargo |= maybe(0.4, load_rate=random.choice([0.3, 0.64])) | maybe(0.4, discharge_rate=0.7)
            for field in {"laycan_end", "deliver_by"} & set(cargo):
                cargo[field] = _later(cargo[field], slack)
    return data


def _later(time, days):
    return (datetime.fromisoformat(time) + timedelta(days=days)).isoformat(timespec="minutes")


def under_way(seed, ships=(1, 3), cargoes=(3, 5), duties=0.04):
    """`estimates`, or at times `mixed`, with cargo aboard, stops, pins and a last plan."""
    random = Random(f"under way/{seed}")
    data = (estimates if random.random() < 0.75 else mixed)(seed, ships, cargoes, duties)
    ports = sorted({way[end] for way in data["distances"] for end in ("from", "to")})
    ship_ids = [ship["id"] for ship in data["ships"]]
    scale = (
        min(1e6, max(cargo.get("spot_cost", cargo.get("revenue", 0)) for cargo in data["cargoes"]) / 100) or 1
    )

    def maybe(chance, **fields):
        return fields if random.random() < chance else {}

    def stop(name):
        start = random.randint(0, 20)
        entry = {"id": name, "port": random.choice(ports), "days": random.choice([0, 1, 4])}
        entry |= maybe(0.7, earliest=at(start)) | maybe(0.7, latest=at(start + random.choice([0, 3, 20])))
        return entry | maybe(0.5, cost=random.randint(0, 30) * scale)

    holders = {}
    for ship in data["ships"]:
        free = [cargo for cargo in data["cargoes"] if cargo["id"] not in holders and "load_date" not in cargo]
        held = random.sample(free, min(len(free), random.choice([0, 0, 1, 1, 2])))
        if not all(cargo["part_load"] for cargo in held):
            del held[1:]
        while sum(cargo["quantity"] for cargo in held) > ship["capacity"] + 1e-13:
            held.pop()
        for cargo in held:
            holders[cargo["id"]] = ship["id"]
            if random.random() < 0.5:
                del cargo["laycan_start"], cargo["laycan_end"]
            if random.random() < 0.3:
                cargo["load_port"] = "Left behind"
        ship["aboard"] = [cargo["id"] for cargo in held]
        ship["stops"] = [stop(name) for name in ("dock", "survey")[: random.choice([0, 0, 0, 1, 1, 2])]]
    for cargo in data["cargoes"]:
        cargo |= maybe(0.08, pinned_to=holders.get(cargo["id"]) or random.choice(ship_ids))
        cargo |= maybe(0.5, planned_ship=random.choice(ship_ids))
        cargo |= maybe(0.3, change_cost=random.randint(0, 60) * scale)
    return data | maybe(0.7, change_cost=random.randint(0, 40) * scale)


def dear_waiting(seed, ships=(1, 3), cargoes=(3, 5), duties=0.04):
    """`under_way`, where a day at anchor costs far more than one at sea, so a ship gains by arriving late."""
    data = under_way(seed, ships, cargoes, duties)
    random = Random(f"dear waiting/{seed}")
    prices = [fuel["price"] for fuel in data.get("fuels", ())]
    for ship in data["ships"]:
        at_sea = ship.get("laden_cost_per_day", 0) + max(prices, default=0)
        ship["idle_cost_per_day"] = at_sea * random.choice([1.5, 3, 10])
    for cargo in data["cargoes"]:
        # Or it would not pay to carry anything.
        for field in {"revenue", "freight_rate", "flat_rate", "revenue_per_day", "spot_cost"} & set(cargo):
            cargo[field] *= 10
    return data


def recurring(seed):
    """Laycans so wide that a cargo could come round again, too little time for all, sisters and twins."""
    random = Random(seed)
    if random.random() < 0.3:
        scenario = random.choice([mixed, estimates, under_way, dear_waiting])(seed, (1, 2), (3, 4))
        for cargo in scenario["cargoes"]:
            for name in {"laycan_end", "deliver_by"} & cargo.keys():
                cargo[name] = _later(cargo[name], 12)
        return _with_copies(scenario, random)
    ports = [f"P{number}" for number in range(random.randint(2, 5))]
    horizon = random.choice([5, 7, 9])
    part_loads = random.choice([0, 0, 0, 0.4, 1])
    duties = random.choice([0, 0, 0.3, 1])

    def ship(number):
        entry = {"id": f"S{number}", "capacity": 10, "open_port": random.choice(ports), "open_at": at(0)}
        entry |= {"laden_cost_per_day": random.randint(4, 7), "ballast_cost_per_day": random.randint(3, 5)}
        entry |= {
            "available_until": at(horizon - random.choice([0, 1])),
            "lay_up_cost": random.choice([0, 9]),
        }
        return entry | {"end_values": dict.fromkeys(ports[1:], -40)} if random.random() < 0.2 else entry

    def cargo(number):
        start = random.choice([0, 0, random.randint(0, horizon - 2)])
        entry = {"id": f"C{number}", "quantity": random.randint(4, 7), "revenue": random.randint(40, 60)}
        entry |= dict(zip(("load_port", "discharge_port"), random.sample(ports, 2), strict=True))
        entry |= {"laycan_start": at(start), "laycan_end": at(start + random.choice([3, horizon]))}
        entry |= {"load_days": random.choice([0.5, 1]), "part_load": random.random() < part_loads}
        return entry | {"mandatory": random.random() < duties}

    return _with_copies(
        {
            "ships": [ship(number) for number in range(random.randint(1, 3))],
            "cargoes": [cargo(number) for number in range(random.randint(4, 6))],
            "distances": [
                {"from": one, "to": other, "days": random.choice([0.5, 1, 1, 1.5])}
                for one, other in permutations(ports, 2)
            ],
        },
        random,
    )


def in_series(seed):
    """Ships of one design that open apart, with part loads and deadlines. Now and then one does not fit."""
    random = Random(f"in series/{seed}")
    make = random.choice([mixed, mixed, estimates, recurring, recurring, contested])
    data = make(seed, (1, 1), (4, 6)) if make in (mixed, estimates) else make(seed)
    ports = sorted({way[end] for way in data["distances"] for end in ("from", "to")})
    dropped = ("hire_per_day", "idle_cost_per_day", "idle_burn", "aboard", "stops")
    design = {name: value for name, value in data["ships"][0].items() if name not in dropped}
    data["ships"] = [design | {"id": f"S{number}"} for number in range(random.randint(2, 4))]
    for ship in data["ships"]:
        ship["open_at"] = _later(ship["open_at"], random.choice([0, 0, 0.25, 0.5, 3]))
        ship |= {"open_port": random.choice(ports)} if make != contested else {}
        ship["lay_up_cost"] = ship.get("lay_up_cost", 0) * random.choice([0, 1, 3])
    data["cargoes"] = [cargo for cargo in data["cargoes"] if "laycan_end" in cargo][:6]
    kept = {cargo["id"] for cargo in data["cargoes"]}
    for ship in data["ships"]:
        ship["handling"] = [own for own in ship.get("handling", []) if own["cargo"] in kept]
    for cargo in data["cargoes"]:
        for name in ("ships", "pinned_to", "planned_ship"):
            cargo.pop(name, None)
        cargo.setdefault("deliver_by", _later(cargo["laycan_end"], random.choice([6, 12])))
        cargo["part_load"] = random.random() < 0.8 and not {"quantity_min", "quantity_max"} & set(cargo)
        if cargo["load_port"] == "Left behind":
            cargo["load_port"] = ports[0]
        if random.random() < 0.04:
            cargo["ships"] = [ship["id"] for ship in data["ships"][1:]]
    return data


def crowded(seed):
    """Too large for brute force but not to list, and often fractional: few designs, and little time."""
    random = Random(f"crowded/{seed}")
    places = {
        f"P{number}": complex(random.random(), random.random()) for number in range(random.randint(4, 7))
    }
    part_loads = random.choice([0, 0.7, 1, 1])
    designs = [
        {
            "capacity": capacity,
            "laden_cost_per_day": daily,
            "ballast_cost_per_day": daily - random.choice([0, 2]),
        }
        for capacity, daily in ((10, 8), (13, 9))[: random.randint(1, 2)]
    ]
    ships = [
        random.choice(designs)
        | {
            "id": f"S{number}",
            "open_port": random.choice(list(places)),
            "open_at": at(random.choice([0, 0, 0.5])),
        }
        for number in range(random.randint(4, 6))
    ]

    def cargo(number):
        start, width = random.uniform(0, 5), random.choice([1, 2, 4])
        entry = {"id": f"C{number}", "quantity": random.randint(4, 7), "revenue": random.randint(40, 50)}
        entry |= dict(zip(("load_port", "discharge_port"), random.sample(list(places), 2), strict=True))
        entry |= {
            "laycan_start": at(start),
            "laycan_end": at(start + width),
            "deliver_by": at(start + width + 3),
        }
        return entry | {"load_days": 0.7, "discharge_days": 0.5, "part_load": random.random() < part_loads}

    distances = [
        {"from": one, "to": other, "days": 0.2 + 2 * abs(places[one] - places[other])}
        for one, other in permutations(places, 2)
    ]
    return {
        "ships": ships,
        "cargoes": list(map(cargo, range(random.randint(14, 20)))),
        "distances": distances,
    }


def _with_copies(scenario, random):
    aboard = {name for ship in scenario["ships"] for name in ship.get("aboard", [])}
    for kind, most in (("ships", 4), ("cargoes", 7)):
        plain = [entry for entry in scenario[kind] if not entry.get("aboard") and entry["id"] not in aboard]
        for number in range(min(random.choice([0, 1, 2]) if plain else 0, most - len(scenario[kind]))):
            scenario[kind].append(random.choice(plain[:2]) | {"id": f"{kind}-copy-{number}"})
    return scenario


def widened(fleet, days):
    """A generated fleet, with later cancelling dates and deadlines."""
    for cargo in fleet["cargoes"]:
        for field in cargo.keys() & {"laycan_end", "deliver_by"}:
            cargo[field] = str(date.fromisoformat(cargo[field]) + timedelta(days=days))
    return fleet


def loaded(make, seeds, **settings):
    """Pairs of seed and scenario."""
    return [(seed, laycan.load(make(seed, **settings))) for seed in seeds]
