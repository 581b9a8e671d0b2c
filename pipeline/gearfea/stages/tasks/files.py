"""The stages that write ParaView files. They need no VTK."""

from pathlib import Path
from typing import Any

import numpy as np

from gearfea.contact.cycle_record import CycleRecord
from gearfea.contact.flanks import Mounting
from gearfea.engine.cache import Entry
from gearfea.post import cycle_files, fields
from gearfea.stages.solved import SolvedGear
from gearfea.stages.tasks.stored import load, load_elastic, load_fields


def pair(folder: Path, gears: list[SolvedGear], placements: list[list[list[float]]]) -> dict[str, Any]:
    fields.write_pair(
        [load_fields(gear.mesh, gear.signs, gear.static, gear.modal) for gear in gears],
        [gear.modal.values["frequencies_hz"] for gear in gears],
        [np.array(matrix) for matrix in placements],
        folder,
    )
    return {}


def cycle(folder: Path, mounting: Mounting, compliances: list[Entry], modulus: float, cycle: Entry) -> dict[str, Any]:
    elastic, record = load_elastic(mounting, compliances, modulus), CycleRecord(**load(cycle))
    cycle_files.write_series(elastic, record, folder)
    cycle_files.write_patterns(elastic, record, folder)
    return {}
