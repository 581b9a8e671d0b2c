"""Reading and writing in a shared workspace, where no name is trusted and no link is followed."""

import json
import uuid
from contextlib import suppress
from pathlib import Path, PureWindowsPath
from typing import Any


def inside(folder: Path, name: object) -> Path | None:
    """The path of this relative name in the folder; None if it leads out, or through a link to a folder.

    Its last part may be a link: renaming over that, or removing it, does not touch what it points to.
    """
    if not isinstance(name, str) or "\\" in name or "\0" in name or PureWindowsPath(name).drive:
        return None
    path = folder
    for part in name.split("/"):
        if part in ("", ".", "..") or is_link(path):
            return None
        path = path / part
    return path


def is_link(path: Path) -> bool:
    """Whether it is a symbolic link, or a junction on Windows."""
    try:
        return path.is_symlink() or getattr(path.lstat(), "st_reparse_tag", 0) == 0xA0000003
    except (OSError, ValueError):
        return False


def is_plain(path: Path) -> bool:
    """Whether it is an ordinary file: no link, folder or pipe."""
    try:
        return path.is_file() and not path.is_symlink()
    except OSError:
        return False


def content_of(path: Path, most: int = -1) -> bytes:
    """The bytes of an ordinary file, or its first `most`; none of anything else, or if it cannot be read."""
    with suppress(OSError):
        if is_plain(path):
            with path.open("rb") as file:
                return file.read(most)
    return b""


def json_object(content: bytes) -> dict[str, Any]:
    """The JSON object that this is; an empty one if it is anything else."""
    try:
        value = json.loads(content)
    except (ValueError, RecursionError):
        return {}
    return value if isinstance(value, dict) else {}


def replace_file(path: Path, content: bytes) -> None:
    """Write the file aside and rename it, so that it is never half written, and never written through a link."""
    aside = path.with_name(f".incoming-{uuid.uuid4().hex}")
    try:
        with aside.open("xb") as file:
            file.write(content)
        aside.replace(path)
    except OSError as error:
        raise OSError(error.errno, error.strerror, str(path)) from error
    finally:
        aside.unlink(missing_ok=True)


def remove_file(folder: Path, name: object) -> None:
    """Remove the file of this relative name, if it is inside the folder, and then its subfolder if that is empty."""
    if (path := inside(folder, name)) and is_plain(path):
        path.unlink()
        if path.parent != folder:
            with suppress(OSError):
                path.parent.rmdir()
