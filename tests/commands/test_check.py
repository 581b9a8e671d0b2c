import json
import os
import re
import shutil
import subprocess

import pytest
from pytest import approx

import gearfea
from support import SMALL, changed

STEEL = {
    "gears.material.bending_limit": 500,
    "gears.material.contact_limit": 1500,
    "gears.material.treatment": "case-hardened",
}
SPUR = changed(
    SMALL, STEEL | {"name": "<b onload=x>&amp;", "mesh.quality": "normal", "contact.positions": 12, "load.torque_nm": 2}
)


@pytest.fixture(scope="module")
def workspace(tmp_path_factory):
    return tmp_path_factory.mktemp("check")


def failed(result):
    return {criterion["name"] for criterion in result["check"]["criteria"] if not criterion["passed"]}


def test_the_assured_torque_passes(workspace):
    first = gearfea.check(SPUR, workspace=workspace)["check"]
    assert first["verdict"] == "pass" and len(first["convergence"]) == 2
    assert any("yield" in item for item in first["not_covered"])
    assert (
        gearfea.check(changed(SPUR, {"load.torque_nm": first["assured_torque_nm"]}), workspace=workspace)["check"][
            "verdict"
        ]
        == "pass"
    )


def test_no_factor_is_counted_twice(workspace):
    """Perfect spur gears: one pair carries at the worst instant, so the service load scales the nominal stresses."""
    changes = {"check.application_factor": 1.5, "check.face_load_factor": 3, "gear1.material.yield_strength": 900}
    result = gearfea.check(
        changed(SPUR, changes | {"check.helix_error_um": 0, "gears.accuracy_grade": 2}), workspace=workspace
    )
    rated, gear, factor = result["rating"]["gear1"], result["check"]["gear1"], 1.5 * result["rating"]["dynamic_factor"]
    assert gear["root_safety"] == approx(
        rated["root_stress_limit"] / (gear["service_root_stress"] + gear["vibration_stress"])
    )
    assert gear["flank_safety"] == approx(rated["contact_stress_limit"] / result["check"]["service_pressure"])
    # Not exactly: under more load, contact runs on further beyond the path.
    assert gear["service_root_stress"] == approx(factor * result["contact"]["gear1"]["root_principal"], rel=0.02)
    assert result["check"]["service_pressure"] == approx(factor**0.5 * result["contact"]["rated_pressure"], rel=0.02)
    assert gear["fe_over_rating"] == approx(1, abs=0.1)
    assert "gear1 yield under the contact" in {criterion["name"] for criterion in result["check"]["criteria"]}


def test_a_jammed_pair_fails_at_any_load(workspace):
    result = gearfea.check(
        changed(SPUR, {"misalignment.center_distance_um": -50, "load.torque_nm": 0.01}), workspace=workspace
    )
    assert failed(result) == {"finding jammed"} and result["check"]["max_torque_nm"] == 0
    assert "finding jammed fails at any load" in (result.folder / "report.html").read_text(encoding="utf-8")


def test_a_strength_is_never_guessed(tmp_path):
    with pytest.raises(gearfea.InputError, match=r"gear2.material.contact_limit is missing.*Add bending_limit"):
        gearfea.check(changed(SPUR, {"gear2.material.contact_limit": None}), workspace=tmp_path)


def test_the_report_opens_offline_in_a_browser(workspace, tmp_path):
    result = gearfea.check(SPUR, workspace=workspace)
    text = (result.folder / "report.html").read_text(encoding="utf-8")
    assert "<b onload" not in text and not re.search(r'(src|href)="(?!data:)', text)
    # A copy that may run one script, to ask the browser what it shows.
    probe = (
        "<script>onload = () => document.title = JSON.stringify([document.querySelector('#verdict strong').innerText,"
        "document.querySelector('h1').innerText.length, [...document.images].map(i => i.naturalWidth)])</script>"
    )
    (tmp_path / "report.html").write_text(re.sub(r"<meta http-equiv[^>]*>", probe, text), encoding="utf-8")
    flags = (
        "--headless --disable-gpu --no-first-run --disable-background-networking --disable-component-update --dump-dom"
    )
    line = [
        shutil.which("chromium"),
        *flags.split(),
        f"--user-data-dir={tmp_path}/profile",
        *["--no-sandbox"] * (os.geteuid() == 0),
    ]
    page = subprocess.run(
        [*line, (tmp_path / "report.html").as_uri()], capture_output=True, text=True, timeout=120
    ).stdout
    verdict, heading, widths = json.loads(re.search("<title>(.*?)</title>", page)[1])
    assert (verdict, heading) == ("PASS", len(f"Release check: {SPUR['name']}"))
    assert len(widths) == sum(file.endswith(".png") for file in result["files"]) == 15 and min(widths) > 500
