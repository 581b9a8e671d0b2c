"""A shaving cutter: a crossed gear that meshes with its workpiece without backlash."""

from dataclasses import dataclass, replace

from gearfea.geometry.engagement import Meshing, pressure_angle_for, rolling_at, symmetric
from gearfea.geometry.gear import Gear
from gearfea.geometry.path import line_of_action, perpendicular_offset


@dataclass(frozen=True)
class Regrind:
    """The machine setting for one regrind of a shaving cutter (gear 2) on its workpiece (gear 1)."""

    meshing: Meshing
    path_shift: float
    """How far along the workpiece's axis the contact would move, were the shaft angle left as for the new cutter."""
    path_offset: float
    """How far the line of action would then miss the common perpendicular."""

    @property
    def finished_roll(self) -> float:
        """The lowest roll length of the workpiece that the cutter's tip reaches."""
        rolls = line_of_action(self.meshing).rolls
        return rolls[0](rolls[1].position_of(self.meshing.gears[1].tip_roll))

    @property
    def clearance(self) -> float:
        work, cutter = self.meshing.gears
        return self.meshing.center_distance - cutter.tip_radius - work.root_radius

    def tip_radius_to_reach(self, roll: float) -> float:
        rolls = line_of_action(self.meshing).rolls
        return self.meshing.gears[1].radius_at(rolls[1](rolls[0].position_of(roll)))


def regrind(work: Gear, cutter: Gear, shift_change: float) -> Regrind:
    """The settings for a cutter whose shift, and with it its tip, has changed."""
    gears = work, replace(cutter, profile_shift=cutter.profile_shift + shift_change)
    old_angle = abs(symmetric((work, cutter)).shaft_angle)
    left = rolling_at(gears, pressure_angle_for(gears, old_angle)).with_backlash(0.0)
    return Regrind(symmetric(gears), abs(line_of_action(left).heights[0].origin), perpendicular_offset(left))
