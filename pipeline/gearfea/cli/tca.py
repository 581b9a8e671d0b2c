"""The `tca` command."""

from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any

import typer
from typer import Option

import gearfea
from gearfea.cli.options import ConfigFile, Json, WorkspaceFolder
from gearfea.cli.terminal import deliver, paragraph, table
from gearfea.post.labels import Rows, number, rows_of

app = typer.Typer()

CYCLE: Rows = [
    ("ratio_jump", "jump of the speed ratio at hand-over", ".6f"),
    ("te_peak_to_peak_um", "transmission error, peak to peak (µm)", ".3f"),
    ("backlash", "least backlash (mm)", ".4f"),
    ("edge_contact", "edges carry", ""),
]


@app.command()
def tca(
    config: ConfigFile,
    error_map: Annotated[bool, Option("--map", help="Repeat it over skew and inclination.")] = False,
    map_range: Annotated[float, Option(help="Each way, in arcminutes.")] = 3.0,
    map_step: Annotated[float, Option(help="In arcminutes.")] = 1.0,
    max_jump: Annotated[float | None, Option(help="Find the housing tolerance for this jump of the ratio.")] = None,
    max_te_um: Annotated[float | None, Option(help="Or for this transmission error, peak to peak.")] = None,
    positions: Annotated[int, Option(help="Points of the curves in one mesh cycle.")] = 48,
    files: Annotated[bool, Option(help="Write charts, curves and traces.")] = True,
    workspace: WorkspaceFolder = Path(),
    as_json: Json = False,
) -> None:
    """Unloaded tooth contact under misalignment."""
    options: dict[str, Any] = {name: value for name, value in locals().items() if name != "as_json"}
    deliver(gearfea.tca(**options), as_json, _show)


def _show(result: Mapping[str, Any]) -> None:
    values = result["tca"]
    table([result["name"], ""], [*rows_of(CYCLE, values), ["forms of contact", ", ".join(values["contact_forms"])]])
    if grid := values.get("map"):
        rows = [
            [f"skew {skew:g}′"]
            + [number(jump and 1000 * jump, ".3f") + " *"[jammed] for jump, jammed in zip(jumps, jams, strict=True)]
            for skew, jumps, jams in zip(grid["skew_arcmin"], grid["ratio_jump"], grid["jammed"], strict=True)
        ]
        table(["Jump × 1000 at inclination", *(f"{value:g}′ " for value in grid["inclination_arcmin"])], rows)
        if any(map(any, grid["jammed"])) or any(map(any, grid["parted"])):
            paragraph("* the teeth jam; - they part")
        if grid["cancelling_slope"] is not None:
            paragraph(f"The errors cancel along inclination = {grid['cancelling_slope']:.2f} × skew.")
        print()
    if "both_um" in (limits := values.get("tolerance", {})):
        names = {"skew": "skew alone", "inclination": "inclination alone", "both": "both at once, each"}
        rows = [[text, f"±{limits[f'{key}_arcmin']:.3f}", f"±{limits[f'{key}_um']:.1f}"] for key, text in names.items()]
        table(["Housing tolerance", "arcminutes", f"µm over {limits['bearing_span']:g} mm"], rows)
