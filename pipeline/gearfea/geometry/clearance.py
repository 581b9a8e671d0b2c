"""The gap between one gear's tips and the other's roots."""

from math import atan, cos, inf, sin

import numpy as np

from gearfea.geometry.pair import Pair


def tip_clearance(pair: Pair, index: int) -> float:
    """The least distance from this gear's tip cylinder to its mate's root cylinder, over the real faces.

    Infinite if no part of the tips lies over the mate's face.
    """
    tip, root = pair.gears[index].tip_radius, pair.gears[1 - index].root_radius
    own, other = pair.face(index), pair.face(1 - index)
    distance = pair.meshing.center_distance
    if pair.parallel or (own.start <= 0 <= own.end and other.start <= 0 <= other.end):
        return distance - tip - root
    s, c = abs(sin(pair.meshing.shaft_angle)), cos(pair.meshing.shaft_angle)
    heights, sideways = np.array([own.start, own.end]), np.array([-tip, tip])
    best = inf
    # The distance is convex in height and sideways place, so a shrinking grid finds its minimum.
    for _ in range(8):
        z = np.linspace(heights[0], heights[1], 33)[:, None]
        y = np.clip(np.linspace(sideways[0], sideways[1], 33), (other.start - z * c) / s, (other.end - z * c) / s)
        reach = np.hypot(distance - np.sqrt(np.maximum(0.0, tip**2 - y**2)), y * c - z * s)
        reach[np.abs(y) > tip] = inf
        row, column = np.unravel_index(np.argmin(reach), reach.shape)
        best = min(best, float(reach[row, column]))
        heights = np.clip(z[row, 0] + np.ptp(heights) * np.array([-0.125, 0.125]), own.start, own.end)
        sideways = y[row, column] + np.ptp(sideways) * np.array([-0.125, 0.125])
    return best - root


def fillet_overlap(pair: Pair, index: int) -> float:
    """How far the corners of the mate's tips run into this gear's loaded fillet, on parallel axes; negative if clear.

    The corners are followed through the gap in a transverse section, and the overlap is measured round the axis.
    """
    gear, mate = pair.gears[index], pair.gears[1 - index]
    working = pair.meshing.rolling[index].transverse_pressure_angle
    edge = mate.half_angle(mate.tip_form_radius)
    # From the line of centres: the angle of the involute's end as it leaves the line of action, and then in passing.
    leaving = atan(mate.tip_roll / mate.base_radius) - working
    mate_turn = np.linspace(-1.0, 1.5, 401) * abs(leaving) - edge
    mate_roll = mate.base_radius * (mate_turn + mate.base_half_angle + working)
    roll = pair.line.roll_against(index, 0.0) - mate_roll
    turn = roll / gear.base_radius - gear.base_half_angle - working
    corners = np.array([[mate.tip_form_radius], [mate.tip_radius]]) * np.exp([[1j * edge], [1j * mate.tip_half_angle]])
    points = ((pair.meshing.center_distance - corners * np.exp(1j * mate_turn)) * np.exp(-1j * turn)).ravel()
    points = points[np.abs(points) < gear.form_radius]
    fillet = np.interp(np.abs(points), *gear.fillet(np.linspace(0, gear.fillet_end, 513)))
    return float((np.abs(points) * (fillet - np.angle(points))).max(initial=-inf))
