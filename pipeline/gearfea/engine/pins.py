"""Which entries the running jobs use. Each job lists its own in a file, and holds a lock for as long as it lives."""

import os
import stat
import threading
import time
import uuid
from contextlib import ExitStack, suppress
from pathlib import Path

from gearfea.engine import disk
from gearfea.engine.locks import Busy, held

PREFIX, SUFFIX = "job-", ".pins"
LARGEST_LIST = 1 << 24

TOKEN_PREFIX, TOKEN_SECONDS = "batch-", 30 * 86400
"""A batch leaves a file among the locks for its workers to see. It need not be locked, so only its age can end it."""


class Pins:
    """The entries of one job, which no job removes until this one ends or dies."""

    def __init__(self, locks: Path) -> None:
        self._lock = locks / f"{PREFIX}{uuid.uuid4().hex}"
        self._list = self._lock.with_suffix(SUFFIX)
        self._alive: ExitStack | None = None
        self._turn = threading.Lock()

    def __bool__(self) -> bool:
        return self._alive is not None

    def add(self, name: str) -> None:
        """Pin an entry. The caller holds the entry's lock, as does whoever removes it."""
        with self._turn:
            if self._alive is None:
                alive = ExitStack()
                alive.enter_context(held(self._lock, give_up=lambda: False))
                self._alive = alive
            # It is closed each time, since only that shows it to the other machines of a network disk.
            with os.fdopen(disk.descriptor(self._list, os.O_WRONLY | os.O_CREAT | os.O_APPEND), "ab") as file:
                file.write(f"{name}\n".encode())

    def release(self, counted: bool) -> None:
        """Free the entries. Unless their size is `counted`, the list stays, as that of a killed job would."""
        with self._turn:
            if self._alive is not None:
                with self._alive, suppress(OSError):
                    self._alive = None
                    if counted:
                        disk.remove(self._list)


def pinned(locks: Path) -> set[str]:
    """The names in all lists. After `sweep`, those are the running jobs' alone."""
    names: set[str] = set()
    for name in os.listdir(locks):
        with suppress(FileNotFoundError):  # its job has just ended
            if name.startswith(PREFIX) and name.endswith(SUFFIX) and stat.S_ISREG((locks / name).lstat().st_mode):
                with disk.reading(locks / name) as file:
                    names.update(file.read(LARGEST_LIST).decode(errors="replace").split())
    return names


def sweep(locks: Path) -> bool:
    """Whether a job has died, after removing the lists and lock files that no running job holds."""
    died = False
    disk.make_folder(locks)
    for name in os.listdir(locks):
        with suppress(Busy, OSError):
            path = locks / name
            if name.startswith(".") or (name.startswith(TOKEN_PREFIX) and _age(path) < TOKEN_SECONDS):
                continue
            with held(locks / name.removesuffix(SUFFIX)):
                if name.endswith(SUFFIX) and os.path.lexists(path):
                    disk.remove(path)
                    died = True
    return died


def _age(path: Path) -> float:
    return time.time() - path.lstat().st_mtime
