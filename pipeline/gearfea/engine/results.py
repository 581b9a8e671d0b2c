"""`results/NAME/`: written so that it is never half new, and marked while it may be out of date."""

import hashlib
import json
import os
import shutil
import signal
import threading
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gearfea.engine.cache import Cache, Workspace
from gearfea.errors import AnalysisError, InputError
from gearfea.findings import Finding

SCHEMA_VERSION = 1
SUMMARY, MARKER, STAGING = "summary.json", "OUTDATED.txt", ".incoming"
MARKER_TEXT = (
    "The files in this folder are from an earlier run. A later run of this job failed, was stopped, or is under way.\n"
    "They may not match its config. The next run that succeeds removes this note.\n"
)


@dataclass(frozen=True, eq=False)
class Result(Mapping[str, Any]):
    """What a command computed. It reads like its JSON: `result["gear1"]["static"]["root_principal"]`."""

    summary: dict[str, Any]
    folder: Path | None = None
    """Where its files are, if it wrote any."""
    outdated: bool = False
    """Of a loaded result: whether a later run of the job has failed or is under way."""

    @property
    def findings(self) -> list[Finding]:
        return [Finding(each["code"], each["severity"], each["message"]) for each in self.summary.get("findings", [])]

    def __getitem__(self, key: str) -> Any:
        return self.summary[key]

    def __iter__(self) -> Iterator[str]:
        return iter(self.summary)

    def __len__(self) -> int:
        return len(self.summary)


def as_json(summary: Mapping[str, Any]) -> str:
    return json.dumps(dict(summary), indent=2, allow_nan=False) + "\n"


def load_result(path: str | os.PathLike[str]) -> Result:
    """Open a results folder, or the `summary.json` in it."""
    file = Path(path) / SUMMARY if Path(path).is_dir() else Path(path)
    try:
        summary = json.loads(file.read_bytes())
        newer = summary["schema_version"] > SCHEMA_VERSION
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{file}: it is not a readable summary ({error}). Run the job again.") from None
    if newer:
        raise InputError(f"{file}: its schema_version is {summary['schema_version']}. Upgrade gearfea to read it.")
    return Result(summary, file.parent, (file.parent / MARKER).exists())


@contextmanager
def writing(workspace: Workspace) -> Iterator[None]:
    """Turn the system's refusals into the user's terms."""
    try:
        yield
    except OSError as error:
        place = error.filename or Path(workspace).absolute()
        raise AnalysisError(
            f"Cannot write {place}: {error.strerror or error}. Free some space, or name another --workspace."
        ) from error


def mark_outdated(workspace: Workspace, name: object) -> Path | None:
    root = Path(workspace) / "results"
    if not root.is_dir() or name not in os.listdir(root) or not (root / str(name) / SUMMARY).exists():
        return None
    marker = root / str(name) / MARKER
    marker.touch()
    with suppress(OSError):  # on a full disk, the name has to say it all
        marker.write_text(MARKER_TEXT, encoding="utf-8")
    return marker.parent


def publish(workspace: Workspace, name: str, files: Mapping[str, Path | bytes], summary: dict[str, Any] | None) -> Path:
    """Put files into the job's folder: all are written aside first, then renamed. The user's own files stay.

    With a summary, they replace the earlier run's files. Without, they are extras such as plots or exports.
    """
    folder = Path(workspace) / "results" / name
    staging = folder.with_name(f"{STAGING}-{hashlib.sha256(name.lower().encode()).hexdigest()[:16]}")
    if summary is not None:
        summary["files"] = sorted(files)
        files = {**files, SUMMARY: as_json(summary).encode()}
    with writing(workspace), Cache(workspace).locked(staging.name[1:]):
        shutil.rmtree(staging, ignore_errors=True)
        try:
            for file, content in files.items():
                (staging / file).parent.mkdir(parents=True, exist_ok=True)
                if isinstance(content, Path):
                    shutil.copyfile(content, staging / file)
                else:
                    (staging / file).write_bytes(content)
            with _uninterrupted():
                if summary is not None:
                    _remove_earlier(folder, set(files))
                for file in files:
                    (folder / file).parent.mkdir(parents=True, exist_ok=True)
                    (staging / file).replace(folder / file)
                if summary is not None:
                    (folder / MARKER).unlink(missing_ok=True)
        finally:
            shutil.rmtree(staging, ignore_errors=True)
    return folder


def _remove_earlier(folder: Path, kept: set[str]) -> None:
    """Remove the earlier run's files that this run does not replace, so that none passes for new."""
    try:
        earlier = set(load_result(folder / SUMMARY)["files"])
    except (InputError, KeyError, TypeError):
        return
    for path in [path for path in folder.rglob("*") if path.relative_to(folder).as_posix() in earlier - kept]:
        path.unlink()
        with suppress(OSError):
            path.parent.rmdir()


@contextmanager
def _uninterrupted() -> Iterator[None]:
    """Hold Ctrl-C back for the moment that the renames take."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    caught: list[int] = []
    handlers = {n: signal.signal(n, lambda number, _: caught.append(number)) for n in (signal.SIGINT, signal.SIGTERM)}
    try:
        yield
    finally:
        for number, handler in handlers.items():
            signal.signal(number, handler)
        if caught:
            signal.raise_signal(caught[0])
