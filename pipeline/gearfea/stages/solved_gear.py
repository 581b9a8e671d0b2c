"""One gear's stages, kept together for those that follow."""

from dataclasses import dataclass

from gearfea.engine.stored import Stored
from gearfea.fem.modal import Modes
from gearfea.meshing.gear_mesh import GearMesh
from gearfea.tooth.static import StaticResult


@dataclass(frozen=True)
class SolvedGear:
    """In the gear's model frame."""

    mesh: Stored[GearMesh]
    modes: Stored[Modes]
    static: Stored[StaticResult]
    signs: tuple[int, int]
    """The factors on y and z from the model frame to the gear's own."""
