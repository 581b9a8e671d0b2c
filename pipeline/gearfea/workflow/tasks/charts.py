"""The stages that draw charts."""

from pathlib import Path
from typing import Any

from gearfea.contact.record import CycleRecord
from gearfea.geometry.pair import Pair
from gearfea.post import cycle_charts
from gearfea.post.campbell import campbell
from gearfea.post.charts import csv_table
from gearfea.post.geometry_charts import profiles_and_paths
from gearfea.rating.verdict import Resonance
from gearfea.workflow.cache import Entry
from gearfea.workflow.tasks.stored import load


def cycle(folder: Path, pair: Pair, cycle: Entry) -> dict[str, Any]:
    record, values = CycleRecord(**load(cycle)), cycle.values["contact"]
    (folder / "contact_cycle.png").write_bytes(cycle_charts.cycle(pair, record, values))
    (folder / "contact_pattern.png").write_bytes(cycle_charts.pattern(pair, record, values["peak_pressure"]))
    curves = {key: column for key, column in values["curves"].items() if column is not None}
    curves["max_tooth_share"] = [max(shares) for shares in curves.pop("tooth_shares")]
    (folder / "contact.csv").write_bytes(csv_table(list(curves), zip(*curves.values(), strict=True)))
    return {}


def report(
    folder: Path, pair: Pair, resonance: Resonance, speed_rpm: float, modes: list[list[float]]
) -> dict[str, Any]:
    (folder / "campbell.png").write_bytes(campbell(pair.gears[0].teeth, resonance, speed_rpm, modes))
    (folder / "geometry.png").write_bytes(profiles_and_paths(pair))
    return {}
