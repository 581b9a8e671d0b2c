"""Findings on the real flanks in the real housing."""

from collections.abc import Iterator

import numpy as np

from gearfea.contact.flanks import Mounting
from gearfea.contact.unloaded import Motion
from gearfea.findings import Finding, at_least
from gearfea.geometry.review import ROUNDING


def jams(mounting: Mounting, backlash: float) -> bool:
    return backlash < -ROUNDING * mounting.pair.gears[0].normal_module


def review_backlash(mounting: Mounting, backlash: float) -> Iterator[Finding]:
    if jams(mounting, backlash):
        yield Finding(
            "jammed",
            "error",
            f"As really mounted, the teeth jam: the backlash is {backlash:.4f} mm. The figures are those of the "
            f"driving flanks alone. Thin the teeth by {at_least(-backlash)} mm or more in all (thickness_allowance).",
        )


def review_motion(motion: Motion) -> Iterator[Finding]:
    if motion.parted:
        yield Finding(
            "teeth_part",
            "error",
            "The teeth part during the cycle: one pair loses contact before the next touches, so there is no jump or "
            "transmission error to give. Reduce the errors in [misalignment], or widen the faces.",
        )
    elif (share := float(np.mean(motion.contacts.form[motion.carrier] > 0))) > 0:
        yield Finding(
            "edge_contact",
            "warning",
            f"Without load, edges carry for {share:.0%} of the cycle. Relieve the flanks there "
            "(relief.lead_crowning_um for the ends, relief.tip_um for the tips), or reduce the misalignment.",
        )
