"""Puts pydantic's errors into a planner's words."""

import math
from collections.abc import Iterator
from typing import Any

from pydantic import ValidationError
from pydantic_core import ErrorDetails

from laycan.scenario.findings import Finding, Location, listing, nearest, quote
from laycan.scenario.model import Cargo, Distance, Handling, Leg, Port, Scenario, Ship

_MODELS: dict[str | int, Any] = {
    "": Scenario,
    "ships": Ship,
    "cargoes": Cargo,
    "distances": Distance,
    "ports": Port,
    "legs": Leg,
    "handling": Handling,
}
_EXPECTED = {
    "float_type": "a number, without quotes",
    "int_type": "a whole number",
    "string_type": "text",
    "bool_type": "true or false",
    "list_type": "a list, in square brackets",
    "model_type": "an object, in braces",
    "dataclass_type": "an object, in braces",
}
_UNKNOWN = ("extra_forbidden", "unexpected_keyword_argument")


def fields_at(entry: Location) -> dict[str, Any]:
    """The fields of the ship, cargo or other entry at this location, by their names in JSON."""
    model = _MODELS[entry[-2] if entry else ""]
    return {field.alias or name: field for name, field in model.__pydantic_fields__.items()}


def field_errors(error: ValidationError) -> Iterator[Finding]:
    details = error.errors(include_url=False)
    misspelt = {
        detail["loc"]: nearest(str(detail["loc"][-1]), fields_at(detail["loc"][:-1]))
        for detail in details
        if detail["type"] in _UNKNOWN
    }
    for detail in details:
        location = detail["loc"]
        if location not in misspelt:
            yield Finding(location, describe_error(detail))
        elif meant := misspelt[location]:
            yield Finding(location, f"Unknown field. Did you mean {quote(meant[0])}?", (meant[0],))
        else:
            known = listing(list(fields_at(location[:-1])), 30)
            yield Finding(location, f"Unknown field. Remove it. The fields here are {known}.")


def describe_error(detail: ErrorDetails) -> str:
    kind, value, limits = detail["type"], detail["input"], detail.get("ctx", {})
    if kind == "missing":
        return "Missing. Add this field."
    if isinstance(value, float) and not math.isfinite(value):
        return f"{quote(value)} is not a finite number. Give one, or leave the field out."
    if kind in _EXPECTED:
        return f"Expected {_EXPECTED[kind]}, but found {quote(value)}."
    match kind:
        case "greater_than_equal" if limits["ge"] == 0:
            return f"{quote(value)} is negative. Give 0 or more."
        case "greater_than_equal":
            return f"{quote(value)} is too small. Give at least {limits['ge']:g}."
        case "less_than_equal":
            return f"{quote(value)} is too large. The limit is {limits['le']:,.0f}."
        case "string_too_short":
            return "It is empty. Give a name."
        case "string_too_long":
            return f"It is too long. The limit is {limits['max_length']:,} characters."
        case "too_long":
            return f"There are {len(value):,}, and the limit is {limits['max_length']:,}. Split the scenario."
        case "literal_error":
            return f"Expected {limits['expected']}, but found {quote(value)}."
        case "value_error":
            return f"Cannot read {quote(value)}: {limits['error']}."
    return f"{detail['msg']}."
