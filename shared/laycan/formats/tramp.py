"""Reads the tramp ship routing benchmarks of Hemmati, Hvattum, Fagerholt and Norstad (2014).

A file has eight sections of comma-separated whole numbers, each under a line that starts with `%`, or
with `#` in the authors' own files.
"""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from laycan.errors import Flaw, InputError
from laycan.formats import limits
from laycan.scenario.findings import MOST_FINDINGS, quote
from laycan.scenario.model import MOST_CARGOES, MOST_SHIPS
from laycan.scenario.times import format_instant, parse_instant

_HOUR_ZERO = parse_instant("2000-01-01")
_LAST_HOUR = 10_000_000
_NO_WAY = (-1, -1)
"""The time and cost of a leg that a ship cannot sail."""
_NEVER_DAYS = 36_500
"""The longest leg that a scenario allows."""
_MOST_NODES = 10_000
_SECTIONS = (
    ("the number of nodes", 1),
    ("the number of vehicles", 1),
    ("the vehicles", 4),
    ("the number of calls", 1),
    ("the calls that each vehicle can take", None),
    ("the calls", 9),
    ("the travel times and costs", 5),
    ("the node times and costs", 6),
)


class _Section(NamedTuple):
    title: str
    lines: list[int]
    rows: list[list[int]]


def read_tramp(text: str, file: str, name: str) -> dict[str, Any]:
    """The JSON form of a tramp benchmark file."""
    if max(text.count("\n"), text.count("\r"), text.count(",") // 6) > limits.MOST_TRAMP_LINES:
        raise limits.refusal(file, "", f"It is longer than the limit of {limits.MOST_TRAMP_LINES:,} lines.")
    sections = _sections(text, file)
    if flaws := [Flaw(file, *found) for found in islice(_mismatches(sections), MOST_FINDINGS + 1)]:
        raise InputError(limits.capped(flaws))
    _, _, vehicles, _, allowed, calls, travel, handling = (section.rows for section in sections)
    ships: dict[int, dict[str, Any]] = {
        vehicle: {
            "id": str(vehicle),
            "capacity": capacity,
            "open_port": str(home),
            "open_at": _instant(start),
            "laden_cost_per_day": 0,
            "ballast_cost_per_day": 0,
            "legs": [],
            "handling": [],
        }
        for vehicle, home, start, capacity in vehicles
    }
    _add_legs(ships, travel)
    permitted = {(vehicle, call) for vehicle, *its_calls in allowed for call in its_calls}
    carriers: dict[int, list[str]] = {call[0]: [] for call in calls}
    for vehicle, call, load_hours, load_cost, discharge_hours, discharge_cost in handling:
        if (vehicle, call) in permitted and load_hours != -1:
            carriers[call].append(str(vehicle))
            own = {
                "cargo": str(call),
                "load_days": load_hours / 24,
                "load_cost": load_cost,
                "discharge_days": discharge_hours / 24,
                "discharge_cost": discharge_cost,
            }
            ships[vehicle]["handling"].append(own)
    cargoes = [_cargo(call, carriers[call[0]]) for call in calls]
    head = {"format": "laycan.scenario/1", "name": name, "currency": "EUR"}
    return head | {"ships": list(ships.values()), "cargoes": cargoes, "distances": []}


def _add_legs(ships: dict[int, dict[str, Any]], travel: list[list[int]]) -> None:
    sailings = {(vehicle, origin, to): (hours, cost) for vehicle, origin, to, hours, cost in travel}
    entered = {(vehicle, to) for (vehicle, _, to), sailing in sailings.items() if sailing != _NO_WAY}
    for (vehicle, origin, to), (hours, cost) in sailings.items():
        if origin == to:
            if (vehicle, to) not in entered:
                ships[vehicle].setdefault("barred_ports", []).append(str(to))
            continue
        # A leg holds both ways, so the way back is written only where it differs.
        if sailings[vehicle, to, origin] == (hours, cost) and (origin > to or (hours, cost) == _NO_WAY):
            continue
        # For that reason too, a way that is closed in one direction only must be given, as one too long.
        terms = {"days": _NEVER_DAYS} if (hours, cost) == _NO_WAY else {"days": hours / 24, "cost": cost}
        ships[vehicle]["legs"].append({"from": str(origin), "to": str(to)} | terms)


def _cargo(call: list[int], ships: list[str]) -> dict[str, Any]:
    index, origin, destination, size, spot_cost, *hours = call
    windows = zip(
        ("laycan_start", "laycan_end", "deliver_from", "deliver_by"), map(_instant, hours), strict=True
    )
    return {
        "id": str(index),
        "quantity": size,
        "load_port": str(origin),
        "discharge_port": str(destination),
        **dict(windows),
        "mandatory": True,
        "spot_cost": spot_cost,
        "part_load": True,
        "ships": ships,
    }


def _instant(hour: int) -> str:
    return format_instant(_HOUR_ZERO + 60 * hour)


def _sections(text: str, file: str) -> list[_Section]:
    sections: list[_Section] = []
    flaws = []
    headed = True
    width = None
    lines = text.splitlines()
    for number, line in enumerate(lines, 1):
        line = line.strip()
        if not line or line[0] in "%#\x1a":
            headed = headed or bool(line)
            continue
        if headed:
            if len(sections) == len(_SECTIONS):
                raise limits.refusal(
                    file, f"line {number}", "The format ends after eight sections. Remove this."
                )
            title, width = _SECTIONS[len(sections)]
            sections.append(_Section(title, [], []))
            headed = False
        try:
            row = list(map(int, line.rstrip(",").split(",")))
        except ValueError:
            row = []
        is_vast = len(line) > 16 + 2 * len(row) and re.search(r"\d{19}", line)
        if not row or (width and len(row) != width) or is_vast:
            wanted = (
                f"{width or 'only'} whole numbers with commas between" if width != 1 else "a whole number"
            )
            cut_off = " The file seems to be cut off." if number == len(lines) else ""
            flaws.append(
                Flaw(file, f"line {number}", f"Expected {wanted}, but found {quote(line)}.{cut_off}")
            )
            if len(flaws) > MOST_FINDINGS:
                raise InputError(limits.capped(flaws))
        sections[-1].lines.append(number)
        sections[-1].rows.append(row)
    if len(sections) < len(_SECTIONS):
        message = f"The file is cut off: it ends before {_SECTIONS[len(sections)][0]}. Save or send it whole."
        flaws.append(Flaw(file, f"line {len(lines)}", message))
    elif not flaws and not headed and not text.endswith(("\n", "\r")) and _ends_short(sections[-1].rows):
        flaws.append(Flaw(file, f"line {len(lines)}", 'The file seems to be cut off. End it with "% EOF".'))
    if flaws:
        raise InputError(limits.capped(flaws))
    return sections


def _ends_short(rows: list[list[int]]) -> bool:
    """Whether the file's very last number has fewer digits than any other in its column."""
    digits = [len(str(row[-1])) for row in rows if row[-1] != -1]
    return rows[-1][-1] != -1 and len(digits) > 1 and digits[-1] < min(digits[:-1])


def _mismatches(sections: list[_Section]) -> Iterator[tuple[str, str]]:
    counts = {"node": sections[0], "vehicle": sections[1], "call": sections[3]}
    most = {"node": _MOST_NODES, "vehicle": MOST_SHIPS, "call": MOST_CARGOES}
    for noun, section in counts.items():
        if len(section.rows) > 1 or not 1 <= section.rows[0][0] <= most[noun]:
            yield f"line {section.lines[0]}", f"Give {section.title} as one number from 1 to {most[noun]:,}."
            return
    nodes, vehicles, calls = (section.rows[0][0] for section in counts.values())
    ranges = {"node": (1, nodes), "vehicle": (1, vehicles), "call": (1, calls), "hour": (0, _LAST_HOUR)}
    layouts = (
        (sections[2], vehicles, 1, ("vehicle", "node", "hour")),
        (sections[4], vehicles, 1, ("vehicle", *["call"] * calls)),
        (sections[5], calls, 1, ("call", "node", "node", "", "", "hour", "hour", "hour", "hour")),
        (sections[6], vehicles * nodes * nodes, 3, ("vehicle", "node", "node")),
        (sections[7], vehicles * calls, 2, ("vehicle", "call")),
    )
    for section, expected, key_width, nouns in layouts:
        if len(section.rows) != expected:
            message = f"Expected {expected:,} lines for {section.title}, but found {len(section.rows):,}."
            advice = "The file is cut off, or" if len(section.rows) < expected else "It seems that"
            yield f"line {section.lines[-1]}", f"{message} {advice} a count above is wrong."
        for position, noun in enumerate(nouns):
            low, high = ranges.get(noun, (0, float("inf")))
            for line, row in zip(section.lines, section.rows, strict=True) if noun else ():
                if position < len(row) and not low <= row[position] <= high:
                    yield (
                        f"line {line}",
                        f"The {noun} {row[position]} is out of range. Use {low} to {high:,}.",
                    )
        keys = [tuple(row[:key_width]) for row in section.rows]
        if len(set(keys)) < len(keys):
            seen: Counter[tuple[int, ...]] = Counter()
            for line, key in zip(section.lines, keys, strict=True):
                seen[key] += 1
                if seen[key] > 1:
                    yield (
                        f"line {line}",
                        f"Duplicate: an earlier line is also for {nouns[0]} {key[0]}. Keep one.",
                    )
