"""One gear's finished stages, and what they say in the summary."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import hypot
from typing import Any

from gearfea.findings import Finding
from gearfea.geometry.profile import Profile
from gearfea.meshing.sizing import SHARPEST_FILLET
from gearfea.workflow.cache import Entry
from gearfea.workflow.job import GEARS, Job

STRESSES = ("root_principal", "root_von_mises", "max_von_mises")
AS_SOLVED = ("max_von_mises_source", "hertz", "applied_torque_nm", "reaction_torque_nm", "residual", "load_error")
HARMONICS, RESONANCE_MARGIN = 3, 0.1
ELASTIC_STRAIN = 0.01
"""No gear metal is still elastic at this strain."""


@dataclass(frozen=True)
class SolvedGear:
    mesh: Entry
    modal: Entry
    static: Entry
    signs: tuple[int, int]
    """The factors on y and z from the model frame to the gear's own."""

    def summary(self, mesh_frequency: float | None) -> dict[str, Any]:
        values = self.static.values
        static: dict[str, Any] = {}
        for name in STRESSES:
            static |= {name: values[name]["value"], f"{name}_at": place(values[name]["point"], self.signs)}
        static |= {name: values[name] for name in AS_SOLVED}
        margin = None
        if mesh_frequency is not None:
            margin = min(abs(frequency / mesh_frequency - 1) for frequency in self.modal.values["frequencies_hz"])
        modal = self.modal.values | {"mesh_frequency_margin": margin}
        return {"mesh": self.mesh.values, "modal": modal, "static": static}

    def findings(self, job: Job, index: int, yield_strength: float | None) -> Iterator[Finding]:
        name, gear = GEARS[index], job.pair.gears[index]
        if (lost := self.static.values["lost"]) > 0.005:
            yield Finding(
                "patch_truncated",
                "warning",
                f"{lost:.0%} of the Hertz patch on {name} would lie off the flanks. The rest carries the whole torque, "
                "and the real pressure at the edge is higher than reported. Widen the faces or lower the load; a "
                "patch at the tip is always cut.",
            )
        yield from self._yield(job, index, yield_strength)
        if job.mesh_frequency_hz is not None:
            yield from self._resonance(job, name, job.mesh_frequency_hz)
        if (radius := Profile(gear).least_fillet_radius / gear.normal_module) < SHARPEST_FILLET:
            yield Finding(
                "sharp_root",
                "warning",
                f"{name}'s fillet radius falls to {radius:.3f} modules, finer than the mesh follows: its root stress "
                f"may be too low. Use {name}.root_radius = {SHARPEST_FILLET} or more.",
            )

    def _yield(self, job: Job, index: int, strength: float | None) -> Iterator[Finding]:
        name, values = GEARS[index], self.static.values
        limit = strength or ELASTIC_STRAIN * job.materials[index].youngs_modulus
        what = f"the yield strength of {limit:.0f} MPa" if strength else f"{limit:.0f} MPa, a strain of 1 %"
        root, largest = values["root_von_mises"]["value"], values["max_von_mises"]["value"]
        if largest > limit and job.torque_nm is not None:
            # The root stress grows with the load, Hertz's with its square root (line) or its cube root (point).
            share = min(limit / root, (limit / largest) ** (3 if values["hertz"]["kind"] == "point" else 2))
            yield Finding(
                "beyond_yield",
                "error" if root > limit else "warning",
                f"{name}'s von Mises stress reaches {largest:.0f} MPa ({root:.0f} MPa in the root), beyond {what}, so "
                f"the elastic result does not hold there. It stays below at about {share * job.torque_nm:.3g} N·m.",
            )

    def _resonance(self, job: Job, name: str, excitation: float) -> Iterator[Finding]:
        frequencies, teeth = self.modal.values["frequencies_hz"], job.pair.gears[0].teeth
        for harmonic in range(1, HARMONICS + 1):
            nearest = min(frequencies, key=lambda frequency: abs(harmonic * excitation / frequency - 1))
            if (gap := abs(harmonic * excitation / nearest - 1)) < RESONANCE_MARGIN:
                speed = 60 * nearest / (harmonic * teeth)
                yield Finding(
                    "resonance",
                    "warning",
                    f"{harmonic} × the mesh frequency, {harmonic * excitation:.0f} Hz, is {gap:.1%} from {name}'s mode "
                    f"{frequencies.index(nearest) + 1} at {nearest:.0f} Hz. Keep load.speed_rpm out of "
                    f"{speed * (1 - RESONANCE_MARGIN):.0f} to {speed * (1 + RESONANCE_MARGIN):.0f}.",
                )
        if HARMONICS * excitation > frequencies[-1]:
            yield Finding(
                "few_modes",
                "note",
                f"{name}'s computed modes end at {frequencies[-1]:.0f} Hz, below {HARMONICS} × the mesh frequency "
                f"({HARMONICS * excitation:.0f} Hz), so a resonance could be missed. Raise modal.modes.",
            )


def place(point: list[float], signs: tuple[int, int]) -> dict[str, float]:
    """A point of the model frame, in the gear's own frame."""
    x, y, z = point[0], signs[0] * point[1], signs[1] * point[2]
    return {"x": x, "y": y, "z": z, "radius": hypot(x, y)}
