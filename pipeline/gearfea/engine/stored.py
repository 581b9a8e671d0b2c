"""The result of a stage: a typed value that lies in the cache as JSON, arrays and files."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import cached_property
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, Generic, TypeVar

import numpy as np
from cattrs import Converter

from gearfea.arrays import Bools, Floats, Ints
from gearfea.engine.cache import Entry

T = TypeVar("T")

Files = dict[str, bytes]
"""What a stage returns if its results are files for the user: their content by relative path."""

ARRAYS, ARRAY_MARK = "arrays.npz", "@array"

_converter = Converter()
_converter.register_structure_hook_func(lambda kind: kind in (Floats, Ints, Bools), lambda array, _: array)


class Stored(Generic[T]):
    """A stage's result, which may still be under way. Passed to another stage, it makes that one wait."""

    def __init__(self, kind: type[T], entry: Future[Entry] | Entry) -> None:
        self._kind, self._entry = kind, entry

    def wait(self) -> Entry:
        """The finished cache entry. Waits for the stage, and raises its error."""
        return self._entry if isinstance(self._entry, Entry) else self._entry.result()

    @property
    def digest(self) -> str:
        return self.wait().digest

    @property
    def value(self) -> T:
        """What the stage returned. Waits for it."""
        self.wait()  # first, since Python 3.11 holds one lock for the cached property of all instances
        return self._loaded

    @cached_property
    def _loaded(self) -> T:
        entry = self.wait()
        if self._kind == Files:
            return {name: path.read_bytes() for name, path in self.paths.items()}  # type: ignore[return-value]
        with np.load(entry.folder / ARRAYS) as arrays:
            return _converter.structure(_joined(entry.values, arrays), self._kind)

    @property
    def paths(self) -> dict[str, Path]:
        """Where the stage's `Files` lie in the cache."""
        return {name: self.wait().folder / name for name in self.wait().files}

    def __reduce__(self) -> tuple[Any, ...]:
        return Stored, (self._kind, self.wait())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Stored) and other.digest == self.digest

    def __hash__(self) -> int:
        return hash(self.digest)


def store(value: T, kind: type[T], folder: Path) -> Any:
    """Write a value's arrays or files into the folder, and return the rest of it as JSON data."""
    if kind == Files and isinstance(value, dict):
        for name, content in value.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            (folder / name).write_bytes(content)
        return None
    arrays: dict[str, Any] = {}
    data = _split(_converter.unstructure(value, kind), arrays, "")
    np.savez(folder / ARRAYS, **arrays)
    return data


def files_written(write: Callable[[Path], object]) -> Files:
    """The files that `write` puts into an empty folder."""
    with TemporaryDirectory(ignore_cleanup_errors=True) as scratch:  # Windows removes no file that is still open
        write(Path(scratch))
        paths = (path for path in Path(scratch).rglob("*") if path.is_file())
        return {path.relative_to(scratch).as_posix(): path.read_bytes() for path in paths}


def _split(data: Any, arrays: dict[str, Any], path: str) -> Any:
    """The data with a mark in the place of each array, which moves to `arrays`."""
    if isinstance(data, np.ndarray):
        arrays[path] = data
        return {ARRAY_MARK: path}
    if isinstance(data, dict):
        return {key: _split(item, arrays, f"{path}.{key}".lstrip(".")) for key, item in data.items()}
    if isinstance(data, list | tuple):
        return [_split(item, arrays, f"{path}.{number}") for number, item in enumerate(data)]
    return data


def _joined(data: Any, arrays: Any) -> Any:
    if isinstance(data, dict):
        return arrays[data[ARRAY_MARK]] if ARRAY_MARK in data else {k: _joined(v, arrays) for k, v in data.items()}
    return [_joined(item, arrays) for item in data] if isinstance(data, list) else data
