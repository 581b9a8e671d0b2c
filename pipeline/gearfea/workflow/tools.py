"""The `shaving` and `hobbing` commands. Gear 1 is the workpiece."""

from collections.abc import Iterator
from math import acos, copysign, degrees, isfinite, radians
from typing import Any

from gearfea.errors import InputError
from gearfea.findings import Finding, at_least, at_most
from gearfea.geometry.feasibility import SOUND_TIP
from gearfea.geometry.gear import Gear
from gearfea.geometry.hobbing import Cut, cut_by, cuts_for, thickest_cut
from gearfea.geometry.meshing import HELIX_ROUNDING, shaft_angle_range
from gearfea.geometry.shaving import Regrind, regrind
from gearfea.workflow.config import Config, CutterTable
from gearfea.workflow.job import gear_of, job_of
from gearfea.workflow.reading import ConfigSource, blamed_on, read_config
from gearfea.workflow.results import Result, listed, summarised


def _set_up(config: Config, addendum: float) -> tuple[Gear, Gear, CutterTable]:
    table, module = config.cutter, config.pair.normal_module
    if table is None:
        raise InputError("cutter is missing. Add it as [cutter], with teeth, helix_angle and hand.")
    helix = radians(table.signed_helix_angle)
    if table.reference_diameter is not None:
        if table.reference_diameter <= module * table.teeth:
            raise InputError(
                f"cutter.reference_diameter is {table.reference_diameter:g} mm. Use more than {module * table.teeth:g}."
            )
        helix = copysign(acos(module * table.teeth / table.reference_diameter), -1 if table.hand == "left" else 1)
    work = gear_of(config.pair, config.gear1, "gear1")
    addendum = addendum if table.addendum is None else table.addendum
    tool = Gear(table.teeth, module, work.pressure_angle, helix, work.face_width, table.profile_shift, addendum)
    if table.tip_diameter is not None:
        tool = tool.with_tip_radius(table.tip_diameter / 2)
    if tool.tip_radius <= tool.base_radius or tool.tip_thickness <= 0:
        raise InputError(
            f"cutter.tip_diameter is {2 * tool.tip_radius:.3f} mm, where the cutter has no tooth. Use one near "
            f"{2 * tool.reference_radius + 2 * module:.3f} mm, or another cutter.addendum or cutter.profile_shift."
        )
    if abs(work.helix_angle + helix) <= HELIX_ROUNDING:
        raise InputError(
            "cutter.helix_angle cancels gear 1's, but a tool cuts by sliding. Use one that crosses the axes."
        )
    return work, tool, table


def shaving(config: ConfigSource) -> Result:
    """Centre distance and shaft angle for each regrind of a shaving cutter, and the checks of the fillet."""
    with blamed_on(config):
        tables = read_config(config)
        work, cutter, table = _set_up(tables, 1.0)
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


def hobbing(
    config: ConfigSource,
    *,
    shaft_angle: float | None = None,
    center_distance: float | None = None,
    tooth_thickness: float | None = None,
    root_diameter: float | None = None,
) -> Result:
    """What the two settings of a hob cut or, without them, the settings for a tooth thickness and a root diameter.

    Settings may also stand in [cutter]. The wanted values default to gear 1's.
    """
    with blamed_on(config):
        given = {"shaft-angle": shaft_angle, "center-distance": center_distance}
        wanted = {"tooth-thickness": tooth_thickness, "root-diameter": root_diameter}
        for option, value in (given | wanted).items():
            if value is not None and not (isfinite(value) and value > 0):
                raise InputError(f"--{option} is {value:g}. Use a positive number.")
        if any(given.values()) and any(wanted.values()):
            raise InputError("Give the settings or the wanted values, not both: each follows from the other.")
        tables = read_config(config)
        work, hob, table = _set_up(tables, 1.25)
        if not any(wanted.values()):
            # With no mate, the pair is the workpiece and its hob.
            shaft_angle = shaft_angle or table.shaft_angle or (None if tables.gear2 else tables.pair.shaft_angle)
            distance = table.center_distance or (None if tables.gear2 else tables.pair.center_distance)
            center_distance = center_distance or distance
        if shaft_angle or center_distance:
            cuts = [_set_to(work, hob, shaft_angle, center_distance or work.root_radius + hob.tip_radius)]
        else:
            cuts = _set_for(work, hob, tooth_thickness or work.normal_thickness, root_diameter or 2 * work.root_radius)
    rows = [_cut_row(cut) for cut in cuts]
    return Result(summarised(tables, {"hobbing": rows, "findings": listed(list(_cut_findings(cuts[0])))}))


def _set_to(work: Gear, hob: Gear, shaft_angle: float | None, distance: float) -> Cut:
    angle = abs(work.helix_angle + hob.helix_angle) if shaft_angle is None else radians(shaft_angle)
    least, most = shaft_angle_range((work, hob))
    if not least + 1e-9 < angle < most - 1e-9:
        raise InputError(
            f"The hob's shaft_angle is {degrees(angle):g}°, but it can generate this gear only between "
            f"{at_least(degrees(least))}° and {at_most(degrees(most))}°."
        )
    cut = cut_by(work, hob, angle, distance)
    if cut.tooth_thickness <= 0 or not 0 < cut.root_radius < work.tip_radius:
        raise InputError(
            f"The hob's center_distance of {distance:g} mm, at a shaft_angle of {degrees(angle):g}°, leaves no teeth. "
            f"Use values near {work.root_radius + hob.tip_radius:.3f} mm and "
            f"{abs(degrees(work.helix_angle + hob.helix_angle)):.3f}°."
        )
    return cut


def _set_for(work: Gear, hob: Gear, thickness: float, root_diameter: float) -> list[Cut]:
    if root_diameter >= 2 * work.tip_radius:
        raise InputError(f"--root-diameter is {root_diameter:g} mm. Use less than the tip's {2 * work.tip_radius:.3f}.")
    if cuts := cuts_for(work, hob, thickness, root_diameter / 2):
        return cuts
    raise InputError(
        f"A tooth thickness of {thickness:.5f} mm cannot be hobbed with a root diameter of {root_diameter:.4f} mm: "
        f"there this hob leaves from 0 to {at_most(thickest_cut(work, hob, root_diameter / 2).tooth_thickness, 5)} mm. "
        "Use thinner teeth, a larger root diameter (gear1.dedendum), or a longer hob tooth (cutter.addendum)."
    )


def _cut_row(cut: Cut) -> dict[str, Any]:
    made, angle = cut.workpiece, abs(degrees(cut.meshing.shaft_angle))
    return {
        "shaft_angle": angle,
        "swivel_angle": 90 - angle,
        "center_distance": cut.meshing.center_distance,
        "tooth_thickness": cut.tooth_thickness,
        "root_diameter": 2 * cut.root_radius,
        "profile_shift": round(made.profile_shift, 10) + 0.0,
        "dedendum": made.dedendum,
        "form_diameter": 2 * made.radius_at(cut.form_roll) if cut.form_roll >= 0 else None,
        "tip_thickness": made.tip_thickness,
        "working_pressure_angle": degrees(cut.meshing.pressure_angle),
        "hob_offset": cut.hob_offset,
    }


def _cut_findings(cut: Cut) -> Iterator[Finding]:
    made = cut.workpiece
    if cut.form_roll < 0:
        text = f"The hob undercuts the flank, by {-cut.form_roll:.3f} mm of roll. Use a larger root diameter."
        yield Finding("undercut", "warning", text)
    if made.tip_thickness < SOUND_TIP * made.normal_module:
        text = (
            f"The tips come out {made.tip_thickness:.3f} mm thick. Use thicker teeth or a smaller gear1.tip_diameter."
        )
        yield Finding("thin_tip", "warning" if made.tip_thickness > 0 else "error", text)
