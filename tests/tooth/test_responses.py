import numpy as np
import pytest
from pytest import approx

from gearfea.contact.patch import patch, patches_of_all_sizes
from gearfea.contact.touch import load_position, touch_at
from gearfea.fem.solver import Body
from gearfea.fem.stress import nodal_stress
from gearfea.geometry.profile import Profile
from gearfea.meshing.build import build_mesh
from gearfea.meshing.plan import plan_mesh
from gearfea.stages.static import MOST_CASES
from gearfea.tooth.load_shapes import responses_to
from gearfea.tooth.loads import load_cases
from gearfea.tooth.responses import LOAD_TOLERANCE
from gearfea.tooth.root import RootRecovery
from gearfea.tooth.static import solve_static
from support import SMALL, changed, job

PAIRS = {
    "spur": {},
    "helical": {"gear1.helix_angle": 20, "gear1.hand": "right", "gear2.helix_angle": -20},
    "crossed": {"gears.helix_angle": 40, "gears.hand": "right", "gears.face_width": 10.0},
}


@pytest.mark.parametrize("kind", PAIRS)
def test_stored_responses_give_the_direct_solution_at_any_torque(kind):
    duty = job(changed(SMALL, PAIRS[kind]))
    plan, material = plan_mesh(duty.pair, 0, "hpstc", 1.5), duty.materials[0]
    mesh, profile = build_mesh(plan), Profile(plan.gear)
    body, touch = (
        Body(mesh.solid, material, mesh.bore_nodes),
        touch_at(duty.pair, 0, load_position(duty.pair, 0, "hpstc")),
    )
    sizes = MOST_CASES // len(patch(touch, 1.0, duty.contact_modulus).loads)
    known = [case for each in patches_of_all_sizes(touch, sizes) for case in load_cases(mesh, profile, each).values()]
    stored, recovery = responses_to(body, mesh, profile, known, 1e-5), RootRecovery(mesh, profile, material)
    for share in 10 ** np.random.default_rng(3).uniform(-3, 0.5, 6):
        load = patch(touch, share * duty.normal_force, duty.contact_modulus)
        cases = load_cases(mesh, profile, load)
        result = solve_static(stored, mesh, profile, material, load, cases)
        assert result.load_error < LOAD_TOLERANCE
        assert result.reaction_torque_nm == approx(share * duty.torque_nm, rel=1e-7)

        direct = np.zeros(mesh.points.size)
        direct[body.free_unknowns] = body.solve_free(cases[result.shown_tooth][body.free_unknowns])
        assert np.abs(result.displacement.ravel() - direct).max() < 1e-4 * np.abs(direct).max()
        off_fillet = np.setdiff1d(np.arange(len(mesh.points)), mesh.wall_faces)
        stress = nodal_stress(mesh.solid, material, direct.reshape(-1, 3))
        assert np.abs(result.stress - stress)[off_fillet].max() < 1e-3 * np.abs(stress).max()
        root = np.tensordot(stored.weights(cases[result.shown_tooth]), stored.root_stress, 1)
        exact = recovery.coefficients(direct[:, None])[0]
        assert np.abs(root - exact).max() < 1e-4 * np.abs(exact).max()

    elsewhere = touch_at(duty.pair, 0, load_position(duty.pair, 0, "tip"))
    assert stored.load_error(load_cases(mesh, profile, patch(elsewhere, 100.0, duty.contact_modulus)).values()) > 0.5
