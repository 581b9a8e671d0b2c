"""The cache: a folder in `meshes/` for each finished stage, checked against its digests whenever it is used."""

import hashlib
import json
import os
import re
import shutil
import threading
import uuid
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from gearfea.errors import AnalysisError

MANIFEST = "entry.json"
FOLDER_NAME = re.compile(r"(?P<entry>(?P<stage>[a-z]+)-[0-9a-f]{24})(?P<partial>\.partial-[0-9a-f]+)?")

Workspace = str | os.PathLike[str]


@dataclass(frozen=True)
class Entry:
    """A finished stage. Later stages are keyed on its content, not on where it lies."""

    digest: str
    folder: Path = field(compare=False)
    values: Any = field(compare=False)
    files: tuple[str, ...] = field(compare=False)


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def _seal(content: dict[str, Any]) -> str:
    return hashlib.sha256(json.dumps(content, sort_keys=True).encode()).hexdigest()


class Cache:
    def __init__(self, workspace: Workspace) -> None:
        self.root = Path(workspace).absolute() / "meshes"
        self.cancelled = threading.Event()

    def find(self, name: str) -> Entry | None:
        """The entry, if it is there and whole."""
        folder = self.root / name
        try:
            content = json.loads((folder / MANIFEST).read_bytes())
            seal = content.pop("seal")
            if seal != _seal(content) or content["name"] != name:
                return None
            if any(_digest(folder / file) != digest for file, digest in content["files"].items()):
                return None
            return Entry(seal, folder, content["values"], tuple(content["files"]))
        except (OSError, ValueError, KeyError, TypeError, AttributeError):
            return None

    def make(self, name: str, build: Callable[[Path], Any]) -> Entry:
        """Let `build` fill a new folder, which becomes the entry in one rename. The caller holds the entry's lock."""
        for leftover in self.root.glob(f"{name}.partial-*"):
            shutil.rmtree(leftover, ignore_errors=True)
        partial, folder = self.root / f"{name}.partial-{uuid.uuid4().hex}", self.root / name
        try:
            partial.mkdir()
            values = build(partial)
            try:
                values = json.loads(json.dumps(values, allow_nan=False))
            except ValueError as error:
                raise AnalysisError(f"The {name.split('-')[0]} stage gave a value that is not a number.") from error
            paths = sorted(path for path in partial.rglob("*") if path.is_file())
            files = {path.relative_to(partial).as_posix(): _digest(path) for path in paths}
            content = {"name": name, "values": values, "files": files}
            (partial / MANIFEST).write_text(json.dumps(content | {"seal": _seal(content)}), encoding="utf-8")
            _remove(folder)
            partial.rename(folder)
        finally:
            shutil.rmtree(partial, ignore_errors=True)
        return Entry(_seal(content), folder, values, tuple(files))

    @contextmanager
    def locked(self, name: str, wait: bool = True) -> Iterator[None]:
        """A lock among all jobs of the workspace. The system frees it if its holder dies."""
        from filelock import FileLock, Timeout

        (self.root / ".locks").mkdir(parents=True, exist_ok=True)
        lock = FileLock(self.root / ".locks" / name)
        while True:
            try:
                lock.acquire(timeout=0.1 if wait else 0, poll_interval=0.02)
                break
            except Timeout:
                if self.cancelled.is_set() or not wait:
                    raise
        try:
            yield
        finally:
            lock.release()


def _remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    path.unlink(missing_ok=True)


@dataclass(frozen=True)
class CacheEntry:
    """One cached stage."""

    stage: str
    folder: Path
    size_bytes: int


def cache_entries(workspace: Workspace = ".") -> list[CacheEntry]:
    """What the workspace's cache holds. Other files in `meshes/` are not gearfea's, and are left out."""
    entries = []
    for folder in sorted(Cache(workspace).root.glob("*-*")):
        if match := FOLDER_NAME.fullmatch(folder.name):
            try:
                size = sum(path.stat().st_size for path in folder.rglob("*") if path.is_file())
            except FileNotFoundError:  # a running job has just renamed it
                continue
            entries.append(CacheEntry(match["stage"], folder, size))
    return entries


def clear_cache(workspace: Workspace = ".") -> list[CacheEntry]:
    """Remove the cache, but for entries that a job is making, and return what was removed. Results stay."""
    cache, removed = Cache(workspace), []
    for entry in cache_entries(workspace):
        try:
            with cache.locked(entry.folder.name.partition(".")[0], wait=False):
                _remove(entry.folder)
        except TimeoutError:
            continue
        removed.append(entry)
    return removed
