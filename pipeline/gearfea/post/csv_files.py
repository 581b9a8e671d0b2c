"""Tables as CSV that no spreadsheet runs as formulas."""

import csv
import io
import re
from collections.abc import Iterable, Sequence
from typing import Any


def csv_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows([_cell(value) for value in row] for row in (header, *rows))
    return text.getvalue().encode(errors="replace")


def _cell(value: Any) -> Any:
    """The value for a CSV cell. Text is quoted so that no spreadsheet runs it, even one that splits at semicolons."""
    if isinstance(value, str):
        return re.sub(r"(^|[;\t\r\n])(?=[\s\"]*[-+=@])", r"\1'", value)
    return f"{value:.12g}" if isinstance(value, float) else value
