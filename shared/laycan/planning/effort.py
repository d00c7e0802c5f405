"""How a fleet's search divides its work between better plans and the proof."""

from dataclasses import dataclass

from laycan.schedules.search import WORK_PER_SECOND

_SMALLEST_GROUP = 6
_LARGEST_GROUP = 22


@dataclass
class Effort:
    proving: int = 0
    improving: int = 0
    fruitless: int = 0
    """The work spent on improving since that last gave a better plan."""
    turns: int = 0
    group_size: int = _SMALLEST_GROUP

    def wants_improving(self, ship_count: int, pricing: bool) -> bool:
        """While the LP is being solved it comes first, since its duals make better plans easier to find."""
        if ship_count <= _SMALLEST_GROUP or self.proving < WORK_PER_SECOND // 2:
            return False
        share = 0.2 if pricing or self.is_stalled else 3.0
        return self.improving < share * self.proving

    @property
    def is_stalled(self) -> bool:
        return self.fruitless > max(WORK_PER_SECOND, 0.2 * (self.proving + self.improving))

    @property
    def slice(self) -> int:
        """The work for one part. It starts small, so that a small fleet does not wait on it."""
        return min(WORK_PER_SECOND, (self.proving + self.improving) // 8)

    def note(self, work: int, gain: float, ship_count: int) -> None:
        """Record a turn of improving. Groups grow as the gains, a share of the gap, dwindle."""
        self.turns += 1
        self.improving += work
        self.fruitless = 0 if gain > 0 else self.fruitless + work
        if gain < 0.003:
            largest = min(_LARGEST_GROUP, max(_SMALLEST_GROUP, ship_count * 2 // 3))
            self.group_size = (
                self.group_size + 1 if self.group_size < largest else (_SMALLEST_GROUP + largest) // 2
            )
