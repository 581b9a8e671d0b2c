"""A hob: a crossed gear of one or a few teeth. Its two settings give two wanted values of the workpiece."""

from dataclasses import dataclass, replace
from math import cos, pi, sin, tan

from gearfea.geometry.engagement import Meshing, pressure_angle_for, rolling_at, steepest_pressure_angle
from gearfea.geometry.gear import Gear
from gearfea.geometry.path import line_of_action
from gearfea.geometry.roots import bisect


@dataclass(frozen=True)
class Cut:
    """The workpiece is gear 1, the hob gear 2. Whatever backlash the blank would have, the hob leaves as metal."""

    meshing: Meshing

    @property
    def tooth_thickness(self) -> float:
        """Normal, on the reference cylinder."""
        work = self.meshing.gears[0]
        return work.normal_thickness + self.meshing.backlash / cos(work.pressure_angle)

    @property
    def root_radius(self) -> float:
        return self.meshing.center_distance - self.meshing.gears[1].tip_radius

    @property
    def workpiece(self) -> Gear:
        """With the blank's tip, and the thickness and root as cut."""
        work = self.meshing.gears[0]
        shift = (self.tooth_thickness / work.normal_module - pi / 2) / (2 * tan(work.pressure_angle))
        dedendum = (work.reference_radius - self.root_radius) / work.normal_module + shift
        cut = replace(work, profile_shift=shift, dedendum=dedendum, thickness_allowance=0.0)
        return cut.with_tip_radius(work.tip_radius)

    @property
    def form_roll(self) -> float:
        """Where the straight part of the hob's flank ends on the workpiece. Negative means undercut."""
        work, hob = self.meshing.gears
        straight = hob.tip_radius - work.tool_radius * work.normal_module * (1 - sin(work.pressure_angle))
        rolls = line_of_action(self.meshing).rolls
        return rolls[0](rolls[1].position_of(hob.roll_at(straight)))

    @property
    def hob_offset(self) -> float:
        """How far from the common perpendicular the hob works, along its own axis."""
        return abs(line_of_action(self.meshing).heights[1](0.0))


def cut_by(work: Gear, hob: Gear, shaft_angle: float, center_distance: float) -> Cut:
    return Cut(Meshing((work, hob), pressure_angle_for((work, hob), shaft_angle), center_distance))


def thickest_cut(work: Gear, hob: Gear, root_radius: float) -> Cut:
    """At a given depth, the symmetric mesh leaves the most. Swivelling the hob either way thins the teeth."""
    gears, distance = (work, hob), root_radius + hob.tip_radius
    angle = bisect(lambda a: rolling_at(gears, a).center_distance - distance, 0.0, steepest_pressure_angle(gears))
    return Cut(Meshing(gears, angle, distance))


def cuts_for(work: Gear, hob: Gear, thickness: float, root_radius: float) -> list[Cut]:
    """Up to two settings, the one nearer the usual swivel first."""
    thickest = thickest_cut(work, hob, root_radius)
    spare = (thickest.tooth_thickness - thickness) / work.normal_module
    if spare < 1e-9:
        return [thickest] if spare > -1e-5 else []

    def cut_at(angle: float) -> Cut:
        return Cut(replace(thickest.meshing, pressure_angle=angle))

    cuts = [
        cut_at(bisect(lambda angle: cut_at(angle).tooth_thickness - thickness, end, thickest.meshing.pressure_angle))
        for end in (1e-3, steepest_pressure_angle((work, hob)) - 1e-9)
        if cut_at(end).tooth_thickness < thickness
    ]
    return sorted(cuts, key=lambda cut: abs(cut.meshing.shaft_angle - work.helix_angle - hob.helix_angle))
