"""The geometry stage."""

from dataclasses import replace

from gearfea.contact.envelope import real_backlash
from gearfea.contact.flanks import Mounting
from gearfea.contact.review import review_backlash
from gearfea.engine.runner import PARENT, stage
from gearfea.inputs.job import Job
from gearfea.stages.sheet_tables import DataSheet, sheet_of


@stage("geometry", PARENT)
def geometry(job: Job, mounting: Mounting) -> DataSheet:
    """The data sheet, with a finding if the teeth jam only as they are really mounted."""
    sheet = sheet_of(job)
    if mounting == Mounting(job.pair) or any(finding.code == "jammed" for finding in sheet.findings):
        return sheet
    return replace(sheet, findings=[*sheet.findings, *review_backlash(mounting, real_backlash(mounting))])
