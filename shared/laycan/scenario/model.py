"""The scenario format, `laycan.scenario/1`: its fields and their types."""

from datetime import date
from functools import cached_property, partial
from typing import Annotated, Any, Literal

from pydantic import BaseModel, ConfigDict, Field, PlainSerializer, PlainValidator, WithJsonSchema
from pydantic.dataclasses import dataclass

from laycan.scenario.times import MINUTES_PER_DAY, format_instant, parse_instant

MOST_SHIPS = 2_000
MOST_CARGOES = 10_000


def _instant(value: object, *, end_of_day: bool) -> int:
    if not isinstance(value, str | date):
        raise ValueError("write a time as ISO 8601 text, such as 2027-04-03 or 2027-04-03T14:00")
    return parse_instant(value, end_of_day=end_of_day)


_AS_TEXT = (PlainSerializer(format_instant), WithJsonSchema({"type": "string"}))
Instant = Annotated[int, PlainValidator(partial(_instant, end_of_day=False)), *_AS_TEXT]
Deadline = Annotated[int, PlainValidator(partial(_instant, end_of_day=True)), *_AS_TEXT]
Name = Annotated[str, Field(min_length=1)]
Money = Annotated[float, Field(ge=0, le=1e15)]
Size = Annotated[float, Field(ge=0, le=1e15)]
Days = Annotated[float, Field(ge=0, le=36_500)]

_CONFIG = ConfigDict(extra="forbid", allow_inf_nan=False, coerce_numbers_to_str=True)


@dataclass(slots=True, frozen=True, kw_only=True, config=_CONFIG)
class Distance:
    """The way between two ports, in days or in miles. It holds both ways unless the other is given too."""

    origin: Name = Field(alias="from")
    to: Name
    days: Days | None = None
    nautical_miles: Annotated[float, Field(ge=0, le=1e6)] | None = None


@dataclass(slots=True, frozen=True, kw_only=True, config=_CONFIG)
class Leg:
    """One ship's own time and cost between two different ports, in place of the scenario's distance.

    It holds both ways unless the ship has the other way too.
    """

    origin: Name = Field(alias="from")
    to: Name
    days: Days
    cost: Money | None = None
    """Laden or not. Without it, the ship's daily rates apply."""


@dataclass(slots=True, frozen=True, kw_only=True, config=_CONFIG)
class Handling:
    """One ship's own port times and costs for a cargo with a laycan.

    Days replace the cargo's, and a cost replaces `port_cost_per_day` for that call.
    """

    cargo: Name
    load_days: Days | None = None
    load_cost: Money | None = None
    discharge_days: Days | None = None
    discharge_cost: Money | None = None


class _Entry(BaseModel):
    model_config = _CONFIG


class Port(_Entry):
    """Where a port is, for sea distances."""

    id: Name
    latitude: Annotated[float, Field(ge=-90, le=90)]
    longitude: Annotated[float, Field(ge=-180, le=180)]


class Ship(_Entry):
    id: Name
    name: str | None = None
    capacity: Size
    open_port: Name
    open_at: Instant
    laden_cost_per_day: Money
    ballast_cost_per_day: Money
    port_cost_per_day: Money = 0
    speed_knots: Annotated[float, Field(ge=0.1, le=1000)] | None = None
    lay_up_cost: Money = 0
    cargo_types: list[Name] | None = None
    """None takes any type. A cargo with no type goes on any ship."""
    barred_ports: list[Name] = Field(default_factory=list)
    available_until: Deadline | None = None
    legs: list[Leg] = Field(default_factory=list)
    handling: list[Handling] = Field(default_factory=list)
    metadata: Any = None


class Cargo(_Entry):
    id: Name
    name: str | None = None
    quantity: Size
    type: Name | None = None
    load_port: Name
    discharge_port: Name
    laycan_start: Instant | None = None
    laycan_end: Deadline | None = None
    deliver_from: Instant | None = None
    deliver_by: Deadline | None = None
    load_days: Days = 0
    discharge_days: Days = 0
    load_date: Instant | None = None
    discharge_date: Instant | None = None
    revenue: Money | None = None
    freight_rate: Money | None = None
    revenue_per_day: Money | None = None
    mandatory: bool = False
    spot_cost: Money | None = None
    part_load: bool = False
    """A cargo with fixed dates sails alone whatever this says."""
    ships: list[Name] | None = None
    metadata: Any = None

    @property
    def has_revenue(self) -> bool:
        return not (self.revenue is None and self.freight_rate is None and self.revenue_per_day is None)

    @property
    def earnings(self) -> float:
        """What carrying it earns, by an own or a chartered ship."""
        if self.freight_rate is not None:
            return self.freight_rate * self.quantity
        if self.revenue_per_day is not None:
            assert self.load_date is not None and self.discharge_date is not None
            return self.revenue_per_day * (self.discharge_date - self.load_date) / MINUTES_PER_DAY
        return self.revenue or 0.0


CAPACITY_SLACK = 1e-12
"""A load fits if it is at most capacity * (1 + this), so that 0.1 + 0.2 fits in 0.3."""


class Scenario(_Entry):
    """A fleet, and the cargoes on offer to it."""

    format: Literal["laycan.scenario/1"] = "laycan.scenario/1"
    name: str | None = None
    currency: str | None = None
    ships: list[Ship] = Field(max_length=MOST_SHIPS)
    cargoes: list[Cargo] = Field(max_length=MOST_CARGOES)
    distances: list[Distance] | None = None
    ports: list[Port] = Field(default_factory=list)
    sea_routes: bool = False
    avoid: list[Name] = Field(default_factory=list)
    metadata: Any = None

    @property
    def sense(self) -> Literal["max", "min"]:
        return "max" if any(cargo.has_revenue for cargo in self.cargoes) else "min"

    @cached_property
    def network(self) -> dict[tuple[str, str], Distance]:
        """The distance for each ordered pair of different ports that has one, sea estimates included."""
        given = {(way.origin, way.to): way for way in self.distances or () if way.origin != way.to}
        return {(to, origin): way for (origin, to), way in given.items()} | given

    @cached_property
    def warnings(self) -> list[str]:
        """What reading it found doubtful. Readers add to this list, and the result repeats it."""
        return []

    def to_dict(self) -> dict[str, Any]:
        """The JSON form."""
        return {"format": self.format} | self.model_dump(mode="json", by_alias=True, exclude_defaults=True)
