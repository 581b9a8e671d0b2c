"""Reads a config from a file or a mapping."""

import os
import tomllib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from gearfea.errors import InputError
from gearfea.workflow.complaints import complaint
from gearfea.workflow.config import Config

ConfigSource = str | os.PathLike[str] | Mapping[str, Any]


@contextmanager
def blamed_on(source: ConfigSource) -> Iterator[None]:
    """Put the file's name before the message of any InputError."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{'config' if isinstance(source, Mapping) else os.fspath(source)}: {error}") from None


def default_name(source: ConfigSource) -> str:
    return "pair" if isinstance(source, Mapping) else Path(source).stem


def read_tables(source: ConfigSource) -> dict[str, Any]:
    """The config as written, with its name filled in."""
    if isinstance(source, Mapping):
        return {"name": default_name(source), **source}
    try:
        return {"name": default_name(source), **tomllib.loads(Path(source).read_bytes().decode("utf-8-sig"))}
    except FileNotFoundError:
        raise InputError("there is no such file. Check the path, or write one with `gearfea init`.") from None
    except OSError as error:
        raise InputError(f"it cannot be read: {error.strerror}. Name a readable TOML file.") from None
    except UnicodeDecodeError:
        raise InputError("it is not UTF-8 text. Save it as UTF-8.") from None
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"it is not valid TOML: {error}. Write `key = value`, with text in quotes.") from None


def validated(tables: Mapping[str, Any]) -> Config:
    try:
        return Config.model_validate(tables)
    except ValidationError as error:
        raise InputError(complaint(error)) from None


def read_config(source: ConfigSource) -> Config:
    return validated(read_tables(source))
