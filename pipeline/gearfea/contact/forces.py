"""The forces that a torque puts on the teeth, without friction."""

from dataclasses import dataclass
from math import cos, tan

from gearfea.geometry.gear import Gear


@dataclass(frozen=True)
class ToothForces:
    """Magnitudes in N, at the reference cylinder."""

    tangential: float
    radial: float
    axial: float


def normal_force(gear: Gear, torque_nm: float) -> float:
    return 1000 * torque_nm / gear.lever


def tooth_forces(gear: Gear, torque_nm: float) -> ToothForces:
    tangential = 1000 * torque_nm / gear.reference_radius
    radial = tangential * tan(gear.pressure_angle) / cos(gear.helix_angle)
    return ToothForces(tangential, radial, tangential * abs(tan(gear.helix_angle)))
