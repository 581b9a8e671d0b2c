import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import gearfea
from support import changed, codes, rounded, shipped

SHAVING = shipped("tools/shaving") | {"name": "shaving"}
HOBBING = shipped("tools/hobbing") | {"name": "hobbing"}


def test_regrind_table():
    result = gearfea.shaving(SHAVING)
    rows = result["shaving"]
    assert [row["center_distance"] for row in rows] == approx(
        [85.3324, 85.2823, 85.2320, 85.1815, 85.1307, 85.0797], abs=5e-5
    )
    assert [row["shaft_angle"] for row in rows] == approx([5, 4.99708, 4.99416, 4.99122, 4.98826, 4.98530], abs=5e-6)
    assert result.findings == []


def test_path_moves_as_that_of_a_pair_at_the_old_angle():
    cutter = {"teeth": 53, "helix_angle": 15, "hand": "right", "profile_shift": -0.125, "face_width": 40}
    geometry = gearfea.data_sheet(changed(SHAVING, {"gear2": cutter, "pair.shaft_angle": 5}))["geometry"]
    last = gearfea.shaving(SHAVING)["shaving"][-1]
    assert last["path_offset_if_angle_left"] == approx(geometry["path_offset"])
    assert last["path_shift_if_angle_left"] == approx(abs(sum(geometry["gear1"]["path_axial"])) / 2, abs=0.2)


def test_fillet_checks_turn_at_the_named_tip_diameters():
    new = changed(SHAVING, {"cutter.shift_changes": [0.0], "cutter.addendum": None})
    result = gearfea.shaving(new)
    for limit, step, code, reach in (
        ("least_tip_diameter", -1e-3, "shaved_too_shallow", "active_root_diameter"),
        ("largest_tip_diameter", 1e-3, "cutter_in_fillet", "form_diameter"),
    ):
        tip = result["shaving"][0][limit]
        inside, outside = (gearfea.shaving(changed(new, {"cutter.tip_diameter": tip + s})) for s in (-step, step))
        assert (codes(inside), codes(outside)) == (set(), {code})
        assert inside["shaving"][0]["finished_diameter"] == approx(
            gearfea.data_sheet(new)["geometry"]["gear1"][reach], abs=2e-3
        )
    assert codes(gearfea.shaving(changed(new, {"gear2": None}))) == {"no_mate"}


@pytest.mark.parametrize(
    ("angle", "distance", "thickness"),
    [(88.36275, 65, 3.14159), (88.36275, 66, 3.86953), (87, 65, 3.08673), (86, 65, 2.97548), (85, 65, 2.80208)],
)
def test_thickness_that_a_hob_cuts(angle, distance, thickness):
    (cut,) = gearfea.hobbing(HOBBING, shaft_angle=angle, center_distance=distance)["hobbing"]
    assert (cut["tooth_thickness"], cut["root_diameter"]) == approx((thickness, 2 * distance - 75), abs=5e-6)


@given(st.integers(18, 90), rounded(-35, 35), rounded(-0.2, 0.5), rounded(0.95, 1.25), st.integers(1, 3), st.booleans())
def test_hobbing_round_trips(teeth, helix, shift, dedendum, starts, right):
    config = changed(
        HOBBING,
        {"gear1.teeth": teeth, "gear1.helix_angle": abs(helix), "gear1.hand": "left" if helix < 0 else "right",
         "gear1.profile_shift": shift, "gear1.dedendum": dedendum, "cutter.teeth": starts,
         "cutter.hand": "right" if right else "left"},
    )  # fmt: skip
    for setting in gearfea.hobbing(config)["hobbing"]:
        settings = {key: setting[key] for key in ("shaft_angle", "center_distance")}
        (cut,) = gearfea.hobbing(config, **settings)["hobbing"]
        assert (cut["profile_shift"], cut["dedendum"]) == approx((shift, dedendum), abs=1e-6)


def test_usual_setting_cuts_the_usual_gear():
    config = changed(HOBBING, {"gear1.dedendum": 1.25, "gear1.profile_shift": 0.5, "gear2": HOBBING["gear1"]})
    cut = gearfea.hobbing(config)["hobbing"][0]
    assert (cut["shaft_angle"], cut["center_distance"]) == approx((88.36275, 66), abs=5e-6)
    assert cut["form_diameter"] == approx(gearfea.data_sheet(config)["geometry"]["gear1"]["form_diameter"], abs=1e-3)


def test_impossible_cuts_name_the_range():
    with pytest.raises(gearfea.InputError, match="from 0 to 3.14159 mm"):
        gearfea.hobbing(HOBBING, tooth_thickness=3.5, root_diameter=55)
    with pytest.raises(gearfea.InputError, match=r"only between 69\.\d+° and 90"):
        gearfea.hobbing(HOBBING, shaft_angle=60)
