"""Reads a table of designs, from CSV or Excel. Its header has dotted keys of the config."""

import csv
import io
import re
import zipfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from gearfea.errors import InputError
from gearfea.inputs.messages import unknown_key
from gearfea.inputs.reading import is_value_key
from gearfea.inputs.text import code_page_doubt, decimal_mark, decoded, folded_key, number_in, read_bytes

LARGEST_TABLE, LARGEST_UNPACKED = 20 << 20, 200 << 20
MOST_JOBS = 10_000
MOST_LINES, MOST_COLUMNS, MOST_TITLE_LINES = 10 * MOST_JOBS, 500, 50
TOTALS = ("total", "totals", "sum", "summe", "gesamt", "average")
REMARKS = ("note", "notes", "comment", "comments", "remark", "remarks")

Lines = list[tuple[int, list[Any]]]


@dataclass(frozen=True)
class Row:
    line: int
    values: dict[str, Any]
    """The row's values by dotted key, without the empty cells."""
    doubt: str | None


def read_table(path: Path) -> list[Row]:
    content = read_bytes(path, LARGEST_TABLE)
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("it is an old or a password-protected Excel file. Save it as .xlsx or as CSV.")
    if content.startswith(b"PK\x03\x04"):
        return _rows(_excel_lines(content), None, False)
    text, assumed = decoded(content)
    lines = text.split("\n", MOST_TITLE_LINES)[:MOST_TITLE_LINES]
    # The separator is the one that makes keys of a line. A header of one column has none, and ; splits no number.
    separator = max(
        ";,\t|", key=lambda each: max(_key_count([c.strip('" ') for c in line.split(each)]) for line in lines)
    )
    reader = csv.reader(io.StringIO(text), delimiter=separator, skipinitialspace=True, strict=False)
    try:
        numbered = [(reader.line_num, list(cells)) for _, cells in zip(range(MOST_LINES + 1), reader, strict=False)]
    except csv.Error as error:
        raise InputError(f"line {reader.line_num} is not valid CSV: {error}. Check its quotes.") from None
    return _rows(numbered, separator if any(separator in line for line in lines) else None, assumed)


def _excel_lines(content: bytes) -> Lines:
    """The numbered rows of the workbook's one sheet that has a header."""
    from openpyxl import load_workbook

    def sheets(values: bool) -> dict[str, Lines]:
        book, found = load_workbook(io.BytesIO(content), read_only=True, data_only=values), {}
        for sheet in book.worksheets:
            sheet.reset_dimensions()
            rows = zip(range(1, MOST_LINES + 2), sheet.iter_rows(values_only=True), strict=False)
            found[sheet.title] = [(number, list(cells[:MOST_COLUMNS])) for number, cells in rows]
        return found

    try:
        if sum(part.file_size for part in zipfile.ZipFile(io.BytesIO(content)).infolist()) > LARGEST_UNPACKED:
            raise InputError(f"it unpacks to more than the limit of {LARGEST_UNPACKED >> 20} MB. Save the table alone.")
        values, formulas = sheets(True), sheets(False)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"it is not a readable Excel workbook ({error}). Save it as .xlsx or as CSV.") from None
    headed = [name for name, lines in values.items() if any(_key_count(cells) for _, cells in lines[:MOST_TITLE_LINES])]
    if len(headed) > 1:
        raise InputError(f"the sheets {' and '.join(headed)} each have a table. Keep one, or save it as CSV.")
    name = headed[0] if headed else next(iter(values))
    for (number, cells), (_, written) in zip(values[name], formulas[name], strict=True):
        if any(cell is None and formula is not None for cell, formula in zip(cells, written, strict=False)):
            raise InputError(f"line {number} has a formula without a value. Open the file in Excel, and save it again.")
    return values[name]


def _key_count(cells: list[Any]) -> int:
    keys = [folded_key(cell) for cell in cells if isinstance(cell, str)]
    return sum(
        bool(re.fullmatch(r"(pair|gear[12]|load|static|modal|mesh|misalignment|contact|check)\.[\w.]+", k))
        for k in keys
    )


def _rows(lines: Lines, separator: str | None, assumed: bool) -> list[Row]:
    if len(lines) > MOST_LINES:
        raise InputError(f"it has more than the limit of {MOST_LINES} lines. Split it.")
    lines = [
        (number, [(cell.strip() or None) if isinstance(cell, str) else cell for cell in cells])
        for number, cells in lines
    ]
    start = next((i for i, (_, cells) in enumerate(lines[:MOST_TITLE_LINES]) if _key_count(cells)), None)
    if start is None:
        raise InputError(
            "no line is a header. Name each column by a dotted key, such as gear1.teeth or load.torque_nm."
        )
    keys = _keys(*lines[start])
    body = [(number, cells) for number, cells in lines[start + 1 :] if cells != lines[start][1]]
    numeric = [cell for _, cells in body for key, cell in zip(keys, cells, strict=False) if key not in ("name", "#")]
    marks = {decimal_mark(cell) for cell in numeric if isinstance(cell, str)} - {None}
    usual = {",": ".", ";": ","}.get(separator or "")
    mark = marks.pop() if len(marks) == 1 else None if marks else usual
    rows = []
    for number, cells in body:
        values = {}
        for column, cell in enumerate(cells):
            key = keys[column] if column < len(keys) else None
            if cell is not None and key is None:
                raise InputError(
                    f"line {number} has a value, {cell}, under no heading. Name its column, or put quotes round "
                    "numbers that have a decimal comma."
                )
            if cell is not None and key and key != "#":
                values[key] = _value(number, key, cell, mark)
        if str(values.get("name", "")).lower().rstrip(":") in TOTALS:
            raise InputError(f"line {number} looks like a total, not a design. Remove it, or give it another name.")
        if values and not (len(cells) == 1 < len(keys) and "name" in values):  # a line of bare text is a footer
            rows.append(Row(number, values, code_page_doubt(values.get("name", "")) if assumed else None))
    if not rows:
        raise InputError("it has a header but no designs. Add a line for each.")
    return rows


def _keys(number: int, header: list[Any]) -> list[str | None]:
    """A key for each column; # for remarks, and None where there is no heading."""
    keys = [None if cell is None else folded_key(str(cell)) for cell in header]
    keys = ["#" if key and (key in REMARKS or key.startswith("#")) else key for key in keys]
    for key in keys:
        if key and key != "#" and not is_value_key(key):
            raise InputError(f"line {number}: {unknown_key(key)} Start a heading with # to have its column ignored.")
        if key and key != "#" and keys.count(key) > 1:
            raise InputError(f"line {number}: two columns are headed {key}. Remove one of them.")
    return keys


def _value(number: int, key: str, cell: Any, mark: str | None) -> Any:
    if not isinstance(cell, str | int | float):
        raise InputError(f"line {number}: {key} is the date or time {cell}. Format the cell as a number or as text.")
    if key == "name":
        return str(cell)
    try:
        parsed = number_in(cell, mark) if isinstance(cell, str) else None
    except ValueError as error:
        raise InputError(f"line {number}: {key} is {cell}. {error}") from None
    return cell if parsed is None else parsed
