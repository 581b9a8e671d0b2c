"""The pressure by which pitting is judged: Hertz's, from the solved load and the curvature of the flanks.

The pressure of the contact cells is singular on an edge, and at the corner where a linear relief starts. The load that
a stretch of the line carries is not, so it converges; and the standard's limits are Hertz pressures too.
"""

from math import cos, pi, sqrt

import numpy as np

from gearfea.arrays import Floats
from gearfea.contact.flanks import Mounting
from gearfea.contact.hertz import point_contact
from gearfea.contact.loaded import Instant, LoadedTooth
from gearfea.contact.touch import touch_at
from gearfea.geometry.pair import Pair
from gearfea.geometry.path import Span

SLICE = 1.0
"""The length of a slice in modules. It spans the singular end of a line, and little of a misaligned face."""

SLICE_SHARE = 0.25
"""The longest slice, as a share of all that carries at that instant. Over it, an ellipse's load falls by 2 %."""


def rated_stretch(pair: Pair) -> Span:
    """The part of the path on which ISO 6336-2 rates the curvature: between the inner points of single contact.

    With a contact ratio over 2 they are those of double contact. The pitch point always belongs to it.
    """
    path = pair.shown_path
    reach = min(path.length, pair.line.pitch * (2 if path.length > 2 * pair.line.pitch else 1))
    return Span(min(path.end - reach, pair.pitch_position), max(path.start + reach, pair.pitch_position))


def rated_pressure(mounting: Mounting, instant: Instant, modulus: float) -> float:
    """The highest Hertz pressure of any slice of a contact line, or of any whole ellipse, at one instant."""
    pair, teeth, rated = mounting.pair, instant.teeth.values(), rated_stretch(mounting.pair)
    carrying = sum(float(_lengths(tooth) @ tooth.forces.any(axis=1)) for tooth in teeth)
    length = min(SLICE * pair.gears[0].normal_module, SLICE_SHARE * carrying)
    pressures = []
    for tooth in teeth:
        loads = tooth.forces.sum(axis=1)
        if pair.parallel:
            rolls = tooth.cells.rolls[0, :, tooth.forces.shape[1] // 2]
            positions = np.clip(rolls - pair.line.rolls[0].origin, rated.start, rated.end)
            helix = cos(pair.gears[0].base_helix_angle)
            curvature = helix / _rolls(pair, 0, positions) + helix / _rolls(pair, 1, positions)
        else:
            positions = np.array([rated.clamp(tooth.position)])
            flat, sharp, _ = touch_at(pair, 0, float(positions[0])).principal_curvatures()
            curvature = np.full(1, sharp)
            # Slices alone are a little low for a round patch. They take over where an edge cuts the ellipse short.
            pressures.append(point_contact(float(loads.sum()), (flat, sharp), modulus).peak_pressure)
        for index, flank in enumerate(mounting.flanks):
            curvature = curvature + flank.relief.profile_curvature(flank.gear, _rolls(pair, index, positions))
        pressures.append(sqrt(modulus / pi * _densest(loads * curvature, _lengths(tooth), length)))
    return max(pressures)


def _rolls(pair: Pair, index: int, positions: Floats) -> Floats:
    rolls = pair.line.rolls[index]
    return np.maximum(rolls.origin + rolls.slope * positions, 1e-3 * pair.gears[0].normal_module)


def _lengths(tooth: LoadedTooth) -> Floats:
    """The length of each column of cells along the line of contact."""
    return np.linalg.norm(tooth.cells.along[:, tooth.forces.shape[1] // 2], axis=-1)


def _densest(amounts: Floats, lengths: Floats, stretch: float) -> float:
    """The largest mean amount per length over any window of the length `stretch` in a row of columns."""
    borders, totals = (np.concatenate([[0.0], np.cumsum(each)]) for each in (lengths, amounts))
    starts = np.concatenate([borders, borders - stretch])
    return float(np.max(np.interp(starts + stretch, borders, totals) - np.interp(starts, borders, totals))) / stretch
