"""Keeps the cache within its limit, by removing the entries that were used longest ago.

A tally of the cache's size spares most jobs the walk through all entries.
"""

import json
import math
import os
import re
import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from gearfea.engine import disk
from gearfea.engine.locks import LOCKS, Busy, held
from gearfea.engine.pins import pinned, sweep
from gearfea.errors import InputError

FOLDER_NAME = re.compile(r"(?P<stage>[a-z]+)-[0-9a-f]{24}(\.partial-[0-9a-f]+)?")
LIMIT_VARIABLE, DEFAULT_GB = "GEARFEA_CACHE_GB", 5.0
TALLY = ".tally"

TRIMMED_SHARE = 0.9
"""A full cache is trimmed to this share of its limit, so that the next jobs need not trim again."""
TALLY_SECONDS = 86400
"""How long a tally is believed. It misses entries that people copy in."""
PATIENCE_SECONDS = 10
"""How long a job waits for another's trimming, before it leaves its own to the next job."""


@dataclass(frozen=True)
class CacheEntry:
    """One cached stage."""

    stage: str
    folder: Path
    size_bytes: int


def limit_gb() -> float:
    """The most that the cache may hold. Raises InputError if the environment sets a bad one."""
    text = os.environ.get(LIMIT_VARIABLE, "").strip()
    with suppress(ValueError):
        if 0 < (limit := float(text or DEFAULT_GB)) < math.inf:
            return limit
    raise InputError(
        f'The environment variable {LIMIT_VARIABLE} is "{text[:40]}". '
        f"Use a positive number of GB, such as 20 or 0.5, or unset it for {DEFAULT_GB:g}."
    )


def entries_in(root: Path) -> list[CacheEntry]:
    """The entries and partial folders in `meshes/`, by name. No link is followed."""
    entries = []
    for folder in sorted(root.glob("*-*")):
        if match := FOLDER_NAME.fullmatch(folder.name):
            with suppress(OSError):  # a running job has just renamed it, or it is another user's
                size = sum(status.st_size for _, status in disk.leaves(folder))
                entries.append(CacheEntry(match["stage"], folder, size))
    return entries


def discarded(entry: CacheEntry) -> bool:
    """Whether the entry could be removed: not if a job is making it, or has pinned it."""
    locks = entry.folder.parent / LOCKS
    with suppress(Busy), held(locks / entry.folder.stem):
        if entry.folder.name not in pinned(locks):
            disk.remove(entry.folder)
            return True
    return False


def trim(root: Path, added_bytes: int, limit_bytes: float) -> None:
    """Count a job's new entries, remove what dead jobs have left, and bring a full cache below its limit."""
    locks, deadline = root / LOCKS, time.monotonic() + PATIENCE_SECONDS
    with held(locks / "trimming", give_up=lambda: time.monotonic() > deadline):
        size, counted_at = _tally(locks / TALLY)
        disk.remove(locks / TALLY)  # so that the next job counts anew if this one gets no further
        size += added_bytes
        if sweep(locks) or size > limit_bytes or abs(time.time() - counted_at) > TALLY_SECONDS:
            size, counted_at = _trimmed(root, limit_bytes), int(time.time())
        with (locks / TALLY).open("x", encoding="utf-8") as file:
            json.dump([size, counted_at], file)


def _tally(path: Path) -> tuple[int, int]:
    """The cache's size, and when its entries were last counted: never, if the tally is missing or damaged."""
    with suppress(OSError, ValueError, TypeError), disk.reading(path) as file:
        size, counted_at = json.loads(file.read(100))
        if type(size) is type(counted_at) is int and size >= 0:
            return size, counted_at
    return 0, 0


def _trimmed(root: Path, limit_bytes: float) -> int:
    """The size that is left without the abandoned partial folders and, if the cache is full, its oldest entries."""
    finished = []
    for entry in entries_in(root):
        with suppress(OSError):
            if entry.folder.suffix:
                discarded(entry)
            else:
                finished.append((entry.folder.lstat().st_mtime_ns, entry))
    size = sum(entry.size_bytes for _, entry in finished)
    goal = TRIMMED_SHARE * limit_bytes if size > limit_bytes else size
    for _, entry in sorted(finished, key=lambda pair: pair[0]):
        if size <= goal:
            break
        with suppress(OSError):  # another user's entry may have to stay
            if discarded(entry):
                size -= entry.size_bytes
    return size
