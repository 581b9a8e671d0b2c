"""The stage of the release check that needs only the worst stresses of a cycle."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from gearfea.contact.cycle import loaded_cycle
from gearfea.contact.cycle_record import loaded_cells
from gearfea.contact.flanks import Mounting
from gearfea.contact.vibration import Excitation, ToothModes, vibration
from gearfea.engine.cache import Entry
from gearfea.rating.stresses import NO_VIBRATION, stresses_of
from gearfea.stages.tasks.stored import load, load_elastic, save


def stresses(
    folder: Path,
    mounting: Mounting,
    compliances: list[Entry],
    modulus: float,
    force: float,
    count: int,
    density: float,
    shaking: tuple[list[Entry], Excitation] | None,
) -> dict[str, Any]:
    """`shaking` is each gear's tooth modes, and what drives them."""
    cycle = loaded_cycle(load_elastic(mounting, compliances, modulus), force, count, density, with_peak=shaking is None)
    save(folder, cells=loaded_cells(cycle).astype("float32"))
    added = NO_VIBRATION
    if shaking is not None:
        added = vibration(cycle, force, [ToothModes(**load(entry)) for entry in shaking[0]], shaking[1])
    return {"stresses": asdict(stresses_of(cycle, added)), "peak_pressure": cycle.peak_pressure()}
