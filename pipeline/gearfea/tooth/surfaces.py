"""The flanks and fillets of a meshed gear, as surfaces charted by arc length and level."""

from gearfea.fem.surface import Surface
from gearfea.geometry.profile import Profile
from gearfea.meshing.gear_mesh import GearMesh


def _wall(mesh: GearMesh, profile: Profile, tooth: int, start: float, end: float) -> Surface:
    chart = mesh.wall_chart - [2 * profile.half_pitch * (tooth % profile.gear.teeth), 0.0]
    slack = 1e-6 * profile.gear.normal_module
    chosen = (chart[..., 0].max(axis=1) > start + slack) & (chart[..., 0].min(axis=1) < end - slack)
    chart = profile.chart(chart[chosen, :, 0], chart[chosen, :, 1])
    return Surface(mesh.points, mesh.wall_faces[chosen], chart, slanted_ends=profile.gear.is_worm)


def flank(mesh: GearMesh, profile: Profile, tooth: int) -> Surface:
    """A tooth's counter-clockwise involute, with the arc lengths that it would have on tooth 0."""
    return _wall(mesh, profile, tooth, profile.tip_corner, profile.form_point)


def loaded_fillet(mesh: GearMesh, profile: Profile) -> Surface:
    """The fillet on tooth 0's tensile side, from the form circle to the middle of the gap."""
    return _wall(mesh, profile, 0, profile.form_point, profile.half_pitch)


def compressed_fillet(mesh: GearMesh, profile: Profile) -> Surface:
    """The fillet on tooth 0's other side."""
    return _wall(mesh, profile, 0, -profile.half_pitch, -profile.form_point)
