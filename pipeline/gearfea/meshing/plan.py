"""What a gear's mesh depends on. The load is not part of it."""

from dataclasses import dataclass, replace
from math import cos, pi, sin

import numpy as np

from gearfea.contact.touch import LoadPosition, load_position, model_signs, touch_at
from gearfea.geometry.body import WheelBody
from gearfea.geometry.gear import Gear
from gearfea.geometry.pair import Pair
from gearfea.geometry.path import Span
from gearfea.geometry.profile import Profile

COARSENESS = {"draft": 1.5, "normal": 1.0, "fine": 2 / 3}
"""The factor on every element size."""

SPARE_PITCHES = 1.0
"""How much of a worm is meshed beyond each end of the path of contact, in axial pitches."""


@dataclass(frozen=True)
class MeshPlan:
    """A gear in its model frame, and where its tooth 0 can be loaded."""

    gear: Gear
    zone: Span
    """The levels (see `Profile.lean`) over which the loaded flank and fillet are fine."""
    extent: Span
    """The heights that are meshed: the whole face or, of a worm, the turns near the contact."""
    line_contact: bool
    patch_roll: float | None
    patch_height: float | None
    """Where the static patch lies; None along a direction in which it spans the flank."""
    coarseness: float
    peak_zone: Span | None = None
    """Of a worm: the levels at which the load acts high on the thread. Its layers are half as long there."""
    body: WheelBody | None = None


def plan_mesh(
    pair: Pair, index: int, position: LoadPosition, coarseness: float, body: WheelBody | None = None
) -> MeshPlan:
    """The plan of one gear's mesh: fine wherever the contact can pass, and under the static load at `position`."""
    gear = pair.gears[index].mirrored(pair.gears[index].hand)
    # A wheel that is one piece with its shaft is held on half of its hub.
    gear = replace(gear, bore_diameter=body.hub_radius if body and not gear.bore_diameter else gear.held_diameter)
    body = body and body.mirrored(model_signs(pair, index)[1])
    face = Span(-gear.face_width / 2, gear.face_width / 2)
    touch = touch_at(pair, index, load_position(pair, index, position))
    module, helix = gear.normal_module, gear.base_helix_angle
    if pair.parallel:
        half = pair.common_face.length / 2
        zone = Span(touch.own.height - half, touch.own.height + half) & face
        return MeshPlan(gear, zone, face, True, None if touch.shared else touch.own.roll, None, coarseness, body=body)
    ends = sorted(touch_at(pair, index, end).own.height for end in (pair.shown_path.start, pair.shown_path.end))
    # The half length of the ellipse at a strain beyond any steel's.
    flat, sharp, _ = touch_at(pair, index, pair.pitch_position).principal_curvatures()
    length = min(0.06 / sharp * (sharp / flat) ** 0.64, gear.face_width / cos(helix))
    if gear.is_worm:
        return _worm_plan(pair, index, gear, length, coarseness)
    # The root stress peaks where the tooth's normal section through the load meets the fillet, not straight below.
    margin = length * cos(helix) + module * (0.5 + sin(helix))
    zone = Span(ends[0] - margin, ends[1] + margin) & face
    return MeshPlan(gear, zone, face, False, touch.own.roll, touch.own.height, coarseness, body=body)


def _worm_plan(pair: Pair, index: int, gear: Gear, patch_length: float, coarseness: float) -> MeshPlan:
    """The plan for a worm in its model frame, with a patch of this half length."""
    profile, half, path = Profile(gear), gear.face_width / 2, pair.shown_path
    places = (path.start, path.end)[:: 1 - 2 * index] + (path.middle, pair.pitch_position)
    points = [touch_at(pair, index, place).own for place in places]
    lowest, *upper = (float(profile.chart(profile.arc_at_roll(p.roll), np.array(p.height))[1]) for p in points)
    margin = (min(patch_length, gear.normal_module) + gear.normal_module) * cos(gear.helix_angle)
    zone, peak_zone = (Span(min(each) - margin, max(each) + margin) for each in ([lowest, *upper], upper))
    spare = SPARE_PITCHES * pi * gear.normal_module / sin(gear.helix_angle)
    start, end = min(each.height for each in points) - spare, max(each.height for each in points) + spare
    extent = Span(start if start > 0.3 * spare - half else -half, end if end < half - 0.3 * spare else half)
    return MeshPlan(gear, zone, extent, False, None, None, coarseness, peak_zone)
