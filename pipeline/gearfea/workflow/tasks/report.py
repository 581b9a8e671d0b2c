"""The post stages of the release check."""

from pathlib import Path
from typing import Any

from gearfea.geometry.pair import Pair
from gearfea.rating.verdict import Resonance
from gearfea.workflow.cache import Entry
from gearfea.workflow.template import as_toml


def charts(
    folder: Path, pair: Pair, resonance: Resonance, speed_rpm: float, modes: list[list[float]]
) -> dict[str, Any]:
    from gearfea.post.campbell import campbell
    from gearfea.post.geometry_charts import profiles_and_paths

    (folder / "campbell.png").write_bytes(campbell(pair.gears[0].teeth, resonance, speed_rpm, modes))
    (folder / "geometry.png").write_bytes(profiles_and_paths(pair))
    return {}


def page(folder: Path, summary: dict[str, Any], pictures: dict[str, tuple[Entry, str]]) -> dict[str, Any]:
    from gearfea.post.report import report

    images = {name: (entry.folder / file).read_bytes() for name, (entry, file) in pictures.items()}
    (folder / "report.html").write_text(report(summary, images, as_toml(summary["config"])), encoding="utf-8")
    return {}
