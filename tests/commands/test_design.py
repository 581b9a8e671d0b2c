import random
import re

import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st
from pytest import approx

import gearfea
from support import codes, rounded, shipped


@pytest.mark.parametrize(
    ("angle", "teeth", "helix", "shift"), [(95, 16, 46.68047, 0.35584), (85, 17, 40.47136, 0.94073)]
)
def test_exact_designs(tmp_path, angle, teeth, helix, shift):
    best = gearfea.design(angle, 48, 1, module=2, teeth=(teeth, teeth), write=tmp_path / "new.toml")["candidates"][0]
    for gear in best["gear1"], best["gear2"], shipped(f"design-{angle}")["gear1"]:
        assert (gear["helix_angle"], gear["profile_shift"]) == approx((helix, shift), abs=5e-6)
    sheet = gearfea.data_sheet(tmp_path / "new.toml")
    assert sheet.findings == [] and sheet["geometry"]["gear1"]["tip_clearance"] == approx(0.5)


@settings(max_examples=25)
@given(
    st.one_of(st.just(0.0), rounded(5, 140)), rounded(40, 120), rounded(0.4, 3), rounded(0, 0.2),
    st.one_of(st.just(0.0), rounded(-8, 8)), st.sampled_from(["right", "left"]), st.sampled_from(["ccw", "cw"]),
)  # fmt: skip
def test_each_design_read_back_meshes_as_asked(angle, distance, ratio, backlash, offset, hand, rotation):
    offset = offset if angle else 0.0
    options = {"backlash": backlash, "offset": offset, "hand": hand, "rotation": rotation}
    try:
        candidates = gearfea.design(angle, distance, ratio, module=2, count=2, **options)["candidates"]
    except gearfea.InputError:
        assume(False)
    for candidate in candidates:
        sheet = gearfea.data_sheet(candidate["config"])
        geometry = sheet["geometry"]
        assert codes(sheet) == codes(candidate) <= {"one_way"}
        assert (geometry["shaft_angle"], geometry["center_distance"]) == approx((angle, distance))
        assert geometry["normal_backlash"] == approx(backlash, abs=1e-7)
        assert geometry["ratio"] == approx(ratio, rel=0.0201)
        assert geometry["contact_ratio"] == approx(candidate["contact_ratio"], abs=1e-5)
        if offset:
            assert sum(geometry["gear1"]["path_axial"]) / 2 == approx(offset, abs=1e-4)
        else:
            assert geometry["path_offset"] < 1e-5


@pytest.mark.parametrize(("rank", "key", "sign"), [("efficiency", "efficiency", -1), ("pressure", "peak_pressure", 1)])
def test_rankings(rank, key, sign):
    values = [sign * candidate[key] for candidate in gearfea.design(60, 50, 2, rank=rank)["candidates"]]
    assert len(values) == 10 and values == sorted(values)


def test_fixed_helix_on_parallel_axes():
    best = gearfea.design(0, 125, 5, module=3, teeth=(12, 60), helix_angle=30)["candidates"][0]
    assert (best["gear1"]["hand"], best["gear2"]["hand"], best["gear1"]["helix_angle"]) == ("right", "left", approx(30))
    assert best["shift_sum"] == approx(0.09809, abs=1e-5)


@pytest.mark.parametrize(
    ("options", "pattern", "key"),
    [
        ({"center_distance": 30}, r"nearest is --center-distance ([\d.]+).* range from", "center_distance"),
        ({"center_distance": 72, "offset": 70}, r"from 0 to about ([\d.]+)", "offset"),
    ],
)
def test_what_comes_nearest_does_fit(options, pattern, key):
    wish = {"shaft_angle": 90, "module": 2, "teeth": (20, 30)} | options
    with pytest.raises(gearfea.InputError) as refusal:
        gearfea.design(**wish)
    assert gearfea.design(**wish | {key: float(re.search(pattern, str(refusal.value))[1])})["candidates"]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"shaft_angle": 180}, "--shaft-angle is 180. Use less than 180"),
        ({"ratio": float("nan")}, "--ratio is nan"),
        ({"teeth": (10, 30)}, "--teeth gives 3"),
        ({"torque_nm": 1e7, "teeth": (12, 24)}, "Use a smaller --torque-nm"),
        ({"shaft_angle": 0, "module": 2, "face_width": 0.01}, "--face-width is 0.01"),
        ({"center_distance": 20.8, "ratio": None, "teeth": (30, 1), "module": 1, "friction": 0.2}, "lower friction"),
        ({"rank": "price"}, '--rank is "price". Use "balance"'),
        ({"shaft_angle": 0, "offset": 3}, "--offset needs crossed axes"),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(gearfea.InputError, match=message):
        gearfea.design(**{"shaft_angle": 90, "center_distance": 50, "ratio": 2} | options)


@pytest.mark.parametrize("options", [{}, {"helix_angle": 85}])
def test_a_given_worm_is_found(options):
    best = gearfea.design(90, 20.8, module=1, teeth=(1, 30), **options)["candidates"][0]
    assert (best["gear1"]["helix_angle"], best["gear2"]["helix_angle"]) == approx((85, 5), abs=0.01)
    assert best["shift_sum"] == approx(0, abs=0.01) and best["gear1"]["bore_diameter"] == 0


def test_a_high_ratio_gets_worms_of_all_starts_and_a_low_one_gets_them_last():
    worms = [each["gear1"] for each in gearfea.design(90, 40, 30, count=5)["candidates"]]
    assert sorted(worm["teeth"] for worm in worms) == [1, 2, 3, 4, 5]
    assert all(55 <= worm["helix_angle"] <= 87 for worm in worms)
    teeth = [each["gear1"]["teeth"] for each in gearfea.design(90, 30, 8, ratio_tolerance=0, count=99)["candidates"]]
    assert teeth[0] >= 5 > min(teeth)


def test_the_nearest_distance_of_a_worm_does_fit():
    with pytest.raises(gearfea.InputError, match="The nearest is") as refusal:
        gearfea.design(90, 40, module=1, teeth=(1, 30))
    nearest = float(re.search(r"nearest is --center-distance ([\d.]+)", str(refusal.value))[1])
    assert gearfea.design(90, nearest, module=1, teeth=(1, 30))["candidates"]


@pytest.mark.parametrize("seed", range(12))
def test_a_candidate_has_no_error_and_shows_all_its_findings(seed):
    draw = random.Random(seed)
    angle, ratio = draw.choice([(0, 3), (45, 6), (90, 7), (90, 20), (80, 30), (100, 50), (90, 1 / 16)])
    module = draw.choice([0.5, 1, 2])
    options = {"face_width": draw.choice([None, 8 * module]), "hand": draw.choice(["left", "right"]), "count": 4}
    distance = round(module * (max(ratio, 1 / ratio) * draw.choice([3, 4] if angle > 45 else [8]) + 14) / 2, 1)
    for candidate in gearfea.design(angle, distance, ratio, module=module, **options)["candidates"]:
        sheet = gearfea.data_sheet(candidate["config"])
        assert codes(sheet) == codes(candidate) and all(each.severity != "error" for each in sheet.findings)
        assert sheet["geometry"]["normal_backlash"] == approx(0, abs=1e-6)
