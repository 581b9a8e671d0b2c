import re
from math import acos, cos, degrees, radians

import numpy as np
import pytest
from hypothesis import given
from pytest import approx

import gearfea
from gearfea.geometry.profile import Profile, flank_normal
from support import changed, codes, crossed_pairs, gear, pair, shipped


def digits(text):
    """Equal in every printed digit."""
    return approx(float(text), abs=0.5001 * 10 ** -len(text.partition(".")[2]))


@pytest.mark.parametrize(
    ("name", "nominal", "tight", "backlash", "force", "forces", "frequency", "hertz"),
    [
        ("crossed-95", 95, "95.7585 48.0000 20.9251 1.7187", "-0.0097", "12702.7", (8065, 4345, 8801), "133.3",
         "2.2315 0.6580 4130.5"),
        ("crossed-85", 85, "87.2893 48.0000 23.0997 1.6206", "-0.0989", "11955.5", (8284, 4089, 7590), "141.7",
         "2.2499 0.6191 4097.8"),
    ],
)  # fmt: skip
def test_gearbox_pairs(name, nominal, tight, backlash, force, forces, frequency, hertz):
    sheet = gearfea.data_sheet(shipped(name))
    keys = "shaft_angle", "center_distance", "working_pressure_angle", "contact_ratio"
    assert [sheet["geometry"][key] for key in keys] == [digits(value) for value in tight.split()]
    assert [sheet["hertz"][key] for key in ("semi_major", "semi_minor", "peak_pressure")] == [
        digits(value) for value in hertz.split()
    ]
    assert [sheet["loads"]["gear1"][key] for key in ("tangential", "radial", "axial")] == approx(forces, rel=1e-3)
    assert sheet["loads"]["normal_force"] == digits(force)
    assert sheet["loads"]["mesh_frequency_hz"] == digits(frequency)
    assert not sheet.findings
    housed = gearfea.data_sheet(changed(shipped(name), {"pair.shaft_angle": nominal, "pair.center_distance": 48}))
    assert housed["geometry"]["normal_backlash"] == digits(backlash)
    assert "jammed" in codes(housed)


def test_fzg_pair():
    sheet = gearfea.data_sheet(shipped("fzg-c"))
    assert sheet["geometry"]["working_pressure_angle"] == approx(degrees(acos(90 * cos(radians(20)) / 91.5)))
    tight = gearfea.data_sheet(changed(shipped("fzg-c"), {"pair.center_distance": None}))
    assert tight["geometry"]["working_pressure_angle"] == digits("22.4389")
    assert sheet["loads"]["normal_force"] == digits("5912.1")
    assert (sheet["hertz"]["kind"], sheet["hertz"]["peak_pressure"]) == ("line", digits("1347.3"))
    assert not sheet.findings


def test_shifted_crossed_pair():
    mounted = pair(gear(17, 29.5, 0.4), gear(50, 29.5, 0.4312))
    meshing = mounted.meshing
    assert (degrees(meshing.shaft_angle), meshing.center_distance) == (digits("60.0000"), digits("78.5553"))
    assert degrees(meshing.rolling[0].transverse_pressure_angle) == digits("25.3006")
    assert (degrees(meshing.pressure_angle), mounted.contact_ratio) == (digits("22.2632"), digits("1.6048"))


def test_shifted_parallel_pair():
    meshing = pair(gear(12, 30, 0.09809, module=3), gear(60, -30, module=3)).meshing
    assert (meshing.shaft_angle, meshing.center_distance) == (0, digits("125.000"))
    assert degrees(meshing.rolling[0].transverse_pressure_angle) == digits("23.1126")


@pytest.mark.parametrize(
    ("teeth", "helices", "shaft_angle", "angle", "distance", "ratio", "paths"),
    [
        ((20, 30), (15, 10), 24, "11.9963", "51.9160", None, ""),
        ((20, 30), (15, 10), 25, "20.0000", "51.1683", "1.6241", "1.195 -1.137"),
        ((20, 30), (15, 10), 26, "25.2829", "51.3664", "1.4551", "-7.576 -9.665 -9.170 -7.768"),
        ((20, 30), (15, 10), 30, "38.1710", "53.0961", "0.3573", ""),
        ((30, 45), (15, 15), 30, "20.0000", "77.6457", "1.7159", ""),
        ((30, 45), (14.5, 14.5), 30, "24.6252", "77.7053", "1.5083", "-9.155 -11.250 -10.958 -8.863"),
        ((30, 45), (14, 14), 30, None, "78.0425", "1.1236", "-16.184 -17.693 -17.109 -15.601"),
    ],
)
def test_given_shaft_angle(teeth, helices, shaft_angle, angle, distance, ratio, paths):
    tables = [
        {"teeth": z, "helix_angle": b, "hand": "right", "face_width": 80} for z, b in zip(teeth, helices, strict=True)
    ]
    config = {"pair": {"normal_module": 2, "shaft_angle": shaft_angle}, "gear1": tables[0], "gear2": tables[1]}
    geometry = gearfea.data_sheet(config)["geometry"]
    for key, value in ("working_pressure_angle", angle), ("center_distance", distance), ("contact_ratio", ratio):
        assert value is None or geometry[key] == digits(value)
    ends = geometry["gear1"]["path_axial"] + geometry["gear2"]["path_axial"]
    assert ends[: len(paths.split())] == [digits(value) for value in paths.split()]
    assert geometry["normal_backlash"] == 0


def test_impossible_shaft_angle_names_the_range():
    with pytest.raises(gearfea.InputError, match=r"pair.shaft_angle is 20°.* between 23\.\d+° and 132\.\d+°"):
        pair(gear(20, 15), gear(30, 10), 20)


def test_path_that_leaves_a_narrow_face():
    table = {"hand": "right", "face_width": 5}
    gears = {"gear1": table | {"teeth": 5, "helix_angle": 67.5}, "gear2": table | {"teeth": 45, "helix_angle": 22.5}}
    sheet = gearfea.data_sheet({"pair": {"normal_module": 2}} | gears)
    assert (sheet["geometry"]["shaft_angle"], sheet["geometry"]["center_distance"]) == (approx(90), digits("61.7733"))
    assert sheet["geometry"]["gear1"]["path_axial"] == approx([2.5, -2.5])
    (message,) = (finding.message for finding in sheet.findings if finding.code == "contact_off_face")
    assert float(re.search(r"a face of ([\d.]+)", message)[1]) == digits("9.3")


@pytest.mark.parametrize(
    "second", [{"gear2.helix_angle": -0.001}, {"gear2.helix_angle": 0.001, "gear2.hand": "right"}, {}]
)
def test_a_trace_of_helix_is_a_spur_gear(second):
    spur = gearfea.data_sheet(shipped("fzg-c"))
    helical = gearfea.data_sheet(
        changed(shipped("fzg-c"), {"gear1.helix_angle": 0.001, "gear1.hand": "right"} | second)
    )
    assert helical["hertz"]["peak_pressure"] == approx(spur["hertz"]["peak_pressure"], rel=1e-6)
    assert helical["geometry"]["contact_ratio"] == approx(spur["geometry"]["contact_ratio"], rel=1e-6)


@given(crossed_pairs())
def test_placed_flanks_share_their_point_and_normal(mounted):
    position, points, normals = mounted.path.start + 0.3 * mounted.path.length, [], []
    turn = np.array([1, mounted.sense, mounted.sense])
    for index, made in enumerate(mounted.gears):
        profile, placement = Profile(made), mounted.placement(index, position)
        arc = profile.arc_at_roll(mounted.line.rolls[index](position))
        own = profile.surface(np.array(arc), np.array(mounted.height_on_face(index, position)))
        points.append(placement[:3, :3] @ (own * turn) + placement[:3, 3])
        normals.append(placement[:3, :3] @ (flank_normal(made, own) * turn))
    assert points[0] == approx(points[1], abs=1e-9)
    assert normals[0] == approx(-normals[1], abs=1e-9)
