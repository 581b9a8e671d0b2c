"""Two flanks as bare surfaces in space, and the distance between them. Nothing of the meshing model is used."""

from math import atan, cos, pi, sqrt, tan

import numpy as np
from scipy.optimize import minimize
from scipy.spatial import KDTree
from scipy.spatial.transform import Rotation


class Flank:
    """A string unwound from the base circle, and screwed along the axis. `side` +1 faces counter-clockwise."""

    def __init__(self, gear, side, axes, centre, relief=None):
        module, alpha, beta = gear.normal_module, gear.pressure_angle, gear.helix_angle
        reference = module * gear.teeth / 2 / cos(beta)
        transverse = atan(tan(alpha) / cos(beta))
        thickness = module * (pi / 2 + 2 * gear.profile_shift * tan(alpha)) + gear.thickness_allowance
        self.base, self.screw = reference * cos(transverse), tan(beta) / reference
        self.start = thickness / cos(beta) / 2 / reference + tan(transverse) - transverse
        self.side, self.axes, self.centre, self.relief = side, axes, np.asarray(centre), relief
        self.low = [sqrt(gear.form_radius**2 - self.base**2), -gear.face_width / 2]
        self.high = [sqrt(gear.tip_radius**2 - self.base**2), gear.face_width / 2]

    def at(self, turn, string, height):
        length = string
        if self.relief is not None:
            length = string - self.relief(string, height) * sqrt(1 + (self.base * self.screw) ** 2)
        foot = np.exp(1j * (turn + self.screw * height + self.side * (self.start - string / self.base)))
        point = foot * (self.base + 1j * self.side * length)
        return np.stack([point.real, point.imag, height], axis=-1) @ self.axes.T + self.centre

    def samples(self, turn):
        places = np.mgrid[self.low[0] : self.high[0] : 40j, self.low[1] : self.high[1] : 80j].reshape(2, -1)
        return places.T, self.at(turn, *places)


def housed(gears, shaft_angle, distance, offsets, side, tilt=(0.0, 0.0, 0.0), reliefs=(None, None)):
    """`tilt` is a rotation vector for gear 2, about its mid-face point."""
    axes = Rotation.from_rotvec([-shaft_angle, 0, 0]).as_matrix() @ np.diag([-1.0, -1.0, 1.0])
    centre = np.array([distance, 0, 0]) + offsets[1] * axes[:, 2]
    return (
        Flank(gears[0], side, np.eye(3), [0, 0, offsets[0]], reliefs[0]),
        Flank(gears[1], side, Rotation.from_rotvec(tilt).as_matrix() @ axes, centre, reliefs[1]),
    )


def nearest(flanks, turns):
    """The least distance between the bounded flanks, and the point of gear 1 that has it."""
    (places1, points1), (places2, points2) = (flank.samples(turn) for flank, turn in zip(flanks, turns, strict=True))
    distances, partners = KDTree(points2).query(points1)
    first = np.argmin(distances)

    def between(x):
        return flanks[0].at(turns[0], *x[:2]) - flanks[1].at(turns[1], *x[2:])

    bounds = flanks[0].low + flanks[1].low, flanks[0].high + flanks[1].high
    start = np.clip(np.concatenate([places1[first], places2[partners[first]]]), *bounds)
    # The valley along a line of contact is long and flat. Softening the distance first lets the search slide down it.
    for soft in (0.3, 0.01, 0.0):
        start = minimize(
            lambda x, soft=soft: 100 * np.hypot(np.linalg.norm(between(x)), soft) * (1 + 3000 * soft),
            start,
            method="SLSQP",
            jac="3-point",
            bounds=np.transpose(bounds),
            options={"ftol": 1e-12, "maxiter": 100},
        ).x
    return np.linalg.norm(between(start)), flanks[0].at(turns[0], *start[:2])


def touching(flanks, turn, clear):
    """Turn gear 2's tooth in, from the angle `clear`, to just short of contact.

    Returns its angle at contact, its normal travel per radian, and the contact point.
    """
    side = flanks[0].side
    angle, history = clear, []
    while not history or history[-1][1] > 2e-3:
        distance, point = nearest(flanks, (turn, angle))
        history.append((angle, distance))
        angle += side * 0.7 * distance / flanks[1].base
    (before, far), (last, near) = history[-2:]
    lever = (far - near) / abs(last - before)
    return last + side * near / lever, lever, point
