import gmsh
import numpy as np
import pytest
import pyvista as pv
from pytest import approx

from gearfea.fem.mesh import TetMesh
from gearfea.post.exports import write_msh
from gearfea.post.vtk_files import points_vtu, write_vtu

CORNERS = np.vstack([np.zeros(3), np.eye(3)])
POINTS = np.vstack([CORNERS, CORNERS[[[0, 1], [1, 2], [0, 2], [0, 3], [1, 3], [2, 3]]].mean(axis=1)])
CELLS = np.arange(10)[None]


def test_a_vtu_keeps_its_types_frequencies_and_active_array(tmp_path):
    write_vtu(POINTS, CELLS, {"von_mises": POINTS[:, 0], "mode_1": POINTS}, tmp_path / "a.vtu", [1 / 3, 2e4])
    grid = pv.read(tmp_path / "a.vtu")
    assert list(grid.field_data["frequencies_hz"]) == [1 / 3, 2e4]
    assert grid.point_data.active_scalars_name == "von_mises"
    assert (grid.points.dtype, grid["mode_1"].dtype) == (np.float64, np.float32)
    assert list(grid.celltypes) == [pv.CellType.QUADRATIC_TETRA]


@pytest.mark.parametrize("count", [0, 10])
def test_separate_points_are_read_back(tmp_path, count):
    (tmp_path / "a.vtu").write_bytes(points_vtu(POINTS[:count], {"gap": POINTS[:count, 1]}))
    assert pv.read(tmp_path / "a.vtu").n_cells == count


def test_a_full_disk_raises(tmp_path):
    resource = pytest.importorskip("resource")
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        with pytest.raises(OSError):
            write_vtu(POINTS, CELLS, {"x": POINTS[:, 0]}, tmp_path / "a.vtu")
        with pytest.raises(OSError):
            write_msh(TetMesh(POINTS, CELLS), {}, tmp_path / "a.msh")
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def test_gmsh_reads_the_names_and_the_node_order(tmp_path):
    write_msh(TetMesh(POINTS, CELLS), {"bore": np.array([[0, 1, 2, 4, 5, 6]])}, tmp_path / "a.msh")
    assert (tmp_path / "a.msh").read_text("ascii").startswith("$MeshFormat\n2.2 0 8\n")
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        gmsh.open(str(tmp_path / "a.msh"))
        assert [gmsh.model.getPhysicalName(*group) for group in gmsh.model.getPhysicalGroups()] == ["bore", "gear"]
        assert gmsh.model.mesh.getJacobians(11, [0.1, 0.2, 0.3])[1] == approx([1])
    finally:
        gmsh.finalize()
