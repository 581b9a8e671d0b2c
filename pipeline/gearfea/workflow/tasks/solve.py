"""The mesh, modal, static and compliance stages of one gear, in its model frame."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from gearfea.contact.patch import patch
from gearfea.contact.touch import Touch
from gearfea.fem.mesh import jacobian_ratio
from gearfea.fem.modal import lowest_modes
from gearfea.fem.solver import Body
from gearfea.geometry.gear import Gear
from gearfea.geometry.profile import Profile
from gearfea.material import Elastic
from gearfea.meshing.build import build_mesh
from gearfea.meshing.plan import MeshPlan
from gearfea.tooth.influence import gear_compliance
from gearfea.tooth.static import solve_static
from gearfea.workflow.cache import Entry
from gearfea.workflow.tasks.stored import load_mesh, save

_factorised: dict[tuple[Entry, Elastic], Body] = {}


def body_of(mesh: Entry, material: Elastic) -> Body:
    """The last body is kept, so that one factorisation serves every stage."""
    if (mesh, material) not in _factorised:
        _factorised.clear()
        stored = load_mesh(mesh)
        _factorised[mesh, material] = Body(stored.solid, material, stored.bore_nodes)
    return _factorised[mesh, material]


def mesh(folder: Path, plan: MeshPlan) -> dict[str, Any]:
    made = build_mesh(plan)
    save(folder, **vars(made))
    return {
        "nodes": len(made.points),
        "elements": len(made.cells),
        "dofs": made.points.size,
        "min_jacobian": float(jacobian_ratio(made.points[made.cells]).min()),
    }


def modal(folder: Path, mesh: Entry, material: Elastic, density: float, count: int) -> dict[str, Any]:
    modes = lowest_modes(body_of(mesh, material), density, count)
    save(folder, shapes=modes.shapes.astype(np.float32))
    return {"frequencies_hz": modes.frequencies_hz.tolist(), "residual": modes.residual}


def static(folder: Path, mesh: Entry, material: Elastic, touch: Touch, force: float, modulus: float) -> dict[str, Any]:
    load = patch(touch, force, modulus)
    values = dict(vars(solve_static(body_of(mesh, material), load_mesh(mesh), Profile(touch.own.gear), load)))
    save(folder, **{name: values.pop(name).astype(np.float32) for name in ("displacement", "stress")})
    for name in ("root_principal", "root_von_mises", "max_von_mises", "hertz"):
        values[name] = asdict(values[name])
    return values | {"lost": load.lost}


def compliance(folder: Path, mesh: Entry, material: Elastic, gear: Gear, reach: int) -> dict[str, Any]:
    save(folder, **vars(gear_compliance(body_of(mesh, material), load_mesh(mesh), Profile(gear), reach)))
    return {}
