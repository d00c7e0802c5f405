"""Follows a batch on a server: shows its progress, and takes its results as they come."""

import math
import time
from collections.abc import Callable
from contextlib import suppress

import orjson

from laycan.errors import InputError
from laycan.formats.documents import parse
from laycan.options import Options
from laycan.result import Explanation, Result
from laycan.scenario.model import Scenario
from laycan.solver.problem import SetProblem
from laycan.steps import Progress
from laycan_api.cli.output import Output, ProblemSource
from laycan_api.cli.progress import Display
from laycan_api.cli.streams import tell, warn
from laycan_workers.client import Client
from laycan_workers.errors import Unreachable
from laycan_workers.records import BatchStatus, job_id
from laycan_workers.settings import QUEUES, Queue

_SECONDS_BETWEEN_ASKS = 0.03
_SECONDS_BETWEEN_LOOKS = 0.2
_LONGEST_OUTAGE = 60
_SECONDS_BEFORE_MISSING_WORKERS = 5


def needed_queues(options: Options) -> tuple[Queue, ...]:
    return QUEUES if options.baseline or options.engine == "cbc" else ("plans",)


def missing_queues(client: Client, options: Options) -> tuple[Queue, ...]:
    """Those that these options need, and that no worker serves."""
    slots = client.readiness().worker_slots
    return tuple(queue for queue in needed_queues(options) if not slots.get(queue))


def problem_source(client: Client, line: bytes) -> ProblemSource:
    def fetch() -> Scenario | SetProblem | None:
        with suppress(InputError):
            return parse(client.document(orjson.loads(line)["job"]))
        return None

    return fetch


class Follower:
    """It rides out a restart of the server, and cancels the batch once `stop` says so."""

    def __init__(
        self,
        client: Client,
        batch: BatchStatus,
        display: Display,
        *,
        stop: Callable[[], bool] = lambda: False,
        check_workers: Callable[[], None] | None = None,
    ) -> None:
        """`check_workers` is for a command that has started workers of its own."""
        self._client, self._batch, self._display = client, batch, display
        self._stop, self._check_workers = stop, check_workers
        self._started = time.monotonic()
        self._looked = -math.inf
        self._has_cancelled = self._has_missed_workers = False
        display.total, display.activity = batch.total, "Waiting for a worker"

    def follow(self, output: Output, timeout: float | None = None) -> bool:
        """Return whether every result came in time."""

        def take_results() -> bool:
            while lines := self._client.next_results(self._batch.id, output.tally.total):
                with self._display.aside(output.prints_as_it_goes):
                    for line in lines:
                        output.add(line, problem_source(self._client, line))
                    output.flush()
                self._look()
            return output.tally.total == self._batch.total

        return self._until(take_results, math.inf if timeout is None else timeout)

    def explanation(self) -> Explanation:
        """Of a batch of one, which was submitted to be explained."""
        job = job_id(self._batch.id, 0)
        self._until(lambda: self._client.explanation(job).state == "done", math.inf)
        found = self._client.explanation(job)
        if found.explanation is None:
            result = Result(status="cancelled" if self._has_cancelled else "failed", error=found.error)
            return Explanation(result=result, margins=[])
        return found.explanation

    def _until(self, is_done: Callable[[], bool], timeout: float) -> bool:
        lost_at = None
        while True:
            try:
                if is_done():
                    return True
                self._look()
                lost_at = None
            except Unreachable as error:
                if lost_at is None:
                    lost_at = time.monotonic()
                    warn(f"{error} Trying again for {_LONGEST_OUTAGE} s.")
                if time.monotonic() > min(lost_at + _LONGEST_OUTAGE, self._started + timeout) or self._stop():
                    raise
                time.sleep(_SECONDS_BETWEEN_LOOKS)
            if time.monotonic() > self._started + timeout:
                return False
            if self._check_workers:
                self._check_workers()
            time.sleep(_SECONDS_BETWEEN_ASKS)

    def _look(self) -> None:
        if self._stop() and not self._has_cancelled:
            self._client.cancel(self._batch.id)
            self._has_cancelled = True
        if time.monotonic() - self._looked < _SECONDS_BETWEEN_LOOKS:
            return
        self._looked = time.monotonic()
        status = self._client.status(self._batch.id)
        running = [
            (
                (one.name or f"scenario {one.index}") if status.total > 1 else "",
                Progress(one.phase, one.objective, one.bound, one.gap),
            )
            for one in self._client.progress(status.id)
        ]
        if status.started_at:
            self._display.activity = "Solving"
        self._display.update(status.finished, running)
        is_due = self._looked > self._started + _SECONDS_BEFORE_MISSING_WORKERS
        if is_due and not (self._check_workers or self._has_missed_workers or status.has_ended):
            for queue in missing_queues(self._client, status.options):
                self._has_missed_workers = True
                tell(f"No worker serves the {queue} queue, so the batch waits. Start one: laycan worker")
