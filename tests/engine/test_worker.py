"""The child process, and how many of them a machine gets."""

import os
import subprocess
import sys
import time
from concurrent.futures import Future
from functools import partial
from pathlib import Path

import psutil
import pytest

from gearfea.engine import pool, worker
from gearfea.engine.futures import interruptible
from gearfea.engine.quota import cpu_quotas
from gearfea.engine.worker import Crash, Worker, ending

PARENT = """
import functools, sys
from gearfea.engine.worker import Worker
task = "import os, pathlib, time; pathlib.Path(file).write_text(str(os.getpid())); time.sleep(60)"
Worker().call(functools.partial(exec, task, {"file": sys.argv[1]}))
"""


@pytest.fixture
def child():
    started = Worker()
    yield started
    started.kill()
    started.close()


def test_no_thread_reads_the_pipe_while_a_task_runs(child):
    """That hangs the loading of libraries on Windows."""
    assert child.call(partial(os.read, 0, 1)) == b""
    for thread in Path(f"/proc/{child.pid}/task").iterdir():
        assert thread.name == str(child.pid) or "pipe" not in (thread / "wchan").read_text()


def test_every_byte_passes_the_pipes(child):
    assert child.call(partial(print, "noise", flush=True)) is None
    assert child.call(partial(bytes, bytes(range(256)) * 1000)) == bytes(range(256)) * 1000


def test_the_child_ends_in_the_middle_of_a_task_when_its_parent_dies(tmp_path):
    os.mkfifo(tmp_path / "id")
    with subprocess.Popen([sys.executable, "-c", PARENT, tmp_path / "id"]) as parent:
        orphan = psutil.Process(int((tmp_path / "id").read_text()))
        parent.kill()
        for _ in range(600):
            if not ended(orphan):
                time.sleep(0.05)
        assert ended(orphan)


def ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_what_is_no_text_in_sys_path_is_ignored_as_imports_do(child, monkeypatch, tmp_path):
    texts = [path for path in sys.path if path]
    monkeypatch.setattr(sys, "path", [tmp_path, *sys.path, b"bytes", None])
    assert child.call(partial(eval, "__import__('sys').path")) == texts


def test_a_crash_is_a_message_and_the_next_call_gets_a_new_child(child):
    with pytest.raises(Crash, match="ended with status 7"):
        child.call(partial(os._exit, 7))
    assert child.call(os.getpid) == child.pid


def test_a_child_that_garbles_its_answer_is_ended(child, monkeypatch):
    monkeypatch.setattr(worker, "START", "print('\\x01 welcome', flush=True); input(); input()")
    monkeypatch.setattr(worker, "LAST_SECONDS", 0.01)
    with pytest.raises(Crash):
        child.call(os.getpid)


@pytest.mark.parametrize(
    ("status", "words"),
    [(0xC0000005, "an access violation, 0xC0000005"), (-9, "SIGKILL, as happens when memory"), (-40, "signal 40")],
)
def test_endings_are_put_in_words(status, words):
    assert words in ending(status)


def test_on_windows_the_child_is_not_the_venvs_launcher(monkeypatch):
    with monkeypatch.context() as windows:
        windows.setattr(subprocess, "CREATE_NO_WINDOW", 8, raising=False)
        for name, value in {"platform": "win32", "executable": "venv.exe", "_base_executable": "real.exe"}.items():
            windows.setattr(sys, name, value)
        found = worker._interpreter()
    assert found == ("real.exe", {"__PYVENV_LAUNCHER__": "venv.exe"}, 8)


def test_an_interruptible_future_follows_its_source():
    sources = [Future() for _ in range(3)]
    done, failed, cancelled = map(interruptible, sources)
    sources[0].set_result(1)
    sources[1].set_exception(KeyError())
    sources[2].cancel()
    assert done.result() == 1 and isinstance(failed.exception(), KeyError) and cancelled.cancelled()


V1 = {"cpu.cfs_period_us": "100000\n"}


@pytest.mark.parametrize(
    ("groups", "folders", "cores"),
    [
        ("0::/", {"": {"cpu.max": "150000 100000\n"}}, 2),
        ("0::/", {"": {"cpu.max": "max 100000\n"}}, 64),
        ("0::/a/b", {"a": {"cpu.max": "300000 100000"}, "a/b": {"cpu.max": "800000 100000"}}, 3),
        ("2:cpu,cpuacct:/docker/1\n0::/", {"cpu,cpuacct": V1 | {"cpu.cfs_quota_us": "50000\n"}}, 1),
        ("3:cpuset:/\n1:cpu:/job", {"cpu/job": V1 | {"cpu.cfs_quota_us": "400000\n"}}, 4),
        ("1:cpu:/", {"cpu": V1 | {"cpu.cfs_quota_us": "-1\n"}}, 64),
        ("nonsense", {}, 64),
    ],
)
def test_a_containers_quota_limits_the_cores(tmp_path, monkeypatch, groups, folders, cores):
    files = {f"sys/fs/cgroup/{at}/{name}": text for at, inside in folders.items() for name, text in inside.items()}
    for name, text in (files | {"proc/self/cgroup": groups}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64))
    monkeypatch.setattr(pool, "cpu_quotas", partial(cpu_quotas, tmp_path))
    assert pool.available_cores() == cores
