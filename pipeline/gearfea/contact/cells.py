"""The grid of contact cells on one tooth pair. It follows the *valley*: the line of least gap between the flanks.

Columns are at heights of gear 1's flank. Each is centred on the least gap at its height, is as wide as its load needs,
and ends exactly on any edge of either flank. So a patch of any size gets the same number of cells.
"""

from dataclasses import dataclass

import numpy as np

from gearfea.arrays import Bools, Floats
from gearfea.contact.first_touch import OUTSIDE, from_driver, least_share
from gearfea.contact.flanks import Mounting


@dataclass(frozen=True)
class Valley:
    """The line of least gap between two flanks, at some heights of gear 1. Each array is (tooth pairs, columns)."""

    roll: Floats
    gap: Floats
    """OUTSIDE or more where the mate's flank is not."""
    slope: Floats
    """The slope of the gap along the profile: not zero where the valley lies against an edge."""
    curvature: Floats
    low: Floats
    high: Floats
    """`low` and `high` are gear 1's roll lengths between which the flanks face each other, near the valley."""


def _gaps(mounting: Mounting, positions: Floats, rolls: Floats, heights: Floats, bounded: bool = True) -> Floats:
    return from_driver(mounting, positions, rolls, heights[..., None], bounded)[0]


def valley_floor(mounting: Mounting, positions: Floats, heights: Floats, rounds: int) -> tuple[Floats, Floats]:
    """The roll length on gear 1 at which the gap is least, and that gap, for each position and height."""
    gear = mounting.pair.gears[0]
    start, span = gear.form_roll, gear.tip_roll - gear.form_roll
    roll = start + span * least_share(lambda share: _gaps(mounting, positions, start + span * share, heights), rounds)
    return roll[..., 0], _gaps(mounting, positions, roll, heights)[..., 0]


def valley(mounting: Mounting, positions: Floats, heights: Floats) -> Valley:
    """The line of least gap at these heights, with the gap's slope and curvature across it."""
    gear, step = mounting.pair.gears[0], 1e-4 * mounting.pair.gears[0].normal_module
    roll, gap = valley_floor(mounting, positions, heights, 8)
    near = from_driver(mounting, positions, roll[..., None] + step * np.array([-1, 0, 1]), heights[..., None], False)
    arc = step * np.maximum(roll, 10 * step) / gear.base_radius
    slope = np.abs(near[0, ..., 2] - near[0, ..., 0]) / (2 * arc)
    own, mate = (
        np.cos(each.base_helix_angle) / np.maximum(rolls, 100 * step)
        for each, rolls in zip(mounting.pair.gears, (roll, near[3, ..., 1]), strict=True)
    )
    inside = np.repeat(roll[..., None], 2, axis=-1)
    outside = np.broadcast_to(np.array([gear.form_roll, gear.tip_roll]), inside.shape)
    for _ in range(22):
        middle = (inside + outside) / 2
        on = _gaps(mounting, positions, middle, heights) < OUTSIDE
        inside, outside = np.where(on, middle, inside), np.where(on, outside, middle)
    curvature = own + mate * np.cos(mounting.pair.meshing.crossing_angle) ** 2
    return Valley(roll, gap, slope, curvature, inside[..., 0], inside[..., 1])


def common_heights(mounting: Mounting, positions: Floats, inside: Floats, outside: Floats) -> Floats:
    """The last height, from `inside` towards `outside`, at which the flanks still face each other."""
    start, rows = inside, np.arange(inside.size).reshape(inside.shape)
    for _ in range(4):
        heights = start[..., None] + (outside - start)[..., None] * np.linspace(0, 1, 9)
        gaps = valley_floor(mounting, positions, heights.reshape(len(positions), -1), 4)[1].reshape(heights.shape)
        last = np.maximum(0, np.cumprod(gaps < OUTSIDE, axis=-1).sum(axis=-1) - 1)
        start, outside = (heights.reshape(-1, 9)[rows, np.minimum(8, last + more)] for more in (0, 1))
    return start


@dataclass(frozen=True)
class Cells:
    """The cells of one tooth pair, (columns, rows), in the working frame."""

    rolls: Floats
    heights: Floats
    """(2, columns, rows): the place on each gear."""
    gap: Floats
    points: Floats
    along: Floats
    across: Floats
    """(columns, rows, 3): each cell's centre and its two sides."""
    on_edge: Bools
    """(columns, 2): whether the first and the last row end on an edge."""

    @property
    def areas(self) -> Floats:
        return np.linalg.norm(np.cross(self.along, self.across), axis=-1)


def cells_along(
    mounting: Mounting, position: float, heights: Floats, step: float, floor: Valley, reach: Floats, rows: int
) -> Cells:
    """The cells of one tooth pair: columns `step` apart, each reaching `reach` up and down from the valley."""
    driver, gear = mounting.flanks[0], mounting.pair.gears[0]
    to_arc = 1 / (2 * gear.base_radius)
    middle, bounds = to_arc * floor.roll**2, to_arc * np.stack([floor.low, floor.high]) ** 2
    low, high = np.maximum(middle - reach, bounds[0]), np.minimum(middle + reach, bounds[1])
    high = np.maximum(high, low + 1e-3 * reach)
    arcs = low[:, None] + (high - low)[:, None] * (np.arange(rows) + 0.5) / rows
    height, half = np.repeat(heights[:, None], rows, axis=1), (high - low)[:, None] / (2 * rows)
    drift = np.gradient(middle)[:, None] / 2 if len(heights) > 1 else 0.0
    found = from_driver(mounting, np.array([position]), np.sqrt(arcs / to_arc)[None], height[None], False)[:, 0]
    # The centre of each cell, and the middles of its four sides.
    rolls = np.sqrt(np.maximum([arcs, arcs + drift, arcs - drift, arcs + half, arcs - half], 0.0) / to_arc)
    levels = height + step * np.array([0, 0.5, -0.5, 0, 0])[:, None, None]
    angles = driver.polar_angle(mounting.turns(position)[0], rolls, levels)
    centre, ahead, behind, above, below = np.moveaxis(driver.points(angles, rolls, levels), 0, -1)
    on_edge = np.stack([middle - reach <= bounds[0], middle + reach >= bounds[1]], axis=-1)
    return Cells(found[1::2], found[2::2], found[0], centre, ahead - behind, above - below, on_edge)
