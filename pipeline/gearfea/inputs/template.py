"""Writes new configs."""

import os
from importlib.resources import files
from pathlib import Path

from gearfea.errors import InputError


def require_new(path: str | os.PathLike[str]) -> None:
    """Raise an InputError if something has this path."""
    if os.path.lexists(path):
        raise InputError(f"{os.fspath(path)}: it exists already, and is left as it is. Name another file.")


def write_new(path: str | os.PathLike[str], text: str) -> Path:
    """Write a config, never over another file."""
    path = Path(path)
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        file = path.open("x", encoding="utf-8")
    except OSError as error:
        problem = "it exists already, and is left as it is" if path.exists() else f"it cannot be made: {error.strerror}"
        raise InputError(f"{path}: {problem}. Name another file.") from None
    try:
        with file:
            file.write(text)
    except BaseException:
        path.unlink()
        raise
    return path


def init(path: str | os.PathLike[str] = "pair.toml") -> Path:
    """Write a commented, runnable config. An existing file is never overwritten."""
    return write_new(path, files("gearfea.inputs").joinpath("template.toml").read_text(encoding="utf-8"))
