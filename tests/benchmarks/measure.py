"""Runs a command, and watches the memory of all its processes together."""

import os
import subprocess
import tempfile
import threading
import time
from contextlib import suppress
from dataclasses import dataclass, field

import psutil

CORES = len(os.sched_getaffinity(0))
INTERVAL = 0.2


@dataclass
class Run:
    seconds: float
    memory: list
    """In GB, every INTERVAL seconds."""
    output: str = ""
    messages: list = field(default_factory=list)
    """Each line of standard error, after the number of memory samples that were taken before it."""


def measured(line, folder, **environment):
    with tempfile.TemporaryFile("w+") as output:
        start, memory, messages, done = time.perf_counter(), [0.0], [], threading.Event()
        process = psutil.Popen(
            line, cwd=folder, stdout=output, stderr=subprocess.PIPE, text=True, env=os.environ | environment
        )

        def watch():
            while not done.wait(INTERVAL):
                with suppress(psutil.Error):
                    memory.append(sum(each.memory_info().rss for each in [process, *process.children(True)]) / 1e9)

        threading.Thread(target=watch, daemon=True).start()
        with process:
            messages.extend((len(memory), text) for text in process.stderr)
        seconds = time.perf_counter() - start
        done.set()
        output.seek(0)
        if process.returncode not in (0, 1):
            raise SystemExit(f"{line} ended with status {process.returncode}: {messages[-3:]}")
        return Run(seconds, memory, output.read(), messages)


def stage_memory(run, name, seconds):
    """The most that the whole job held while this stage ran. Its line of progress says when it ended."""
    names = {name.replace(".both", gear) for gear in (".gear1", ".gear2")}
    end = next(samples for samples, text in run.messages if names & set(text.split()[:1]))
    return max(run.memory[max(0, end - 1 - int(seconds / INTERVAL)) : end + 1])
