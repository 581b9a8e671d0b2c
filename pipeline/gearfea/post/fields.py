"""A gear's results at its nodes, in its own frame or in the housing's, and their ParaView files."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from gearfea.arrays import Floats
from gearfea.fem.mesh import TetMesh
from gearfea.fem.stress import COLUMNS, ROWS, SQUARE, max_principal, von_mises
from gearfea.post.vtk_files import index_file, write_vtu


@dataclass(frozen=True)
class Fields:
    mesh: TetMesh
    arrays: dict[str, Floats]

    def placed(self, placement: Floats) -> "Fields":
        """The same fields in the housing's frame, with vectors and tensors rotated."""
        rotation = placement[:3, :3]
        tensors = (rotation @ np.eye(6)[:, SQUARE] @ rotation.T)[:, ROWS, COLUMNS]
        turns = {(3,): rotation.T, (6,): tensors}
        arrays = {name: each @ turns[each.shape[1:]] if each.ndim > 1 else each for name, each in self.arrays.items()}
        return Fields(TetMesh(self.mesh.points @ rotation.T + placement[:3, 3], self.mesh.cells), arrays)


def own_fields(
    mesh: TetMesh,
    signs: tuple[int, int],
    displacement: Floats | None = None,
    stress: Floats | None = None,
    shapes: Floats | None = None,
) -> Fields:
    """A gear's fields in its own frame, from its mesh and results in the model frame."""
    mirror, arrays = np.array([1, *signs], dtype=np.float32), {}
    if stress is not None:
        arrays = {"von_mises": von_mises(stress), "max_principal": max_principal(stress)}
        arrays["stress"] = stress * mirror[ROWS] * mirror[COLUMNS]
    if displacement is not None:
        arrays["displacement"] = displacement * mirror
    for number, shape in enumerate([] if shapes is None else shapes, 1):
        arrays[f"mode_{number}"] = shape * mirror
    return Fields(mesh.mirrored(signs), arrays)


def write_pair(gears: list[Fields], frequencies: list[list[float]], placements: list[Floats], folder: Path) -> None:
    """Write `gearN.vtu` in each gear's own frame, and `pair.vtm` with both as mounted."""
    blocks = []
    (folder / "pair").mkdir()
    for index, own in enumerate(gears):
        name = f"gear{index + 1}"
        for file, each in (f"{name}.vtu", own), (f"pair/{name}.vtu", own.placed(placements[index])):
            write_vtu(each.mesh.points, each.mesh.cells, each.arrays, folder / file, frequencies[index])
        blocks.append({"index": index, "name": name, "file": f"pair/{name}.vtu"})
    (folder / "pair.vtm").write_bytes(index_file("vtkMultiBlockDataSet", "1.0", blocks))
