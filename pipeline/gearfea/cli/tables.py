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
    ("real_backlash", "backlash on the real faces (mm)", ".4f"),
    ("overlap_ratio", "overlap ratio", ".4f"),
    ("ratio", "ratio", ".4f"),
    ("path_length", "length of the path (mm)", ".3f"),
    ("path_offset", "its line from the perpendicular (mm)", ".3f"),
    ("sliding_speed", "sliding speed at the pitch point (m/s)", ".3f"),
    ("efficiency", "efficiency of the mesh", ".4f"),
]
GEAR: Rows = [
    ("reference_diameter", "reference diameter (mm)", ".4f"),
    ("base_diameter", "base diameter (mm)", ".4f"),
    ("tip_diameter", "tip diameter (mm)", ".4f"),
    ("root_diameter", "root diameter (mm)", ".4f"),
    ("form_diameter", "form diameter (mm)", ".4f"),
    ("active_root_diameter", "start of the active profile, ⌀ (mm)", ".4f"),
    ("active_tip_diameter", "end of the active profile, ⌀ (mm)", ".4f"),
    ("working_pitch_diameter", "working pitch diameter (mm)", ".4f"),
    ("tip_clearance", "tip clearance (mm)", ".4f"),
    ("normal_tooth_thickness", "normal tooth thickness (mm)", ".4f"),
    ("tip_thickness", "normal tip thickness (mm)", ".4f"),
    ("working_transverse_pressure_angle", "working transverse pressure angle (°)", ".4f"),
    ("working_helix_angle", "working helix angle (°)", ".4f"),
    ("base_helix_angle", "base helix angle (°)", ".4f"),
    ("lead", "lead (mm)", ".3f"),
    ("axial_offset", "mid-face from the perpendicular (mm)", ".3f"),
    ("path_axial", "path from the perpendicular (mm)", ".3f"),
    ("path_on_face", "path from the mid-face (mm)", ".3f"),
    ("least_face_width", "least face width (mm)", ".3f"),
]
SPAN: Rows = [
    ("teeth", "teeth spanned", "d"),
    ("length", "span (mm)", ".4f"),
    ("possible", "  can be measured", ""),
]
PINS: Rows = [
    ("diameter", "ball or pin diameter (mm)", "g"),
    ("dimension", "over two balls (mm)", ".4f"),
    ("possible", "  can be measured", ""),
]
SENSE: Rows = [
    ("surface_contact", "flanks carry on their surfaces", ""),
    ("contact_ratio", "contact ratio", ".4f"),
    ("gear1_path_axial", "path on gear 1's axis (mm)", ".3f"),
    ("gear2_path_axial", "path on gear 2's axis (mm)", ".3f"),
]
SHAFT: Rows = [
    ("radial", "radial force (N)", "4"),
    ("axial", "thrust along +z (N)", "4"),
    ("tilting_moment_nm", "tilting moment (N·m)", "4"),
    ("lower", "bearing at -z, radial (N)", "4"),
    ("upper", "bearing at +z, radial (N)", "4"),
]
SWEEP: Rows = [
    ("shaft_angle", "Σ (°)", ".3f"),
    ("working_pressure_angle", "αwn (°)", ".4f"),
    ("center_distance", "a (mm)", ".4f"),
    ("normal_backlash", "backlash", ".4f"),
    ("full_contact_ratio", "ε", ".4f"),
    ("contact_ratio", "ε on faces", ".4f"),
    ("gear1_path_start", "path on gear 1", ".3f"),
    ("gear1_path_end", "to", ".3f"),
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
CYCLE: Rows = [
    ("te_mean_um", "transmission error, mean (µm)", ".2f"),
    ("te_peak_to_peak_um", "  peak to peak (µm)", ".2f"),
    ("tooth_give_um", "give of the teeth alone (µm)", ".2f"),
    ("mesh_stiffness", "mesh stiffness (N/mm/µm)", ".2f"),
    ("max_tooth_share", "largest share of one tooth", ".1%"),
    ("pitch_pressure", "pressure at the pitch point (MPa)", "4"),
    ("peak_pressure", "peak pressure off the edges (MPa)", "4"),
    ("edge_pressure", "  on edges, not converged (MPa)", "4"),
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


def columns_of(columns: Rows, items: list[dict[str, Any]]) -> None:
    rows = [[number(item[key], form) for key, _, form in columns] for item in items]
    table([label for _, label, _ in columns], rows, left=0)


def both(section: Mapping[str, Any]) -> tuple[Mapping[str, Any], Mapping[str, Any]]:
    return section["gear1"], section["gear2"]


def sheet(result: Mapping[str, Any]) -> None:
    geometry = result["geometry"]
    gears = both(geometry)
    table([result["name"], ""], rows_of(PAIR, geometry))
    table(["", "gear 1", "gear 2"], rows_of(GEAR, *gears))
    measured = rows_of(SPAN, *(g["span"] for g in gears)) + rows_of(PINS, *(g["over_pins"] for g in gears))
    table(["For the shop", "gear 1", "gear 2"], measured)
    table(["Gear 1 drives", *geometry["senses"]], rows_of(SENSE, *geometry["senses"].values()))
    sliding = [("mm_per_turn", "mm per turn of gear 1", "4"), ("speed", "m/s", ".3f")]
    table(["Sliding along the path", "start", "¼", "½", "¾", "end"], rows_of(sliding, *geometry["sliding"][::2]))
    if "loads" in result:
        loads = both(result["loads"])
        table(["Loads", ""], rows_of(LOADS[1:], result["loads"]) + rows_of(HERTZ, result["hertz"]))
        table(["At the reference cylinder", "gear 1", "gear 2"], rows_of(FORCES, *loads))
        shafts = [load["shaft"] for load in loads]
        shafts = [each | dict(zip(("lower", "upper"), each["bearing_radial"] or (), strict=False)) for each in shafts]
        table(["On the bearings, with friction", "gear 1", "gear 2"], rows_of(SHAFT, *shafts))
    if "shaft_angles" in result:
        columns_of(SWEEP, result["shaft_angles"])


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
    if "contact" in result:
        table(["Loaded mesh cycle", ""], rows_of(CYCLE, result["contact"]))
        table(["The worst of the cycle", "gear 1", "gear 2"], rows_of(STRESSES, *both(result["contact"])))


def cache(result: Mapping[str, Any]) -> None:
    counts: Counter[str] = Counter()
    sizes: Counter[str] = Counter()
    for entry in result["entries"]:
        counts[entry["stage"]] += 1
        sizes[entry["stage"]] += entry["size_bytes"]
    rows = [[stage, str(count), f"{sizes[stage] / 1e6:.1f}"] for stage, count in counts.items()]
    rows.append(["all", str(counts.total()), f"{sizes.total() / 1e6:.1f}"])
    table(["Removed" if result["cleared"] else "Stage", "entries", "MB"], rows)
