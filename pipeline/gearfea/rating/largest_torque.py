"""The largest torque that meets the stress criteria."""

from collections.abc import Callable
from math import exp, log

from scipy.optimize import brentq

from gearfea.errors import AnalysisError, InputError
from gearfea.rating.criteria import Demands
from gearfea.rating.verdict import Stresses


def largest_torque(demands: Demands, stresses_at: Callable[[float], Stresses]) -> float:
    """The torque at which the governing safety equals the required one. The cycle is solved anew at each step."""
    exact, gear = Stresses((0.0, 0.0), 0.0), demands.pair.gears[0]

    def scaled_limit(torque: float, stresses: Stresses, powers: tuple[float, float]) -> float:
        """Where the margin would be 1 if the stresses went as these powers of the torque."""

        def shortfall(exponent: float) -> float:
            factor = exp(exponent)
            first, second = (stress * factor ** powers[0] for stress in stresses.root)
            scaled = Stresses((first, second), stresses.flank and stresses.flank * factor ** powers[1])
            try:
                return -log(min(each.margin for each in demands.criteria(torque * factor, scaled, exact)))
            except InputError:  # the patch would be wider than the teeth
                return 10.0

        return torque * exp(brentq(shortfall, -25, 12, xtol=1e-5)) if shortfall(-25) < 0 < shortfall(12) else 0.0

    # From the textbook stresses of a moderate load, so that the answer does not depend on the job's own torque.
    torque = 2e-4 * demands.makings[0].elastic.youngs_modulus * gear.normal_module**2 * gear.lever / 1000
    hertz, (first, second) = demands.hertz(torque), demands.rating(torque).gears
    powers = 1.0, 1 / hertz.load_exponent
    textbook = Stresses((first.form.nominal_root_stress, second.form.nominal_root_stress), hertz.peak_pressure)
    torque, last = scaled_limit(torque, textbook, powers), None
    for _ in range(10):
        if torque == 0:
            return 0.0
        stresses = stresses_at(torque)
        if last is not None and abs(span := log(torque / last[0])) > 0.01:
            root, flank = log(max(stresses.root) / max(last[1].root)) / span, powers[1]
            if stresses.flank and last[1].flank:
                flank = log(stresses.flank / last[1].flank) / span
            powers = min(max(root, 0.5), 1.1), min(max(flank, 0.15), 0.7)
        last, better = (torque, stresses), scaled_limit(torque, stresses, powers)
        if abs(better / torque - 1) < 0.015:
            return better
        torque = better
    raise AnalysisError("The search for the largest torque did not settle. Try more contact.positions.")
