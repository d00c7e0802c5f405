"""The subtasks of a fleet's search: how each is ordered, and how it is run."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from laycan.arrays import Floats, Ints
from laycan.colgen.ascent import ascend, least_costs
from laycan.colgen.enumeration import enumerate_all, enumerate_within
from laycan.colgen.master import Certificate, price
from laycan.heuristics.greedy import greedy_plan
from laycan.heuristics.improving import improve
from laycan.labelling.search import WORK_PER_SECOND, Searcher, TooMany
from laycan.runtime.limits import Limits, Stopped
from laycan.runtime.records import Record, from_value, to_value
from laycan.runtime.steps import Subtask, SubtaskKind, Value
from laycan.solver.problem import SetProblem
from laycan.solver.search import selection
from laycan.tree.explorer import Explorer
from laycan.tree.findings import Effort
from laycan.tree.generation import Generation
from laycan.tree.incumbent import Incumbent
from laycan.tree.node import Node
from laycan.tree.pricing import Share
from laycan.tree.program import Stuck
from laycan.tree.symmetry import Symmetry, symmetry_of
from laycan.voyage.columns import NO_SCHEDULES, Schedules
from laycan.voyage.fleet import Fleet

TOO_MANY = "too many"
"""The output of a subtask that ran out of room. One that was stopped gives None."""


@dataclass
class Appraisal:
    """What some duals give: the least reduced costs of a group of ships, and a plan for all."""

    least: Floats | None
    plan: Schedules


def finished(kind: type[Record], outputs: list[Value]) -> list[Record] | None:
    """The subtasks' outputs, or None if one ran out of room. Raises Stopped if one was stopped."""
    if any(output is None for output in outputs):
        raise Stopped
    return None if TOO_MANY in outputs else [from_value(kind, output) for output in outputs]


def by_ships(kind: SubtaskKind, fleet: Fleet, count: int, **order: Value) -> list[Subtask]:
    """About `count` subtasks, with the ships dealt out among them."""
    return [Subtask(kind, order | {"ships": ships}) for ships in _dealt(fleet.everyone, count)]


def by_series(kind: SubtaskKind, fleet: Fleet, count: int, **order: Value) -> list[Subtask]:
    """As `by_ships`, but each series has a subtask to itself, and those likely to take longest come first."""
    groups = [
        series.ships for series in sorted(fleet.series, key=lambda series: -len(series.backward.offers))
    ]
    rest = np.setdiff1d(fleet.everyone, np.concatenate([fleet.everyone[:0], *groups]))
    if len(rest) or not groups:
        groups += _dealt(rest, count)
    return [Subtask(kind, order | {"ships": ships}) for ships in groups]


def _dealt(ships: Ints, count: int) -> list[Ints]:
    """At least one group, and otherwise none that is empty."""
    count = max(1, min(count, len(ships)))
    return [ships[first::count].copy() for first in range(count)]


class Performer:
    """Runs the subtasks of one fleet. An order's `do` names the method, and the rest are its arguments."""

    def __init__(self, fleet: Fleet) -> None:
        self._fleet = fleet
        self._stored: tuple[str, Schedules, SetProblem] | None = None
        self._softened: tuple[float, Fleet] | None = None

    def perform(self, order: Value, limits: Limits) -> Value:
        arguments = dict(order)
        methods: dict[str, Callable[..., object]] = {
            "list": self._list,
            "ascend": self._ascend,
            "appraise": self._appraise,
            "price": self._price,
            "explore": self._explore,
            "share": self._price_share,
            "enumerate": self._enumerate,
            "search": self._search,
            "improve": self._improve,
        }
        try:
            with self._fleet.views.watched(limits.check):
                return to_value(methods[arguments.pop("do")](limits, **arguments))
        except TooMany:
            return TOO_MANY
        except Stopped:
            return None

    def stored(self, name: str, limits: Limits) -> tuple[Schedules, SetProblem]:
        """The schedules that were put under this name, and their set problem."""
        if self._stored is None or self._stored[0] != name:
            self._stored = None  # Free the old ones first.
            self.remember(name, Schedules(*limits.host.get(name)))
        assert self._stored is not None
        return self._stored[1:]

    def remember(self, name: str, schedules: Schedules) -> None:
        self._stored = (name, schedules, self._fleet.set_problem(schedules))

    @cached_property
    def symmetry(self) -> Symmetry:
        return symmetry_of(self._fleet)

    def _soft(self, penalty: float | None = None) -> Fleet:
        """The last one is kept, with all that it has worked out."""
        penalty = self._fleet.penalty if penalty is None else penalty
        if self._softened is None or self._softened[0] != penalty:
            self._softened = penalty, self._fleet.softened(penalty)
        return self._softened[1]

    def _share(self, room: float, ships: Ints) -> float:
        """A group's part of the room for all schedules, with some allowance for uneven ships."""
        return room * min(1.0, 0.1 + 1.5 * len(ships) / max(1, self._fleet.ship_count))

    def _list(self, limits: Limits, ships: Ints, room: float, most_labels: int) -> object:
        return enumerate_all(
            Searcher.within(limits, self._fleet, most_labels), ships, self._share(room, ships)
        )

    def _price(self, limits: Limits, ships: Ints, duals: Value, level: int, most_work: float) -> object:
        searcher = Searcher.within(limits, self._fleet)
        searcher.most_work = most_work
        return price(searcher, ships, duals, level)

    def _ascend(
        self, limits: Limits, ships: Ints, duals: Floats, scale: float, first: int, end: int
    ) -> object:
        return ascend(
            Searcher.within(limits, self._soft()), ships, duals, range(first, end), scale, int(ships[0])
        )

    def _appraise(self, limits: Limits, ships: Ints, duals: Floats, scale: float, turn: int | None) -> object:
        plan = NO_SCHEDULES
        if turn is not None:
            plan = greedy_plan(Searcher.within(limits, self._soft()), duals, scale, [turn, int(ships[0])])
        return Appraisal(least_costs(Searcher.within(limits, self._soft()), ships, duals, scale), plan)

    def _explore(
        self,
        limits: Limits,
        names: list[str],
        plan: Value,
        gap: float,
        effort: Value,
        seconds: float,
        shares: Value,
    ) -> object:
        """Alone, it goes by counted work. Beside others it goes by the clock, so that none waits long."""
        host = limits.host
        until = host.elapsed() + seconds

        def is_over(work: int) -> bool:
            return host.elapsed() > until if host.workers > 1 else work > seconds * WORK_PER_SECOND

        incumbent = Incumbent(self._fleet, None if plan is None else Schedules(*plan), gap, host)
        explorer = Explorer(self._fleet, self.symmetry, incumbent, from_value(Effort, effort), limits)
        nodes = [from_value(Node, host.get(name)) for name in names]
        return explorer.explore(nodes, is_over, shares and [from_value(Share, one) for one in shares])

    def _price_share(self, limits: Limits, name: str, part: int, parts: int) -> object:
        node = from_value(Node, limits.host.get(name))
        try:
            return Generation(self._fleet, self.symmetry, node, limits).share(part, parts)
        except Stuck:
            return None

    def _enumerate(self, limits: Limits, ships: Ints, certificate: Value, gap: float, room: float) -> object:
        searcher = Searcher.within(limits, self._fleet)
        return enumerate_within(
            searcher, ships, from_value(Certificate, certificate), gap, self._share(room, ships)
        )

    def _search(self, limits: Limits, name: str, order: Value) -> Value:
        return selection.perform(self.stored(name, limits)[1], order, limits.sharing(name))

    def _improve(self, limits: Limits, penalty: float, **order: Value) -> object:
        return improve(self._soft(penalty), order, limits)
