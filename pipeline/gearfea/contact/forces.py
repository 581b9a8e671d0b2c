"""The forces that a torque puts on the teeth and, with friction, on the shafts and their bearings."""

from dataclasses import dataclass
from math import cos, tan

import numpy as np

from gearfea.arrays import Floats
from gearfea.geometry.gear import Gear
from gearfea.geometry.pair import Pair
from gearfea.geometry.sliding import surface_velocities


@dataclass(frozen=True)
class ToothForces:
    """Magnitudes in N, at the reference cylinder and without friction."""

    tangential: float
    radial: float
    axial: float


def normal_force(gear: Gear, torque_nm: float) -> float:
    return 1000 * torque_nm / gear.lever


def tooth_forces(gear: Gear, torque_nm: float) -> ToothForces:
    tangential = 1000 * torque_nm / gear.reference_radius
    radial = tangential * tan(gear.pressure_angle) / cos(gear.helix_angle)
    return ToothForces(tangential, radial, tangential * abs(tan(gear.helix_angle)))


@dataclass(frozen=True)
class ShaftLoad:
    """The forces and the moment on one gear's shaft, in the real housing; each is the largest along the path."""

    radial: float
    axial: float
    """Along the gear's own +z."""
    tilting_moment_nm: float
    """About the gear's mid-face point."""
    bearing_radial: tuple[float, float] | None
    """On the bearings at its -z and +z side, with the gear midway between."""


def _tooth_force(pair: Pair, position: float, torque_nm: float, friction: float) -> Floats:
    """The force vector on gear 2, with friction, when the contact is at this position."""
    driver, driven = surface_velocities(pair, position)
    slip = float(np.linalg.norm(driver - driven))
    direction = pair.normal + (friction * (driver - driven) / slip if slip > 1e-9 * pair.gears[0].lever else 0.0)
    return 1000 * torque_nm * direction / (direction @ driver)


def shaft_load(pair: Pair, index: int, torque_nm: float, friction: float, span: float | None) -> ShaftLoad:
    """The load on one gear's shaft when one tooth pair carries `torque_nm`, which is gear 1's torque."""
    path, axes = pair.shown_path, pair.axes(index)
    positions = np.linspace(path.start, path.end, 9)
    forces = np.array([(2 * index - 1) * _tooth_force(pair, at, torque_nm, friction) for at in positions]) @ axes
    arms = np.array([pair.point(at) - pair.center(index) for at in positions]) @ axes
    moments = np.cross(arms, forces)
    bearings = None
    if span is not None:
        couple = np.column_stack([moments[:, 1], -moments[:, 0]]) / span
        low, high = (float(np.hypot(*(forces[:, :2] / 2 + side * pair.sense * couple).T).max()) for side in (-1, 1))
        bearings = low, high
    axial = pair.sense * float(forces[np.argmax(np.abs(forces[:, 2])), 2])
    tilting = float(np.hypot(*moments[:, :2].T).max()) / 1000
    return ShaftLoad(float(np.hypot(*forces[:, :2].T).max()), axial + 0.0, tilting, bearings)
