"""Findings on places where the solved pressure exceeds the rated one: edges, corners and the ends of the path."""

from collections.abc import Iterator

import numpy as np

from gearfea.contact.cycle import KEEP_OFF, Cycle
from gearfea.contact.rated_pressure import rated_stretch
from gearfea.findings import Finding

NOTABLE = 1.15
"""The multiple of the rated pressure from which a spot is reported."""


def review_hot_spots(cycle: Cycle) -> Iterator[Finding]:
    mounting, rated = cycle.elastic.mounting, cycle.rated_pressure
    pair, stretch = mounting.pair, rated_stretch(mounting.pair)
    # From each gear's tip down to its outer point of single contact, where a long relief starts.
    lengths = [
        max(gear.tip_roll - rolls(end), 0.5 * gear.normal_module)
        for gear, rolls, end in zip(pair.gears, pair.line.rolls, (stretch.end, stretch.start), strict=True)
    ]
    deflection = 1000 * cycle.tooth_give
    if (edge := cycle.peak_pressure(at_edges=True)) and edge > NOTABLE * rated:
        yield Finding(
            "edge_pressure",
            "warning",
            f"Sharp edges carry load. Their pressure is singular: the {edge:.0f} MPa found grow with every refinement, "
            f"and decide no verdict. Real edges yield or wear in. The teeth deflect by {deflection:.2g} µm: relieve "
            f"the tips by a little more (relief.tip_um = {1.2 * deflection:.2g} with tip_length = "
            f"{min(lengths) / 2:.2g}). If the contact pattern shows edges at the ends, add relief.lead_crowning_um.",
        )
    for index, (corner, dedendum) in enumerate(zip(*_off_edges(cycle), strict=True)):
        name, mate = f"gear{index + 1}", f"gear{2 - index}"
        if corner > NOTABLE * rated:
            yield Finding(
                "relief_corner",
                "warning",
                f"Where {name}'s linear relief starts, the flank has a corner. The pressure there is singular: "
                f"{corner:.0f} MPa were found beside the rated {rated:.0f} MPa. It decides no verdict, but "
                f'micropitting can start there. Use {name}.relief.shape = "parabolic", or a longer relief.',
            )
        if dedendum > NOTABLE * rated:
            depth = max(1.2 * deflection, 1000 * mounting.reliefs[1 - index].tip)
            yield Finding(
                "dedendum_pressure",
                "warning",
                f"Low on {name}'s flank, where it curves most, the pressure reaches {dedendum:.0f} MPa beside the "
                f"rated {rated:.0f} MPa. ISO 6336 does not rate that place, but micropitting and scuffing start there. "
                f"Raise {name}.profile_shift, or use {mate}.relief.tip_um = {depth:.2g} with tip_length = "
                f"{lengths[1 - index]:.2g}.",
            )
    for index, gear in enumerate(pair.gears):
        if stress := cycle.fillet_edge_stress(index):
            yield Finding(
                "contact_at_fillet",
                "warning",
                f"The mate presses within {KEEP_OFF * gear.normal_module:.2f} mm of gear{index + 1}'s fillet, and "
                f"pulls on the surface there with about {stress:.0f} MPa. That local stress does not converge, is not "
                f"in the root stress, and can chip the edge. Use gear{2 - index}.relief.tip_um = "
                f"{1.2 * deflection:.2g} with tip_length = {lengths[1 - index]:.2g}, and crown the ends.",
            )


def _off_edges(cycle: Cycle) -> tuple[list[float], list[float]]:
    """For each gear: the highest pressure at a corner of its reliefs, and elsewhere below its rated stretch."""
    mounting, stretch = cycle.elastic.mounting, rated_stretch(cycle.elastic.mounting.pair)
    lowest = mounting.pair.line.rolls[0](stretch.start), mounting.pair.line.rolls[1](stretch.end)
    corners, dedenda = [0.0, 0.0], [0.0, 0.0]
    for state in cycle.states:
        for k, (peaks, edges) in state.pressures.items():
            cells, cornered = state.instant.teeth[k].cells, np.zeros((2, len(peaks)), dtype=bool)
            step = np.abs(np.diff(cells.heights[:, :, 0])).max(initial=0.0)
            for index, flank in enumerate(mounting.flanks):
                if not flank.relief.parabolic:
                    low, high = cells.rolls[index].min(axis=1), cells.rolls[index].max(axis=1)
                    for roll in flank.relief.starting_rolls(flank.gear):
                        cornered[index] |= (low <= roll) & (roll <= high)
                    for height in flank.relief.starting_heights(flank.gear):
                        cornered[index] |= np.abs(cells.heights[index].mean(axis=1) - height) <= step
            for index in range(2):
                below = ~cornered.any(axis=0) & (cells.rolls[index].mean(axis=1) < lowest[index])
                corners[index] = float(peaks[cornered[index] & ~edges].max(initial=corners[index]))
                dedenda[index] = float(peaks[below & ~edges].max(initial=dedenda[index]))
    return corners, dedenda
