"""A duty of several loads, and the load case of each."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from gearfea.arrays import Floats
from gearfea.loading import Bin, Duty
from gearfea.rating.criteria import Demands, LoadCase, load_case
from gearfea.rating.friction import friction_of

BAND = 1.15
"""The widest ratio between speeds that share one solution for their resonances."""


@dataclass(frozen=True)
class Spectrum:
    """The loaded bins of a duty on one pair. `demands` are those of the heaviest bin, and on its flanks."""

    demands: Demands
    duty: Duty
    speed_range: tuple[float, ...] = ()
    """Speeds that may occur under any load, besides its own."""

    @property
    def bins(self) -> tuple[Bin, ...]:
        return self.duty.loaded

    @cached_property
    def weights(self) -> list[float]:
        """Each bin's share of the load cycles."""
        return [each.share * abs(each.speed_rpm) / self.duty.mean_speed_rpm for each in self.bins]

    @property
    def is_steady(self) -> bool:
        """Whether all bins are one and the same load."""
        return len({(each.torque_nm, each.speed_rpm) for each in self.bins}) == 1

    @property
    def reversals(self) -> float | None:
        """How often the torque turns to the other flanks and back, in the whole life; None if that is not known."""
        hourly = self.duty.reversals_per_hour
        return hourly and hourly * self.demands.service.life_hours

    def is_reversed(self, each: Bin) -> bool:
        """Whether this bin loads other flanks than the heaviest one does."""
        return each.torque_nm * self.duty.heaviest.torque_nm < 0

    @cached_property
    def sides(self) -> list[Floats]:
        """For each flank that carries: 1 for the bins that load it, and else 0."""
        other = np.array([self.is_reversed(each) for each in self.bins], dtype=float)
        return [1 - other, other] if other.any() else [1 - other]

    def speeds(self, each: Bin) -> tuple[float, float]:
        speeds = self.duty.speed_of(each), *self.speed_range
        return min(speeds), max(speeds)

    @cached_property
    def top_speed(self) -> float:
        return max(self.speeds(each)[1] for each in self.bins)

    def speed_share(self, each: Bin) -> float:
        """This bin's highest speed, over the duty's."""
        return self.speeds(each)[1] / self.top_speed

    @cached_property
    def bands(self) -> list[list[Bin]]:
        """The bins in groups of nearly one speed. That of the heaviest bin comes first."""
        groups: list[list[Bin]] = []
        for each in sorted(self.bins, key=self.duty.speed_of):
            if not groups or self.duty.speed_of(each) > BAND * self.duty.speed_of(groups[-1][0]):
                groups.append([])
            groups[-1].append(each)
        return sorted(groups, key=lambda group: self.duty.heaviest not in group)

    def overrun_factor(self, each: Bin) -> float:
        """This bin's normal force, over that of its torque if gear 1 drove. A pair that locks is always so driven."""
        forwards = friction_of(self.demands.pair, self.demands.friction_coefficient).force_factor
        return 1 / (2 * forwards - 1) if each.torque_nm * each.speed_rpm < 0 and forwards > 0.5 else 1.0

    def case(self, each: Bin, factor: float = 1.0) -> LoadCase:
        """The bin's rating at this multiple of its torque, with the limits of the whole duty's cycles."""
        return load_case(self._demands[each], factor * abs(each.torque_nm) * self.overrun_factor(each))

    @cached_property
    def _demands(self) -> dict[Bin, Demands]:
        found, pair = {}, self.demands.pair
        ways = {False: pair, True: pair.reversed()}
        for each in self.bins:
            service = replace(self.demands.service, speed_rpm=self.duty.speed_of(each))
            found[each] = replace(
                self.demands, pair=ways[self.is_reversed(each)], service=service, speeds_rpm=self.speeds(each)
            )
        return found
