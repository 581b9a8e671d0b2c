"""Sweeps of 100 jobs on two workers: draft runs of many gears, and checks of torques and reliefs on one pair."""

import json
import tempfile
from pathlib import Path

import numpy as np

from measure import measured
from support import SMALL, changed, command_line, saved, shipped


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

reliefs = {"load.torque_nm": list(range(90, 190, 10)), "gear1.relief.tip_um": list(range(4, 24, 2))}
pair = changed(shipped("conveyor"), {"load.power_kw": None})
checks, memory = sweep(pair, reliefs, "--check", "--no-pictures", "--workers", 2)
print(f"Checks a minute, without pictures: {checks:.1f}, in {max(memory):.2f} GB")
