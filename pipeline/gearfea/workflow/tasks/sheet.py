"""The geometry stage."""

from pathlib import Path
from typing import Any

from gearfea.workflow.job import Job
from gearfea.workflow.sheet_values import sheet_of


def geometry(folder: Path, job: Job) -> dict[str, Any]:
    return sheet_of(job)
