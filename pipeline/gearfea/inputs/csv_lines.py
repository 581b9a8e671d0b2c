"""The lines of a CSV file, refused where a quote or a comma may have moved a value."""

import csv
import io
import re
from collections.abc import Iterator, Mapping

from gearfea.errors import InputError
from gearfea.inputs.headings import MOST_COLUMNS, MOST_TITLE_LINES, Line, key_count, spelled_out
from gearfea.inputs.text import number_in

MOST_LINES, MOST_CELLS = 100_000, 4_000_000

END = "\ue000"
"""A last line of our own. It ends up inside a cell if a quote is left open."""


def separator_of(text: str, short: Mapping[str, str]) -> str | None:
    """The separator that makes keys of a line; None for a table of one column."""
    lines = [line[: 100 * MOST_COLUMNS] for line in text.split("\n", MOST_TITLE_LINES)[:MOST_TITLE_LINES]]

    def keys(separator: str) -> int:
        rows = ([cell.strip('" \r') for cell in line.split(separator, MOST_COLUMNS)] for line in lines)
        return max(key_count(spelled_out(row, short)) for row in rows)

    separator = max(";,\t|", key=keys)  # the first of equals: a semicolon splits no number
    return separator if any(separator in line for line in lines) else None


def csv_lines(text: str, separator: str | None) -> Iterator[Line]:
    """Each line with its cells, as many as it has."""
    separator = separator or ";"
    if text.count("\n") > MOST_LINES or text.count(separator) > MOST_CELLS:
        raise InputError(f"it has more than the limit of {MOST_LINES} lines or {MOST_CELLS} cells. Split it.")
    written, number = text.split("\n"), 1
    reader = csv.reader(io.StringIO(f"{text}\n{END}"), delimiter=separator, skipinitialspace=True)
    try:
        for cells in reader:
            if cells != [END]:
                if reader.line_num > number:
                    _require_one_row(number, cells, separator)
                yield Line(number, [cell.strip() or None for cell in cells], written[number - 1])
            number = reader.line_num + 1
    except csv.Error as error:
        raise InputError(f"line {number} is not valid CSV: {error}. Check its quotes.") from None


def _require_one_row(number: int, cells: list[str], separator: str) -> None:
    """A note may have several lines, but not lines that look like rows."""
    for line in (line for cell in cells for line in cell.split("\n")[1:]):
        parts = line.strip('" ').split(separator)
        has_number = len(parts) > 1 and any(number_in(re.sub("[.,]", "", part)) is not None for part in parts)
        if line == END or has_number or len(parts) >= max(2, len(cells)):
            raise InputError(
                f"line {number} opens a quote that it does not close, which would hide the lines after it. Close the "
                "quote, or remove it."
            )
