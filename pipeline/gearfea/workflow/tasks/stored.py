"""The arrays that stages leave for each other."""

from pathlib import Path
from typing import Any

import numpy as np

from gearfea.meshing.gear_mesh import GearMesh
from gearfea.workflow.cache import Entry


def save(folder: Path, **arrays: Any) -> None:
    np.savez(folder / "arrays.npz", **arrays)


def load(entry: Entry) -> dict[str, Any]:
    with np.load(entry.folder / "arrays.npz") as arrays:
        return dict(arrays)


def load_mesh(entry: Entry) -> GearMesh:
    return GearMesh(**load(entry))
