"""The rounds that look for a better plan: when to take one, of which kind, and how to run its subtasks."""

from dataclasses import dataclass, field

import numpy as np

from laycan.colgen.master import Master
from laycan.heuristics.plans import GUIDE_PER_ROW, Dive, Improver, best_of
from laycan.heuristics.runs import Run, anneal_share, go_on, heat_for, is_large, refreshed, work_for
from laycan.labelling.search import WORK_PER_SECOND
from laycan.runtime.limits import Limits
from laycan.runtime.records import from_value, to_value
from laycan.runtime.steps import Subtask, Value
from laycan.solver.problem import tolerance
from laycan.voyage.columns import NO_SCHEDULES, Schedules, join
from laycan.voyage.fleet import Fleet

_SMALLEST_GROUP = 6
_LARGEST_GROUP = 22
_FEWEST_CARGOES = 30
"""With fewer, the first plan is good enough to start pricing from."""
_MOST_SLICED_ROWS = 640
"""A slice of time has nearly all the rows of its fleet."""
_SLICE_SHARE = 0.6
_PATIENCE = 2 * WORK_PER_SECOND
_KEPT = (0.3, 0.65)
"""The share of the best plan's schedules that a later dive begins with."""
_CHANCE = 0.15
"""Of the mean reduced cost. It is added to each, so that any schedule may be let go."""
_LONG_PRICING = 8 * WORK_PER_SECOND
_LONGEST_SLICE = 2 * WORK_PER_SECOND
_LONGEST_RUN = 4000
"""Steps for each cargo. Beyond this, several runs do better than one."""
_HEATS = (1.0, 1.8, 0.5, 1.3)
"""In turn, as multiples of what suits a run's length. Fleets differ, and no figure of theirs tells how."""
_COLD_HEATS = (0.12, 0.25, 0.07, 0.18)
"""For a plan that comes from a dive, which is better than any that a hot run could find again."""
_BRISK = 1.5e-3
_BRISK_AFTER_DIVE = 5e-5
"""The share of a plan's cost that a second must gain, for the proof to wait."""


@dataclass
class Found:
    """The output of a subtask."""

    plan: Schedules | None
    work: int
    others: Schedules = NO_SCHEDULES
    dive: Dive | None = None
    """One that is not done."""
    run: Run | None = None
    """Likewise."""


@dataclass
class Turn:
    """When one way of improving is next due. The pause doubles whenever it finds nothing. In rounds."""

    due: int = 0
    pause: int = 0

    def put_off(self, now: int, has_paid: bool) -> None:
        self.pause = 1 if has_paid else 2 * self.pause + 1
        self.due = now + self.pause


@dataclass
class Improvement:
    """All work is counted as in `laycan.labelling.search`."""

    relaxed_incumbent: Schedules = NO_SCHEDULES
    """The best plan if cargoes that must be carried could be left out at the master's penalty."""
    proving: int = 0
    """The work spent on the proof."""
    spent: int = 0
    fruitless: int = 0
    """The work spent since the last better plan."""
    rounds: int = 0
    how: str = ""
    group_size: int = _SMALLEST_GROUP
    annealing: Turn = field(default_factory=lambda: Turn(pause=1))
    slicing: Turn = field(default_factory=Turn)
    """For a fleet that can only be planned anew by slices of time."""
    dives: list[Dive] = field(default_factory=list)
    dived: bool = False
    runs: list[Run] = field(default_factory=list)
    """Those that are under way, and with no subtask."""
    runs_begun: int = 0
    elite: Schedules = NO_SCHEDULES
    """From the ends of runs, newest first."""
    is_brisk: bool = False
    is_from_dive: bool = False
    """Whether a dive has beaten every plan before it."""

    def start(self, fleet: Fleet, plan: Schedules, limits: Limits) -> None:
        """A first plan: nearly free for a small fleet, and hasty for one that pricing serves better."""
        most = WORK_PER_SECOND // 2 if is_large(fleet) else 3 * WORK_PER_SECOND // 2
        work = min(work_for(fleet, max(8, fleet.cargo_count**2 // 300)), most)
        heat = heat_for(fleet, work)
        soft = fleet.softened(fleet.penalty)
        self.relaxed_incumbent = anneal_share(soft, plan, (0, 1), work, (heat, heat / 5), limits, [0])

    def begin_dives(self, fleet: Fleet, master: Master, workers: int) -> None:
        guide = _guide(fleet, master)
        level = int(master.work < _LONG_PRICING)
        self.dives = [Dive(guide, master.centre, 0.2 if n else 0.0, level=level) for n in range(workers)]
        self.dived = True

    def _dive_again(self, fleet: Fleet, master: Master, workers: int) -> None:
        """Once small changes have run out: from those of the best plan's schedules that the duals like."""
        plan = self.relaxed_incumbent
        if not master.certificate or not plan.size:
            return
        excess = master.certificate.reduced_costs(plan)
        random = np.random.default_rng(self.rounds)
        for _ in range(workers):
            order = np.argsort(random.random(plan.size) * (excess + _CHANCE * excess.mean()))
            kept = plan.take(order[: int(plan.size * random.uniform(*_KEPT))])
            self.dives.append(Dive(_guide(fleet, master), master.centre, 0.2, kept, level=0))

    def note_pricing(self, fleet: Fleet, master: Master, workers: int) -> None:
        """Where the LP takes long, a plan should not wait for its end. A first bound may come before it."""
        self.proving = master.work
        may_wait = bool(fleet.series) and master.level < 2 and not master.certificate
        if master.level and master.work > _LONG_PRICING and not self.dived and not may_wait:
            self.begin_dives(fleet, master, workers)

    @property
    def is_stalled(self) -> bool:
        return self.fruitless > max(WORK_PER_SECOND, 0.2 * (self.proving + self.spent))

    def is_due(self, fleet: Fleet, secondary: bool) -> bool:
        if self.dives or self.is_brisk or (not self.rounds and fleet.cargo_count >= _FEWEST_CARGOES):
            return True
        share = 0.2 if secondary or self.is_stalled else 2.0
        return self.proving > WORK_PER_SECOND and self.spent < share * self.proving

    def order(self, fleet: Fleet, master: Master, workers: int, slice: int = 0) -> list[Subtask]:
        """`slice` is the work that each should take, where they run beside other subtasks."""
        # A slice starts small, so that a small fleet does not wait on it.
        work = slice or min(_LONGEST_SLICE, max(work_for(fleet, 100), (self.proving + self.spent) // 8))
        orders: list[Value]
        if self.is_from_dive and not self.dives and not self.runs and self.fruitless > _PATIENCE:
            self._dive_again(fleet, master, workers)
        if self.dives:
            self.how = "dive"
            work = slice or _LONGEST_SLICE
            orders = [{"dive": to_value(dive)} for dive in self.dives]
        elif not self._wants_annealing(fleet, master):
            self.how = "replan"
            guidance = {"guide": _guide(fleet, master), "duals": master.centre, "size": self.group_size}
            guidance["slices"] = _can_slice(fleet) * (_SLICE_SHARE if _can_regroup(fleet) else 1.0)
            orders = [{"plan": self.relaxed_incumbent, **guidance}] * workers
        elif is_large(fleet):
            self.how = "share"
            terms = {"plan": self.relaxed_incumbent, "heat": heat_for(fleet, workers * work)}
            orders = [terms | {"share": [n, workers], "seed": [self.rounds]} for n in range(workers)]
        else:
            self.how = "anneal"
            orders = [
                {"run": to_value(self._next_run(fleet, work)), "elite": self.elite} for _ in range(workers)
            ]
        common = {"do": "improve", "how": self.how, "penalty": master.penalty, "work": work}
        return [Subtask("improve", common | {"seed": [self.rounds, n]} | own) for n, own in enumerate(orders)]

    def _wants_annealing(self, fleet: Fleet, master: Master) -> bool:
        """Planning a part anew needs duals. After a dive it gains more than annealing does."""
        is_slicing_due = _can_slice(fleet) and self.rounds >= self.slicing.due
        if not master.level or not (_can_regroup(fleet) or is_slicing_due):
            return True
        is_brisk = self.is_brisk and self.how != "replan" and not (self.is_from_dive and _can_slice(fleet))
        return bool(self.runs) or is_brisk or self.rounds >= self.annealing.due

    def _next_run(self, fleet: Fleet, work: int) -> Run:
        """A run pays only as it ends, so none is long beside the time that has gone by."""
        if self.runs:
            return self.runs.pop(0)
        length = max(work, min(self.spent // 3, work_for(fleet, _LONGEST_RUN)))
        length = work if self.is_from_dive and (self.is_brisk or _can_slice(fleet)) else length
        heats = _COLD_HEATS if self.is_from_dive else _HEATS
        heat = heat_for(fleet, length) * heats[self.runs_begun % len(heats)]
        self.runs_begun += 1
        return Run(self.relaxed_incumbent, length, heat)

    def absorb(self, fleet: Fleet, master: Master, outputs: list[Value], limits: Limits) -> list[Schedules]:
        """Returns the plans that the round found."""
        soft = fleet.softened(master.penalty)
        found = [from_value(Found, output) for output in outputs if output is not None]
        self.dives = [one.dive for one in found if one.dive]
        self.runs += [one.run for one in found if one.run]
        plans = [one.plan for one in found if one.plan is not None]
        if self.how == "share" and plans:
            plans = [join(plans)]
        met = join([*plans, *(one.others for one in found)])
        master.add(met)
        before = soft.cost(self.relaxed_incumbent)
        best = min([self.relaxed_incumbent, *plans], key=soft.cost)
        if len(plans) > 1:
            # Gains from groups with no ship or cargo in common add up.
            best = best_of(soft, best, join([self.relaxed_incumbent, *plans]), limits, 0.05)
        if self.how == "anneal":
            self.elite = refreshed(fleet, self.elite, join([best, met]))
        self.relaxed_incumbent = best
        gain = before - soft.cost(best)
        work = 1000 + sum(one.work for one in found)
        # A fleet whose rounds are short may be proved before more of them would pay.
        seconds = work / WORK_PER_SECOND
        rate = _BRISK_AFTER_DIVE if self.is_from_dive else _BRISK
        self.is_brisk = seconds >= 1 and gain > rate * max(abs(before), 1.0) * seconds
        if self.how == "dive" and gain > tolerance(before):
            self.is_from_dive = self.is_brisk = True
            self.runs = []
            self.annealing = Turn(self.rounds + 2, 1)
        share = gain / max(gain, before - master.value) if gain > tolerance(before) else 0.0
        self._note(work, share, fleet)
        return [*plans, best]

    def _note(self, work: int, gain: float, fleet: Fleet) -> None:
        """Groups grow as the gains, a share of the gap, dwindle."""
        self.rounds += 1
        self.spent += work
        self.fruitless = 0 if gain > 0 or self.how == "dive" else self.fruitless + work
        if self.how in ("anneal", "share") and not self.runs:
            self.annealing.put_off(self.rounds, gain > 0.003)
        elif self.how == "replan" and gain >= 0.01:
            self.annealing.due = max(self.annealing.due, self.rounds + 1)
            self.slicing = Turn()
        elif self.how == "replan" and not _can_regroup(fleet):
            self.slicing.put_off(self.rounds, False)
        elif self.how == "replan":
            largest = min(_LARGEST_GROUP, max(_SMALLEST_GROUP, fleet.ship_count * 2 // 3))
            grown = self.group_size + 1
            self.group_size = grown if grown <= largest else (_SMALLEST_GROUP + largest) // 2


def improve(soft: Fleet, order: Value, limits: Limits) -> Found:
    """Run a subtask that `Improvement.order` made, on the fleet softened by its penalty."""
    work = order["work"]
    seed = order["seed"]
    if order["how"] == "anneal":
        run = from_value(Run, order["run"])
        plan, others = go_on(soft, run, work, Schedules(*order["elite"]), limits, seed)
        return Found(plan, work, others, run=None if run.is_over else run)
    if order["how"] == "share":
        heats = (order["heat"], order["heat"] / 5)
        return Found(
            anneal_share(soft, Schedules(*order["plan"]), order["share"], work, heats, limits, seed), work
        )
    if order["how"] == "replan":
        improver = Improver(soft, Schedules(*order["guide"]), order["duals"], limits, seed)
        plan = improver.replan(Schedules(*order["plan"]), order["size"], order["slices"], work)
        return Found(plan, improver.work)
    dive = from_value(Dive, order["dive"])
    improver = Improver(soft, dive.guide, dive.duals, limits, seed)
    improver.dive(dive, work)
    return Found(dive.fixed, improver.work) if dive.done else Found(None, improver.work, dive=dive)


def _can_regroup(fleet: Fleet) -> bool:
    """That needs ships to spare, and schedules that are quick to price."""
    return fleet.ship_count > max(_SMALLEST_GROUP, fleet.cargo_count // 6)


def _can_slice(fleet: Fleet) -> bool:
    return fleet.cargo_count >= _FEWEST_CARGOES and fleet.row_count <= _MOST_SLICED_ROWS


def _guide(fleet: Fleet, master: Master) -> Schedules:
    return master.best(GUIDE_PER_ROW * fleet.row_count)
