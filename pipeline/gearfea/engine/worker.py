"""A child process that runs stages.

gmsh and VTK can crash, and CHOLMOD cannot be interrupted. In a child, a crash is an error message and Ctrl-C is
immediate. The child lives for the whole job, so that it can keep its factorisation from one stage to the next.
"""

import json
import os
import pickle
import queue
import signal
import subprocess
import sys
import tempfile
import threading
import traceback
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from gearfea.errors import AnalysisError, GearfeaError

START = "import json, sys; sys.path[:] = json.loads(sys.argv[1]); from gearfea.engine.worker import serve; serve()"

ONE_THREAD = dict.fromkeys(("OPENBLAS_NUM_THREADS", "OMP_NUM_THREADS", "MKL_NUM_THREADS"), "1")
"""The dense products are small. More threads gain nothing, and compete with the other processes."""


class Crash(AnalysisError):
    """The child died without an answer."""


class Worker:
    """Starts on first use, and again after a crash. It takes one call at a time."""

    def __init__(self, threads: int = 1) -> None:
        """`threads` are for rendering."""
        self._threads = threads
        self._process: subprocess.Popen[bytes] | None = None
        self._state = threading.Lock()
        self._closed = False

    def start(self) -> "subprocess.Popen[bytes]":
        with self._state:
            if self._closed:
                raise AnalysisError("The job was stopped.")
            if self._process is None:
                self._log = tempfile.TemporaryFile()  # noqa: SIM115 (it lives as long as the child)
                self._process = subprocess.Popen(
                    [sys.executable, "-P", "-c", START, json.dumps([p for p in sys.path if p])],
                    stdin=subprocess.PIPE,
                    stdout=subprocess.PIPE,
                    stderr=self._log,
                    env=os.environ | ONE_THREAD | {"LP_NUM_THREADS": str(self._threads)},
                )
            return self._process

    @property
    def pid(self) -> int | None:
        process = self._process
        return None if process is None else process.pid

    def call(self, task: Callable[[], Any]) -> Any:
        """What the task returns in the child. Raises its error, or Crash."""
        process = self.start()
        assert process.stdin and process.stdout
        try:
            process.stdin.write(pickle.dumps(pickle.dumps(task)))
            process.stdin.flush()
            answer = pickle.load(process.stdout)
        except (OSError, EOFError, pickle.UnpicklingError):
            raise self._crash(process) from None
        if isinstance(answer, BaseException):
            raise answer
        return answer

    def kill(self) -> None:
        """Stop at once, also in the middle of a call."""
        with self._state:
            self._closed = True
            if self._process is not None:
                self._process.kill()

    def close(self) -> None:
        """Release a process that was killed or has died."""
        with self._state:
            if self._process is not None:
                with suppress(BrokenPipeError):
                    self._process.__exit__(None, None, None)
                self._process.wait()
                self._log.close()
                self._process = None

    def _crash(self, process: "subprocess.Popen[bytes]") -> Crash:
        status = process.wait()
        self._log.seek(0)
        last_words = self._log.read().decode(errors="replace").strip().splitlines()[-1:]
        self.close()
        cause = f"ended with status {status}" if status >= 0 else f"was ended by {signal.Signals(-status).name}"
        if status == -9:
            cause += ", as happens when memory runs out"
        return Crash(f"its process {cause}" + "".join(f" ({line[-200:]})" for line in last_words) + ".")


def serve() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # what libraries print must not get among the answers
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()

    def listen() -> None:
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)  # the parent is gone

    threading.Thread(target=listen, daemon=True).start()
    while True:
        answers.write(pickle.dumps(_answer(requests.get())))
        answers.flush()


def _answer(task: bytes) -> Any:
    """The task's result or its error. It is unpickled here, since that imports modules, which can fail too."""
    try:
        return pickle.loads(task)()
    except (GearfeaError, OSError) as error:
        return error
    except MemoryError:
        return AnalysisError("memory ran out. Use a coarser mesh.quality, or a machine with more memory.")
    except Exception as error:
        failure = AnalysisError(f"{type(error).__name__}: {error}")
        failure.add_note(traceback.format_exc())
        return failure
