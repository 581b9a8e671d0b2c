"""The stress criteria.

The FE stress already holds the notch, the load sharing and the face load. So it is multiplied only by what the model
lacks, the application and the dynamic factor, and compared with the standard's limit for a local stress.
"""

from dataclasses import dataclass

from gearfea.contact.forces import normal_force
from gearfea.contact.hertz import Hertz, subsurface_peak
from gearfea.contact.patch import hertz_at_pitch
from gearfea.geometry.pair import Pair
from gearfea.material import contact_modulus
from gearfea.rating.case import Making, Service, case_of
from gearfea.rating.iso6336 import Rating, rate_case
from gearfea.rating.verdict import Criterion, Stresses


@dataclass(frozen=True)
class Demands:
    """All that the stress criteria depend on, but for the torque."""

    pair: Pair
    makings: tuple[Making, Making]
    service: Service
    peak_factor: float
    root_safety: float
    flank_safety: float
    yield_safety: float

    def rating(self, torque_nm: float) -> Rating:
        return rate_case(
            case_of(self.pair, self.makings, self.service, torque_nm, 2 * self.hertz(torque_nm).semi_major)
        )

    def hertz(self, torque_nm: float) -> Hertz:
        modulus = contact_modulus(self.makings[0].elastic, self.makings[1].elastic)
        return hertz_at_pitch(self.pair, normal_force(self.pair.gears[0], torque_nm), modulus)

    def criteria(self, torque_nm: float, stresses: Stresses, errors: Stresses) -> list[Criterion]:
        rating, hertz = self.rating(torque_nm), self.hertz(torque_nm)
        steady = self.service.application_factor * rating.dynamics.dynamic_factor
        peak = max(self.peak_factor, self.service.application_factor) * rating.dynamics.dynamic_factor
        power = 1 / hertz.load_exponent
        found = []

        def add(name: str, value: float, limit: float, required: float, error: float | None) -> None:
            found.append(Criterion(name, value, limit, "MPa", limit / value, required, 1.0 if error is None else error))

        for index, (gear, making) in enumerate(zip(rating.gears, self.makings, strict=True)):
            assert gear.root and gear.flank
            name, root, error = f"gear{index + 1}", stresses.root[index], errors.root[index]
            kind = "root fatigue, reversed" if making.idler else "root fatigue"
            add(f"{name} {kind}", steady * root, gear.root.root_stress_limit, self.root_safety, error)
            if making.strength.treatment is not None:
                add(f"{name} root under peak load", peak * root, gear.root.static_root_limit, self.root_safety, error)
            # With all contact at edges there is no pressure to trust: Hertz's stands in, with an error of 100 %.
            pressure = stresses.flank or hertz.peak_pressure
            add(
                f"{name} flank pressure",
                pressure * steady**power,
                gear.flank.contact_stress_limit,
                self.flank_safety,
                errors.flank,
            )
            if (strength := making.strength.yield_strength) is not None:
                share = subsurface_peak(hertz, making.elastic.poisson_ratio)[0] / hertz.peak_pressure
                add(
                    f"{name} yield under the contact",
                    share * pressure * peak**power,
                    strength,
                    self.yield_safety,
                    errors.flank,
                )
        return found
