"""Marks a job's working state with a version, so that a job which another release began is not misread."""

from dataclasses import dataclass, replace

from laycan.runtime.steps import Host, Job, Round, Subtask, Value

STATE_VERSION = 5
"""Raise it when a state, an order or an output changes its form. Version 1 had no mark."""


@dataclass
class Versioned:
    """A job that finds another version's state starts again, with the whole of its time limit."""

    job: Job

    def advance(self, state: Value, outputs: list[Value], host: Host) -> Round:
        if _is_ours(state):
            _, lost, state = state
        else:
            lost = 0.0 if state is None else host.elapsed()
            state = None
            outputs = []
        taken = self.job.advance(state, outputs, _Restarted(host, lost) if lost else host)
        if taken.is_last:
            return taken
        subtasks = [Subtask(kind, [STATE_VERSION, lost, value]) for kind, value in taken.subtasks]
        return replace(taken, state=[STATE_VERSION, lost, taken.state], subtasks=subtasks)

    def perform(self, subtask: Subtask, host: Host) -> Value:
        if not _is_ours(subtask.value):
            return None
        _, lost, value = subtask.value
        return self.job.perform(Subtask(subtask.kind, value), _Restarted(host, lost) if lost else host)


def _is_ours(value: Value) -> bool:
    return isinstance(value, list) and value[0] == STATE_VERSION


class _Restarted:
    """A host without the time that was lost, and without what was kept or shared in that time."""

    def __init__(self, host: Host, lost: float) -> None:
        self.workers = host.workers
        self.memory = host.memory
        self._host = host
        self._lost = lost
        self._prefix = f"v{STATE_VERSION}-{lost:.3f}-"

    def elapsed(self) -> float:
        return max(0.0, self._host.elapsed() - self._lost)

    def cancelled(self) -> bool:
        return self._host.cancelled()

    def put(self, name: str, value: Value) -> None:
        self._host.put(self._prefix + name, value)

    def get(self, name: str) -> Value:
        return self._host.get(self._prefix + name)

    def drop(self, name: str) -> None:
        self._host.drop(self._prefix + name)

    def share(self, name: str, cost: float, plan: Value) -> None:
        self._host.share(self._prefix + name, cost, plan)

    def shared(self, name: str) -> tuple[float, Value] | None:
        return self._host.shared(self._prefix + name)
