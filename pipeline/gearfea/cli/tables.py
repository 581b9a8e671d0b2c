"""The tables of `run`, `geometry` and `cache`."""

from collections import Counter
from collections.abc import Mapping
from typing import Any

from gearfea.cli.terminal import table

Rows = list[tuple[str, str, str]]
"""Key, label with its unit, and format."""

PAIR: Rows = [
    ("shaft_angle", "shaft angle (°)", ".4f"),
    ("center_distance", "centre distance (mm)", ".4f"),
    ("working_pressure_angle", "working normal pressure angle (°)", ".4f"),
    ("normal_backlash", "normal backlash (mm)", ".4f"),
    ("contact_ratio", "contact ratio", ".4f"),
    ("overlap_ratio", "overlap ratio", ".4f"),
    ("ratio", "ratio", ".4f"),
    ("sliding_speed", "sliding speed at the pitch point (m/s)", ".3f"),
    ("efficiency", "efficiency of the mesh", ".4f"),
]
GEAR: Rows = [
    ("reference_diameter", "reference diameter (mm)", ".4f"),
    ("base_diameter", "base diameter (mm)", ".4f"),
    ("tip_diameter", "tip diameter (mm)", ".4f"),
    ("root_diameter", "root diameter (mm)", ".4f"),
    ("form_diameter", "form diameter (mm)", ".4f"),
    ("normal_tooth_thickness", "normal tooth thickness (mm)", ".4f"),
    ("tip_thickness", "normal tip thickness (mm)", ".4f"),
    ("working_transverse_pressure_angle", "working transverse pressure angle (°)", ".4f"),
    ("axial_offset", "mid-face from the perpendicular (mm)", ".3f"),
    ("path_axial", "path from the perpendicular (mm)", ".3f"),
]
LOADS: Rows = [
    ("torque_nm", "torque on gear 1 (N·m)", "4"),
    ("normal_force", "normal force (N)", "4"),
    ("mesh_frequency_hz", "mesh frequency (Hz)", "4"),
]
HERTZ: Rows = [
    ("peak_pressure", "Hertz pressure at the pitch point (MPa)", "4"),
    ("kind", "kind of contact", ""),
    ("semi_major", "half length of the patch (mm)", ".4f"),
    ("semi_minor", "half width of the patch (mm)", ".4f"),
]
FORCES: Rows = [
    ("torque_nm", "torque (N·m)", "4"),
    ("tangential", "tangential force (N)", "4"),
    ("radial", "radial force (N)", "4"),
    ("axial", "axial force (N)", "4"),
]
STRESSES: Rows = [
    ("root_principal", "root principal stress (MPa)", "3"),
    ("root_von_mises", "root von Mises stress (MPa)", "3"),
    ("max_von_mises", "largest von Mises stress (MPa)", "3"),
    ("max_von_mises_source", "  taken from", ""),
]


def number(value: Any, form: str) -> str:
    """`form` is a format, or a count of significant digits. Whole digits are never dropped."""
    if value is None:
        return "-"
    if isinstance(value, list):
        return " to ".join(number(item, form) for item in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if form.isdigit():
        return f"{value:.0f}" if abs(value) >= 10 ** (int(form) - 1) - 0.05 else f"{value:#.{form}g}"
    return format(value, "z" + form if isinstance(value, float) else form)


def rows_of(rows: Rows, *columns: Mapping[str, Any]) -> list[list[str]]:
    """A row for each key that some column has a value for."""
    return [
        [label, *(number(column.get(key), form) for column in columns)]
        for key, label, form in rows
        if any(column.get(key) is not None for column in columns)
    ]


def both(section: Mapping[str, Any]) -> tuple[Mapping[str, Any], Mapping[str, Any]]:
    return section["gear1"], section["gear2"]


def sheet(result: Mapping[str, Any]) -> None:
    table([result["name"], ""], rows_of(PAIR, result["geometry"]))
    table(["", "gear 1", "gear 2"], rows_of(GEAR, *both(result["geometry"])))
    if "loads" in result:
        table(["Loads", ""], rows_of(LOADS[1:], result["loads"]) + rows_of(HERTZ, result["hertz"]))
        table(["At the reference cylinder", "gear 1", "gear 2"], rows_of(FORCES, *both(result["loads"])))


def run(result: Mapping[str, Any]) -> None:
    headline = rows_of(PAIR[:5], result["geometry"]) + rows_of(LOADS, result["loads"])
    table([result["name"], ""], headline + rows_of(HERTZ[:1], result["hertz"]))
    gears = both(result)
    rows = rows_of(STRESSES, *(gear["static"] for gear in gears))
    places = [gear["static"]["root_principal_at"] for gear in gears]
    rows.insert(1, ["  at radius, z (mm)", *(f"{at['radius']:.2f}, {at['z']:z.2f}" for at in places)])
    for index, values in enumerate(list(zip(*(gear["modal"]["frequencies_hz"] for gear in gears), strict=True))[:6]):
        rows.append([f"mode {index + 1} (Hz)", *(number(value, "4") for value in values)])
    margin = [("mesh_frequency_margin", "margin to the mesh frequency", ".0%")]
    rows += rows_of(margin, *(gear["modal"] for gear in gears))
    rows += rows_of([("dofs", "unknowns", "d")], *(gear["mesh"] for gear in gears))
    table([f"Load at {result['config']['static']['position']}, bore held", "gear 1", "gear 2"], rows)


def cache(result: Mapping[str, Any]) -> None:
    counts: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    for entry in result["entries"]:
        counts[entry["stage"]] += 1
        sizes[entry["stage"]] += entry["size_bytes"]
    rows = [[stage, str(count), f"{sizes[stage] / 1e6:.1f}"] for stage, count in counts.items()]
    rows.append(["all", str(counts.total()), f"{sizes.total() / 1e6:.1f}"])
    table(["Removed" if result["cleared"] else "Stage", "entries", "MB"], rows)
