"""Runs a command, and watches the memory of all its processes together."""

import os
import subprocess
import tempfile
import time
from contextlib import suppress
from dataclasses import dataclass

import psutil

CORES = len(os.sched_getaffinity(0))


@dataclass
class Run:
    seconds: float
    memory: list
    """In GB, five times a second."""
    output: str = ""


def measured(line, folder, **environment):
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as messages:
        start, memory = time.perf_counter(), [0.0]
        process = psutil.Popen(line, cwd=folder, stdout=output, stderr=messages, env=os.environ | environment)
        while True:
            with suppress(subprocess.TimeoutExpired, psutil.TimeoutExpired):
                status = process.wait(0.2)
                break
            with suppress(psutil.Error):
                memory.append(sum(each.memory_info().rss for each in [process, *process.children(True)]) / 1e9)
        seconds = time.perf_counter() - start
        output.seek(0)
        messages.seek(0)
        if status not in (0, 1):
            raise SystemExit(f"{line} ended with status {status}: {messages.read()[-600:]}")
        return Run(seconds, memory, output.read())
