"""The targets of a search. A pass looks only for plans within its target, so few columns survive in it."""

import math
from dataclasses import dataclass

_WORK_GROWTH = 5.0
"""How many times the work of the last pass the next one should take."""


@dataclass
class Passes:
    lp_bound: float
    widest: float
    """The largest reduced cost. A target that leaves this much room drops no column, so is of little use."""
    target: float
    growth: float = 2.0
    """The present pass's room as a multiple of the last one's."""
    work: int = 0
    last_work: int = 0

    def widen(self, limit: float) -> None:
        """Aim the next pass. Work rises about exponentially with the room, so the steps shrink as it does."""
        if self.last_work:
            ratio = max(self.work / self.last_work, 1.1)
            steps = math.log(_WORK_GROWTH) / math.log(ratio)
            self.growth = 1 + (1 - 1 / self.growth) * steps if ratio > 1.3 else self.growth * 2
            self.growth = max(1.08, self.growth if ratio <= 1.3 else min(self.growth, 2.0))
        self.last_work, self.work = max(self.work, 1), 0
        self.aim((self.target - self.lp_bound) * self.growth, limit)

    def aim(self, room: float, limit: float) -> None:
        """Leave this much room, or go straight to the limit if the pass after would reach that anyway."""
        near_limit = self.lp_bound + room * min(self.growth, 2.0) ** 0.6 >= limit
        stuck = not self.lp_bound + room > self.target
        self.target = math.inf if near_limit or stuck or room > 4 * self.widest else self.lp_bound + room
