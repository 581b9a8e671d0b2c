"""The static stage of one gear, in its model frame."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

import numpy as np

from gearfea.contact.patch import patch
from gearfea.contact.touch import Touch
from gearfea.engine.cache import Entry
from gearfea.geometry.profile import Profile
from gearfea.material import Elastic
from gearfea.stages.tasks.stored import load, load_mesh, save
from gearfea.tooth.loads import load_cases
from gearfea.tooth.responses import LOAD_TOLERANCE, Responses
from gearfea.tooth.static import solve_static


def static(
    folder: Path, mesh: Entry, material: Elastic, responses: Entry, touch: Touch, force: float, modulus: float
) -> dict[str, Any]:
    """From the stored responses or, where they miss too much of this patch, by a solve of its own."""
    stored, profile, pressed = load_mesh(mesh), Profile(touch.own.gear), patch(touch, force, modulus)
    cases = load_cases(stored, profile, pressed)
    known = Responses(**load(responses)) if responses.values["shapes"] else None
    if known is None or not known.load_error(cases.values()) <= LOAD_TOLERANCE:
        from gearfea.stages.tasks.solve import body_of
        from gearfea.tooth.load_shapes import responses_to

        known = responses_to(body_of(mesh, material), stored, profile, cases.values())
    values = dict(vars(solve_static(known, stored, profile, material, pressed, cases)))
    save(folder, **{name: values.pop(name).astype(np.float32) for name in ("displacement", "stress")})
    for name in ("root_principal", "root_von_mises", "max_von_mises", "hertz"):
        values[name] = asdict(values[name])
    return values | {"lost": pressed.lost}
