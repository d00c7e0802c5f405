"""Chooses the question to split a node on. This steers the search, and never prunes it."""

import numpy as np

from laycan.arrays import Floats
from laycan.solver.candidates import MEMORY_SIZE, list_candidates, make_candidates
from laycan.solver.decisions import Decision
from laycan.solver.lp import Lp
from laycan.solver.probing import probe
from laycan.solver.tableau import Tableau, make_tableau

HEATS = ((48, 12), (12, 32), (3, 96))
SIEVE_PER_ROW = 20


class Prober:
    def __init__(self, lp: Lp) -> None:
        self.memory: Floats | None = None
        """What the answers to each question have cost."""
        self._lp = lp
        self._tableau: Tableau | None = None

    def choose(self, room: float) -> Decision | None:
        """The best question with its cheaper answer, or None if the LP answers none with a fraction."""
        lp = self._lp
        goal = min(48 + SIEVE_PER_ROW * len(lp.rhs), 4000)
        if self._tableau is None:
            self._tableau = make_tableau(lp, min(len(lp.live), 2 * goal + len(lp.rhs)))
            self._found, self._heats = make_candidates(HEATS[0][0]), np.array(HEATS)
        if self.memory is None:
            self.memory = np.zeros((MEMORY_SIZE + 1, 2))
        found = self._found
        count = list_candidates(lp, self.memory, goal, found)
        if not count:
            return None
        best = probe(lp, self._tableau, self.memory, found, count, self._heats, room)
        first, second = found.questions[best].tolist()
        return first, second, int(found.rises[best, 1] <= found.rises[best, 0])
