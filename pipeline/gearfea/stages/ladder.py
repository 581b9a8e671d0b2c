"""The loaded cycles of the release check: at several loads, with both signs of the helix error, on finer meshes."""

from dataclasses import dataclass
from typing import Any

from gearfea.contact.vibration import Vibration
from gearfea.engine.cache import Entry
from gearfea.errors import AnalysisError
from gearfea.inputs.job import GEARS
from gearfea.meshing.plan import COARSENESS
from gearfea.rating.criteria import LoadCase
from gearfea.rating.helix_error import with_helix_error
from gearfea.rating.largest_torque import TorqueLimit, largest_torque
from gearfea.rating.stresses import Errors, Stresses, discretisation_error, worst_of
from gearfea.stages.analysis import Analysis

LEVELS = {
    "draft": (COARSENESS["draft"], 0.8),
    "normal": (COARSENESS["normal"], 1.0),
    "fine": (COARSENESS["fine"], 1.3),
    "finer": (0.5, 1.5),
}
"""The factors on the element size and on the number of contact cells each way."""


@dataclass(frozen=True)
class Level:
    """The stresses on one mesh."""

    name: str
    nominal: Stresses
    """As mounted, at the nominal load."""
    peak_pressure: float | None
    service: Stresses
    """At the service load, with the worse sign of the helix error."""
    errors: Errors | None
    """From the difference to the level before."""


def stresses_in(entry: Entry) -> Stresses:
    values = entry.values["stresses"]
    vibration = Vibration(**{k: tuple(v) if isinstance(v, list) else v for k, v in values["vibration"].items()})  # type: ignore[arg-type]
    return Stresses(tuple(values["root"]), values["flank"], values["tooth_share"], vibration)


class Ladder:
    def __init__(self, analysis: Analysis, case: LoadCase, helix_error_um: float) -> None:
        self.analysis, self.stages, self.quality = analysis, analysis.stages, analysis.config.mesh.quality
        self.case, self.helix_errors = case, [-helix_error_um, helix_error_um] if helix_error_um else [0.0]
        # A draft mesh is never the finer of the first two.
        self.names = list(LEVELS)[1:] if self.quality == "fine" else list(LEVELS)[:3]

    def level(self, name: str, coarser: Level | None = None) -> Level:
        analysis, service = self.analysis, self.service(name, self.case.service_force)
        if name == self.quality:
            values = analysis.cycle(self._elastic(name)).values["contact"]
            nominal = Stresses(tuple(values[gear]["root_principal"] for gear in GEARS), values["rated_pressure"])
        else:
            inputs = (
                self._elastic(name) | self._resolution(name) | {"force": analysis.job.normal_force, "shaking": None}
            )
            entry = self.stages.run(f"contact.{name}.cycle", "worst.stresses", analysis.cyclers[-1], **inputs)
            nominal, values = stresses_in(entry), entry.values
        errors = None
        if coarser is not None:
            ratio = LEVELS[coarser.name][0] / LEVELS[name][0]
            errors = discretisation_error([(coarser.nominal, nominal), (coarser.service, service)], ratio)
        return Level(name, nominal, values["peak_pressure"], service, errors)

    def cycles(self, name: str, force: float, errors_um: list[float]) -> list[Entry]:
        """A cycle for each helix error, side by side."""
        analysis, excitation = self.analysis, self.analysis.excitation
        assert excitation is not None
        inputs = self._elastic(name) | self._resolution(name) | {"force": force}
        inputs["count"] = max(inputs["count"], 2 * excitation.harmonics + 2)
        inputs["shaking"] = [analysis.tooth_modes(index) for index in range(2)], excitation
        kind = "service" if force == self.case.service_force else "limit"

        def solved(number: int) -> Entry:
            error, worker = errors_um[number], analysis.cyclers[number % len(analysis.cyclers)]
            label = f"contact.{name}.{kind}" + (f".helix{error:+.0f}" if error else "")
            mounted = inputs | {"mounting": with_helix_error(analysis.mounting, error)}
            return self.stages.run(label, "worst.stresses", worker, **mounted)

        return self.stages.each(solved, range(len(errors_um)))

    def service(self, name: str, force: float) -> Stresses:
        return worst_of([stresses_in(entry) for entry in self.cycles(name, force, self.helix_errors)])

    def largest_torque(self) -> TorqueLimit:
        """On the first two meshes, on which a check at that torque would start."""
        coarse, fine = self.names[:2]

        def solve(force: float, name: str = fine) -> Stresses:
            try:
                return self.service(name, force)
            except AnalysisError as error:
                if self.stages.cache.cancelled.is_set():  # not for the search to get round
                    raise InterruptedError from error
                raise

        def errors_at(force: float) -> Errors:
            return discretisation_error([(solve(force, coarse), solve(force))], LEVELS[coarse][0] / LEVELS[fine][0])

        return largest_torque(self.case, solve(self.case.service_force), solve, errors_at)

    def _elastic(self, name: str) -> dict[str, Any]:
        analysis, label = self.analysis, "" if name == self.quality else f"{name}."
        return analysis.elastic(
            self.stages.each(lambda index: analysis.compliance(index, LEVELS[name][0], label), range(2))
        )

    def _resolution(self, name: str) -> dict[str, Any]:
        return self.analysis.resolution(1.0 if name == self.quality else LEVELS[name][1])
