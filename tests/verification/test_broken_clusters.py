"""A batch on a real scheduler and worker, when one of them is killed or lacks gearfea."""

import csv
import json
import os
import subprocess
import sys
import time
from contextlib import ExitStack, contextmanager

import pytest

from support import SMALL, command, command_line, saved

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


@contextmanager
def cluster(folder, scheduler_env=None):
    """The address, and the processes by name."""

    def started(*arguments, env=None):
        line = [sys.executable, "-m", "dask", *arguments, *LOCAL]
        process = stack.enter_context(subprocess.Popen(line, env=env, cwd="/", stderr=subprocess.DEVNULL))
        stack.callback(process.kill)
        return process

    with ExitStack() as stack:
        file = folder / "scheduler.json"
        scheduler = started("scheduler", "--port", "0", "--scheduler-file", file, env=scheduler_env)
        while not (file.exists() and file.read_text()):
            assert scheduler.poll() is None
            time.sleep(0.1)
        address = json.loads(file.read_text())["address"]
        yield address, {"scheduler": scheduler, "worker": started("worker", address, "--nthreads", "1", "--no-nanny")}


@pytest.mark.parametrize(("victim", "cause"), [("worker", "last worker is gone"), ("scheduler", "scheduler is gone")])
def test_the_batch_ends_with_error_rows(tmp_path, victim, cause):
    config = saved(tmp_path, SMALL | {"sweep": {"load.torque_nm": [-1, 1, 2, 3]}})
    with cluster(tmp_path) as (address, processes):
        line = command_line("batch", config, "--scheduler", address, "--worker-wait", 2)
        with subprocess.Popen(line, cwd=tmp_path, stderr=subprocess.PIPE, text=True) as batch:
            try:
                next(text for text in batch.stderr if text.startswith("[1/4]"))
                processes[victim].kill()
                said = batch.communicate(timeout=200)[1]
            finally:
                batch.kill()
    with (tmp_path / "results/batch.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert batch.returncode == 3 and "Traceback" not in said, said
    assert [row["status"] for row in rows] == ["error"] * 4 and cause in rows[-1]["error"]


def test_a_scheduler_without_gearfea_is_refused(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/gearfea.py").write_text("raise ModuleNotFoundError(\"No module named 'gearfea'\")")
    with cluster(tmp_path, os.environ | {"PYTHONPATH": str(tmp_path / "site")}) as (address, _):
        done = command(tmp_path, "batch", saved(tmp_path, SMALL), "--scheduler", address)
    assert done.returncode == 2 and "the scheduler cannot load gearfea" in done.stderr, done.stderr
    assert "Traceback" not in done.stderr
