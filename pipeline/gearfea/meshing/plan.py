"""What a gear's mesh depends on. The load is not part of it."""

from dataclasses import dataclass
from math import cos, sin

from gearfea.contact.touch import LoadPosition, load_position, touch_at
from gearfea.geometry.gear import Gear
from gearfea.geometry.pair import Pair
from gearfea.geometry.path import Span

COARSENESS = {"draft": 1.5, "normal": 1.0, "fine": 2 / 3}
"""The factor on every element size."""


@dataclass(frozen=True)
class MeshPlan:
    """A gear in its model frame, and where its tooth 0 can be loaded."""

    gear: Gear
    zone: Span
    """The heights over which the loaded flank and fillet are fine."""
    line_contact: bool
    patch_roll: float | None
    patch_height: float | None
    """Where the static patch lies; None along a direction in which it spans the flank."""
    coarseness: float


def plan_mesh(pair: Pair, index: int, position: LoadPosition, coarseness: float) -> MeshPlan:
    """The plan of one gear's mesh: fine wherever the contact can pass, and under the static load at `position`."""
    gear = pair.gears[index].mirrored(pair.gears[index].hand)
    face = Span(-gear.face_width / 2, gear.face_width / 2)
    touch = touch_at(pair, index, load_position(pair, index, position))
    module, helix = gear.normal_module, gear.base_helix_angle
    if pair.parallel:
        half = pair.common_face.length / 2
        zone = Span(touch.own.height - half, touch.own.height + half) & face
        return MeshPlan(gear, zone, True, None if touch.shared else touch.own.roll, None, coarseness)
    ends = sorted(touch_at(pair, index, end).own.height for end in (pair.shown_path.start, pair.shown_path.end))
    # The half length of the ellipse at a strain beyond any steel's.
    flat, sharp, _ = touch_at(pair, index, pair.pitch_position).principal_curvatures()
    length = min(0.06 / sharp * (sharp / flat) ** 0.64, gear.face_width / cos(helix))
    # The root stress peaks where the tooth's normal section through the load meets the fillet, not straight below.
    margin = length * cos(helix) + module * (0.5 + sin(helix))
    zone = Span(ends[0] - margin, ends[1] + margin) & face
    return MeshPlan(gear, zone, False, touch.own.roll, touch.own.height, coarseness)
