"""The main job."""

from dataclasses import asdict

from gearfea.workflow.analysis import Analysis
from gearfea.workflow.cache import Workspace
from gearfea.workflow.reading import ConfigSource
from gearfea.workflow.results import Result, publish, replacing_results
from gearfea.workflow.stages import Progress, Stages


def run(
    config: ConfigSource, *, contact: bool = False, workspace: Workspace = ".", progress: Progress | None = None
) -> Result:
    """Geometry, mesh, modes, static stresses and pictures of a pair, written to `results/NAME` in the workspace.

    `config` is the path of a TOML file, or a mapping of the same tables. `contact` adds the loaded mesh cycle.
    Raises InputError or AnalysisError.
    """
    with replacing_results(config, workspace) as tables:
        with Stages(workspace, progress=progress) as stages:
            analysis = Analysis(tables, stages, contact)
            summary = analysis.run() | {"stages": [asdict(record) for record in stages.records]}
        return Result(summary, publish(workspace, tables.name, analysis.files, summary))
