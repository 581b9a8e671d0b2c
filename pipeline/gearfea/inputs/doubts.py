"""Values that can be analysed, but look like a slip."""

from collections.abc import Iterator
from math import degrees

from gearfea.findings import Finding
from gearfea.inputs.config import Config


def doubts(config: Config) -> Iterator[Finding]:
    """The findings on angles that may be in radians, on a guessed encoding, and on a sweep that is not run."""
    tables = {"gear1": config.gear1, "gear2": config.gear2, "cutter": config.cutter}
    angles = {f"{name}.helix_angle": table.helix_angle for name, table in tables.items() if table}
    for key, angle in (angles | {"pair.shaft_angle": config.pair.shaft_angle or 0.0}).items():
        if 0.05 < abs(angle) < (3.15 if "shaft" in key else 1.58):
            text = f"{key} is {angle:g}, and is read as degrees. If you meant radians, use {degrees(angle):.5g}."
            yield Finding("suspect_unit", "warning", text)
    if config._doubt:
        yield Finding("encoding_assumed", "note", config._doubt)
    if config.sweep:
        yield Finding(
            "sweep_ignored", "note", "This is the config as it stands. Only `gearfea batch` runs its [sweep]."
        )
