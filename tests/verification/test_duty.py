"""A duty of 100 bins from a few cycles, against a cycle for every bin; and its largest factor against a check there."""

import pytest
from pytest import approx

import gearfea
from gearfea.rating.duty_check import DutyCheck
from support import changed, hundred_bins, shipped

SPUR = {
    "pair": {"normal_module": 3},
    "gear1": {"teeth": 24, "face_width": 20, "bore_diameter": 30, "material": {"name": "case-carburized"}},
    "gear2": {"teeth": 37, "face_width": 20, "bore_diameter": 40, "material": {"name": "case-carburized"}},
}
RELIEVED = {
    "gears.thickness_allowance": -0.05,
    "gears.relief": {"tip_um": 16, "tip_length": 4},
    "gear1.relief.helix_slope_um": 6,
}


def every_bin(check, found, names, alone):
    loads = {(side, case.service_force) for side, case in zip(check._side_of, found.cases, strict=True)}
    return {(side, force) for side, force in loads if alone and force not in check._sides[side].peaks}


@pytest.mark.parametrize(
    ("title", "config"),
    [
        ("relieved spur", changed(SPUR, RELIEVED | {"duty": hundred_bins(230, 1500)})),
        ("`conveyor`", changed(shipped("conveyor"), {"load": None, "check": None, "duty": hundred_bins(260, 1460)})),
    ],
)
def test_a_hundred_bins(tmp_path, monkeypatch, title, config):
    def checked(config):
        return gearfea.check(config, pictures=False, workspace=tmp_path)

    result = checked(config)
    check, torques = result["check"], config["duty"]["torque_nm"]
    heavier = checked(changed(config, {"duty.torque_nm": [check["duty"]["assured_factor"] * each for each in torques]}))
    assert heavier["check"]["verdict"] == "pass"
    assert heavier["check"]["max_torque_nm"] == approx(check["max_torque_nm"], rel=0.02)
    monkeypatch.setattr(DutyCheck, "_missing", every_bin)
    exact = checked(config)["check"]
    pairs = [
        (a["safety"], b["safety"])
        for a, b in zip(check["criteria"], exact["criteria"], strict=True)
        if b["safety"] < 30
    ]
    cycles = sum(each["name"].startswith("contact.") and "compliance" not in each["name"] for each in result["stages"])
    print(f"\n| {title} | {cycles} | {max(abs(a / b - 1) for a, b in pairs):.2%} |")
    assert [a for a, _ in pairs] == approx([b for _, b in pairs], rel=0.01)
