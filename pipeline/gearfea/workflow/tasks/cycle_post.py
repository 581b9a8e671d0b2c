"""The post stage of the loaded mesh cycle. It renders nothing, so it works wherever VTK loads."""

from pathlib import Path
from typing import Any

from gearfea.contact.flanks import Mounting
from gearfea.contact.record import CycleRecord
from gearfea.post import charts, cycle_charts, cycle_files
from gearfea.workflow.cache import Entry
from gearfea.workflow.tasks.stored import load, load_elastic


def plots(folder: Path, mounting: Mounting, cycle: Entry) -> dict[str, Any]:
    record, values = CycleRecord(**load(cycle)), cycle.values["contact"]
    (folder / "contact_cycle.png").write_bytes(cycle_charts.cycle(mounting.pair, record, values))
    (folder / "contact_pattern.png").write_bytes(cycle_charts.pattern(mounting.pair, record, values["peak_pressure"]))
    curves = {key: column for key, column in values["curves"].items() if column is not None}
    curves["max_tooth_share"] = [max(shares) for shares in curves.pop("tooth_shares")]
    (folder / "contact.csv").write_bytes(charts.csv_table(list(curves), zip(*curves.values(), strict=True)))
    return {}


def files(folder: Path, mounting: Mounting, compliances: list[Entry], modulus: float, cycle: Entry) -> dict[str, Any]:
    elastic, record = load_elastic(mounting, compliances, modulus), CycleRecord(**load(cycle))
    cycle_files.write_series(elastic, record, folder)
    cycle_files.write_patterns(elastic, record, folder)
    return {}
