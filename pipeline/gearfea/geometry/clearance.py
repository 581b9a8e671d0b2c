"""The gap between one gear's tips and the other's roots."""

from math import cos, inf, sin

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
