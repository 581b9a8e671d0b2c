import re
from math import atan, cos, hypot, pi, radians, sin, tan

import pytest
from hypothesis import given
from pytest import approx

import gearfea
from gearfea.contact.patch import hertz_at_pitch
from gearfea.geometry.clearance import tip_clearance
from gearfea.geometry.engagement import mesh
from gearfea.geometry.pair import mount
from gearfea.geometry.sliding import efficiency, sliding
from support import SMALL, changed, codes, crossed_pairs, gear, pair, shipped

CROSSED = changed(SMALL, {"gears.helix_angle": 45, "gears.hand": "right", "gears.face_width": 20})


@pytest.mark.parametrize(
    ("code", "base", "change"),
    [
        ("jammed", SMALL, {"pair.center_distance": 35.9}),
        ("jammed", CROSSED, {"pair.center_distance": 50.8}),
        ("undercut", SMALL, {"gear1.teeth": 12, "gear1.bore_diameter": 5}),
        ("thin_tip", SMALL, {"gear1.profile_shift": 0.8}),
        ("low_clearance", CROSSED, {"gear1.addendum": 1.2}),
        ("fillet_interference", CROSSED, {"gear2.addendum": 1.2}),
        ("low_contact_ratio", CROSSED, {"gears.tip_diameter": 53}),
        ("contact_off_face", CROSSED, {"gear1.face_width": 5}),
        ("contact_off_face", shipped("offset"), {"gear1.axial_offset": -6}),
        ("thin_rim", SMALL, {"gear1.bore_diameter": 27}),
    ],
)
def test_each_remedy_mends_its_finding(code, base, change):
    config = changed(base, change)
    assert code not in codes(gearfea.data_sheet(base))
    message = next(finding.message for finding in gearfea.data_sheet(config).findings if finding.code == code)
    advice = {
        key: float(value) for key, value in re.findall(r"(\w+\.\w+) = (-?[\d.]*\d)", message.partition(", or")[0])
    }
    advice |= {key.replace("tip_diameter", "addendum"): None for key in advice if "tip_diameter" in key}
    assert advice and code not in codes(gearfea.data_sheet(changed(config, advice)))


def test_sliding_and_efficiency_meet_the_screw_formulas():
    mounted = pair(gear(20, 55, addendum=0.02), gear(30, 35, addendum=0.02))
    assert sliding(mounted, 0) == approx(mounted.gears[0].reference_radius / cos(radians(35)))
    c = cos(radians(20))
    assert efficiency(mounted, 0.08) == approx((c - 0.08 * tan(radians(35))) / (c + 0.08 * tan(radians(55))), rel=1e-4)


def test_spur_efficiency_meets_the_loss_factor():
    mounted = pair(gear(20), gear(40))
    approach, recess = -mounted.path.start, mounted.path.end
    loss = 1.5 / mounted.gears[0].base_radius * (approach**2 + recess**2) / (2 * mounted.path.length)
    assert 1 - efficiency(mounted, 1e-4) == approx(1e-4 * loss, rel=1e-3)


def test_a_worm_wheel_cannot_drive_its_worm():
    changes = {"gear1.helix_angle": 4, "gear2.helix_angle": 86, "gear2.teeth": 2, "pair.friction_coefficient": 0.1}
    assert "self_locking" in codes(gearfea.data_sheet(changed(CROSSED, changes)))


def test_bearing_forces_of_a_helical_gear():
    config = changed(
        shipped("helical"), {"pair.friction_coefficient": 0, "pair.bearing_span": 100, "load.torque_nm": 1}
    )
    sheet = gearfea.data_sheet(changed(config, {"gears.profile_shift": 0, "gears.addendum": 0.001}))
    load, radius = sheet["loads"]["gear1"], sheet["geometry"]["gear1"]["reference_diameter"] / 2
    couple = load["axial"] * radius / 100
    assert load["shaft"]["axial"] == approx(
        load["axial"]
    )  # a right hand that drives counter-clockwise screws towards +z
    assert load["shaft"]["bearing_radial"] == approx(
        [hypot(load["tangential"] / 2, load["radial"] / 2 + side * couple) for side in (-1, 1)], rel=1e-3
    )


@given(crossed_pairs())
def test_a_mirror_image_changes_no_magnitude(mounted):
    gears = tuple(each.mirrored() for each in mounted.gears)
    mirror = mount(mesh(gears, abs(mounted.meshing.shaft_angle)), (None, None), mounted.sense)

    def figures(p):
        hertz = hertz_at_pitch(p, 10.0, 1e5)
        return [
            p.meshing.center_distance,
            p.meshing.backlash,
            p.contact_ratio,
            efficiency(p, 0.05),
            hertz.peak_pressure,
        ]

    assert figures(mirror) == approx(figures(mounted), abs=1e-7)
    assert tip_clearance(mirror, 0) == approx(tip_clearance(mounted, 0), abs=1e-4)
    assert mirror.offsets == approx([-offset for offset in mounted.offsets], abs=1e-6)


@pytest.mark.parametrize("helix", [0, 25])
def test_crossed_results_tend_to_the_parallel_ones(helix):
    parallel, crossed = (pair(gear(21, helix + more, 0.3), gear(34, -helix, 0.1)) for more in (0, 0.01))
    assert not crossed.parallel
    assert crossed.meshing.center_distance == approx(parallel.meshing.center_distance, rel=1e-4)
    assert crossed.meshing.pressure_angle == approx(parallel.meshing.pressure_angle, rel=1e-4)
    assert efficiency(crossed, 0.05) == approx(efficiency(parallel, 0.05), abs=1e-5)
    # One point that runs over the flank counts the teeth of the virtual spur gears.
    base_helix = atan(tan(radians(helix)) * cos(parallel.gears[0].transverse_pressure_angle))
    assert crossed.contact_ratio == approx(parallel.contact_ratio / cos(base_helix) ** 2, rel=1e-3)


def test_offset_pair_works_one_way():
    sheet = gearfea.data_sheet(shipped("offset"))
    geometry = sheet["geometry"]
    assert [geometry["senses"][way]["surface_contact"] for way in ("ccw", "cw")] == [True, False]
    assert codes(sheet) == {"one_way"} and geometry["real_backlash"] > geometry["normal_backlash"] + 0.1
    assert sum(geometry["gear1"]["path_on_face"]) == approx(0, abs=1e-5)
    gap = 78 - sum(geometry[name]["working_pitch_diameter"] for name in ("gear1", "gear2")) / 2
    angle, helix = radians(geometry["working_pressure_angle"]), pi / 12
    assert geometry["path_offset"] == approx(abs(gap) / tan(angle) * cos(helix) ** 2 / sin(pi / 6))
    assert {"contact_off_face", "low_contact_ratio"} <= codes(
        gearfea.data_sheet(changed(shipped("offset"), {"load.rotation": "cw"}))
    )


def test_faces_that_miss_each_other_are_refused():
    with pytest.raises(gearfea.InputError, match="faces miss each other"):
        gearfea.data_sheet(changed(CROSSED, {"gear1.axial_offset": 60}))


def test_plots_and_table_against_the_shaft_angle(tmp_path):
    result = gearfea.data_sheet(shipped("offset"), shaft_angles=(20, 40), workspace=tmp_path)
    (row,) = (row for row in result["shaft_angles"] if row["shaft_angle"] == approx(30))
    assert row["contact_ratio"] == approx(result["geometry"]["contact_ratio"])
    assert {path.name for path in result.folder.glob("[!.]*")} == {
        "geometry.png",
        "shaft_angles.png",
        "shaft_angles.csv",
    }
    with pytest.raises(gearfea.InputError, match="only between 27"):
        gearfea.data_sheet(shipped("offset"), shaft_angles=(1, 5), workspace=tmp_path)
