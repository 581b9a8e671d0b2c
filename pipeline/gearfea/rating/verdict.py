"""Criteria with their errors, and the verdict that follows from them."""

from dataclasses import dataclass
from typing import Literal

Status = Literal["pass", "fail", "inconclusive"]

ORDER = 4
"""Of the cubic spline fit, whose error dominates on the coarser mesh. The floors come from docs/verification.md."""

ROOT_FLOOR, FLANK_FLOOR, MODE_ERROR = 0.01, 0.03, 0.01
"""Two meshes can agree by chance, and neither varies the positions."""

CONVERGED = 0.1


@dataclass(frozen=True)
class Criterion:
    name: str
    value: float
    limit: float
    unit: str
    safety: float
    required_safety: float
    error: float = 0.0
    """Relative, of the safety."""

    @property
    def margin(self) -> float:
        return self.safety / self.required_safety

    @property
    def status(self) -> Status:
        if self.margin < 1 - self.error:
            return "fail"
        return "pass" if self.margin >= 1 + self.error and self.error <= CONVERGED else "inconclusive"


@dataclass(frozen=True)
class Stresses:
    """The worst of a cycle at the nominal load, or the relative errors of those."""

    root: tuple[float, float]
    flank: float | None
    """None if all contact is at edges."""


def discretisation_error(coarse: Stresses, fine: Stresses, ratio: float, cornered: bool) -> Stresses:
    """Richardson's estimate for the finer of two solutions, whose element sizes have this ratio.

    `cornered` flanks have a linear relief. The pressure at its start converges slowly, and gets twice the floor.
    """
    first, second = (
        ROOT_FLOOR + abs(a / b - 1) / (ratio**ORDER - 1) for a, b in zip(coarse.root, fine.root, strict=True)
    )
    flank = FLANK_FLOOR * (1 + cornered) + abs(coarse.flank / fine.flank - 1) if coarse.flank and fine.flank else None
    return Stresses((first, second), flank)


@dataclass(frozen=True)
class Resonance:
    speeds_rpm: tuple[float, float]
    harmonics: int
    margin: float

    def bands(self, teeth: int) -> list[tuple[float, float]]:
        """The frequencies that each harmonic of the mesh sweeps."""
        low, high = (teeth * speed / 60 for speed in self.speeds_rpm)
        return [(order * low, order * high) for order in range(1, self.harmonics + 1)]

    def criterion(self, name: str, teeth: int, frequencies: list[float]) -> Criterion:
        """The value is the least distance of a harmonic from a mode, as a share of that mode's frequency."""
        bands = self.bands(teeth)
        gap = min(max(low - mode, mode - high, 0.0) / mode for low, high in bands for mode in frequencies)
        error = MODE_ERROR / self.margin / 2
        if gap >= self.margin and frequencies[-1] < bands[-1][1]:
            error = 1.0  # a higher mode, which was not computed, may be hit
        return Criterion(f"{name} resonance", 100 * gap, 100 * self.margin, "%", gap / self.margin, 1.0, error)


def overall(criteria: list[Criterion]) -> Status:
    statuses = {criterion.status for criterion in criteria}
    return "fail" if "fail" in statuses else "inconclusive" if "inconclusive" in statuses else "pass"
