"""Prices and lists a whole series of ships by one search from the far end, joined to each ship's opening."""

from collections.abc import Iterator
from contextlib import contextmanager

import numpy as np

from laycan.arrays import Floats, Ints
from laycan.labelling.marks import NO_MARKS, Marks
from laycan.labelling.search import Beam, NearBest, Priced, Searcher
from laycan.labelling.tracing import opening_costs, write_schedules
from laycan.voyage.fleet import Fleet
from laycan.voyage.series import FEWEST_SHIPS, Series, reversed_calls


def series_within(fleet: Fleet, ships: Ints) -> list[Series]:
    return [series for series in fleet.series if np.isin(series.ships, ships).all()]


def price_series(
    searcher: Searcher,
    series: Series,
    duals: Floats,
    beam: Beam,
    count: int,
    ceilings: Floats | None = None,
    marks: Marks = NO_MARKS,
) -> dict[int, Priced]:
    """As `Searcher.price`, by ship. `ceilings` go by ship of the fleet, and `marks` by backward cargo."""
    view = series.backward
    # No opening is worth taking, as each ship is joined to the labels afterward.
    duals = np.append(duals, np.full(len(series.ships), -np.inf))
    with _patience_for_series(searcher):
        labels, exact = searcher.label(view, duals, beam, marks)
    empty = np.flatnonzero(labels["alive"] & (labels["aboard"] == 0))[1:]
    own_costs, own_reduced_costs = labels["cost"][empty], labels["reduced_cost"][empty]
    searcher.work += len(empty) * len(series.ships) // 4
    found = {}
    for ship, opening in zip(series.ships.tolist(), series.openings, strict=True):
        legs, penalties = opening_costs(view.ship, opening, marks, labels, empty)
        costs, reduced_costs = own_costs + legs, own_reduced_costs + legs + penalties
        best = np.argsort(reduced_costs, kind="stable")[:count]
        best = best[reduced_costs[best] < (np.inf if ceilings is None else ceilings[ship])]
        schedules = reversed_calls(write_schedules(view, ship, labels, empty[best]))
        top = (searcher.fleet.idle_costs if ceilings is None else ceilings)[ship]
        found[ship] = Priced(
            schedules._replace(costs=costs[best]), float(reduced_costs.min(initial=top)), exact
        )
    return found


def near_best_of_series(
    searcher: Searcher, series: Series, duals: Floats, least: Floats, widest: float, marks: Marks = NO_MARKS
) -> NearBest:
    """As `Searcher.near_best`, for all of its ships at once. `least` goes by ship of the fleet."""
    duals = np.append(duals, least[series.ships])
    with _patience_for_series(searcher):
        near = searcher.near_best(0, duals, 0.0, widest, marks, view=series.backward)
    return near._replace(
        within=lambda gap, most_labels: series.forward(near.within(gap, most_labels)),
        out_of_reach=near.out_of_reach[near.out_of_reach < series.cargo_count],
    )


@contextmanager
def _patience_for_series(searcher: Searcher) -> Iterator[None]:
    most_work = searcher.most_work
    searcher.most_work *= FEWEST_SHIPS
    try:
        yield
    finally:
        searcher.most_work = most_work
