"""The post stages: ParaView files and pictures."""

from pathlib import Path
from typing import Any

import numpy as np

from gearfea.geometry.gear import Gear
from gearfea.post import fields, pictures
from gearfea.workflow.cache import Entry
from gearfea.workflow.solved import SolvedGear
from gearfea.workflow.tasks.stored import load, load_mesh

Matrix = list[list[float]]


def _grid(mesh: Entry, signs: tuple[int, int], *entries: Entry) -> Any:
    arrays = {name: values for entry in entries for name, values in load(entry).items()}
    return fields.gear_grid(load_mesh(mesh).solid, signs, **arrays)


def files(folder: Path, gears: list[SolvedGear], placements: list[Matrix]) -> dict[str, Any]:
    grids = [_grid(gear.mesh, gear.signs, gear.static, gear.modal) for gear in gears]
    for number, (grid, gear) in enumerate(zip(grids, gears, strict=True), 1):
        grid.field_data["frequencies_hz"] = gear.modal.values["frequencies_hz"]
        fields.write(grid, folder / f"gear{number}.vtu")
    fields.write_pair([fields.placed(grid, np.array(m)) for grid, m in zip(grids, placements, strict=True)], folder)
    return {}


def modes(folder: Path, mesh: Entry, modal: Entry, signs: tuple[int, int]) -> dict[str, Any]:
    pictures.modes(_grid(mesh, signs, modal), modal.values["frequencies_hz"], folder / "modes.png")
    return {}


def stresses(folder: Path, mesh: Entry, static: Entry, signs: tuple[int, int], gear: Gear) -> dict[str, Any]:
    grid, root = _grid(mesh, signs, static), static.values["root_principal"]
    view = pictures.ToothView(gear.mirrored(signs[0] * signs[1]), signs[0], np.array(root["point"]) * (1, *signs))
    pictures.stresses(grid, view, root["value"], static.values["root_von_mises"]["value"], folder)
    return {}


def pair(folder: Path, gears: list[SolvedGear], placements: list[Matrix], caption: str) -> dict[str, Any]:
    grids = [_grid(gear.mesh, gear.signs, gear.static) for gear in gears]
    for grid in grids:
        del grid.point_data["stress"], grid.point_data["displacement"]
    limit = max(gear.static.values["root_von_mises"]["value"] for gear in gears)
    placed = [fields.placed(grid, np.array(matrix)) for grid, matrix in zip(grids, placements, strict=True)]
    pictures.pair(placed, [np.array(matrix) for matrix in placements], limit, caption, folder / "pair.png")
    return {}
