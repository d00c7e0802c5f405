"""Where a fleet's search stands between turns."""

import math
from dataclasses import dataclass, field

from laycan.arrays import Floats
from laycan.colgen.master import Master
from laycan.colgen.soundness import check_bound
from laycan.colgen.widening import Widening
from laycan.heuristics.improving import Improvement
from laycan.labelling.search import WORK_PER_SECOND
from laycan.pipeline.outcome import Outcome
from laycan.runtime.steps import Value
from laycan.tree.findings import Effort
from laycan.voyage.columns import Schedules
from laycan.voyage.fleet import Fleet

_ACTIVITIES = {
    "list": "listing",
    "ascend": "pricing",
    "price": "pricing",
    "enumerate": "enumerating",
    "search": "searching",
    "branch": "branching",
}


@dataclass
class Ascent:
    duals: Floats
    scale: float
    """The size of a typical dual."""
    passes: int = 0
    until: int = 0
    """The passes once the round under way is done."""
    pass_work: int = 0
    appraisals: int = 0


@dataclass
class Twig:
    """An open node, which the host has under this name."""

    name: str
    bound: float
    depth: int
    is_guess: bool
    size: int
    parts: int
    """See `Node.parts`."""
    seconds: float
    """Expected of its next round of pricing."""


@dataclass
class Forest:
    twigs: list[Twig] = field(default_factory=list)
    dealt: list[list[str]] = field(default_factory=list)
    """The nodes of each subtask under way."""
    named: int = 0
    floor: float = math.inf
    """No plan outside the open nodes costs less."""
    effort: Effort = field(default_factory=Effort)
    is_pricing: bool = False
    """Whether the subtasks under way share out a round of the only node."""
    shares: Value = None
    """What they found, until the node is next explored."""
    lacked_room: bool = False


@dataclass
class FleetState:
    outcome: Outcome = field(default_factory=Outcome)
    phase: str = "start"
    """Then one of `_ACTIVITIES`. It is `relax` before the LP, `stuck` where enumeration can go no further,
    `plant` before the tree, `improve` where no way to a proof is left, and at last `end`."""
    improving: bool = False
    """Whether the subtasks under way improve the plan, rather than belong to the phase."""
    ascent: Ascent | None = None
    master: Master | None = None
    forest: Forest | None = None
    improvement: Improvement = field(default_factory=Improvement)
    round_work: int = 0
    """Expected of the next round of pricing."""
    widening: Widening = field(default_factory=Widening)
    stored: str | None = None
    """The host's name for the schedules last enumerated."""
    cutoff: float = math.inf
    """Every plan that costs no more than this is made of those schedules."""
    selection: Value = None
    trial_seconds: float = math.inf
    """Of work. Finite while the search is a trial, which also looks for plans beyond the cutoff."""
    searches: int = 0
    """How many have ended."""
    search_began: float = 0.0

    @property
    def activity(self) -> str:
        return "improving" if self.improving else _ACTIVITIES[self.phase]

    def take_plan(self, fleet: Fleet, plan: Schedules) -> None:
        plan = fleet.polished(plan) if self.master or not self.stored else plan
        if (cost := fleet.cost(plan)) < self.outcome.cost:
            if self.outcome.bound > cost:
                check_bound(fleet, self.outcome.bound, plan)
            self.outcome.cost = cost
            self.outcome.plan = plan
        if self.master or self.ascent:
            soft = fleet.softened(self.master.penalty if self.master else fleet.penalty)
            self.improvement.relaxed_incumbent = min(self.improvement.relaxed_incumbent, plan, key=soft.cost)

    def raise_bound(self, fleet: Fleet, bound: float) -> None:
        if self.outcome.plan is None:
            if (self.master or self.ascent) and bound >= fleet.ceiling:
                bound = math.inf
        elif bound > self.outcome.cost:
            check_bound(fleet, bound, self.outcome.plan)
        self.outcome.bound = max(self.outcome.bound, min(bound, self.outcome.cost))

    def give_up_proof(self) -> None:
        self.phase = "improve" if self.forest else "stuck"
        self.outcome.stopped_by = "memory" if not self.forest or self.forest.lacked_room else "rounding"
        self.improvement.proving = max(self.improvement.proving, WORK_PER_SECOND)
