from math import cos, pi, sin, tan

import numpy as np
import pytest
from hypothesis import example, given

from gearfea.geometry.profile import Profile, flank_normal
from support import gear, gears


def distance_to_hob(made, points):
    """The least signed distance from points of the gear to a rack that rolls past it. It knows only the rack."""
    m, alpha, beta, r = made.normal_module, made.pressure_angle, made.helix_angle, made.reference_radius
    tip, feed = made.tool_radius * m, made.profile_shift * m + made.thickness_allowance / (2 * tan(alpha))
    corner = np.array([pi * m / 4 - (made.dedendum * m - tip) * tan(alpha) - tip / cos(alpha), made.dedendum * m - tip])
    turn = np.linspace(-1, 1, 8001)[:, None] * min(1.5, 12 * m / r / sin(made.transverse_pressure_angle))
    turned = (points[:, 0] + 1j * points[:, 1]) * np.exp(1j * (turn - made.twist * points[:, 2]))
    sideways = (turned.imag - r * (turn - made.twist * points[:, 2])) * cos(beta) - points[:, 2] * sin(beta)
    u = np.abs(sideways % (pi * m) - pi * m / 2) - corner[0]
    v = r + feed - turned.real - corner[1]
    to_flank = u * cos(alpha) + v * sin(alpha)
    on_arc = (u > 0) & (v * cos(alpha) > u * sin(alpha))
    return (np.where(on_arc, np.hypot(u, v), np.maximum(v, to_flank)) - tip).min(axis=0)


@given(gears())
@example(gear(8))
@example(gear(12))
@example(gear(150))
@example(gear(9, 30, angle=25))
def test_flank_and_root_are_what_the_hob_leaves(made):
    profile = Profile(made)
    arcs = np.linspace(profile.tip_corner, profile.half_pitch, 30)
    points = profile.surface(np.concatenate([arcs, -arcs]), np.linspace(-3, 3, 60))
    assert np.abs(distance_to_hob(made, points)).max() < 1e-4 * made.normal_module


@given(gears())
@example(gear(8))
@example(gear(12))
def test_outline_has_no_jump_spike_or_loop(made):
    profile = Profile(made)
    arcs = np.linspace(profile.tip_corner, 2 * profile.half_pitch - profile.tip_corner, 2001)
    steps = np.linalg.norm(np.diff(profile.section(arcs), axis=0), axis=1)
    assert steps == pytest.approx(arcs[1] - arcs[0], rel=0.08)
    assert np.diff(profile.polar(arcs[:1001])[0]).max() < 1e-9


@given(gears())
def test_flank_normal_is_square_to_the_surface(made):
    profile = Profile(made)
    arc, z, h = np.array([(profile.tip_corner + profile.form_point) / 2]), np.array([1.3]), 1e-5
    normal = flank_normal(made, profile.surface(arc, z))[0]
    for step in (h, 0), (0, h):
        tangent = profile.surface(arc + step[0], z + step[1]) - profile.surface(arc - step[0], z - step[1])
        assert abs(tangent[0] @ normal) / h < 1e-6


def test_shift_is_in_normal_modules():
    made = gear(12, 30, 0.5, module=3)
    assert 2 * made.reference_radius * made.half_angle(made.reference_radius) == pytest.approx(6.702, abs=5e-4)


def test_many_teeth_have_their_root_above_the_base_circle():
    assert gear(150).form_radius > gear(150).root_radius > gear(150).base_radius


def test_default_tool_radius_fits_the_tool():
    assert gear(20, angle=25).tool_radius == pytest.approx(0.318, abs=5e-4)
    assert gear(20).tool_radius == 0.38
