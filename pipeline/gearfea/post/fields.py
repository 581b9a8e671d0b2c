"""Results as VTK grids and files."""

from pathlib import Path

import numpy as np
import pyvista as pv

from gearfea.arrays import Floats
from gearfea.fem.mesh import TetMesh
from gearfea.fem.stress import COLUMNS, ROWS, SQUARE, max_principal, von_mises
from gearfea.post.vtk_files import as_vtu


def gear_grid(
    mesh: TetMesh,
    signs: tuple[int, int],
    displacement: Floats | None = None,
    stress: Floats | None = None,
    shapes: Floats | None = None,
) -> pv.UnstructuredGrid:
    """A gear in its own frame, from arrays in its model frame."""
    mirror = np.array([1, *signs], dtype=np.float32)
    own = mesh.mirrored(signs)
    grid = pv.UnstructuredGrid({pv.CellType.QUADRATIC_TETRA: own.cells}, own.points)
    if displacement is not None:
        grid.point_data["displacement"] = displacement * mirror
    if stress is not None:
        grid.point_data["stress"] = stress * mirror[ROWS] * mirror[COLUMNS]
        grid.point_data["max_principal"] = max_principal(stress)
        grid.point_data["von_mises"] = von_mises(stress)
        grid.set_active_scalars("von_mises")
    for number, shape in enumerate([] if shapes is None else shapes, 1):
        grid.point_data[f"mode_{number}"] = shape * mirror
    return grid


def placed(grid: pv.DataSet, placement: Floats) -> pv.DataSet:
    """A copy in the housing's frame, with its vectors and tensors turned too."""
    rotation, moved = placement[:3, :3], grid.copy()
    moved.points = grid.points @ rotation.T + placement[:3, 3]
    for name, values in grid.point_data.items():
        if values.shape[1:] == (3,):
            moved.point_data[name][:] = values @ rotation.T
        elif values.shape[1:] == (6,):
            moved.point_data[name][:] = (rotation @ np.asarray(values)[:, SQUARE] @ rotation.T)[:, ROWS, COLUMNS]
    return moved


def write(grid: pv.DataSet, path: Path) -> None:
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(as_vtu(grid))


def write_pair(grids: list[pv.DataSet], folder: Path) -> None:
    blocks = ""
    for index, grid in enumerate(grids):
        name = f"gear{index + 1}"
        write(grid, folder / "pair" / f"{name}.vtu")
        blocks += f'    <DataSet index="{index}" name="{name}" file="pair/{name}.vtu"/>\n'
    (folder / "pair.vtm").write_text(
        '<?xml version="1.0"?>\n<VTKFile type="vtkMultiBlockDataSet" version="1.0" byte_order="LittleEndian">\n'
        f"  <vtkMultiBlockDataSet>\n{blocks}  </vtkMultiBlockDataSet>\n</VTKFile>\n",
        encoding="ascii",
    )
