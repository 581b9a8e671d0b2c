"""The loads that a pair carries through its life."""

from dataclasses import dataclass
from functools import cached_property

CRAWL = 0.01
"""A bin that stands still is rated at this share of the slowest running speed, and adds no cycles."""


@dataclass(frozen=True)
class Bin:
    """Gear 1's torque and speed, and their share of the time. Where their signs differ, gear 2 drives."""

    torque_nm: float
    """A negative one loads the other flanks."""
    speed_rpm: float
    share: float


@dataclass(frozen=True)
class Duty:
    bins: tuple[Bin, ...]
    reversals_per_hour: float | None = None

    @cached_property
    def loaded_numbers(self) -> list[int]:
        """The indices of the bins that carry a torque. Under a millionth of the largest counts as none."""
        least = 1e-6 * abs(self.heaviest.torque_nm)
        return [number for number, each in enumerate(self.bins) if abs(each.torque_nm) > least]

    @cached_property
    def loaded(self) -> tuple[Bin, ...]:
        return tuple(self.bins[number] for number in self.loaded_numbers)

    @property
    def reverses(self) -> bool:
        """Whether both flanks carry."""
        return len({each.torque_nm > 0 for each in self.loaded}) > 1

    @cached_property
    def heaviest(self) -> Bin:
        """The bin with the largest torque: the nominal load. Of equals, a positive one, and then the fastest."""
        return max(self.bins, key=lambda each: (abs(each.torque_nm), each.torque_nm, abs(each.speed_rpm)))

    @cached_property
    def mean_speed_rpm(self) -> float:
        """The steady speed that gives as many load cycles."""
        return sum(each.share * abs(each.speed_rpm) for each in self.loaded)

    @cached_property
    def running_speeds(self) -> tuple[float, float]:
        speeds = [abs(each.speed_rpm) for each in self.loaded if each.speed_rpm]
        return min(speeds), max(speeds)

    def speed_of(self, each: Bin) -> float:
        """The speed at which a bin is rated."""
        return abs(each.speed_rpm) or CRAWL * self.running_speeds[0]
