"""The stages that mesh and factorise one gear, in its model frame. None depends on the torque."""

from pathlib import Path
from typing import Any

import numpy as np

from gearfea.contact.patch import patches_of_all_sizes
from gearfea.contact.touch import Touch
from gearfea.engine.cache import Entry
from gearfea.errors import AnalysisError
from gearfea.fem.mesh import jacobian_ratio
from gearfea.fem.modal import lowest_modes
from gearfea.fem.solver import Body
from gearfea.geometry.gear import Gear
from gearfea.geometry.profile import Profile
from gearfea.material import Elastic
from gearfea.meshing.build import build_mesh
from gearfea.meshing.plan import MeshPlan
from gearfea.stages.tasks.stored import load, load_mesh, save
from gearfea.tooth.influence import gear_compliance
from gearfea.tooth.load_shapes import responses_to
from gearfea.tooth.loads import load_cases
from gearfea.tooth.modes import tooth_modes
from gearfea.tooth.responses import LOAD_TOLERANCE

MOST_CASES, FEWEST_SIZES = 40, 8
"""Of the stored responses: each carrying tooth is one case at each size of the patch. More would not pay."""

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


def driven_modes(
    folder: Path, mesh: Entry, material: Elastic, density: float, modal: Entry, gear: Gear, up_to_hz: float
) -> dict[str, Any]:
    """The modal stage's modes or, with a frequency, all those up to it."""
    body, frequencies = body_of(mesh, material), np.array(modal.values["frequencies_hz"])
    if up_to_hz:
        modes = lowest_modes(body, density, len(frequencies), up_to_hz)
        frequencies, shapes = modes.frequencies_hz, modes.shapes
    else:
        shapes = load(modal)["shapes"]
    save(folder, **vars(tooth_modes(body, load_mesh(mesh), Profile(gear), density, frequencies, shapes)))
    return {"frequencies_hz": frequencies.tolist()}


def responses(folder: Path, mesh: Entry, material: Elastic, touch: Touch) -> dict[str, Any]:
    """For the patches of all torques. Without them, the static stage solves for its own patch."""
    stored, profile = load_mesh(mesh), Profile(touch.own.gear)
    try:
        sizes = MOST_CASES // len(next(patches_of_all_sizes(touch, MOST_CASES)).loads)
        patches = list(patches_of_all_sizes(touch, sizes)) if sizes >= FEWEST_SIZES else []
    except AnalysisError:  # a patch of another size than the job's may miss the flanks
        patches = []
    if not patches:
        return {"shapes": 0}
    cases = (forces for each in patches for forces in load_cases(stored, profile, each).values())
    made = responses_to(body_of(mesh, material), stored, profile, cases, LOAD_TOLERANCE / 100)
    save(folder, **vars(made))
    return {"shapes": len(made.shapes)}


def compliance(folder: Path, mesh: Entry, material: Elastic, gear: Gear, reach: int) -> dict[str, Any]:
    save(folder, **vars(gear_compliance(body_of(mesh, material), load_mesh(mesh), Profile(gear), reach)))
    return {}
