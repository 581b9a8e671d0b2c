"""One external involute gear, as a hob cuts it."""

from dataclasses import dataclass, replace
from functools import cached_property
from math import acos, asin, atan, cos, hypot, pi, radians, sin, sqrt, tan
from typing import Any

import numpy as np

from gearfea.geometry.roots import bisect

INCH = 25.4
STANDARD_TOOL_RADIUS = 0.38

MOST_STARTS, LEAST_WORM_HELIX = 8, radians(55)

CORE_SHARE, CORE_DEPTH = 0.35, 3.0
"""A solid gear's core reaches this share of its root radius, or to this many tooth depths below the root."""

LEAST_RACK_CLEARANCE = 0.1
"""In modules. A smaller dedendum less addendum is no basic rack, and says nothing about the tool."""


def involute(angle: float) -> float:
    return tan(angle) - angle


def full_tool_radius(pressure_angle: float, dedendum: float) -> float:
    """The largest tip radius, in modules, that fits on the tool. Negative if the tool is pointed."""
    return (pi / 4 - dedendum * tan(pressure_angle)) * cos(pressure_angle) / (1 - sin(pressure_angle))


def default_tool_radius(pressure_angle: float, dedendum: float, mate_addendum: float | None = None) -> float:
    """The tool's tip radius, in modules: 0.38, or less where that fits neither the tool nor the rack's clearance.

    The rounding takes up ρ (1 - sin αn) of the tool's height. Only within the clearance c, the dedendum less the mate's
    addendum (1 if not given), does it leave an involute wherever the mate's tips reach. Three digits keep the standard
    rack's 0.37995 at 0.38.
    """
    radius = min(STANDARD_TOOL_RADIUS, full_tool_radius(pressure_angle, dedendum))
    clearance = round(dedendum - (1.0 if mate_addendum is None else mate_addendum), 9)
    if clearance >= LEAST_RACK_CLEARANCE:
        radius = min(radius, round(clearance / (1 - sin(pressure_angle)), 3))
    return max(0.0, radius)


@dataclass(frozen=True)
class Gear:
    """An external involute gear. Lengths in mm, angles in radians, right hand positive.

    Shift, addendum, dedendum and tool radius are in normal modules. In the gear's own frame the axis is z, the
    mid-face is z = 0, and tooth 0 is centred there on +x. A flank point is named by its height z and its roll
    length: its distance, in the transverse plane, from where its normal touches the base circle.
    """

    teeth: int
    normal_module: float
    pressure_angle: float
    helix_angle: float
    face_width: float
    profile_shift: float = 0.0
    addendum: float = 1.0
    dedendum: float = 1.25
    tool_radius: float = STANDARD_TOOL_RADIUS
    thickness_allowance: float = 0.0
    bore_diameter: float | None = None

    @cached_property
    def transverse_pressure_angle(self) -> float:
        return atan(tan(self.pressure_angle) / cos(self.helix_angle))

    @cached_property
    def base_helix_angle(self) -> float:
        return asin(sin(self.helix_angle) * cos(self.pressure_angle))

    @cached_property
    def reference_radius(self) -> float:
        return self.normal_module * self.teeth / (2 * cos(self.helix_angle))

    @cached_property
    def base_radius(self) -> float:
        return self.reference_radius * cos(self.transverse_pressure_angle)

    @property
    def lever(self) -> float:
        """The lever arm rb cos βb: torque per unit of normal force, and the flank's normal travel per radian."""
        return self.base_radius * cos(self.base_helix_angle)

    @property
    def tip_radius(self) -> float:
        return self.reference_radius + self.normal_module * (self.addendum + self.profile_shift)

    @property
    def generating_shift(self) -> float:
        """The profile shift at which the tool really cuts: a negative thickness allowance feeds it deeper."""
        return self.profile_shift + self.thickness_allowance / (2 * self.normal_module * tan(self.pressure_angle))

    @property
    def root_radius(self) -> float:
        return self.reference_radius - self.normal_module * (self.dedendum - self.generating_shift)

    @property
    def tooth_depth(self) -> float:
        return self.tip_radius - self.root_radius

    @property
    def normal_thickness(self) -> float:
        return self.normal_module * (pi / 2 + 2 * self.generating_shift * tan(self.pressure_angle))

    @property
    def normal_base_pitch(self) -> float:
        return pi * self.normal_module * cos(self.pressure_angle)

    @property
    def pitch_angle(self) -> float:
        return 2 * pi / self.teeth

    @property
    def twist(self) -> float:
        """The angle by which the transverse section turns per mm along the axis."""
        return tan(self.helix_angle) / self.reference_radius

    @property
    def axial_pitch(self) -> float:
        """The distance between neighbouring teeth along the axis; a spur gear has none."""
        return pi * self.normal_module / abs(sin(self.helix_angle))

    @property
    def hand(self) -> int:
        """+1 for a right hand or a spur gear, -1 for a left hand."""
        return -1 if self.helix_angle < 0 else 1

    @property
    def is_worm(self) -> bool:
        """Whether the teeth are a few threads, which wind round the axis more than they run along it."""
        return self.teeth <= MOST_STARTS and abs(self.helix_angle) >= LEAST_WORM_HELIX

    @property
    def held_diameter(self) -> float | None:
        """Where the FE model is held: at the bore or, if that is 0, on a core that the root does not feel."""
        if self.bore_diameter != 0:
            return self.bore_diameter
        return 2 * max(CORE_SHARE * self.root_radius, self.root_radius - CORE_DEPTH * self.tooth_depth)

    @cached_property
    def base_half_angle(self) -> float:
        """Half the angle that a tooth takes up on the base circle."""
        return self.normal_thickness / (self.normal_module * self.teeth) + involute(self.transverse_pressure_angle)

    def half_angle(self, radius: float) -> float:
        """Half the angle that a tooth takes up at this radius."""
        return self.base_half_angle - involute(acos(min(1.0, self.base_radius / radius)))

    def roll_at(self, radius: float) -> float:
        return sqrt(max(0.0, radius**2 - self.base_radius**2))

    def radius_at(self, roll: float) -> float:
        return hypot(self.base_radius, roll)

    def normal_thickness_at(self, radius: float) -> float:
        return 2 * radius * self.half_angle(radius) * cos(atan(radius * self.twist))

    @property
    def tip_thickness(self) -> float:
        return self.normal_thickness_at(self.tip_radius)

    @property
    def tip_roll(self) -> float:
        return self.roll_at(self.tip_radius)

    def fillet(self, t: Any) -> tuple[Any, Any]:
        """Radius, and angle from the tooth's centre, of the point cut by the tool's tip arc at its normal angle `t`.

        The arc is round in the normal section, hence an ellipse in the transverse one.
        """
        m, r, alpha, rho = self.normal_module, self.reference_radius, self.pressure_angle, self.tool_radius
        along = pi / 4 - (self.dedendum - rho) * tan(alpha) - rho / cos(alpha) + rho * np.sin(t)
        along = along * m / cos(self.helix_angle)
        depth = m * (self.dedendum - rho - self.generating_shift + rho * np.cos(t))
        lag = depth * np.tan(t) * cos(self.helix_angle)
        return np.hypot(r - depth, lag), pi / self.teeth - (along - lag) / r - np.arctan2(lag, r - depth)

    @property
    def least_shift(self) -> float:
        """The generating shift below which the tool undercuts the flank."""
        straight_depth = self.dedendum - self.tool_radius * (1 - sin(self.pressure_angle))
        return straight_depth - self.reference_radius * sin(self.transverse_pressure_angle) ** 2 / self.normal_module

    @property
    def undercut(self) -> bool:
        return self.generating_shift < self.least_shift

    @cached_property
    def fillet_end(self) -> float:
        """The `t` at which the fillet meets the involute: tangentially, or, with undercut, where it crosses."""
        last = pi / 2 - self.pressure_angle
        if not self.undercut:
            return last

        def outside_involute(t: float) -> float:
            radius, angle = self.fillet(t)
            return -1.0 if radius < self.base_radius else angle - self.half_angle(radius)

        return bisect(outside_involute, 0.0, last)

    @cached_property
    def form_radius(self) -> float:
        """The radius at which the involute starts, above the fillet."""
        return max(self.base_radius, float(self.fillet(self.fillet_end)[0]))

    @property
    def form_roll(self) -> float:
        return self.roll_at(self.form_radius)

    def with_tip_radius(self, radius: float) -> "Gear":
        return replace(self, addendum=(radius - self.reference_radius) / self.normal_module - self.profile_shift)

    def mirrored(self, sign: int = -1) -> "Gear":
        """The gear of the other hand if `sign` is -1."""
        return replace(self, helix_angle=sign * self.helix_angle + 0.0)
