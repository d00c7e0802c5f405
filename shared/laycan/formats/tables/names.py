"""The trade's names for the tables and their columns."""

from typing import Literal

from laycan.scenario.findings import fold

Kind = Literal[
    "text", "port", "names", "money", "size", "days", "miles", "knots", "degrees", "flag", "date", "json"
]

_TABLE_NAMES = {
    "ships": "ships ship vessels vessel fleet tonnage positions 선박",
    "cargoes": "cargoes cargos cargo orders 화물",
    "distances": "distances distance distancetable distancematrix sailingtimes sailingdays 거리",
    "ports": "ports 항구",
    "legs": "legs",
    "handling": "handling",
    "scenario": "scenario settings",
}
_TABLES = {name: table for table, names in _TABLE_NAMES.items() for name in names.split()}

# For each field its kind, then its usual headers, without their units. A field's own name always serves.
FIELDS: dict[str, dict[str, tuple[Kind, str]]] = {
    "ships": {
        "id": ("text", "ship id, vessel id, no, number, ship no, vessel no, code, ship code, vessel code"),
        "name": ("text", "ship, vessel, ship name, vessel name, 선명, 선박명"),
        "capacity": ("size", "dwt, dwcc, sdwt, deadweight, size, cargo capacity, intake, 재화중량"),
        "open_port": ("port", "initial port, start port, position, open position, current port, home port"),
        "open_at": (
            "date",
            "open date, open from, open on, date open, initial date, start date, available, available from",
        ),
        "laden_cost_per_day": ("money", "laden cost, laden, cost laden, loaded cost"),
        "ballast_cost_per_day": ("money", "ballast cost, ballast, cost ballast, empty cost"),
        "port_cost_per_day": ("money", "port cost, in port cost, cost in port"),
        "speed_knots": ("knots", "speed, service speed, 속력"),
        "lay_up_cost": ("money", "lay up, idle cost"),
        "cargo_types": ("names", "type, types, cargo type, grades, commodities"),
        "barred_ports": ("names", "barred, excluded ports, banned ports, port exclusions"),
        "available_until": ("date", "until, available to, open until, redelivery, redelivery date"),
        "metadata": ("json", ""),
    },
    "cargoes": {
        "id": ("text", "cargo id, no, number, cargo no, ref, reference, cargo ref, code, order id, order no"),
        "name": ("text", "cargo, cargo name, 화물명"),
        "quantity": ("size", "qty, size, cargo size, cargo quantity, cargo qty, weight, volume, 수량"),
        "type": ("text", "cargo type, grade, commodity, product"),
        "load_port": ("port", "loading port, port of loading, pol, origin, from, from port, l port, 선적항"),
        "discharge_port": (
            "port",
            "disch port, dis port, disport, discharging port, port of discharge, pod, destination, to, "
            "to port, unload port, d port, 양하항",
        ),
        "laycan_start": ("date", "laycan from, laycan begin, laydays, laydays from, layday, earliest load"),
        "laycan_end": (
            "date",
            "laycan to, laycan until, cancelling, canceling, cancelling date, canceling date, laydays to, "
            "latest load",
        ),
        "laycan": ("date", "laycan dates, laycan window, load window"),
        "deliver_from": ("date", "delivery from, earliest delivery, discharge from, disch from"),
        "deliver_by": ("date", "delivery by, delivery to, latest delivery, discharge by, disch by, deadline"),
        "load_days": ("days", "load time, loading time"),
        "discharge_days": ("days", "discharge time, disch time, discharging time"),
        "load_date": ("date", "loading date, 선적일"),
        "discharge_date": ("date", "disch date, discharging date, unload date, 양하일"),
        "revenue": ("money", "lump sum, income"),
        "freight_rate": ("money", "frt rate"),
        "revenue_per_day": ("money", ""),
        "mandatory": ("flag", "must carry, required, committed, contract, contracted, coa"),
        "spot_cost": ("money", "spot, spot charter, spot charter cost, charter cost, relet cost"),
        "part_load": ("flag", "part cargo, parcel, part"),
        "ships": ("names", "allowed ships, vessels, allowed vessels, approved vessels"),
        "metadata": ("json", ""),
    },
    "distances": {
        "from": ("port", "from port, port from, origin, origin port, load port, port a, port 1, departure"),
        "to": (
            "port",
            "to port, port to, destination, destination port, discharge port, disch port, port b, port 2",
        ),
        "days": ("days", ""),
        "nautical_miles": ("miles", ""),
    },
    "ports": {
        "id": ("port", "port, name, port name, port id"),
        "latitude": ("degrees", "lat"),
        "longitude": ("degrees", "lon, long, lng"),
    },
    "legs": {
        "ship": ("text", "vessel, ship id"),
        "from": ("port", "origin"),
        "to": ("port", "destination"),
        "days": ("days", ""),
        "cost": ("money", ""),
    },
    "handling": {
        "ship": ("text", "vessel, ship id"),
        "cargo": ("text", "cargo id"),
        "load_days": ("days", ""),
        "load_cost": ("money", ""),
        "discharge_days": ("days", "disch days"),
        "discharge_cost": ("money", "disch cost"),
    },
    "scenario": {
        "format": ("text", ""),
        "name": ("text", ""),
        "currency": ("text", ""),
        "sea_routes": ("flag", ""),
        "avoid": ("names", ""),
        "metadata": ("json", ""),
    },
}

REQUIRED = {
    "ships": ("id", "capacity", "open_port", "open_at", "laden_cost_per_day", "ballast_cost_per_day"),
    "cargoes": ("id", "quantity", "load_port", "discharge_port"),
    "distances": ("from", "to"),
    "ports": ("id", "latitude", "longitude"),
    "legs": ("ship", "from", "to", "days"),
    "handling": ("ship", "cargo"),
}


def table_named(name: str) -> str | None:
    """The table that a sheet or file of this name holds, such as "Vessels" or "Distances (nm)"."""
    # A spreadsheet program saves a sheet as "Book - Sheet.csv".
    return _TABLES.get(fold(name.split("(")[0].rpartition(" - ")[2]))
