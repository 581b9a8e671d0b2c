"""The natural modes of one gear, with its bore held."""

from dataclasses import replace

import numpy as np

from gearfea.contact.vibration import ToothModes
from gearfea.engine.runner import FIRST_INPUT, stage
from gearfea.engine.stored import Stored
from gearfea.fem.modal import Modes, lowest_modes
from gearfea.geometry.gear import Gear
from gearfea.geometry.profile import Profile
from gearfea.material import Elastic
from gearfea.meshing.gear_mesh import GearMesh
from gearfea.stages.mesh import body_of


@stage("modal", FIRST_INPUT)
def modal(mesh: Stored[GearMesh], material: Elastic, density: float, count: int) -> Modes:
    """The lowest `count` modes."""
    modes = lowest_modes(body_of(mesh, material), density, count)
    return replace(modes, shapes=modes.shapes.astype(np.float32))


@stage("modal.driven", FIRST_INPUT)
def driven_modes(
    mesh: Stored[GearMesh], material: Elastic, density: float, gear: Gear, lowest: Stored[Modes], up_to_hz: float
) -> ToothModes:
    """What the loaded tooth feels of the `lowest` modes or, with a frequency, of all modes up to it."""
    from gearfea.tooth.modes import tooth_modes

    body, modes = body_of(mesh, material), lowest.value
    if up_to_hz:
        modes = lowest_modes(body, density, len(modes.frequencies_hz), up_to_hz)
    return tooth_modes(body, mesh.value, Profile(gear), density, modes.frequencies_hz, modes.shapes)
