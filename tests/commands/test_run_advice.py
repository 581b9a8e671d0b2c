"""Each remedy in a finding of `run` is followed, and the finding must ease."""

import re

import pytest

import gearfea
from support import SMALL, changed, codes, typed_in


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    workspace = tmp_path_factory.mktemp("advice")
    return lambda changes: gearfea.run(changed(SMALL, changes), pictures=False, workspace=workspace)


def text(result, code):
    return next(finding.message for finding in result.findings if finding.code == code)


def test_beyond_yield_and_resonance(run):
    steel = {"gears.material.yield_strength": 400}
    speed = 60 * run(steel)["gear1"]["modal"]["frequencies_hz"][0] / 18
    result = run(steel | {"load.speed_rpm": speed})
    advice = {"load.torque_nm": typed_in(text(result, "beyond_yield"), "about")}
    advice["load.speed_rpm"] = typed_in(text(result, "resonance"), "out of")
    assert not codes(run(steel | advice | {"check.harmonics": 1})) & {"beyond_yield", "resonance"}
    assert "few_modes" in codes(result) - codes(run({"load.speed_rpm": speed, "check.harmonics": 1, "modal.modes": 8}))


def test_sharp_root(run):
    sharp = {"gears.root_radius": 0.03, "gears.profile_shift": 0.6}
    radius = typed_in(text(run(sharp), "sharp_root"), "root_radius")
    assert "sharp_root" not in codes(run(sharp | {"gears.root_radius": radius}))


def test_patch_truncated(run):
    crossed = {"gears.helix_angle": 10, "gears.hand": "right", "static.position": "pitch"}
    lost = [
        int(re.match(r"\d+", text(run(crossed | {"load.torque_nm": torque}), "patch_truncated"))[0])
        for torque in (40, 15)
    ]
    assert lost[1] < lost[0]
