"""The stages that draw charts."""

from pathlib import Path
from typing import Any

from gearfea.contact.cycle_record import CycleRecord
from gearfea.contact.vibration import Excitation
from gearfea.engine.cache import Entry
from gearfea.geometry.pair import Pair
from gearfea.post import cycle_charts
from gearfea.post.campbell import campbell
from gearfea.post.charts import csv_table
from gearfea.post.geometry_charts import profiles_and_paths
from gearfea.stages.tasks.stored import load


def cycle(folder: Path, pair: Pair, cycle: Entry) -> dict[str, Any]:
    record, values = CycleRecord(**load(cycle)), cycle.values["contact"]
    (folder / "contact_cycle.png").write_bytes(cycle_charts.cycle(pair, record, values))
    (folder / "contact_pattern.png").write_bytes(cycle_charts.pattern(pair, record, values["rated_pressure"]))
    curves = {key: column for key, column in values["curves"].items() if column is not None}
    curves["max_tooth_share"] = [max(shares) for shares in curves.pop("tooth_shares")]
    curves["rated_pressure"] = curves.pop("rated_pressure")  # last, so that the other columns keep their places
    (folder / "contact.csv").write_bytes(csv_table(list(curves), zip(*curves.values(), strict=True)))
    return {}


def report(
    folder: Path,
    pair: Pair,
    excitation: Excitation,
    speed_rpm: float,
    modes: list[list[float]],
    torsional_rpm: float,
    patterns: list[tuple[float, Entry]],
) -> dict[str, Any]:
    """`patterns` are the cycles of the service load, each after its helix error."""
    (folder / "campbell.png").write_bytes(campbell(excitation, speed_rpm, modes, torsional_rpm))
    (folder / "geometry.png").write_bytes(profiles_and_paths(pair))
    cases = [(error, load(entry)["cells"], entry.values["stresses"]["flank"]) for error, entry in patterns]
    (folder / "helix_error.png").write_bytes(cycle_charts.helix_error_patterns(pair, cases))
    return {}
