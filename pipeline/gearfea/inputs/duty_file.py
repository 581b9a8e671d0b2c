"""Reads the bins of a duty from the file that `duty.table` names."""

from pathlib import Path

from pydantic import ValidationError

from gearfea.errors import InputError
from gearfea.findings import Finding
from gearfea.inputs.duty import COLUMNS, DutyTable
from gearfea.inputs.messages import remedy_for, shown
from gearfea.inputs.table import read_table
from gearfea.inputs.values import KeyProblem

HEADINGS = {key: f"duty.{key}" for key in COLUMNS} | {
    "torque": "duty.torque_nm",
    "speed": "duty.speed_rpm",
    "bin": "name",
}
"""What a column may be headed, besides its dotted key."""


def with_bins(table: DutyTable, folder: Path) -> tuple[DutyTable, list[Finding]]:
    """The table with its file's bins in lists, and what was doubtful in reading them. The file lies in `folder`."""
    if table.table is None:
        return table, []
    try:
        return _read(folder / table.table, table.reversals_per_hour)
    except InputError as error:
        raise InputError(f"duty.table {shown(table.table)}: {error}") from None


def _read(path: Path, reversals: float | None) -> tuple[DutyTable, list[Finding]]:
    rows, notes = read_table(path, HEADINGS)
    for row in rows:
        if foreign := sorted(row.values.keys() - HEADINGS.values()):
            raise InputError(f"{foreign[0]} is no column of a duty. Start its heading with # to have it ignored.")
        if lacking := [key for key in COLUMNS if f"duty.{key}" not in row.values]:
            raise InputError(f"line {row.line} has no {lacking[0]}. Each bin needs a {', a '.join(COLUMNS)}.")
    columns = {key: [row.values[f"duty.{key}"] for row in rows] for key in COLUMNS}
    try:
        table = DutyTable.model_validate(columns | {"reversals_per_hour": reversals})
    except ValidationError as error:
        problem = error.errors()[0]
        if isinstance(cause := problem.get("ctx", {}).get("error"), KeyProblem):
            raise InputError(f"{cause.key} {cause}") from None
        key, number = problem["loc"][0], int(problem["loc"][1])
        text = f"line {rows[number].line}: {key} is {shown(problem['input'])}. {remedy_for(problem)}"
        raise InputError(text) from None
    return table, [*notes, *(doubt for row in rows for doubt in row.doubts)]
