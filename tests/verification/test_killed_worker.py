"""A batch whose job kills its Dask worker twice."""

import subprocess
from contextlib import suppress

import psutil

from commands.test_batch import HEAVY, rows_in, until
from support import SMALL, command_line, saved


def solvers_under(process):
    found = []
    for child in psutil.Process(process.pid).children(recursive=True):
        with suppress(psutil.Error):
            if any("worker import serve" in word for word in child.cmdline()):
                found.append(child)
    return found


def test_a_job_that_takes_its_worker_down_is_one_row(tmp_path):
    files = saved(tmp_path, HEAVY, "a.toml"), saved(tmp_path, SMALL, "b.toml")
    batch = subprocess.Popen(
        command_line("batch", *files, "--workers", 1, "--threads", 1), cwd=tmp_path, stderr=subprocess.PIPE, text=True
    )
    killed = set()
    while len(killed) < 2:
        solver = until(
            lambda: [each for each in solvers_under(batch) if each.memory_info().rss > 4.5e8 and each.pid not in killed]
        )[0]
        solver.parent().kill()
        solver.kill()
        killed.add(solver.pid)
    assert "Traceback" not in batch.communicate(timeout=300)[1] and batch.returncode == 3
    assert [(row["status"], row["error"]) for row in rows_in(tmp_path)] == [
        ("error", "It took its worker down with it."),
        ("ok", ""),
    ]
