"""The stages that render."""

from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np

from gearfea.engine.cache import Entry
from gearfea.geometry.gear import Gear
from gearfea.post import pictures
from gearfea.post.scene import Solid, solid_of
from gearfea.stages.tasks.stored import load_fields

Signs = tuple[int, int]


@lru_cache(2)
def _stressed(mesh: Entry, static: Entry, signs: Signs) -> Solid:
    """Kept, since the picture of the pair shows both gears again."""
    return solid_of(load_fields(mesh, signs, static), ["von_mises", "max_principal"], 2)


def modes(folder: Path, mesh: Entry, modal: Entry, signs: Signs) -> dict[str, Any]:
    fields = load_fields(mesh, signs, modal)
    solid = solid_of(fields, list(fields.arrays)[: pictures.MOST_MODES], 1)
    pictures.modes(solid.skin, modal.values["frequencies_hz"], folder / "modes.png")
    return {}


def stresses(folder: Path, mesh: Entry, static: Entry, signs: Signs, gear: Gear) -> dict[str, Any]:
    root, mises = static.values["root_principal"], static.values["root_von_mises"]
    view = pictures.ToothView(gear.mirrored(signs[0] * signs[1]), signs[0], np.array(root["point"]) * (1, *signs))
    pictures.stresses(_stressed(mesh, static, signs), view, root["value"], mises["value"], folder)
    return {}


def pair(
    folder: Path, gears: list[tuple[Entry, Entry, Signs]], placements: list[list[list[float]]], caption: str
) -> dict[str, Any]:
    """Each gear is its mesh, its static stage and its signs."""
    limit = max(static.values["root_von_mises"]["value"] for _, static, _ in gears)
    solids = [_stressed(*gear) for gear in gears]
    pictures.pair(solids, [np.array(matrix) for matrix in placements], limit, caption, folder / "pair.png")
    return {}
