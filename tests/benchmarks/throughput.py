"""A sweep of 100 draft jobs on two workers, and a sample of it on one single-threaded worker."""

import json
import tempfile
from pathlib import Path

import numpy as np

from measure import measured
from support import SMALL, command_line, saved


def sweep(teeth, *options):
    config = SMALL | {"sweep": {"gear1.teeth": teeth, "load.torque_nm": [1, 2, 3, 4, 5]}}
    with tempfile.TemporaryDirectory() as folder:
        run = measured(command_line("batch", saved(Path(folder), config), "--json", *options), folder)
    jobs = json.loads(run.output)["jobs"]
    assert all(job["status"] == "ok" for job in jobs)
    return 60 * len(jobs) / run.seconds, run.memory


two, memory = sweep(list(range(18, 38)), "--workers", 2)
one, _ = sweep([19, 25, 30, 36], "--workers", 1, "--threads", 1)
print(f"Jobs a minute: {two:.1f} on two workers, {one:.1f} on one; ratio {two / one:.2f}")
print("Peak memory of each quarter of the sweep (GB):", *(f"{part.max():.2f}" for part in np.array_split(memory, 4)))
