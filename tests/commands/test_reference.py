"""The shipped configs at the default quality, against converged models made with other meshes."""

import numpy as np
import pytest
import pyvista as pv
from PIL import Image
from pytest import approx
from scipy.spatial import KDTree

import gearfea
from support import CONFIGS, codes


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    workspace = tmp_path_factory.mktemp("reference")
    return lambda name: gearfea.run(CONFIGS / f"{name}.toml", workspace=workspace)


@pytest.mark.parametrize(
    ("name", "converged", "published", "principal", "von_mises", "largest"),
    [
        ("crossed-95", [33118, 42213, 42214, 43305], [33352, 41532, 41787, 44814], 1656, 1494, 2850),
        ("crossed-85", [27744, 37311, 37313, 38695], [27846, 37150, 37287, 40271], 1474, 1330, 2800),
    ],
)
def test_gearbox_pairs(run, name, converged, published, principal, von_mises, largest):
    result = run(name)
    for gear in result["gear1"], result["gear2"]:
        assert gear["modal"]["frequencies_hz"] == approx(converged, rel=0.005)
        assert gear["modal"]["frequencies_hz"] == approx(published, rel=0.05)
        assert gear["static"]["root_principal"] == approx(principal, rel=0.02)
        assert gear["static"]["root_von_mises"] == approx(von_mises, rel=0.04)
        assert gear["static"]["max_von_mises"] == approx(largest, rel=0.1)
    assert codes(result) == {"beyond_yield"}


def test_fzg_pinion(run):
    pinion = run("fzg-c")["gear1"]
    assert pinion["static"]["root_principal"] == approx(272, rel=0.03)
    assert pinion["modal"]["frequencies_hz"][:4] == approx([16706, 16708, 17214, 17576], rel=0.005)


@pytest.mark.parametrize("name", sorted(path.stem for path in CONFIGS.glob("*.toml")))
def test_every_config_gives_whole_results(run, name):
    result = run(name)
    for key in "gear1", "gear2":
        static, grid = result[key]["static"], pv.read(result.folder / f"{key}.vtu")
        assert static["applied_torque_nm"] == approx(result["loads"][key]["torque_nm"], rel=1e-6)
        assert static["reaction_torque_nm"] == approx(static["applied_torque_nm"], rel=1e-7)
        assert set(grid.celltypes) == {pv.CellType.QUADRATIC_TETRA}
        assert grid.compute_cell_sizes(length=False, area=False)["Volume"].sum() > 0
        assert {"displacement", "stress", "von_mises", "max_principal", "mode_1", "mode_4"} <= set(grid.array_names)
        place = [static["root_principal_at"][axis] for axis in "xyz"]
        near = np.linalg.norm(grid.points - place, axis=1) < 0.6 * result["config"]["pair"]["normal_module"]
        assert grid["max_principal"][near].max() == approx(static["root_principal"], rel=0.03)
    pictures = [file for file in result["files"] if file.endswith(".png")]
    assert len(pictures) >= 9
    for file in pictures:
        assert len(Image.open(result.folder / file).getcolors(10**7)) > 300, f"{file} is blank"


@pytest.mark.parametrize("name", ["crossed-95", "fzg-c", "helical"])
def test_mounted_teeth_touch_and_do_not_overlap(run, name):
    result = run(name)
    module = result["config"]["pair"]["normal_module"]
    blocks = pv.read(result.folder / "pair.vtm")
    first, second = (block.extract_surface(nonlinear_subdivision=3, algorithm="dataset_surface") for block in blocks)
    near = KDTree(second.points).query(first.points, distance_upper_bound=module)[0] < module
    gaps = pv.PolyData(first.points[near]).compute_implicit_distance(second)["implicit_distance"]
    # The unloaded teeth are coarse, and stray from the true flank by this much.
    assert -0.02 * module < gaps.min() < 0.002 * module
