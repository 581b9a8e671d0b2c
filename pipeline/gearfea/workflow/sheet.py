"""The data sheet: geometry, loads and Hertz's contact, in the user's units."""

from dataclasses import asdict
from math import degrees, pi
from typing import Any

from gearfea.contact.forces import tooth_forces
from gearfea.findings import Finding
from gearfea.geometry.pair import Pair
from gearfea.geometry.review import review_pair
from gearfea.geometry.sliding import efficiency, sliding
from gearfea.workflow.job import GEARS, Job, job_of
from gearfea.workflow.reading import ConfigSource, blamed_on, read_config
from gearfea.workflow.results import Result, heading, listed


def data_sheet(config: ConfigSource) -> Result:
    """The geometry of a pair and its findings; with a load, also the forces and Hertz's patch. No mesh is made."""
    with blamed_on(config):
        tables = read_config(config)
        return Result(heading(tables) | sheet_of(job_of(tables)))


def sheet_of(job: Job) -> dict[str, Any]:
    sheet = {"geometry": _geometry(job), "findings": listed([*review_pair(job.pair), *_locking(job)])}
    return sheet if job.torque_nm is None else sheet | _loads(job, job.torque_nm)


def _locking(job: Job) -> list[Finding]:
    if efficiency(job.pair, job.friction) > 0:
        return []
    remedy = "Give the driver the larger helix angle, or lower pair.friction_coefficient."
    return [Finding("self_locking", "error", f"At a friction of {job.friction:g}, gear 1 cannot drive. {remedy}")]


def _geometry(job: Job) -> dict[str, Any]:
    pair, meshing = job.pair, job.pair.meshing
    to_speed = None if job.speed_rpm is None else job.speed_rpm * pi / 30000
    return {
        "shaft_angle": abs(degrees(meshing.shaft_angle)),
        "center_distance": meshing.center_distance,
        "ratio": meshing.ratio,
        "working_pressure_angle": degrees(meshing.pressure_angle),
        "normal_backlash": round(meshing.backlash, 11) + 0.0,
        "contact_ratio": pair.contact_ratio,
        "overlap_ratio": pair.overlap_ratio,
        "sliding_speed": None if to_speed is None else round(to_speed * sliding(pair, pair.pitch_position), 11),
        "efficiency": efficiency(pair, job.friction),
    } | {name: _gear(pair, index) for index, name in enumerate(GEARS)}


def _gear(pair: Pair, index: int) -> dict[str, Any]:
    gear, rolling, path = pair.gears[index], pair.meshing.rolling[index], pair.shown_path
    values: dict[str, Any] = {
        "reference_diameter": 2 * gear.reference_radius,
        "base_diameter": 2 * gear.base_radius,
        "tip_diameter": 2 * gear.tip_radius,
        "root_diameter": 2 * gear.root_radius,
        "form_diameter": 2 * gear.form_radius,
        "normal_tooth_thickness": gear.normal_thickness,
        "tip_thickness": gear.tip_thickness,
        "working_transverse_pressure_angle": degrees(rolling.transverse_pressure_angle),
        "axial_offset": pair.offsets[index],
    }
    if not pair.parallel:
        values["path_axial"] = [pair.sense * pair.line.heights[index](end) for end in (path.start, path.end)]
    return values


def _loads(job: Job, torque_nm: float) -> dict[str, Any]:
    from gearfea.contact.patch import hertz_at_pitch  # it loads scipy, which a cached run does without

    torques = torque_nm, torque_nm * job.pair.meshing.ratio
    loads = {"torque_nm": torque_nm, "normal_force": job.normal_force, "mesh_frequency_hz": job.mesh_frequency_hz}
    forces = {
        name: {"torque_nm": torque, **asdict(tooth_forces(gear, torque))}
        for name, gear, torque in zip(GEARS, job.pair.gears, torques, strict=True)
    }
    return {"loads": loads | forces, "hertz": asdict(hertz_at_pitch(job.pair, job.normal_force, job.contact_modulus))}
