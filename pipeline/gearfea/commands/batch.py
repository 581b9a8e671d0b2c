"""The `batch` command: many jobs on Dask."""

import json
import os
import uuid
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress
from functools import partial
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from gearfea.commands.batch_job import Terms, build, error_row, run_job, unfit
from gearfea.engine.cache import Workspace
from gearfea.engine.keys import versions
from gearfea.engine.pool import available_cores
from gearfea.engine.results import SCHEMA_VERSION, Result, mark_outdated, writing
from gearfea.inputs.reading import ConfigSource
from gearfea.inputs.sweeps import BatchJob, planned_jobs
from gearfea.inputs.values import require_positive

BATCH_MARKER = "batch.outdated.txt"
MARKER_TEXT = "batch.csv and index.html are from an earlier batch. A later one failed, was stopped, or is under way.\n"

BatchProgress = Callable[[int, int, dict[str, Any] | None], None]
"""Called with the jobs done, their number, and the row of the one that has just ended."""


def batch(
    configs: ConfigSource | Sequence[ConfigSource],
    *,
    table: str | os.PathLike[str] | None = None,
    check: bool = False,
    contact: bool = False,
    workers: int | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    time_limit: float | None = None,
    memory_limit_gb: float | None = None,
    workspace: Workspace = ".",
    progress: BatchProgress | None = None,
) -> Result:
    """Run or check config files, folders of them, their sweeps and the rows of a table.

    `result["jobs"]` has a row for each job; one that fails has the status "error". Dask's workers import the calling
    script, so call this under `if __name__ == "__main__":`.
    """
    require_positive(workers=workers, threads=threads, time_limit=time_limit, memory_limit_gb=memory_limit_gb)
    jobs = planned_jobs([configs] if isinstance(configs, str | os.PathLike | Mapping) else configs, table)

    from gearfea.engine.cluster import local_workers, memory_share_gb

    count = local_workers(workers, threads, len(jobs))
    if scheduler is None:
        threads, memory_limit_gb = threads or available_cores() // count, memory_limit_gb or memory_share_gb(count)
    root = Path(workspace).absolute()
    folder, token = root / "results", root / "meshes" / ".locks" / f"batch-{uuid.uuid4().hex}"
    terms = Terms(root, check, contact, threads or 1, time_limit, memory_limit_gb, token, build())
    with writing(workspace):
        for made in (folder, token.parent):
            made.mkdir(parents=True, exist_ok=True)
        token.touch()
        if (folder / "batch.csv").exists():
            (folder / BATCH_MARKER).write_text(MARKER_TEXT, encoding="utf-8")
    try:
        rows = _rows(jobs, terms, scheduler, count, progress or (lambda *_: None))
    finally:
        token.unlink(missing_ok=True)
    with writing(workspace):
        _write_overview(folder, rows, list(dict.fromkeys(key for job in jobs for key in job.varied)))
    return Result({"schema_version": SCHEMA_VERSION, "versions": versions(), "jobs": rows}, Path(workspace) / "results")


def _rows(
    jobs: list[BatchJob], terms: Terms, scheduler: str | None, workers: int, progress: BatchProgress
) -> list[dict[str, Any]]:
    from distributed import KilledWorker, as_completed

    from gearfea.engine.cluster import connected

    rows: dict[int, dict[str, Any]] = {}
    with connected(scheduler, workers, partial(unfit, terms)) as client:
        progress(0, len(jobs), None)
        waiting, numbers, running = enumerate(jobs), dict[Any, int](), as_completed(loop=client.loop)

        def fill() -> None:
            """No job waits on a worker: Dask would blame it, too, if the one before it took the worker down."""
            free = max(1, sum(client.nthreads().values())) - len(numbers)
            for number, job in islice(waiting, max(0, free)):
                future = client.submit(run_job, job, terms, pure=False)
                numbers[future.key] = number
                running.add(future)

        fill()
        for future in running:
            number = numbers.pop(future.key)
            try:
                row = future.result()
            except Exception as error:
                killed = isinstance(error, KilledWorker)
                cause = "It took its worker down with it." if killed else f"The cluster lost it: {error!r}"
                row = error_row(jobs[number], cause)
                with suppress(OSError):
                    mark_outdated(terms.workspace, jobs[number].name)
            future.release()
            fill()
            # A swept value that is no JSON, such as NaN or a date, has failed its job and is shown as text.
            rows[number] = json.loads(json.dumps(row, default=str), parse_constant=str)
            progress(len(rows), len(jobs), rows[number])
    return [rows[number] for number in range(len(jobs))]


def _write_overview(folder: Path, rows: list[dict[str, Any]], varied: list[str]) -> None:
    from gearfea.post.batch_page import batch_csv, index_page

    page = index_page(rows, varied, folder).encode(errors="replace")
    with TemporaryDirectory(prefix=".", dir=folder) as aside:  # so that a full disk leaves the old files whole
        Path(aside, "index.html").write_bytes(page)
        Path(aside, "batch.csv").write_bytes(batch_csv(rows, varied))
        for path in Path(aside).iterdir():
            path.replace(folder / path.name)
    (folder / BATCH_MARKER).unlink(missing_ok=True)
