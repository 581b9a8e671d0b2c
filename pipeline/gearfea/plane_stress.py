"""Measures of the stress on a free surface, given as (σ11, σ22, σ12)."""

import numpy as np

from gearfea.arrays import Floats


def plane_principal(stress: Floats) -> Floats:
    s1, s2, shear = stress[..., 0], stress[..., 1], stress[..., 2]
    return (s1 + s2) / 2 + np.sqrt((s1 - s2) ** 2 / 4 + shear**2)


def plane_von_mises(stress: Floats) -> Floats:
    s1, s2, shear = np.moveaxis(stress, -1, 0)
    return np.sqrt(s1**2 + s2**2 - s1 * s2 + 3 * shear**2)
