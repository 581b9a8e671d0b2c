"""The stages of one job, and how they depend on each other."""

from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import asdict, replace
from math import ceil, degrees, sqrt
from pathlib import Path
from typing import Any, TypeVar

from gearfea.contact.flanks import Mounting
from gearfea.contact.touch import LoadPosition, load_position, model_signs, touch_at
from gearfea.engine.cache import Entry, Workspace
from gearfea.engine.keys import plain
from gearfea.engine.results import Result, listed, publish, summarised
from gearfea.engine.runner import PLOTTER, Stages
from gearfea.engine.worker import Worker
from gearfea.errors import AnalysisError
from gearfea.findings import Finding
from gearfea.inputs.config import Config
from gearfea.inputs.job import (
    GEARS,
    Job,
    excitation_of,
    gear_tables,
    job_of,
    mounting_of,
    require_bores,
    require_load,
)
from gearfea.meshing.plan import COARSENESS, plan_mesh
from gearfea.stages.solved import SolvedGear

T = TypeVar("T")

DRAFT = 'A draft mesh can give a root stress 5 % too low. Use mesh.quality = "normal" for a decision.'
IDEAL = "The static load ignores reliefs and misalignment. The loaded cycle (--contact) has them."


def static_load(job: Job, index: int, position: LoadPosition) -> dict[str, Any]:
    touch = touch_at(job.pair, index, load_position(job.pair, index, position))
    return {"touch": touch, "force": job.normal_force, "modulus": job.contact_modulus}


def static_stage(
    stages: Stages, name: str, body: dict[str, Any], load: dict[str, Any], solver: Worker, helper: Callable[[], Worker]
) -> Entry:
    """One gear's responses, then its static stage. That needs the solver's own process only if there are none."""
    responses = stages.run(f"static.responses.{name}", "solve.responses", solver, **body, touch=load["touch"])
    worker = helper() if responses.values["shapes"] else solver
    return stages.run(f"static.{name}", "static.static", worker, **body, **load, responses=responses)


class Analysis:
    """Each gear is solved in a process of its own, while one renders and one plots. On one core, one does all."""

    def __init__(self, config: Config, stages: Stages, contact: bool, driven: bool = False) -> None:
        """`driven` adds the modes that the harmonics of the mesh can reach."""
        self.config, self.stages, self.contact, self.driven = config, stages, contact, driven
        self.job = job = job_of(config)
        require_load(job)
        require_bores(job)
        self.mounting = mounting_of(config, job.pair)
        self.excitation = excitation_of(config, job)
        self.coarseness = COARSENESS[config.mesh.quality]
        self.plans = [plan_mesh(job.pair, index, config.static.position, self.coarseness) for index in range(2)]
        alike = plain((self.plans[0], job.materials[0])) == plain((self.plans[1], job.materials[1]))
        lanes = 1 if alike else min(2, stages.cores)
        self.solvers = [stages.worker() for _ in range(lanes)]
        self.cyclers = self.solvers + [stages.worker()] * (lanes < min(2, stages.cores))
        self.painter = stages.worker("pictures") if stages.cores > 1 else self.solvers[0]
        self.plotter = stages.worker(*PLOTTER) if stages.cores > 1 and contact else self.solvers[0]
        self.files: dict[str, Path] = {}
        self._no_pictures: list[Finding] = []
        self.pictures: dict[str, tuple[Entry, str]] = {}

    def run(self, meanwhile: Callable[[list[SolvedGear]], Any] = lambda gears: None) -> dict[str, Any]:
        """The summary, but for its stages and files. `meanwhile` starts as soon as both gears are solved."""
        job, stages = self.job, self.stages
        gears = self.for_both(self._gear)
        stages.beside(self._mounted, gears)
        cycle = stages.beside(self._loaded, gears) if self.contact else None
        stages.beside(lambda: meanwhile(gears.result()))
        sheet = self.sheet()
        stages.finish()
        summary = dict(sheet)
        findings = [Finding(**finding) for finding in sheet["findings"]] + self._no_pictures[:1]
        for index, (gear, table) in enumerate(zip(gears.result(), gear_tables(self.config), strict=True)):
            summary[GEARS[index]] = gear.summary(job.mesh_frequency_hz)
            findings += gear.findings(job, index, table.material.yield_strength, self.excitation)
        if cycle is not None:
            summary["contact"] = cycle.result().values["contact"]
            findings += [Finding(**finding) for finding in cycle.result().values["findings"]]
        elif self.mounting != Mounting(job.pair):
            findings.append(Finding("ideal_flanks", "note", IDEAL))
        if self.config.mesh.quality == "draft":
            findings.append(Finding("draft_mesh", "note", DRAFT))
        return summarised(self.config, summary | {"findings": listed(findings)})

    def sheet(self) -> dict[str, Any]:
        return self.stages.run("geometry", "sheet.geometry", None, job=self.job, mounting=self.mounting).values

    def published(self, summary: dict[str, Any], workspace: Workspace) -> Result:
        self.stages.stop()  # the processes end while the files are copied
        summary = summary | {"stages": [asdict(record) for record in self.stages.records]}
        return Result(summary, publish(workspace, self.config.name, self.files, summary))

    def for_both(self, chain: Callable[[int], T]) -> Future[list[T]]:
        """A chain of stages for each gear: side by side, or in turn where they share a process."""
        lanes = len(self.solvers)
        started = [self.stages.beside(lambda n: [chain(i) for i in range(n, 2, lanes)], lane) for lane in range(lanes)]
        return self.stages.beside(lambda: [each for lane in started for each in lane.result()])

    def solver(self, index: int) -> Worker:
        return self.solvers[index % len(self.solvers)]

    def helper(self, index: int) -> Worker:
        """For a light stage: that gear's process if it runs already, since another would take as long to start."""
        return self.solver(index if self.solver(index).pid else 0)

    def _body(self, index: int, coarseness: float, label: str) -> dict[str, Any]:
        plan = replace(self.plans[index], coarseness=coarseness)
        mesh = self.stages.run(f"mesh.{label}{GEARS[index]}", "solve.mesh", self.solver(index), plan=plan)
        return {"mesh": mesh, "material": self.job.materials[index]}

    def compliance(self, index: int, coarseness: float, label: str = "") -> Entry:
        pair, body = self.job.pair, self._body(index, coarseness, label)
        reach = ceil(pair.full_path.length / pair.line.pitch + pair.overlap_ratio) + 1
        gear = replace(self.plans[index].gear, bore_diameter=None)
        name = f"contact.compliance.{label}{GEARS[index]}"
        return self.stages.run(name, "solve.compliance", self.solver(index), **body, gear=gear, reach=reach)

    def _modal(self, index: int) -> Entry:
        inputs = self._body(index, self.coarseness, "") | {"density": self.job.densities[index]}
        return self.stages.run(
            f"modal.{GEARS[index]}", "solve.modal", self.solver(index), **inputs, count=self.config.modal.modes
        )

    def tooth_modes(self, index: int) -> Entry:
        assert self.excitation is not None
        modal, needed = self._modal(index), self.excitation.needed_hz
        inputs = self._body(index, self.coarseness, "") | {"density": self.job.densities[index], "modal": modal}
        inputs["gear"] = replace(self.plans[index].gear, bore_diameter=None)
        inputs["up_to_hz"] = needed if needed > modal.values["frequencies_hz"][-1] else 0.0
        return self.stages.run(f"modal.driven.{GEARS[index]}", "solve.driven_modes", self.solver(index), **inputs)

    def elastic(self, compliances: list[Entry]) -> dict[str, Any]:
        return {"mounting": self.mounting, "compliances": compliances, "modulus": self.job.contact_modulus}

    def resolution(self, density: float) -> dict[str, Any]:
        return {"count": self.config.contact.positions, "density": density * sqrt(self.config.contact.cells)}

    def cycle(self, elastic: dict[str, Any]) -> Entry:
        load = self.resolution(1.0) | {"force": self.job.normal_force}
        return self.stages.run("contact.cycle", "cycle.cycle", self.solver(0), **elastic, **load)

    def _gear(self, index: int) -> SolvedGear:
        job, stages, name = self.job, self.stages, GEARS[index]
        solver, signs, body = self.solver(index), model_signs(job.pair, index), self._body(index, self.coarseness, "")
        load = static_load(job, index, self.config.static.position)
        static = static_stage(stages, name, body, load, solver, lambda: self.helper(index))
        inputs = {"mesh": body["mesh"], "static": static, "signs": signs, "gear": load["touch"].own.gear}
        stages.beside(self.draw, f"post.stresses.{name}", "pictures.stresses", f"{name}_", inputs)
        modal = self._modal(index)
        inputs = {"mesh": body["mesh"], "modal": modal, "signs": signs}
        stages.beside(self.draw, f"post.modes.{name}", "pictures.modes", f"{name}_", inputs)
        if self.contact:
            self.compliance(index, self.coarseness)  # now, while this gear is factorised
        frequencies = (self.tooth_modes(index) if self.driven and self.excitation else modal).values["frequencies_hz"]
        return SolvedGear(body["mesh"], modal, static, signs, frequencies)

    def _loaded(self, gears: Future[list[SolvedGear]]) -> Entry:
        gears.result()
        elastic = self.elastic([self.compliance(index, self.coarseness) for index in range(2)])
        cycle = self.cycle(elastic)
        self.stages.beside(self.write, "post.cycle.files", "files.cycle", self.solver(0), elastic | {"cycle": cycle})
        self.write("post.cycle.plots", "charts.cycle", self.plotter, {"pair": self.job.pair, "cycle": cycle})
        return cycle

    def _mounted(self, solved: Future[list[SolvedGear]]) -> None:
        """Both gears stand at gear 1's load position, each with its loaded tooth as near the contact as can be."""
        pair, gears = self.job.pair, solved.result()
        first, second = (
            load_position(pair, index, self.config.static.position)
            + (1 - 2 * index) * gear.static.values["shown_tooth"] * pair.line.pitch
            for index, gear in enumerate(gears)
        )
        second = first + pair.line.pitch * round((second - first) / pair.line.pitch * (1 - 1e-6))
        placements = [pair.placement(index, position).tolist() for index, position in enumerate((first, second))]
        inputs: dict[str, Any] = {"gears": gears, "placements": placements}
        self.stages.beside(self.write, "post.files", "files.pair", self.solver(0), inputs)
        angle, distance = abs(degrees(pair.meshing.shaft_angle)), pair.meshing.center_distance
        caption = f"shaft angle {angle:.3f}°, centre distance {distance:.3f} mm"
        stressed = [(gear.mesh, gear.static, gear.signs) for gear in gears]
        self.draw("post.pair", "pictures.pair", "", inputs | {"gears": stressed, "caption": caption})

    def write(self, name: str, task: str, worker: Worker, inputs: dict[str, Any], prefix: str = "") -> None:
        """Run a stage whose files are results."""
        entry = self.stages.run(name, task, worker, **inputs)
        self.files.update({prefix + file: entry.folder / file for file in entry.files})
        self.pictures.update({prefix + file: (entry, file) for file in entry.files if file.endswith(".png")})

    def draw(self, name: str, task: str, prefix: str, inputs: dict[str, Any]) -> None:
        """A machine that cannot render still gets its numbers and VTU files."""
        try:
            self.write(name, task, self.painter, inputs, prefix)
        except AnalysisError as error:
            if self.stages.cache.cancelled.is_set():
                raise
            text = (
                "Pictures are missing. With no display, VTK needs OSMesa or EGL: on Debian or Ubuntu, "
                f"apt-get install libosmesa6. {error}"
            )
            self._no_pictures.append(Finding("no_pictures", "note", text))
