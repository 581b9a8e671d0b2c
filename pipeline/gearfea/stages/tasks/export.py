"""The export stages. Each writes one gear, in its own frame, to `gear.EXT`."""

from pathlib import Path
from typing import Any

import numpy as np

from gearfea.arrays import Ints
from gearfea.contact.patch import patch
from gearfea.contact.touch import Touch
from gearfea.engine.cache import Entry
from gearfea.fem.mesh import face_codes
from gearfea.geometry.gear import Gear
from gearfea.geometry.profile import Profile
from gearfea.material import Elastic
from gearfea.meshing.gear_mesh import GearMesh
from gearfea.meshing.solids import closed_skin, write_step
from gearfea.post import exports
from gearfea.stages.tasks.stored import load_mesh
from gearfea.tooth.loads import nodal_forces
from gearfea.tooth.surfaces import flank, loaded_fillet


def step(folder: Path, gear: Gear) -> dict[str, Any]:
    write_step(Profile(gear), folder / "gear.step")
    return {}


def stl(folder: Path, gear: Gear) -> dict[str, Any]:
    (folder / "gear.stl").write_bytes(exports.stl_bytes(*closed_skin(Profile(gear))))
    return {}


def dxf(folder: Path, gear: Gear) -> dict[str, Any]:
    exports.write_dxf(Profile(gear), folder / "gear.dxf")
    return {}


def _groups(mesh: GearMesh, gear: Gear, signs: tuple[int, int]) -> dict[str, Ints]:
    """The boundary's faces, each in one group."""
    faces, profile, size = mesh.solid.mirrored(signs).boundary_faces(), Profile(gear), len(mesh.points)
    codes = face_codes(faces[:, :3], size)
    walls = {
        "loaded_flank": flank(mesh, profile, 0).faces,
        "loaded_fillet": loaded_fillet(mesh, profile).faces,
        "teeth": mesh.wall_faces,
    }
    members = {name: np.isin(codes, face_codes(wall[:, :3], size)) for name, wall in walls.items()}
    members["bore"] = np.isin(faces, mesh.bore_nodes).sum(axis=1) == 6
    group = np.select(list(members.values()), range(len(members)), len(members))
    return {name: faces[group == number] for number, name in enumerate([*members, "ends"])}


def msh(folder: Path, mesh: Entry, gear: Gear, signs: tuple[int, int]) -> dict[str, Any]:
    stored = load_mesh(mesh)
    (folder / "gear.msh").write_text(
        exports.msh_text(stored.solid.mirrored(signs), _groups(stored, gear, signs)), "ascii"
    )
    return {}


def inp(
    folder: Path,
    mesh: Entry,
    material: Elastic,
    touch: Touch,
    force: float,
    modulus: float,
    tooth: int,
    signs: tuple[int, int],
    density: float,
    modes: int,
) -> dict[str, Any]:
    stored, gear = load_mesh(mesh), touch.own.gear
    forces = nodal_forces(stored, Profile(gear), patch(touch, force, modulus), tooth).reshape(-1, 3) * (1, *signs)
    sets = {name: faces for name, faces in _groups(stored, gear, signs).items() if name not in ("teeth", "ends")}
    deck = exports.inp_deck(stored.solid.mirrored(signs), sets, material, density, forces, modes)
    (folder / "gear.inp").write_text(deck, "ascii")
    return {}
