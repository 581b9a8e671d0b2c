"""Scalar root finding on a bracket whose ends may be singular."""

from collections.abc import Callable
from math import inf, ulp

from scipy.optimize import brentq


def bisect(function: Callable[[float], float], negative: float, positive: float, tolerance: float = 0.0) -> float:
    """The zero of `function` between a point where it is negative and one where it is positive, by Brent's method.

    The two ends are never evaluated. Without a change of sign, the result is the end beyond which the zero lies.
    It is exact to rounding or, with a relative `tolerance`, lies within that on the negative side.
    """
    if negative == positive:
        return negative
    ends, below = {negative: -inf, positive: inf}, [negative]

    def signed(x: float) -> float:
        value = ends[x] if x in ends else function(x)
        if value < 0:
            below.append(x)
        return value if abs(value) > 0 else ulp(0.0)  # 0 and NaN count as positive

    xtol, rtol = 1e-18 * abs(positive - negative), max(tolerance, 4 * ulp(1.0))
    root = brentq(signed, negative, positive, xtol=xtol, rtol=rtol, maxiter=500, disp=False)
    return below[-1] if tolerance else root
