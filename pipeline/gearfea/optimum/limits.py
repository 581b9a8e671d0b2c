"""What the user allows the search."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Limits:
    """What the user allows, in µm. None leaves it to the deflection."""

    tip: float | None = None
    root: float | None = None
    crowning: float | None = None
    slope: float | None = None
    gears: tuple[bool, bool] = (True, True)
    """Whether each gear's reliefs may change."""
    shapes: tuple[str, ...] = ("parabolic", "linear")
    seed: int = 0
