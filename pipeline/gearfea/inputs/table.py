"""Reads a table of designs, from CSV or Excel. Each line below its header becomes a design, a note or an error."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any

from gearfea.errors import InputError
from gearfea.findings import Finding
from gearfea.inputs.csv_lines import csv_lines, separator_of
from gearfea.inputs.headings import (
    MOST_TITLE_LINES,
    REMARK,
    Formatted,
    Heading,
    Line,
    Refused,
    headings_of,
    is_key,
    require_no_units_above,
    spelled_out,
    with_units,
)
from gearfea.inputs.schema import unit_of, value_keys
from gearfea.inputs.text import code_page_doubts, decimal_mark, decoded, number_in, read_bytes, thousands_doubt
from gearfea.inputs.units import converted, measure_in, split_unit

LARGEST_TABLE = 20 << 20
MOST_JOBS = 10_000
MOST_FILLED_LINES = 12_000
TOTALS = ("total", "totals", "sum", "summe", "gesamt", "average")


@dataclass(frozen=True)
class Row:
    line: int
    values: dict[str, Any]
    """The row's values by dotted key, in the keys' units, without the empty cells."""
    doubts: tuple[Finding, ...] = ()


def read_table(path: Path, short: Mapping[str, str] | None = None) -> tuple[list[Row], list[Finding]]:
    """The rows, and a note for the lines below the header that are none. `short` headings stand for dotted keys."""
    short, what = short or {}, "rows" if short else "designs"
    content, separator, assumed = read_bytes(path, LARGEST_TABLE), None, False
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or a password-protected Excel file. Save it as .xlsx or as CSV.")
    if content.startswith(b"PK\x03\x04"):
        from gearfea.inputs.workbook import workbook_lines

        lines = workbook_lines(content, MOST_FILLED_LINES + 1, short)
    else:
        text, assumed = decoded(content)
        separator = separator_of(text, short)
        lines = list(islice((line for line in csv_lines(text, separator) if any(line.cells)), MOST_FILLED_LINES + 1))
    if len(lines) > MOST_FILLED_LINES:
        raise InputError(
            f"it has more than the limit of {MOST_JOBS} {what}, or {MOST_FILLED_LINES} filled lines. Split it."
        )
    if short:
        lines = [replace(line, cells=spelled_out(line.cells, short)) for line in lines]
        if not any(is_key(cell) for line in lines[: MOST_TITLE_LINES + 1] for cell in line.cells):
            names = (name for name, key in short.items() if key.endswith(f".{name}"))
            raise InputError(f"no line is a header. Head the columns {', '.join(names)}.")
    body = list(_under_headings(lines))
    skipped = [line.number for line, headings in body if _is_remark(line, headings)]
    while body and (body[-1][0].number in skipped or _is_footer(*body[-1])):
        skipped.append(body.pop()[0].number)
    body = [each for each in body if not _is_remark(*each)]
    if not body:
        raise InputError(f"it has a header but no {what}. Add a line for each.")
    if separator == ",":
        ends_with_comma = len(body) > 1 and all(len(line.cells) == len(body[0][1]) + 1 for line, _ in body)
        for line, headings in body:
            _require_whole_numbers(line, headings, ends_with_comma)
    rows = _rows(body, {",": ".", ";": ","}.get(separator or ""), assumed)
    numbers = ", ".join(map(str, sorted(set(skipped))[:20]))
    text = f"These lines of the table hold only a remark, and are left out: {numbers}."
    return rows, [Finding("lines_skipped", "note", text)] if skipped else []


def _under_headings(lines: list[Line]) -> Iterator[tuple[Line, list[Heading]]]:
    """Each line below a header, with its headings. A later header, or a row of units, counts from there on."""
    headings: list[Heading] | None = None
    had_units = False
    for index, line in enumerate(lines):
        remarks = {column for column, each in enumerate(headings or []) if each.key == REMARK}
        cells = (cell for column, cell in enumerate(line.cells) if column not in remarks)
        if any(map(is_key, cells)) and not _is_named(line, headings or []):
            first, headings = headings is None, headings_of(line)
            if first and index:
                require_no_units_above(headings, lines[index - 1])
            if had_units and index + 1 < len(lines) and not with_units(headings, lines[index + 1]):
                raise InputError(f"line {line.number} is a header again, but has no row of units. Repeat that too.")
        elif headings is None:
            if index >= MOST_TITLE_LINES:
                break
        elif united := with_units(headings, line):
            headings, had_units = united, True
        else:
            yield line, headings
    if headings is None:
        raise InputError(
            "no line is a header. Name each column by a dotted key, such as gear1.teeth or load.torque_nm."
        )


def _is_named(line: Line, headings: list[Heading]) -> bool:
    """Whether the line is a design whose name alone looks like a key, as "pair.v2" does."""
    keys = [(cell, heading.key) for cell, heading in zip(line.cells, headings, strict=False) if is_key(cell)]
    return len(keys) == 1 and keys[0][1] == "name" and keys[0][0] not in value_keys()


def _is_remark(line: Line, headings: list[Heading]) -> bool:
    return all(cell is None or (i < len(headings) and headings[i].key == REMARK) for i, cell in enumerate(line.cells))


def _is_footer(line: Line, headings: list[Heading]) -> bool:
    """Whether a last line of a CSV file has no separator and is no plain name, such as "Exported on Monday"."""
    bare = line.written is not None and len(line.cells) == 1 < len(headings)
    return bare and headings[0].key == "name" and not re.fullmatch(r"[\w.+-]+", line.cells[0])


def _require_whole_numbers(line: Line, headings: list[Heading], ends_with_comma: bool) -> None:
    """Refuse a comma inside a number, where the rest has landed in a column of remarks or made the line too long."""
    cells = line.cells
    overlong = len(cells) > len(headings) and not any(cells[len(headings) :])
    for index, (whole, rest, heading) in enumerate(zip(cells, cells[1:], headings, strict=False)):
        in_remark = index + 1 < len(headings) and headings[index + 1].key == REMARK
        if not (in_remark or overlong) or not (whole and rest) or heading.key in (None, "name", REMARK):
            continue
        digits = re.fullmatch(r"(\d+)(\.\d+)?( ?\S+)?", rest[:60])
        if (
            not digits
            or not re.fullmatch(r"[-+]?\d+([.' ]\d{3})*", whole)
            or f"{whole},{rest}" not in (line.written or "")
        ):
            continue
        thousands = len(digits[1]) == 3 and len(whole) <= 3
        if thousands or (not digits[2] and (_is_unit(digits[3], heading) if in_remark else not ends_with_comma)):
            raise InputError(
                f"line {line.number}: {heading.key} may be {whole}, or {whole},{rest}. Write a decimal point and no "
                "thousands separator. If they are two cells, put quotes round the second."
            )


def _is_unit(text: str | None, heading: Heading) -> bool:
    """Whether the text after a number is nothing, or a unit that suits this column."""
    try:
        return not text or bool(converted(1.0, text.strip(), unit_of(heading.key or "name") or ""))
    except ValueError:
        return False


def _rows(body: list[tuple[Line, list[Heading]]], usual_mark: str | None, assumed: bool) -> list[Row]:
    """`usual_mark` is the decimal mark to take if the table's own numbers show none."""
    cells = {
        c
        for line, headings in body
        for c, h in zip(line.cells, headings, strict=False)
        if h.key not in ("name", REMARK)
    }
    marks = {decimal_mark(split_unit(cell)[0]) for cell in cells if isinstance(cell, str)} - {None}
    mark = next(iter(marks)) if len(marks) == 1 else None if marks else usual_mark
    rows = []
    for line, headings in body:
        values, doubts = {}, []
        for column, cell in enumerate(line.cells):
            heading = headings[column] if column < len(headings) else Heading(None)
            if cell is None or heading.key == REMARK:
                continue
            if heading.key is None:
                raise InputError(
                    f"line {line.number} has a value, {str(getattr(cell, 'value', cell))[:60]}, under no heading. Name "
                    "its column, or put quotes round numbers that have a decimal comma."
                )
            values[heading.key] = _value(line.number, heading.key, heading.unit, cell, mark)
            if isinstance(cell, str) and (doubt := thousands_doubt(line.number, heading.key, cell, bool(marks))):
                doubts.append(doubt)
        if values.get("name", "").lower().rstrip(":") in TOTALS:
            raise InputError(
                f"line {line.number} looks like a total, not a design. Remove it, or give it another name."
            )
        rows.append(Row(line.number, values, (*doubts, *code_page_doubts(values.get("name", "") * assumed))))
    return rows


def _value(number: int, key: str, implied: str, cell: Any, mark: str | None) -> Any:
    """A cell's value in the key's unit. Text that is no such value stays, and fails its own job."""
    if isinstance(cell, Refused):
        raise InputError(f"line {number}: {key} is {cell.reason}.")
    if key == "name":
        return cell.as_name if isinstance(cell, Formatted) else str(cell)
    if isinstance(cell, Formatted):
        cell, implied = cell.value, cell.unit or implied
    if (unit := unit_of(key)) is None or isinstance(cell, bool):
        return cell
    try:
        if not isinstance(cell, str):
            return converted(cell, implied, unit) if implied else cell
        return _measure(cell, unit, mark, implied)
    except ValueError as error:
        raise InputError(f"line {number}: {key} is {cell}. {error}") from None


@lru_cache(1024)
def _measure(text: str, unit: str, mark: str | None, implied: str) -> Any:
    """The text's value, or else the text. Raises ValueError only for a number that can be read two ways."""
    try:
        value = measure_in(text, unit, mark, implied)
    except ValueError:
        number_in(split_unit(text)[0], mark)
        return text
    return text if value is None else value
