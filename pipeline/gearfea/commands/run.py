"""The main job."""

from gearfea.engine.cache import Workspace
from gearfea.engine.results import Result, replacing_results
from gearfea.engine.runner import Progress, Stages
from gearfea.inputs.config import Config
from gearfea.inputs.reading import ConfigSource
from gearfea.stages.analysis import Analysis


def run(
    config: ConfigSource, *, contact: bool = False, workspace: Workspace = ".", progress: Progress | None = None
) -> Result:
    """Geometry, mesh, modes, static stresses and pictures of a pair, written to `results/NAME` in the workspace.

    `config` is the path of a TOML file, or a mapping of the same tables. `contact` adds the loaded mesh cycle.
    Raises InputError or AnalysisError.
    """
    with replacing_results(config, workspace) as tables, Stages(workspace, progress=progress) as stages:
        return analysed(tables, stages, workspace, contact)


def analysed(config: Config, stages: Stages, workspace: Workspace, contact: bool) -> Result:
    analysis = Analysis(config, stages, contact)
    return analysis.published(analysis.run(), workspace)
