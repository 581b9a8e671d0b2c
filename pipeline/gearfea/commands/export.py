"""The `export` command."""

from collections.abc import Sequence
from itertools import product
from pathlib import Path
from typing import Any

from gearfea.contact.touch import model_signs
from gearfea.engine.cache import Workspace
from gearfea.engine.results import Result, publish, summarised, writing
from gearfea.engine.runner import Progress, Stages
from gearfea.engine.worker import Worker
from gearfea.errors import InputError
from gearfea.inputs.config import Config
from gearfea.inputs.job import GEARS, Job, job_of, require_bores, require_load
from gearfea.inputs.reading import ConfigSource, blamed_on, read_config
from gearfea.meshing.plan import COARSENESS, plan_mesh
from gearfea.stages.analysis import static_load, static_stage

FORMATS = ("inp", "step", "stl", "dxf", "msh")


def export(
    config: ConfigSource, formats: str | Sequence[str], *, workspace: Workspace = ".", progress: Progress | None = None
) -> Result:
    """Write `gear1.EXT` and `gear2.EXT` to `results/NAME`, for each of inp, step, stl, dxf and msh that is asked."""
    wanted = [each.lower() for each in ([formats] if isinstance(formats, str) else formats)]
    if unknown := [each for each in wanted if each not in FORMATS]:
        raise InputError(f"--format is {unknown[0]}. Use one of: {', '.join(FORMATS)}.")
    files: dict[str, Path] = {}
    with blamed_on(config), writing(workspace), Stages(workspace, progress=progress) as stages:
        tables = read_config(config)
        job, worker = job_of(tables), stages.worker()
        if {"inp", "msh"} & set(wanted):
            require_bores(job)
        if "inp" in wanted:
            require_load(job)

        def write() -> None:
            for (index, name), kind in product(enumerate(GEARS), wanted):
                inputs = _inputs(kind, tables, job, index, stages, worker)
                entry = stages.run(f"post.{kind}.{name}", f"export.{kind}", worker, **inputs)
                files[f"{name}.{kind}"] = entry.folder / f"gear.{kind}"

        stages.beside(write)
        stages.finish()
    return Result(summarised(tables, {"exported": sorted(files)}), publish(workspace, tables.name, files, None))


def _inputs(kind: str, config: Config, job: Job, index: int, stages: Stages, worker: Worker) -> dict[str, Any]:
    """Of one gear's export stage, after the stages that it needs."""
    if kind not in ("inp", "msh"):
        return {"gear": job.pair.gears[index]}
    name, plan = GEARS[index], plan_mesh(job.pair, index, config.static.position, COARSENESS[config.mesh.quality])
    mesh, signs = stages.run(f"mesh.{name}", "solve.mesh", worker, plan=plan), model_signs(job.pair, index)
    if kind == "msh":
        return {"mesh": mesh, "gear": plan.gear, "signs": signs}
    body, load = {"mesh": mesh, "material": job.materials[index]}, static_load(job, index, config.static.position)
    tooth = static_stage(stages, name, body, load, worker, lambda: worker).values["shown_tooth"]
    return body | load | {"tooth": tooth, "signs": signs, "density": job.densities[index], "modes": config.modal.modes}
