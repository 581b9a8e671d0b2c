"""The header of a table: a dotted key for each column, and perhaps its unit."""

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

from gearfea.errors import InputError
from gearfea.inputs.schema import known_keys, unit_of, value_keys
from gearfea.inputs.suggestions import unknown_key
from gearfea.inputs.text import folded_key
from gearfea.inputs.units import converted, split_unit

MOST_COLUMNS, MOST_TITLE_LINES = 500, 50
REMARK = "#"
REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks")
UNIT_ROWS = ("unit", "units", "einheit", "einheiten", "")
"""What a row of units may have in the place of a name."""


@dataclass(frozen=True)
class Refused:
    """A cell that cannot be taken for a value. That matters only under a key."""

    reason: str


@dataclass(frozen=True)
class Formatted:
    """A number whose format adds to what it says: leading zeros to a name, or a unit to a value."""

    value: float
    as_name: str
    unit: str


@dataclass(frozen=True)
class Line:
    number: int
    cells: list[Any]
    """Text, numbers, `Formatted`, `Refused`, and None for an empty cell."""
    written: str | None = None
    """The line itself, in a CSV file."""


@dataclass(frozen=True)
class Heading:
    key: str | None
    """REMARK for a column that is not read, and None where there is no heading."""
    unit: str = ""
    """The unit of the column's bare numbers, if it is given."""


def _split(cell: str) -> tuple[str, str]:
    """The key of a heading, and the unit in its brackets."""
    match = re.fullmatch(r"([^[(]*)[\[(]([^[(]*)[\])]", cell[:200])
    return (folded_key(match[1]), _bare(match[2])) if match else (folded_key(cell[:200]), "")


def _bare(unit: str) -> str:
    return "" if (unit := unit.strip("[]() ")) in ("-", "–", "—") else unit


def is_key(cell: Any) -> bool:
    """Whether a cell looks like a dotted key of the config, though it may be misspelt."""
    if not isinstance(cell, str) or "." not in cell or not re.match(r"[a-zA-Z]\w+ ?\.", cell):
        return False
    table, _, rest = _split(cell)[0].partition(".")
    return table in known_keys() and table not in value_keys() and bool(re.fullmatch(r"[\w.]+", rest))


def spelled_out(cells: list[Any], short: Mapping[str, str]) -> list[Any]:
    """The cells, with the `short` headings of a table of one kind as dotted keys. Their units stay."""
    parts = [_split(cell) if short and isinstance(cell, str) else ("", "") for cell in cells]
    return [f"{short[key]} [{unit}]" if key in short else cell for cell, (key, unit) in zip(cells, parts, strict=True)]


def is_remark(cell: Any) -> bool:
    """Whether a cell heads a column that is not read."""
    return isinstance(cell, str) and (cell.startswith(REMARK) or _split(cell)[0] in REMARKS)


def key_count(cells: list[Any]) -> int:
    return sum(map(is_key, cells))


def headings_of(line: Line) -> list[Heading]:
    """A heading for each cell of a header."""
    headings: list[Heading] = []
    for cell in line.cells:
        key, unit = (None, "") if cell is None or isinstance(cell, Refused) else _split(str(cell))
        if is_remark(cell):
            key, unit = REMARK, ""
        elif key and key not in value_keys():
            if key[0].isdigit() and is_key(next(each for each in line.cells if each is not None)):
                raise InputError(
                    f"line {line.number} has a key and then its values, so the table seems to be turned on its side. "
                    "Transpose it: the keys go across the first line, and each design on a line below."
                )
            raise InputError(
                f"line {line.number}: {unknown_key(key)} Start a heading with # to have its column ignored."
            )
        elif key and key in (each.key for each in headings):
            raise InputError(f"line {line.number}: two columns are headed {key}. Remove one of them.")
        headings.append(_checked(line, Heading(key or None, unit)))
    return headings


def with_units(headings: list[Heading], line: Line) -> list[Heading] | None:
    """The headings with the units of this line; None if it is no row of units."""
    filled = {
        i: cell for i, cell in enumerate(line.cells[: len(headings)]) if cell is not None and headings[i].key != REMARK
    }
    if not filled or not all(isinstance(cell, str) for cell in filled.values()):
        return None
    keys = {i: headings[i].key or "name" for i in filled}
    units = {i: _bare(cell) for i, cell in filled.items() if unit_of(keys[i]) is not None}
    named = any(keys[i] == "name" and _bare(cell).lower() not in UNIT_ROWS for i, cell in filled.items())
    if named or not units or not all(map(_is_unit, units.values())):
        return None
    for index, unit in units.items():
        if unit and headings[index].unit not in ("", unit):
            raise InputError(f"line {line.number}: {headings[index].key} has two units. Remove one of them.")
    return [_checked(line, replace(each, unit=units.get(i) or each.unit)) for i, each in enumerate(headings)]


def _is_unit(text: str) -> bool:
    return text.lower() != "auto" and (text.startswith("1/") or not split_unit(text)[0])


def require_no_units_above(headings: list[Heading], line: Line) -> None:
    """Refuse a line of units above the header, which would pass for a title."""
    for cell, heading in zip(line.cells, headings, strict=False):
        if isinstance(cell, str) and heading.key not in (None, REMARK) and (unit := unit_of(heading.key or "")):
            with suppress(ValueError):
                if converted(1.0, _bare(cell), unit) != converted(1.0, heading.unit or unit, unit):
                    raise InputError(
                        f"line {line.number} has the unit {cell} above the header. Move that line below it."
                    )


def _checked(line: Line, heading: Heading) -> Heading:
    if heading.key and heading.unit:
        try:
            converted(1.0, heading.unit, unit_of(heading.key) or "")
        except ValueError as error:
            raise InputError(f"line {line.number}: {heading.key} is in {heading.unit}. {error}") from None
    return heading
