"""The time and memory that a step may use."""

from typing import Literal

from laycan.arrays import Ints
from laycan.runtime.local import LocalHost
from laycan.runtime.steps import Host

_RESTING_BYTES = 350 * 2**20
"""What a process holds before it searches: Python, the kernels, the scenario and the ships' views."""


class Stopped(Exception):
    """A cancel or the time limit ended the search."""


class Limits:
    """A host, up to a deadline on its clock. It serves the solver as a watch.

    With a `channel`, plans are shared under that name with the other subtasks of one search.
    """

    def __init__(self, host: Host, deadline: float, channel: str | None = None) -> None:
        self.host = host
        self.deadline = deadline
        self.memory = max(host.memory - _RESTING_BYTES, host.memory // 8)
        self._channel = channel

    def stopped(self) -> bool:
        return self.host.elapsed() >= self.deadline or self.host.cancelled()

    def check(self) -> None:
        if self.stopped():
            raise Stopped

    def seconds_left(self) -> float:
        return max(0.0, self.deadline - self.host.elapsed())

    def cause(self) -> Literal["cancel", "time_limit"]:
        """Why it has stopped."""
        return "cancel" if self.host.cancelled() else "time_limit"

    def offer(self, cost: float, columns: Ints) -> None:
        if self._channel:
            self.host.share(self._channel, cost, columns)

    def best(self) -> tuple[float, Ints] | None:
        return self.host.shared(self._channel) if self._channel else None

    def sharing(self, channel: str) -> "Limits":
        return Limits(self.host, self.deadline, channel)

    def nested(self, seconds: float | None = None) -> "Limits":
        """For a whole search inside one step. It has a store of its own, and stops when this does."""
        host = LocalHost(memory=self.host.memory, cancelled=self.host.cancelled)
        return Limits(host, self.seconds_left() if seconds is None else min(seconds, self.seconds_left()))

    def overtime(self, seconds: float) -> "Limits":
        """For finishing off, which goes on for this long even after a cancel or the time limit."""
        return Limits(
            LocalHost(memory=self.host.memory), seconds if self.stopped() else seconds + self.seconds_left()
        )
