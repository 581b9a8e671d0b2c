"""Runs stages through the cache, side by side where they do not depend on each other."""

import os
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from concurrent.futures import FIRST_EXCEPTION, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self, TypeVar

from gearfea.engine.cache import Cache, Entry, Workspace
from gearfea.engine.keys import key_of
from gearfea.engine.worker import Worker, resolve
from gearfea.errors import AnalysisError

T = TypeVar("T")


@dataclass(frozen=True)
class StageRecord:
    name: str
    cached: bool
    seconds: float


Progress = Callable[[str, StageRecord | None], None]
"""Called with a stage's name when it starts computing (and None), and when it is done (and its record)."""


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


PLOTTER = "charts", "report"
"""The tasks of the process that plots."""

_ahead: list[Worker] = []


@contextmanager
def plotter_ahead() -> Iterator[None]:
    """Start the next job's plotter now, on the core that is idle while a new process loads gearfea."""
    if available_cores() > 1:
        _ahead.append(Worker(PLOTTER))
        with suppress(OSError):  # the job will report it
            _ahead[0].start()
    try:
        yield
    finally:
        while _ahead:
            _ahead.pop().close()


class Stages:
    """The stages of one job. Leaving the `with` block stops every child process."""

    def __init__(self, workspace: Workspace, cores: int | None = None, progress: Progress | None = None) -> None:
        self.cache, self.cores = Cache(workspace), cores or available_cores()
        self._progress: Progress = progress or (lambda name, record: None)
        self._records: dict[str, StageRecord] = {}
        self._entries: dict[str, Entry] = {}
        self._turns: defaultdict[str, threading.Lock] = defaultdict(threading.Lock)
        self._workers: list[Worker] = []
        self._threads = ThreadPoolExecutor(32)
        self._futures: list[Future[Any]] = []
        key_of("", {})  # reads the code and the versions once, before every thread would

    def __enter__(self) -> Self:
        return self

    def stop(self) -> None:
        """End every stage at once. Any thread may call it."""
        self.cache.cancelled.set()
        for worker in self._workers:
            worker.kill()

    @property
    def process_ids(self) -> list[int]:
        return [pid for worker in self._workers if (pid := worker.pid)]

    def __exit__(self, *_: object) -> None:
        self.stop()
        self._threads.shutdown(cancel_futures=True)
        for worker in self._workers:
            worker.close()

    @property
    def records(self) -> list[StageRecord]:
        order = ("geometry", "mesh", "modal", "static", "contact", "post")
        return sorted(self._records.values(), key=lambda record: (order.index(record.name.split(".")[0]), record.name))

    def worker(self, *preload: str) -> Worker:
        self._workers.append(_ahead.pop() if _ahead and preload == PLOTTER else Worker(preload, self.cores))
        return self._workers[-1]

    def beside(self, function: Callable[..., T], *arguments: Any) -> Future[T]:
        """Start a chain of stages next to the others."""
        future = self._threads.submit(function, *arguments)
        self._futures.append(future)
        return future

    def each(self, function: Callable[[int], T], numbers: range) -> list[T]:
        """The results of several chains, side by side. A failure is raised here, and ends no other chain."""
        with ThreadPoolExecutor(len(numbers)) as threads:
            return list(threads.map(function, numbers))

    def finish(self) -> None:
        """Wait for every chain. The first one that fails ends the wait."""
        while True:
            started = list(self._futures)
            done, waiting = wait(started, timeout=0.2, return_when=FIRST_EXCEPTION)
            for future in done:
                future.result()
            if not waiting and len(started) == len(self._futures):
                return

    def run(self, name: str, task: str, worker: Worker | None, **inputs: Any) -> Entry:
        """The entry of `task(folder, **inputs)`. The inputs are all that the task sees, and all go into its key."""
        label = f"{name.split('.')[0]}-{key_of(task, inputs)}"
        with self._turns[label]:
            if label in self._entries:  # equal gears: one stage serves both
                record, stage = self._records[label], name.rpartition(".")[0]
                if {record.name, name} == {f"{stage}.gear1", f"{stage}.gear2"}:
                    self._records[label] = replace(record, name=f"{stage}.both")
                return self._entries[label]
            start = time.perf_counter()
            entry, cached = self.cache.find(label), True
            if entry is None:
                self._progress(name, None)
                with self.cache.locked(label):
                    entry = self.cache.find(label)  # another job may have made it meanwhile
                    if entry is None:
                        entry = self.cache.make(label, lambda folder: self._call(name, task, worker, folder, inputs))
                        cached = False
            self._entries[label] = entry
            self._records[label] = StageRecord(name, cached, round(time.perf_counter() - start, 3))
            self._progress(name, self._records[label])
            return entry

    def _call(self, name: str, task: str, worker: Worker | None, folder: Path, inputs: dict[str, Any]) -> Any:
        if worker is None:
            return resolve(task)(folder=folder, **inputs)
        for each in self._workers:  # those that draw load their libraries while the others compute
            if each.preload:
                each.start()
        try:
            return worker.call(task, {"folder": folder, **inputs})
        except AnalysisError as error:
            error.args = (f"The stage {name} failed: {error}",)
            raise
