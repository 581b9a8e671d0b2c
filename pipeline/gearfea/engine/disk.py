"""Files in a folder that others can write to: no link is followed, and nothing but a regular file is opened."""

import errno
import os
import shutil
import stat
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from io import BufferedReader
from pathlib import Path
from typing import TypeVar

T = TypeVar("T")

CAUTIOUS = getattr(os, "O_NOFOLLOW", 0) | getattr(os, "O_NONBLOCK", 0) | getattr(os, "O_BINARY", 0)
NAME_SURROGATE = 0x20000000
"""The bit of a reparse tag by which Windows marks junctions and links, but not, say, OneDrive's files."""

RETRIES = 40 if sys.platform == "win32" else 0
"""Windows refuses to rename or remove a file while a virus scanner or an indexer has it open."""


def patiently(action: Callable[[], T]) -> T:
    """What the action returns. On Windows, it is tried again for two seconds while it is refused."""
    for _ in range(RETRIES):
        with suppress(PermissionError):
            return action()
        time.sleep(0.05)
    return action()


def is_folder(status: os.stat_result) -> bool:
    """Whether this `lstat` is of a real folder, rather than of a link or a junction."""
    return stat.S_ISDIR(status.st_mode) and not getattr(status, "st_reparse_tag", 0) & NAME_SURROGATE


def leaves(path: Path) -> Iterator[tuple[str, os.stat_result]]:
    """The relative name and `lstat` of all but the folders under a path. If that is no real folder: itself, as ""."""
    waiting = [("", os.fspath(path), path.lstat())]
    while waiting:
        name, place, status = waiting.pop()
        if not is_folder(status):
            yield name, status
            continue
        with os.scandir(place) as inside:
            prefix = f"{name}/" if name else ""
            waiting += [(prefix + each.name, each.path, each.stat(follow_symlinks=False)) for each in inside]


def descriptor(path: Path, flags: int) -> int:
    """The descriptor of a regular file, opened with these flags. Anything else raises OSError, and never blocks."""
    with suppress(FileNotFoundError):
        _require_regular(path, path.lstat())
    opened = patiently(lambda: os.open(path, flags | CAUTIOUS, 0o666))
    try:
        _require_regular(path, os.fstat(opened))
    except OSError:
        os.close(opened)
        raise
    return opened


def _require_regular(path: Path, status: os.stat_result) -> None:
    if not stat.S_ISREG(status.st_mode):
        raise OSError(errno.EINVAL, "it is not a regular file", os.fspath(path))


def reading(path: Path) -> BufferedReader:
    """A regular file, open for reading."""
    return os.fdopen(descriptor(path, os.O_RDONLY), "rb")


def remove(path: Path) -> None:
    """Remove whatever has this name. Of a link, that is the link alone."""

    def removed() -> None:
        with suppress(FileNotFoundError):
            if is_folder(path.lstat()):
                shutil.rmtree(path)
            else:
                path.unlink()

    patiently(removed)


def make_folder(path: Path) -> None:
    """Make a real folder if there is none, in the place of any link or file of its name."""
    with suppress(FileNotFoundError):
        if is_folder(path.lstat()):
            return
        with suppress(OSError):  # another job may have been quicker
            path.unlink()
    path.mkdir(parents=True, exist_ok=True)
    if not is_folder(path.lstat()):
        raise OSError(errno.ENOTDIR, "it is a link, and cannot be removed", os.fspath(path))
