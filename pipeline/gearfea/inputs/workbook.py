"""The lines of an Excel workbook, as they stand on the screen. What the screen hides or may misstate is `Refused`."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator, Mapping
from itertools import islice, product
from typing import Any

from openpyxl import load_workbook
from openpyxl.styles.numbers import BUILTIN_FORMATS, BUILTIN_FORMATS_MAX_SIZE
from openpyxl.worksheet._reader import FORMULA_TAG, WorkSheetParser

from gearfea.errors import InputError
from gearfea.inputs.headings import (
    MOST_COLUMNS,
    MOST_TITLE_LINES,
    Formatted,
    Line,
    Refused,
    is_key,
    is_remark,
    spelled_out,
)

LARGEST_UNPACKED, MOST_PARTS, MOST_TAGS, MOST_MERGED_CELLS = 200 << 20, 2000, 4_000_000, 500_000

UNCOMPUTED = Refused("a formula without a value. Open the file in Excel, calculate it, and save it again")
HIDDEN = Refused("hidden. Show its row or column, or delete it")


def workbook_lines(content: bytes, most: int, short: Mapping[str, str]) -> list[Line]:
    """The filled lines of the one sheet that has a table; no more than `most` of them."""
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive, warnings.catch_warnings(action="ignore"):
            _require_small(archive)
            settings = b"".join(archive.read(name) for name in archive.namelist() if name.endswith("workbook.xml"))
            book = load_workbook(io.BytesIO(content), read_only=True, data_only=True, keep_links=False)
            sheets = [sheet for sheet in book.worksheets if sheet.sheet_state == "visible"]
            headed = [
                sheet
                for sheet in sheets
                if _has_table(list(islice(_Sheet(sheet, b"").lines(), 2 * MOST_TITLE_LINES)), short)
            ]
            if len(headed) > 1:
                names = " and ".join(sheet.title for sheet in headed[:2])
                raise InputError(f"the sheets {names} each have a table. Keep one, or save it as CSV.")
            return _Sheet((headed or sheets)[0], settings).as_seen(most)
    except InputError:
        raise
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise InputError(f"it is not a readable Excel workbook ({error}). Save it as .xlsx or as CSV.") from None


def _require_small(archive: zipfile.ZipFile) -> None:
    parts, tags, remedy = archive.infolist(), 0, "Save the table's sheet alone, as CSV."
    if len(parts) > MOST_PARTS or sum(part.file_size for part in parts) > LARGEST_UNPACKED:
        raise InputError(
            f"it unpacks to more than the limit of {LARGEST_UNPACKED >> 20} MB or {MOST_PARTS} parts. {remedy}"
        )
    for part in parts:
        with archive.open(part) as file:
            while chunk := file.read(1 << 20):
                if (tags := tags + chunk.count(b"<")) > MOST_TAGS:
                    raise InputError(f"it has more than the limit of {MOST_TAGS} XML tags. {remedy}")


def _has_table(lines: list[Line], short: Mapping[str, str]) -> bool:
    """Whether values stand below a key. In a legend, only other keys do."""
    columns: set[int] = set()
    for line in lines:
        keys = {index for index, cell in enumerate(spelled_out(line.cells, short)) if is_key(cell)}
        if not keys and any(line.cells[index] is not None for index in columns if index < len(line.cells)):
            return True
        columns |= keys
    return False


class _Sheet(WorkSheetParser):
    """openpyxl's parser of one sheet. Its public readers either drop merged and hidden cells, or fill every gap."""

    def __init__(self, sheet: Any, settings: bytes) -> None:
        """`settings` is the workbook's XML, which says whether the stored results of formulas can be trusted."""
        self._book = book = sheet.parent
        super().__init__(sheet._get_source(), sheet._shared_strings, True, book.epoch, book._date_formats)
        self._manual = b'calcMode="manual"' in settings
        self._placeholders = re.search(rb'fullCalcOnLoad="(1|true)"', settings) is not None

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell = super().parse_cell(element)
        value = cell["value"].strip() or None if isinstance(cell["value"], str) else cell["value"]
        if element.find(FORMULA_TAG) is not None and (
            self._manual or (value is None and element.get("t") != "str") or (value == 0 and self._placeholders)
        ):
            value = UNCOMPUTED
        elif cell["data_type"] == "e":
            value = Refused(f"the error {value}. Mend its formula")
        elif cell["data_type"] == "d":
            value = Refused(f"the date or time {value}. Format the cell as a number or as text")
        elif cell["data_type"] == "n" and isinstance(value, int | float) and cell["style_id"]:
            number = self._book._cell_styles[cell["style_id"]].numFmtId - BUILTIN_FORMATS_MAX_SIZE
            builtin = BUILTIN_FORMATS.get(number + BUILTIN_FORMATS_MAX_SIZE, "General")
            value = _as_shown(value, builtin if number < 0 else self._book._number_formats[number])
        return cell | {"value": value}

    def lines(self) -> Iterator[Line]:
        for number, cells in self.parse():
            if filled := {cell["column"]: cell["value"] for cell in cells if cell["value"] is not None}:
                if max(filled) > MOST_COLUMNS:
                    raise InputError(
                        f"line {number} has a value beyond the limit of {MOST_COLUMNS} columns. Remove it."
                    )
                yield Line(number, [filled.get(column) for column in range(1, max(filled) + 1)])

    def as_seen(self, most: int) -> list[Line]:
        """The lines, with a merged cell's value in each of its rows, and with hidden values refused."""
        rows = {line.number: line.cells for line in islice(self.lines(), most)}
        merged = self.merged_cells.mergeCell if self.merged_cells else []
        merged = [each for each in merged if each.min_col <= len(rows.get(each.min_row, [])) and each.min_row in rows]
        if sum(each.size["rows"] * min(each.size["columns"], MOST_COLUMNS) for each in merged) > MOST_MERGED_CELLS:
            raise InputError(f"it merges more than the limit of {MOST_MERGED_CELLS} cells. Unmerge them.")
        for area in merged:
            value, columns = (
                rows[area.min_row][area.min_col - 1],
                range(area.min_col, min(area.max_col, MOST_COLUMNS) + 1),
            )
            if is_key(value) or is_remark(value) or value == "name":  # a heading, merged with its row of units
                continue
            # A row that is empty but for the merged cell is no design.
            for number, column in product(filter(rows.__contains__, range(area.min_row, area.max_row + 1)), columns):
                rows[number] += [None] * (column - len(rows[number]))
                if number > area.min_row or column > area.min_col:
                    rows[number][column - 1] = value if column == area.min_col else _beside(value)
        hidden = {
            column
            for each in self.column_dimensions.values()
            if _is_hidden(each, "width")
            for column in range(int(each["min"]), min(int(each["max"]), MOST_COLUMNS) + 1)
        }
        for number, cells in rows.items():
            whole = _is_hidden(self.row_dimensions.get(str(number), {}), "ht")
            for column in range(1, len(cells) + 1) if whole else hidden:
                cell = cells[column - 1] if column <= len(cells) else None
                if cell is not None and not is_key(cell) and not is_remark(cell) and cell != "name":
                    cells[column - 1] = HIDDEN
        return [Line(number, cells) for number, cells in sorted(rows.items())]


def _beside(value: Any) -> Any:
    """What a cell holds that is merged with this value on its left."""
    return value and Refused("merged with the cell on its left. Unmerge them, and give each its own value")


def _is_hidden(dimension: dict[str, str], size: str) -> bool:
    return dimension.get("hidden") in ("1", "true") or float(dimension.get(size, 1)) == 0


def _as_shown(value: float, form: str) -> Any:
    """The number; or `Formatted` or `Refused` if its format says more than how many digits to show."""
    form = re.sub(r"\[\$([^]-]*)[^]]*]", r'"\1"', form)  # a currency's symbol may be any unit
    sections = re.sub(r"\[[^]]*]|[_*].", "", form).split(";")
    section = sections[1] if value < 0 and len(sections) > 1 else sections[0]
    unit = "".join(map("".join, re.findall(r'"([^"]*)"|\\(.)|([°%µ])', section))).strip(" ()-+")
    digits = re.sub(r'"[^"]*"|\\.', "", section).strip()
    if re.search(r"[0#?],+(?![0#?,])", digits) or (value and not re.search("[0#?@]|General", digits)):
        return Refused(f"{value:g}, but its format shows something else. Format the cell as a number")
    if "%" in digits:
        return Formatted(100 * value, f"{100 * value:g}%", "%")
    plain = re.fullmatch(r"(0+)(?:\.(0+))?", digits)
    name = f"{value:0{len(digits)}.{len(plain[2] or '')}f}" if plain else str(value)
    return Formatted(value, name, unit) if unit or name != str(value) else value
