"""One gear's finished stages, and what they say in the summary."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from math import hypot
from typing import Any

from gearfea.contact.vibration import Excitation
from gearfea.engine.cache import Entry
from gearfea.findings import Finding, at_least, at_most
from gearfea.geometry.profile import Profile
from gearfea.inputs.job import GEARS, Job
from gearfea.meshing.sizing import SHARPEST_FILLET

STRESSES = ("root_principal", "root_von_mises", "max_von_mises")
AS_SOLVED = ("max_von_mises_source", "hertz", "applied_torque_nm", "reaction_torque_nm", "residual", "load_error")
ELASTIC_STRAIN = 0.01
"""No gear metal is still elastic at this strain."""


@dataclass(frozen=True)
class SolvedGear:
    mesh: Entry
    modal: Entry
    static: Entry
    signs: tuple[int, int]
    """The factors on y and z from the model frame to the gear's own."""
    frequencies_hz: list[float] = field(compare=False)
    """Those of `modal` and, in a check, any higher ones that the harmonics of the mesh reach."""

    def summary(self, mesh_frequency: float | None) -> dict[str, Any]:
        values = self.static.values
        static: dict[str, Any] = {}
        for name in STRESSES:
            static |= {name: values[name]["value"], f"{name}_at": place(values[name]["point"], self.signs)}
        static |= {name: values[name] for name in AS_SOLVED}
        margin = None
        if mesh_frequency is not None:
            margin = min(abs(frequency / mesh_frequency - 1) for frequency in self.frequencies_hz)
        modal = self.modal.values | {"frequencies_hz": self.frequencies_hz, "mesh_frequency_margin": margin}
        return {"mesh": self.mesh.values, "modal": modal, "static": static}

    def findings(
        self, job: Job, index: int, yield_strength: float | None, excitation: Excitation | None
    ) -> Iterator[Finding]:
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
        if excitation is not None:
            yield from self._resonance(name, excitation)
        if (radius := Profile(gear).least_fillet_radius / gear.normal_module) < SHARPEST_FILLET:
            yield Finding(
                "sharp_root",
                "warning",
                f"{name}'s fillet radius falls to {radius:.3f} modules, finer than the mesh follows: its root stress "
                f"may be too low, so `check` takes no less than the standard's. Use {name}.root_radius = "
                f"{SHARPEST_FILLET} or more.",
            )

    def _yield(self, job: Job, index: int, strength: float | None) -> Iterator[Finding]:
        name, values = GEARS[index], self.static.values
        limit = strength or ELASTIC_STRAIN * job.materials[index].youngs_modulus
        what = f"the yield strength of {limit:.0f} MPa" if strength else f"{limit:.0f} MPa, a strain of 1 %"
        root, largest = values["root_von_mises"]["value"], values["max_von_mises"]["value"]
        if largest > limit and job.torque_nm is not None:
            # The root stress grows with the load, Hertz's with its square root (line) or its cube root (point).
            share = min(limit / root, (limit / largest) ** (3 if values["hertz"]["kind"] == "point" else 2))
            safe = 0.99 * share * job.torque_nm  # so that it holds when rounded
            yield Finding(
                "beyond_yield",
                "error" if root > limit else "warning",
                f"{name}'s von Mises stress reaches {largest:.0f} MPa ({root:.0f} MPa in the root), beyond {what}, so "
                f"the elastic result does not hold there. It stays below at about {safe:.3g} N·m.",
            )

    def _resonance(self, name: str, excitation: Excitation) -> Iterator[Finding]:
        """By the frequencies alone. Whether the mesh can drive a mode is for `check` to say."""
        frequencies, margin = self.frequencies_hz, excitation.margin
        for harmonic in range(1, excitation.harmonics + 1):
            low, high = excitation.reach(harmonic)
            if near := [frequency for frequency in frequencies if low < frequency < high]:
                slowest, fastest = (60 * mode / (harmonic * excitation.teeth[0]) for mode in (near[0], near[-1]))
                yield Finding(
                    "resonance",
                    "warning",
                    f"{harmonic} × the mesh frequency comes within {margin:.0%} of {name}'s mode "
                    f"{frequencies.index(near[0]) + 1} at {near[0]:.0f} Hz. Keep the speed out of "
                    f"{at_most(slowest * (1 - margin), 0)} to {at_least(fastest * (1 + margin), 0)} rpm, or let "
                    "`gearfea check` say whether the mesh can drive it.",
                )
        if (highest := excitation.harmonics * excitation.mesh_hz[1]) > frequencies[-1]:
            yield Finding(
                "few_modes",
                "note",
                f"{name}'s computed modes end at {frequencies[-1]:.0f} Hz, below {excitation.harmonics} × the mesh "
                f"frequency ({highest:.0f} Hz), so a resonance could be missed. Raise modal.modes.",
            )


def place(point: list[float], signs: tuple[int, int]) -> dict[str, float]:
    """A point of the model frame, in the gear's own frame."""
    x, y, z = point[0], signs[0] * point[1], signs[1] * point[2]
    return {"x": x, "y": y, "z": z, "radius": hypot(x, y)}
