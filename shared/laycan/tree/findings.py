"""What a subtask of the tree is told of earlier work, and what it reports."""

import math
from dataclasses import dataclass, field

from laycan.arrays import Floats
from laycan.colgen.master import Certificate
from laycan.tree.node import Node
from laycan.voyage.columns import Schedules


@dataclass
class Effort:
    work: int = 0
    trials: int = 0
    """The part of the work that only looked for plans."""


@dataclass
class Guide:
    """The root's LP, for the heuristics."""

    pool: Schedules
    duals: Floats
    value: float


@dataclass
class Explored:
    """The output of a subtask."""

    nodes: list[Node] = field(default_factory=list)
    """Those still open."""
    floor: float = math.inf
    """No plan that has left the open nodes costs less."""
    plan: Schedules | None = None
    certificate: Certificate | None = None
    """The root's, from before any cut or decision."""
    guide: Guide | None = None
    count: int = 0
    """Of the nodes closed or split."""
    generated: int = 0
    columns: int = 0
    lacked_room: bool = False
    """Whether a node was given up for want of memory."""
    effort: Effort = field(default_factory=Effort)
