"""The `shaving` command. Gear 1 is the workpiece."""

from collections.abc import Iterator
from math import degrees
from typing import Any

from gearfea.errors import InputError
from gearfea.findings import Finding, at_least, at_most
from gearfea.geometry.gear import Gear
from gearfea.geometry.shaving import Regrind, regrind
from gearfea.workflow.cutter import set_up
from gearfea.workflow.job import job_of
from gearfea.workflow.reading import ConfigSource, blamed_on, read_config
from gearfea.workflow.results import Result, listed, summarised


def shaving(config: ConfigSource) -> Result:
    """Centre distance and shaft angle for each regrind of a shaving cutter, and the checks of the fillet."""
    with blamed_on(config):
        tables = read_config(config)
        work, cutter, table = set_up(tables, 1.0)
        needed = None
        if tables.gear2 is not None:
            pair = job_of(tables).pair
            ways = [way for way in (pair, pair.reversed()) if way.path.length > 0] or [pair]
            needed = min(way.line.rolls[0](way.shown_path.start) for way in ways)
        rows = []
        findings: list[Finding] = []
        for change in table.shift_changes:
            try:
                setting = regrind(work, cutter, change)
            except InputError:
                raise InputError(
                    f"cutter.shift_changes has {change:g}: with cutter.profile_shift = {cutter.profile_shift:g} the "
                    "teeth are then too thin to mesh without backlash. Use a larger shift."
                ) from None
            rows.append(_regrind_row(setting, change, needed))
            findings += _fillet_findings(rows[-1], work)
    if needed is None:
        findings.append(Finding("no_mate", "note", "Add [gear2] to check that the flank is finished deep enough."))
    limits = {"form_diameter": 2 * work.form_radius, "active_root_diameter": needed and 2 * work.radius_at(needed)}
    return Result(summarised(tables, {"workpiece": limits, "shaving": rows, "findings": listed(findings)}))


def _regrind_row(setting: Regrind, change: float, needed: float | None) -> dict[str, Any]:
    meshing, (work, cutter) = setting.meshing, setting.meshing.gears
    longest = min(setting.tip_radius_to_reach(work.form_roll), cutter.tip_radius + setting.clearance)
    return {
        "shift_change": change,
        "center_distance": meshing.center_distance,
        "shaft_angle": abs(degrees(meshing.shaft_angle)),
        "working_pressure_angle": degrees(meshing.pressure_angle),
        "path_shift_if_angle_left": round(setting.path_shift, 8),
        "path_offset_if_angle_left": round(setting.path_offset, 8),
        "finished_diameter": 2 * work.radius_at(max(0.0, setting.finished_roll)),
        "tip_diameter": 2 * cutter.tip_radius,
        "least_tip_diameter": None if needed is None else 2 * setting.tip_radius_to_reach(needed),
        "largest_tip_diameter": 2 * longest,
        "deep_enough": None if needed is None else setting.finished_roll <= needed + 1e-9,
        "clears_fillet": cutter.tip_radius <= longest + 1e-9,
    }


def _fillet_findings(row: dict[str, Any], work: Gear) -> Iterator[Finding]:
    state = f"At a shift change of {row['shift_change']:g}, the cutter's tip of {row['tip_diameter']:.3f} mm"
    if row["deep_enough"] is False:
        yield Finding(
            "shaved_too_shallow",
            "error",
            f"{state} finishes only down to diameter {row['finished_diameter']:.3f} mm, so the mate runs on unshaved "
            f"flank. Its tip diameter must then be {at_least(row['least_tip_diameter'])} mm or more.",
        )
    if not row["clears_fillet"]:
        yield Finding(
            "cutter_in_fillet",
            "error",
            f"{state} digs into the hobbed fillet, which starts at diameter {2 * work.form_radius:.3f} mm. Its tip "
            f"diameter must then be {at_most(row['largest_tip_diameter'])} mm or less; or hob deeper (gear1.dedendum).",
        )
