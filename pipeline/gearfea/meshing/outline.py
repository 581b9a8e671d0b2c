"""What a mesh must know of a tooth's outline: its corners, and where it is fine. Sizes are in modules."""

import numpy as np

from gearfea.arrays import Floats, Ints
from gearfea.geometry.profile import Profile
from gearfea.meshing.plan import MeshPlan

FILLET, OTHER_FILLET, FLANK, PATCH = 0.11, 0.3, 0.36, 0.18
"""At coarseness 1: the loaded fillet, the compressed one, the loaded flank, the static patch."""

SHARPEST_FILLET = 0.08
"""The least fillet radius that the mesh follows."""

FLAT_CHAMFER = 0.004
"""A chamfer lower than this meets the tip land at so flat an angle that the two count as one smooth piece."""


def section_sources(plan: MeshPlan, profile: Profile) -> list[tuple[float, float]]:
    """Arc lengths on tooth 0, each with the element size there. The size grows with the distance from them."""
    fillet = min(FILLET, FILLET / 0.4 * max(SHARPEST_FILLET, profile.least_fillet_radius / plan.gear.normal_module))
    sizes = [(profile.on_fillet(share), fillet) for share in (0.0, 0.17, 0.34, 0.51, 0.68, 0.85)]
    sizes += [(-profile.on_fillet(share), OTHER_FILLET) for share in (0.2, 0.6)]
    sizes += [(float(arc), FLANK) for arc in np.linspace(profile.tip_corner, profile.form_point, 7)]
    if plan.gear.residual_undercut:  # the fillet is longer
        sizes += [(profile.on_fillet(share), fillet) for share in (0.255, 0.425, 0.595, 0.765, 0.935)]
    if plan.patch_roll is not None:
        sizes.append((float(profile.arc_at_roll(plan.patch_roll)), PATCH))
    return [(arc, size * plan.coarseness) for arc, size in sizes]


def tip_breaks(profile: Profile) -> list[float]:
    """The arc lengths of the corners at the tip: both edges of a chamfer, or else the end of the involute alone."""
    return [profile.land_corner, profile.tip_corner] if profile.gear.tip_chamfer else [profile.tip_corner]


def outline_breaks(profile: Profile) -> list[float]:
    """The arc lengths, from the tip to the middle of the gap, at which the mesh must have a corner."""
    breaks = [*tip_breaks(profile), profile.form_point, profile.half_pitch]
    if profile.half_pitch - profile.root_point > 0.2 * profile.gear.normal_module:
        breaks.insert(-1, profile.root_point)
    return breaks


def smooth_pieces(profile: Profile, arcs: Floats) -> Ints:
    """The number of the piece of outline at each arc length: a tip land, a chamfer, or a gap from corner to corner."""
    flat = profile.gear.tip_chamfer < FLAT_CHAMFER * profile.gear.normal_module
    corners = np.array([profile.tip_corner] if flat else tip_breaks(profile))
    ends = profile.tip_corner + np.concatenate([-corners[-2::-1], corners])
    teeth, within = np.divmod(arcs + profile.tip_corner, 2 * profile.half_pitch)
    return (len(ends) + 1) * teeth.astype(np.int64) + np.searchsorted(ends, within)
