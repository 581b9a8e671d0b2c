"""A linear elastic, isotropic material."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Elastic:
    """Young's modulus in MPa."""

    youngs_modulus: float = 206000.0
    poisson_ratio: float = 0.3

    @property
    def shear_modulus(self) -> float:
        return self.youngs_modulus / (2 * (1 + self.poisson_ratio))

    @property
    def lame_lambda(self) -> float:
        return 2 * self.shear_modulus * self.poisson_ratio / (1 - 2 * self.poisson_ratio)

    @property
    def plane_strain_modulus(self) -> float:
        return self.youngs_modulus / (1 - self.poisson_ratio**2)


def contact_modulus(first: Elastic, second: Elastic) -> float:
    """E* of Hertz's theory."""
    return 1 / (1 / first.plane_strain_modulus + 1 / second.plane_strain_modulus)
