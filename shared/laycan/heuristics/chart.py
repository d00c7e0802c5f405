"""A fleet's views side by side, so that one kernel can move cargoes between ships."""

from typing import NamedTuple

from laycan.arrays import Floats, Ints
from laycan.kernels import inline
from laycan.voyage.sailing import Ship
from laycan.voyage.tables import Records, record_type

HULL = record_type(open_port="i8", open_at="i8", hire="f8", dearest_wait="f8", idle_cost="f8")
LOT = record_type(
    uncarried_cost="f8",
    worth="f8",  # What it gains to carry it, before the cost of any leg.
    port="i8",  # These three are of its loading.
    opens="i8",
    closes="i8",
    carriers="i8",  # How many ships could take it.
)


class Chart(NamedTuple):
    stops: Records
    """By ship and stop number. One that a ship cannot make closes long ago."""
    lots: Records
    """By cargo. The figures that depend on the ship are those of one that could take it."""
    carriers: Ints
    """By cargo, the ships that could take it, and then the rest."""
    hulls: Records
    legs: Records
    """By ship, and then as in `sailing.Ship`."""
    end_costs: Floats


@inline
def ship_of(chart: Chart, number: int) -> Ship:
    hull = chart.hulls[number]
    legs = chart.legs[number]
    return Ship(legs, chart.end_costs[number], hull.open_port, hull.open_at, hull.hire, hull.dearest_wait)
