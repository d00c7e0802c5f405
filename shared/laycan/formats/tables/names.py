"""The trade's names for the tables and their columns."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import Literal

from laycan.scenario.findings import fold

Kind = Literal[
    "text", "port", "names", "money", "size", "days", "miles", "knots", "degrees", "flag", "date", "json"
]

_TABLE_NAMES = {
    "ships": "ships ship vessels vessel fleet tonnage positions position 선박",
    "cargoes": "cargoes cargos cargo orders 화물",
    "distances": "distances distance dist distancetable distancematrix sailingtimes sailingdays 거리",
    "ports": "ports 항구",
    "legs": "legs",
    "handling": "handling",
    "scenario": "scenario settings",
}
_UNNAMED = re.compile(r"(?:sheet|table|tabelle|feuil|feuille|hoja|foglio|blad|ark|planilha|시트)\d+")
_TABLES = {name: table for table, names in _TABLE_NAMES.items() for name in names.split()}

# For each field its kind, then its usual headers, without their units. A field's own name always serves.
# The order of words does not matter, and `_SAME_WORDS` holds for all. A header after a question mark is
# loose: it counts only where no other column gives the field and its cells are of the field's kind.
FIELDS: dict[str, dict[str, tuple[Kind, str]]] = {
    "ships": {
        "id": ("text", "ship id, ?imo, ?imo id"),
        "name": ("text", "ship, ship name, 선명, 선박, 선박명"),
        "capacity": (
            "size",
            "dwt, dwcc, summer dwt, dwt tonnage, size, ship size, cargo capacity, ship capacity, cap, "
            "재화중량, ?tonnage, ?intake, ?max intake, ?max cargo",
        ),
        "open_port": (
            "port",
            "initial port, start port, position, open position, current port, current position, open area, "
            "open location, where open, ?home port, ?port, ?location, ?last port, ?delivery port",
        ),
        "open_at": (
            "date",
            "open date, open from, open on, open date time, initial date, start date, available, "
            "available from, available date, free from, ?date, ?open time, ?ready, ?ready date, ?eta",
        ),
        "opening": ("date", ""),
        "laden_cost_per_day": ("money", "laden cost, laden, laden rate, laden sea cost, laden opex"),
        "ballast_cost_per_day": (
            "money",
            "ballast cost, ballast, ballast rate, ballast sea cost, ballast opex",
        ),
        "port_cost_per_day": ("money", "port cost, in port cost"),
        "speed_knots": ("knots", "speed, service speed, average speed, 속력"),
        "lay_up_cost": ("money", "lay up, idle cost"),
        "cargo_types": ("names", "cargo type, types, grades, commodities, ?type"),
        "barred_ports": ("names", "barred, excluded ports, excl ports, banned ports, port exclusions"),
        "available_until": ("date", "until, available to, open until, redelivery, redelivery date"),
        "metadata": ("json", ""),
    },
    "cargoes": {
        "id": (
            "text",
            "cargo id, order id, ?order, ?fixture, ?fixture id, ?shipment, ?shipment id, ?parcel id, ?lot, "
            "?lot id, ?stem, ?booking, ?booking id, ?voyage, ?voyage id",
        ),
        "name": ("text", "cargo, cargo name, 화물명"),
        "quantity": (
            "size",
            "size, cargo size, cargo quantity, 수량, ?weight, ?cargo weight, ?volume, ?tonnage, ?lot size",
        ),
        "type": ("text", "cargo type, ?grade, ?commodity, ?product"),
        "load_port": ("port", "pol, origin, origin port, from port, l port, lp, 선적항, ?load area"),
        "discharge_port": (
            "port",
            "disport, dischport, pod, destination, destination port, to port, d port, dp, 양하항, "
            "?discharge area, ?delivery port",
        ),
        "laycan_start": (
            "date",
            "laycan from, laycan open, laycan start date, laydays, earliest load, earliest load date, "
            "load from, load window start, ?earliest, ?lay",
        ),
        "laycan_end": (
            "date",
            "laycan to, laycan until, laycan close, laycan end date, cancelling, cancelling date, "
            "latest load, latest load date, load by, load window end, ?latest, ?can",
        ),
        "laycan": ("date", "lc, laycan date, laycan window, load window, laydays cancelling"),
        "deliver_from": ("date", "delivery from, earliest delivery, discharge from, earliest discharge"),
        "deliver_by": (
            "date",
            "delivery by, delivery to, latest delivery, discharge by, latest discharge, delivery deadline, "
            "?deadline",
        ),
        "load_days": ("days", "load time"),
        "discharge_days": ("days", "discharge time"),
        "load_date": ("date", "선적일"),
        "discharge_date": ("date", "양하일"),
        "revenue": ("money", "lump sum, income, gross revenue"),
        "freight_rate": ("money", ""),
        "revenue_per_day": ("money", ""),
        "earnings": ("money", ""),
        "mandatory": ("flag", "must carry, required, committed, ?contract, ?contracted, ?coa"),
        "spot_cost": ("money", "spot charter cost, charter cost, relet cost, ?spot, ?spot charter"),
        "part_load": ("flag", "part cargo, full part, ?parcel, ?part"),
        "ships": ("names", "allowed ships, approved ships"),
        "metadata": ("json", ""),
    },
    "distances": {
        "from": (
            "port",
            "from port, origin, origin port, load port, pol, port a, port 1, departure, departure port",
        ),
        "to": (
            "port",
            "to port, destination, destination port, discharge port, pod, port b, port 2, arrival, "
            "arrival port",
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
        "ship": ("text", "ship id"),
        "from": ("port", "origin"),
        "to": ("port", "destination"),
        "days": ("days", ""),
        "cost": ("money", ""),
    },
    "handling": {
        "ship": ("text", "ship id"),
        "cargo": ("text", "cargo id"),
        "load_days": ("days", ""),
        "load_cost": ("money", ""),
        "discharge_days": ("days", ""),
        "discharge_cost": ("money", ""),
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

COMPOUND = {
    "laycan": ("laycan_start", "laycan_end"),
    "opening": ("open_port", "open_at"),
    "earnings": ("revenue", "freight_rate", "revenue_per_day"),
}
"""Columns that are no field of a scenario, and the fields that their cells are shared out to."""

REQUIRED = {
    "ships": ("id", "capacity", "open_port", "open_at", "laden_cost_per_day", "ballast_cost_per_day"),
    "cargoes": ("id", "quantity", "load_port", "discharge_port"),
    "distances": ("from", "to"),
    "ports": ("id", "latitude", "longitude"),
    "legs": ("ship", "from", "to", "days"),
    "handling": ("ship", "cargo"),
}

_SAME_WORDS = (
    "ship vessel vsl mv tanker",
    "ships vessels",
    "id no nr num number code ref reference",
    "dwt sdwt dwat deadweight",
    "port pt",
    "date dates",
    "cost costs",
    "open opens opening",
    "start starting begin commence first",
    "to till",
    "available avail availability",
    "laden loaded",
    "ballast empty unladen",
    "quantity qty qnty",
    "load loading",
    "discharge disch dischg disc dis discharging unload unloading",
    "destination dest",
    "cancelling canceling cancel",
    "laydays layday",
    "freight frt",
    "average avg",
)
_USUAL_WORDS = {word: words.split()[0] for words in _SAME_WORDS for word in words.split()}
_FOR_LAYCAN = frozenset({"lc", "lay", "laydays"})


@lru_cache(maxsize=4096)
def wording(text: str) -> frozenset[str]:
    """Equal for headers that differ only in the order of their words, or in a usual short form."""
    text = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text).casefold().replace("#", " id ")
    text = re.sub(r"\b([lm])/([cv])\b", r"\1\2", text)
    words = {_USUAL_WORDS.get(word, word) for word in re.findall(r"[^\W_]+", text)} - {"of", "the"}
    if words & {"from", "to", "start", "end"} and words & _FOR_LAYCAN:
        words = words - _FOR_LAYCAN | {"laycan"}
    return frozenset(words)


def table_named(name: str) -> str | None:
    """The table that a sheet or file of this name holds, such as "Vessels" or "2. Cargo list (April)"."""
    # A spreadsheet program saves a sheet as "Book - Sheet.csv".
    name = fold(name.split("(")[0].rpartition(" - ")[2]).lstrip("0123456789")
    return _TABLES.get(re.sub(r"(?:list|table|data|book)$", "", name))


def sheets_to_read(names: Iterable[str]) -> set[str]:
    """Those named as tables and, if the ships or cargoes are not among them, those named like Sheet1."""
    names = list(names)
    tables = tables_among(names)
    if {"ships", "cargoes"} <= set(tables.values()):
        return set(tables)
    return {name for name in names if name in tables or _UNNAMED.fullmatch(fold(name.rpartition(" - ")[2]))}


def tables_among(names: Iterable[str]) -> dict[str, str]:
    """The table that each of these sheets holds. If none is named ships, a lone ships_april will do."""
    found = {name: table_named(name) for name in names}
    hints = {
        name: {_TABLES.get(word) for word in re.findall(r"[^\W\d_]+", name.casefold())}
        for name, table in found.items()
        if table is None
    }
    for table in ("distances", "cargoes", "ships"):
        fitting = [name for name, hinted in hints.items() if table in hinted and not found[name]]
        if len(fitting) == 1 and table not in found.values():
            found[fitting[0]] = table
    return {name: table for name, table in found.items() if table}
