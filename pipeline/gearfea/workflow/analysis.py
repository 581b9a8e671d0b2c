"""The stages of one job, and how they depend on each other."""

from concurrent.futures import Future
from math import degrees
from pathlib import Path
from typing import Any

from gearfea.contact.touch import load_position, model_signs, touch_at
from gearfea.errors import AnalysisError
from gearfea.findings import Finding
from gearfea.meshing.plan import COARSENESS, plan_mesh
from gearfea.workflow.cache import Entry
from gearfea.workflow.config import Config
from gearfea.workflow.job import GEARS, gear_tables, job_of, require_bores, require_load
from gearfea.workflow.keys import plain
from gearfea.workflow.results import heading, listed
from gearfea.workflow.solved import SolvedGear
from gearfea.workflow.stages import Stages


class Analysis:
    """Each gear is solved in a process of its own, while a third one draws what is ready."""

    def __init__(self, config: Config, stages: Stages) -> None:
        self.config, self.stages = config, stages
        self.job = job = job_of(config)
        require_load(job)
        require_bores(job)
        self.plans = [plan_mesh(job.pair, i, config.static.position, COARSENESS[config.mesh.quality]) for i in range(2)]
        alike = plain((self.plans[0], job.materials[0])) == plain((self.plans[1], job.materials[1]))
        lanes = 1 if alike else min(2, stages.cores)
        self.solvers = [stages.worker(stages.cores // lanes, "solve") for _ in range(lanes)]
        self.painter = stages.worker(stages.cores, "post")
        self.files: dict[str, Path] = {}
        self.findings: list[Finding] = []
        self._no_pictures = False

    def run(self) -> dict[str, Any]:
        """The summary, but for its stages and files."""
        job, stages = self.job, self.stages
        chains = [stages.beside(self._lane, lane) for lane in range(len(self.solvers))]
        stages.beside(self._mounted, chains)
        sheet = stages.run("geometry", "sheet.geometry", None, job=job).values
        stages.finish()
        summary = heading(self.config) | sheet
        findings = [Finding(**finding) for finding in sheet["findings"]] + self.findings
        for index, (gear, table) in enumerate(zip(_solved(chains), gear_tables(self.config), strict=True)):
            summary[GEARS[index]] = gear.summary(job.mesh_frequency_hz)
            findings += gear.findings(job, index, table.material.yield_strength)
        if self.config.mesh.quality == "draft":
            text = 'A draft mesh can give a root stress 4 % too low. Use mesh.quality = "normal" for a decision.'
            findings.append(Finding("draft_mesh", "note", text))
        return summary | {"findings": listed(findings)}

    def _lane(self, lane: int) -> list[SolvedGear]:
        return [self._gear(index) for index in range(lane, 2, len(self.solvers))]

    def _gear(self, index: int) -> SolvedGear:
        job, stages, name = self.job, self.stages, GEARS[index]
        solver, signs = self.solvers[index % len(self.solvers)], model_signs(job.pair, index)
        mesh = stages.run(f"mesh.{name}", "solve.mesh", solver, plan=self.plans[index])
        body = {"mesh": mesh, "material": job.materials[index]}
        touch = touch_at(job.pair, index, load_position(job.pair, index, self.config.static.position))
        load = {"touch": touch, "force": job.normal_force, "modulus": job.contact_modulus}
        static = stages.run(f"static.{name}", "solve.static", solver, **body, **load)
        inputs = {"mesh": mesh, "static": static, "signs": signs, "gear": touch.own.gear}
        stages.beside(self.draw, f"post.stresses.{name}", "post.stresses", f"{name}_", inputs)
        density, count = job.densities[index], self.config.modal.modes
        modal = stages.run(f"modal.{name}", "solve.modal", solver, **body, density=density, count=count)
        inputs = {"mesh": mesh, "modal": modal, "signs": signs}
        stages.beside(self.draw, f"post.modes.{name}", "post.modes", f"{name}_", inputs)
        return SolvedGear(mesh, modal, static, signs)

    def _mounted(self, chains: list[Future[list[SolvedGear]]]) -> None:
        """Both gears stand at gear 1's load position, each with its loaded tooth as near the contact as can be."""
        pair, gears = self.job.pair, _solved(chains)
        first, second = (
            load_position(pair, index, self.config.static.position)
            + (1 - 2 * index) * gear.static.values["shown_tooth"] * pair.line.pitch
            for index, gear in enumerate(gears)
        )
        second = first + pair.line.pitch * round((second - first) / pair.line.pitch * (1 - 1e-6))
        placements = [pair.placement(index, position).tolist() for index, position in enumerate((first, second))]
        mounted = {"gears": gears, "placements": placements}
        self.keep(self.stages.run("post.files", "post.files", self.painter, **mounted))
        meshing = pair.meshing
        caption = (
            f"shaft angle {abs(degrees(meshing.shaft_angle)):.3f}°, centre distance {meshing.center_distance:.3f} mm"
        )
        self.draw("post.pair", "post.pair", "", mounted | {"caption": caption})

    def keep(self, entry: Entry, prefix: str = "") -> None:
        self.files |= {prefix + file: entry.folder / file for file in entry.files}

    def draw(self, name: str, task: str, prefix: str, inputs: dict[str, Any]) -> None:
        """A machine that cannot render still gets its numbers and VTU files."""
        try:
            self.keep(self.stages.run(name, task, self.painter, **inputs), prefix)
        except AnalysisError as error:
            if not self._no_pictures:
                self._no_pictures = True
                text = (
                    "Pictures are missing. With no display, VTK needs OSMesa or EGL: on Debian or Ubuntu, "
                    f"apt-get install libosmesa6. {error}"
                )
                self.findings.append(Finding("no_pictures", "note", text))


def _solved(chains: list[Future[list[SolvedGear]]]) -> list[SolvedGear]:
    return [gear for chain in chains for gear in chain.result()]
