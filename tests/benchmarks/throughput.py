"""A sweep of 100 draft runs of many gears on two workers, against a shorter one on one worker."""

import json
import tempfile
from pathlib import Path

import numpy as np

from measure import measured
from support import SMALL, command_line, saved


def sweep(config, keys, *options):
    with tempfile.TemporaryDirectory() as folder:
        run = measured(command_line("batch", saved(Path(folder), config | {"sweep": keys}), "--json", *options), folder)
    jobs = json.loads(run.output)["jobs"]
    assert all(job["status"] == "ok" for job in jobs)
    return 60 * len(jobs) / run.seconds, run.memory


torques = {"load.torque_nm": [1, 2, 3, 4, 5]}
two, memory = sweep(SMALL, {"gear1.teeth": list(range(18, 38))} | torques, "--workers", 2)
one, _ = sweep(SMALL, {"gear1.teeth": [19, 25, 30, 36]} | torques, "--workers", 1, "--threads", 1)
print(f"Draft runs a minute: {two:.1f} on two workers, {one:.1f} on one; ratio {two / one:.2f}")
print("Peak memory of each quarter of the sweep (GB):", *(f"{part.max():.2f}" for part in np.array_split(memory, 4)))
