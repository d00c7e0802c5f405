"""Good duals for a large fleet with no LP, by incremental subgradient steps, and the bound that they give.

Ship after ship takes its best schedule. The cargoes in it grow less attractive, and all others a little more.
"""

from dataclasses import dataclass

import numpy as np

from laycan.arrays import Floats, Ints
from laycan.colgen.master import BEAMS, price_by_series
from laycan.labelling.search import EXACT, WORK_PER_SECOND, Searcher, TooMany

_FIRST_STEP = 0.5
"""As a share of the size of a typical dual."""
_DECAY = 0.84
_LONGEST_SEARCH = WORK_PER_SECOND // 2
_LONGEST_SERIES_SEARCH = 2 * WORK_PER_SECOND
_WORK_PER_OFFER = 1.5


@dataclass
class Ascended:
    duals: Floats
    work: int


def ascend(
    searcher: Searcher, ships: Ints, duals: Floats, passes: range, scale: float, seed: int
) -> Ascended:
    """Some passes over `ships`, which stand for the whole of a softened fleet."""
    fleet = searcher.fleet
    random = np.random.default_rng([passes.start, seed])
    duals = duals.copy()
    for number in passes:
        step = scale * _FIRST_STEP * _DECAY**number
        for ship in random.permutation(ships).tolist():
            priced = searcher.best(ship, duals, scale / 20) or searcher.price(ship, duals, BEAMS[0], 1)
            if priced.least < fleet.idle_costs[ship]:
                np.subtract.at(duals, priced.schedules.cargoes, step * fleet.ship_count / len(ships))
            np.minimum(duals + step / len(ships), fleet.uncarried_costs, out=duals)
    return Ascended(duals, searcher.work + int(_WORK_PER_OFFER * len(passes) * len(ships) * len(duals)))


def least_costs(searcher: Searcher, ships: Ints, duals: Floats, scale: float) -> Floats | None:
    """By ship: no schedule has a lower reduced cost, and nor has lying idle. None if that would take long."""
    searcher.most_work = _LONGEST_SERIES_SEARCH
    found = price_by_series(searcher, ships, duals, EXACT, 1)
    searcher.most_work = _LONGEST_SEARCH
    least = np.empty(len(ships))
    try:
        for place, ship in enumerate(ships.tolist()):
            priced = found.get(ship) or searcher.best(ship, duals, scale / 20)
            least[place] = (priced or searcher.price(ship, duals, EXACT, 1)).least
    except TooMany:
        return None
    return least
