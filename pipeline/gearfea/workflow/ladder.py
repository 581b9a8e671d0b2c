"""The same loaded cycle on finer and finer meshes, for the error bar of the release check."""

from dataclasses import dataclass
from typing import Any

from gearfea.meshing.plan import COARSENESS
from gearfea.rating.criteria import Demands
from gearfea.rating.verdict import Stresses, discretisation_error
from gearfea.workflow.analysis import Analysis
from gearfea.workflow.job import GEARS

LEVELS = {
    "draft": (COARSENESS["draft"], 0.8),
    "normal": (COARSENESS["normal"], 1.0),
    "fine": (COARSENESS["fine"], 1.3),
    "finer": (0.5, 1.5),
}
"""The factors on the element size and on the number of contact cells each way."""


@dataclass(frozen=True)
class Level:
    name: str
    stresses: Stresses
    errors: Stresses | None = None
    """From the difference to the level before."""


class Ladder:
    def __init__(self, analysis: Analysis) -> None:
        self.analysis, self.stages, self.quality = analysis, analysis.stages, analysis.config.mesh.quality
        # A draft mesh is never the finer of the first two.
        self.names = list(LEVELS)[1:] if self.quality == "fine" else list(LEVELS)[:3]

    def level(self, name: str, coarser: Level | None = None) -> Level:
        analysis, elastic = self.analysis, self._elastic(name)
        if name == self.quality:
            values = analysis.cycle(elastic).values["contact"]
            stresses = Stresses(tuple(values[gear]["root_principal"] for gear in GEARS), values["peak_pressure"])
        else:
            inputs = elastic | self._resolution(name) | {"force": analysis.job.normal_force}
            values = self.stages.run(f"contact.{name}.cycle", "worst.stresses", analysis.helper(1), **inputs).values
            stresses = Stresses(tuple(values["root"]), values["flank"])
        if coarser is None:
            return Level(name, stresses)
        ratio = LEVELS[coarser.name][0] / LEVELS[name][0]
        errors = discretisation_error(coarser.stresses, stresses, ratio, analysis.mounting.cornered)
        return Level(name, stresses, errors)

    def largest_torque(self, name: str, demands: Demands) -> float:
        inputs = self._elastic(name) | self._resolution(name) | {"demands": demands}
        entry = self.stages.run(f"contact.{name}.limit", "worst.limit", self.analysis.solver(1), **inputs)
        return float(entry.values["torque_nm"])

    def _elastic(self, name: str) -> dict[str, Any]:
        analysis, label = self.analysis, "" if name == self.quality else f"{name}."
        compliances = analysis.for_both(lambda index: analysis.compliance(index, LEVELS[name][0], label))
        return analysis.elastic(compliances.result())

    def _resolution(self, name: str) -> dict[str, Any]:
        return self.analysis.resolution(1.0 if name == self.quality else LEVELS[name][1])
