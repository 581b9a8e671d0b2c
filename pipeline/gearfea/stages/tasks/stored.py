"""The arrays that stages leave for each other."""

from pathlib import Path
from typing import Any

import numpy as np

from gearfea.contact.compliance import Compliance
from gearfea.contact.flanks import Mounting
from gearfea.contact.sharing import ElasticPair
from gearfea.engine.cache import Entry
from gearfea.meshing.gear_mesh import GearMesh
from gearfea.post.fields import Fields, own_fields


def save(folder: Path, **arrays: Any) -> None:
    np.savez(folder / "arrays.npz", **arrays)


def load(entry: Entry) -> dict[str, Any]:
    with np.load(entry.folder / "arrays.npz") as arrays:
        return dict(arrays)


def load_mesh(entry: Entry) -> GearMesh:
    return GearMesh(**load(entry))


def load_fields(mesh: Entry, signs: tuple[int, int], *solutions: Entry) -> Fields:
    arrays = {name: values for entry in solutions for name, values in load(entry).items()}
    return own_fields(load_mesh(mesh).solid, signs, **arrays)


def load_elastic(mounting: Mounting, compliances: list[Entry], modulus: float) -> ElasticPair:
    first, second = (Compliance(**load(entry)) for entry in compliances)
    return ElasticPair(mounting, (first, second), modulus)
