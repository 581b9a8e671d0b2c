"""TOML as people type it. A line that is valid is never touched."""

import json
import re
import tomllib
from typing import Any

from gearfea.errors import InputError
from gearfea.inputs.text import LOOKALIKES, number_in

QUOTES = str.maketrans(dict.fromkeys("“”„«»", '"') | dict.fromkeys("‘’‚", "'"))


def _valid(line: str) -> bool:
    try:
        tomllib.loads(line)
    except tomllib.TOMLDecodeError:
        return False
    return True


def _mended(line: str, number: int) -> str:
    """The line as valid TOML, if its faults are typographic quotes or spaces, a decimal comma or unquoted words."""
    if _valid(line):
        return line
    line = line.translate(LOOKALIKES).translate(QUOTES)
    match = re.fullmatch(r"""\s*([\w.\s"-]+?)\s*=\s*([^#"'\[\]{}=]*?)\s*(#.*)?""", line)
    if _valid(line) or not match or not match[2]:
        return line
    key, value = match[1], match[2]
    try:
        parsed = number_in(value)
    except ValueError as error:
        raise InputError(f"line {number}: {key} is {value}. {error}") from None
    return f"{key} = {json.dumps(value if parsed is None else parsed, ensure_ascii=False)}"


def parsed_toml(text: str) -> dict[str, Any]:
    try:
        if _valid(text):
            return tomllib.loads(text)
        return tomllib.loads("\n".join(_mended(line, number) for number, line in enumerate(text.split("\n"), 1)))
    except (ValueError, RecursionError) as error:
        place = re.search(r"line (\d+)", str(error))
        line = f" ({text.split(chr(10))[int(place[1]) - 1].strip()[:60]})" if place else ""
        raise InputError(f"it is not valid TOML: {error}{line}. Write each key once, as `key = value`.") from None
