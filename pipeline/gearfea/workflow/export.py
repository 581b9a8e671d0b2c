"""The `export` command."""

from collections.abc import Sequence
from pathlib import Path

from gearfea.contact.touch import model_signs
from gearfea.errors import InputError
from gearfea.meshing.plan import COARSENESS, plan_mesh
from gearfea.workflow.analysis import static_load
from gearfea.workflow.cache import Workspace
from gearfea.workflow.job import GEARS, job_of, require_bores, require_load
from gearfea.workflow.reading import ConfigSource, blamed_on, read_config
from gearfea.workflow.results import Result, publish, summarised, writing
from gearfea.workflow.stages import Progress, Stages

FORMATS = ("inp", "step", "stl", "dxf", "msh")


def export(
    config: ConfigSource, formats: str | Sequence[str], *, workspace: Workspace = ".", progress: Progress | None = None
) -> Result:
    """Write `gear1.EXT` and `gear2.EXT` to `results/NAME`, for each of inp, step, stl, dxf and msh that is asked."""
    wanted = [each.lower() for each in ([formats] if isinstance(formats, str) else formats)]
    for unknown in set(wanted) - set(FORMATS):
        raise InputError(f"--format is {unknown}. Use one of: {', '.join(FORMATS)}.")
    files: dict[str, Path] = {}
    with blamed_on(config), writing(workspace), Stages(workspace, progress=progress) as stages:
        tables = read_config(config)
        job, position, worker = job_of(tables), tables.static.position, stages.worker(stages.cores, "export")
        if meshed := {"inp", "msh"} & set(wanted):
            require_bores(job)
        if "inp" in wanted:
            require_load(job)

        def write(index: int, name: str) -> None:
            for kind in wanted:
                inputs: dict[str, object] = {"gear": job.pair.gears[index]}
                if kind in meshed:
                    plan = plan_mesh(job.pair, index, position, COARSENESS[tables.mesh.quality])
                    mesh = stages.run(f"mesh.{name}", "solve.mesh", worker, plan=plan)
                    inputs = {"mesh": mesh, "gear": plan.gear, "signs": model_signs(job.pair, index)}
                if kind == "inp":
                    load = {"mesh": mesh, "material": job.materials[index]} | static_load(job, index, position)
                    tooth = stages.run(f"static.{name}", "solve.static", worker, **load).values["shown_tooth"]
                    inputs = load | {
                        "tooth": tooth,
                        "signs": inputs["signs"],
                        "density": job.densities[index],
                        "modes": tables.modal.modes,
                    }
                entry = stages.run(f"post.{kind}.{name}", f"export.{kind}", worker, **inputs)
                files[f"{name}.{kind}"] = entry.folder / f"gear.{kind}"

        stages.beside(list, map(write, range(2), GEARS))
        stages.finish()
    return Result(summarised(tables, {"exported": sorted(files)}), publish(workspace, tables.name, files, None))
