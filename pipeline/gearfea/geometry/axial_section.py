"""The axial section of a worm: the outline of its threads in a plane through the axis."""

from dataclasses import dataclass
from math import ceil, floor, inf

import numpy as np

from gearfea.arrays import Floats
from gearfea.geometry.gear import Gear
from gearfea.geometry.profile import Profile, chord_starts

SHORTEST_SIDE = 1e-3
"""In modules. A corner nearer than this to an end face is left out, so that no sliver remains there."""


@dataclass(frozen=True)
class AxialSection:
    """One axial pitch of the outline in the half plane at polar angle 0, as corners along +z."""

    gear: Gear
    heights: Floats
    radii: Floats

    @property
    def overhangs(self) -> bool:
        """Whether an undercut makes the outline run back along the axis."""
        return bool((np.diff(self.heights) <= 0).any())

    def outline(self, angle: float, half_length: float) -> tuple[Floats, Floats]:
        """The heights and radii of the corners in the half plane at this polar angle, between ±`half_length`."""
        pitch, shift = self.gear.axial_pitch, angle / self.gear.twist
        threads = np.arange(floor((-half_length - shift) / pitch) - 1, ceil((half_length - shift) / pitch) + 2)
        heights = (self.heights + shift + pitch * threads[:, None]).ravel()
        radii = np.tile(self.radii, len(threads))
        inside = np.abs(heights) < half_length - SHORTEST_SIDE * self.gear.normal_module
        low, high = np.interp([-half_length, half_length], np.maximum.accumulate(heights), radii)
        return np.hstack([-half_length, heights[inside], half_length]), np.hstack([low, radii[inside], high])


def axial_section(profile: Profile, tolerance: float, radial_step: float = inf) -> AxialSection:
    """The section as a polygon within `tolerance` of the true one, whose sides rise by about `radial_step` at most."""
    gear = profile.gear

    def at(arcs: Floats) -> np.ndarray:
        radius, angle = profile.polar(arcs)
        return angle / abs(gear.twist) + 1j * radius  # a thread is symmetric, so both hands have this section

    corners = [chord_starts(arcs, at(arcs), tolerance, radial_step) for arcs in profile.pieces(129)]
    points = at(np.concatenate(corners))
    return AxialSection(gear, points.real, points.imag)
