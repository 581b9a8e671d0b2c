"""The Dask cluster of a batch: local processes, or one that is already running."""

import logging
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

import dask
from distributed import Client, LocalCluster
from distributed.system import MEMORY_LIMIT

from gearfea.engine.pool import available_cores
from gearfea.errors import InputError

GB_PER_JOB = 3.0
"""What a check at normal quality may need."""

WAIT_FOR_WORKERS = 600


def local_workers(wanted: int | None, threads: int | None, jobs: int) -> int:
    """Never more than the cores can take."""
    fitting = max(1, available_cores() // (threads or 1))
    return max(1, min(wanted or int(MEMORY_LIMIT / 1e9 // GB_PER_JOB), fitting, jobs))


def memory_share_gb(workers: int) -> float:
    return 0.9 * MEMORY_LIMIT / 1e9 / workers


@contextmanager
def connected(address: str | None, workers: int, unfit: Callable[[], str | None]) -> Iterator[Client]:
    """A client of the cluster at this address, or of a local one. `unfit` says why a worker cannot take jobs."""
    with ExitStack() as stack:
        # A job that takes its worker down gets one more try, in case the worker died of something else.
        stack.enter_context(dask.config.set({"distributed.scheduler.allowed-failures": 1}))
        if address is None:
            loopback = "127.0.0.1:0"
            cluster = LocalCluster(
                n_workers=workers,
                threads_per_worker=1,
                host="127.0.0.1",
                dashboard_address=loopback,
                worker_dashboard_address=loopback,
                scheduler_kwargs={"dashboard": False},
                memory_limit=0,
                silence_logs=logging.CRITICAL,
            )
            yield stack.enter_context(Client(stack.enter_context(cluster), set_as_default=False))
            return
        try:
            client = stack.enter_context(Client(address, timeout=10, set_as_default=False))
            client.wait_for_workers(1, timeout=WAIT_FOR_WORKERS)
        except (OSError, ValueError) as error:
            raise InputError(f"--scheduler {address}: {error}. Start `dask scheduler` and its workers first.") from None
        for worker, reason in client.run(unfit, on_error="return").items():
            if isinstance(reason, BaseException):
                reason = f"it cannot load gearfea ({reason}). Install the same version everywhere"
            if reason:
                raise InputError(f"--scheduler {address}: the worker {worker} is unfit: {reason}.")
        yield client
