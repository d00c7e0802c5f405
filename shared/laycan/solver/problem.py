"""A set problem: choose columns, each a set of rows with a cost."""

from dataclasses import dataclass, field
from typing import Literal

from laycan.arrays import Floats, Ints, Longs

Kind = Literal["partition", "pack", "cover"]


@dataclass(frozen=True, eq=False)
class SetProblem:
    """Each row lies in exactly one (partition), at most one (pack) or at least one (cover) chosen column.

    Column `j` has the distinct rows `rows[starts[j]:starts[j + 1]]`, counted from 0, in any order.
    The solver always minimises `costs`, so a packing file's weights are stored negated.
    """

    kind: Kind
    row_count: int
    starts: Longs
    rows: Ints
    costs: Floats
    name: str | None = None
    warnings: list[str] = field(default_factory=list)

    @property
    def column_count(self) -> int:
        return len(self.costs)

    @property
    def sense(self) -> Literal["max", "min"]:
        """How the user states the objective."""
        return "max" if self.kind == "pack" else "min"


def tolerance(objective: float) -> float:
    """How far from the best a plan may be and still count as optimal."""
    return max(0.01, 1e-9 * abs(objective))
