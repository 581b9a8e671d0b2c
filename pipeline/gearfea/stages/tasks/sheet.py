"""The geometry stage."""

from pathlib import Path
from typing import Any

from gearfea.contact.envelope import real_backlash
from gearfea.contact.flanks import Mounting
from gearfea.contact.review import review_backlash
from gearfea.engine.results import listed
from gearfea.inputs.job import Job
from gearfea.stages.sheet_tables import sheet_of


def geometry(folder: Path, job: Job, mounting: Mounting) -> dict[str, Any]:
    sheet = sheet_of(job)
    if mounting != Mounting(job.pair) and all(finding["code"] != "jammed" for finding in sheet["findings"]):
        sheet["findings"] += listed(list(review_backlash(mounting, real_backlash(mounting))))
    return sheet
