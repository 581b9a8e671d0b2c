"""What makes one set of reliefs better than another. The same measure ranks the estimates and the real cycles."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from gearfea.arrays import Floats

GoalName = Literal["safety", "noise"]

FREE_EDGES = 0.3, 0.9
"""The load per length that may lie on a tip, and on an end, as shares of the highest anywhere."""

EDGE_PRICES = {"safety": (0.3, 0.08), "noise": (1.0, 0.2)}
"""The share of the margin, or of the transmission error, that is given for each share less load on tips and ends."""

SAFETY_WORTH = 0.5
"""For noise: 1 % of the least margin is worth this many percent of the transmission error."""

RESERVE = 0.005
"""On a margin, beyond its error bar."""

STEEP = 20.0
"""The weight of a margin that falls short, beside that of the goal."""


@dataclass(frozen=True)
class Figures:
    """Of some sets of reliefs, with a row for each."""

    margins: Floats
    """(sets, criteria): each safety over the required one."""
    noise: Floats
    """The transmission error, peak to peak in µm: its mean over the helix errors and the duty's time."""
    edges: Floats
    """(sets, 2): the load on the tips and on the ends, as in `edge_loads`."""


@dataclass(frozen=True)
class Goal:
    name: GoalName
    errors: tuple[float, ...]
    """The error bar of each criterion."""
    least_margin: float
    """That of the start."""
    quiet_um: float
    """A transmission error that no grinder could improve on."""

    def shortfall(self, margins: Floats) -> Floats:
        """By how much each set misses a pass, summed over the criteria."""
        needed = 1 + np.array(self.errors) + RESERVE
        return np.maximum(0.0, np.log(needed / np.maximum(margins, 1e-6))).sum(axis=1)

    def cost(self, figures: Figures) -> Floats:
        """The less, the better. A difference of 0.01 is about 1 % of the goal."""
        margins = np.log(np.maximum(figures.margins, 1e-6))
        least, cost = margins.min(axis=1), np.maximum(0.0, figures.edges - FREE_EDGES) @ EDGE_PRICES[self.name]
        if self.name == "noise":
            return (
                cost
                + np.log(figures.noise + self.quiet_um)
                - SAFETY_WORTH * least
                + STEEP * self.shortfall(figures.margins)
            )
        # The edges give way to a pass, and to the start's margin.
        lost = np.maximum(0.0, np.log(max(self.least_margin, 1e-6)) + RESERVE - least)
        unpassed = np.maximum(0.0, np.log(1 + RESERVE + np.array(self.errors)) - margins).max(axis=1)
        return cost - least + STEEP / 5 * (lost + np.minimum(unpassed, 0.05))
