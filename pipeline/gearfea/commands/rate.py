"""The `rate` command: ISO 6336, at once."""

from collections.abc import Iterator
from dataclasses import asdict, replace
from typing import Any

from gearfea.engine.results import Result, listed, summarised
from gearfea.errors import InputError
from gearfea.findings import Finding
from gearfea.inputs.config import Config, GearTable, MaterialTable
from gearfea.inputs.job import GEARS, Job, gear_tables, job_of, require_load, speed_range
from gearfea.inputs.reading import ConfigSource, blamed_on, read_config
from gearfea.material import Elastic
from gearfea.rating.case import Manufacturing, Service
from gearfea.rating.criteria import Demands, load_case
from gearfea.rating.iso6336 import review_rating
from gearfea.rating.limits import load_cycles
from gearfea.rating.materials import Strength, named_steel
from gearfea.stages.sheet_tables import sheet_of

EDITION = "ISO 6336:2019, method B"
ESTIMATE = "estimate on the virtual spur gears, by the formulas of ISO 6336:2019; no standard binds crossed gears"
LIMITS_REMEDY = (
    'Add bending_limit and contact_limit under [{}.material], or name a steel there: name = "case-carburized".'
)


def rate(config: ConfigSource) -> Result:
    """Stresses, limits and safeties by ISO 6336:2019, method B. For crossed gears it is only an estimate."""
    with blamed_on(config):
        tables = read_config(config)
        job = job_of(tables)
        demands, sheet = demands_of(tables, job), sheet_of(job)
        assert job.torque_nm is not None
        rating, findings = rating_values(demands, job.torque_nm)
    findings += [Finding(**finding) for finding in sheet["findings"]]
    return Result(summarised(tables, sheet | {"rating": rating, "findings": listed(findings)}))


def _strength(table: MaterialTable) -> Strength:
    typed = table.model_dump(
        include={"bending_limit", "contact_limit", "yield_strength", "treatment"}, exclude_none=True
    )
    if table.name is None:
        return Strength(**typed)
    steel = named_steel(table.name, table.hardness_hv)
    return replace(steel, **typed, source=steel.source + (f"; typed in: {', '.join(typed)}" if typed else ""))


def _manufacturing(table: GearTable, elastic: Elastic) -> Manufacturing:
    modified = any(value for key, value in table.relief.model_dump().items() if key.endswith("_um"))
    return Manufacturing(
        elastic,
        table.material.density,
        _strength(table.material),
        table.accuracy_grade,
        table.flank_rz_um,
        table.root_rz_um,
        table.relief.tip_um,
        table.relief.root_um,
        table.relief.profile_crowning_um,
        modified,
        table.web_width,
        table.idler,
    )


def demands_of(config: Config, job: Job) -> Demands:
    require_load(job)
    if job.speed_rpm is None:
        raise InputError("load.speed_rpm is missing, and life and dynamics depend on it. Add it under [load].")
    check = config.check
    first, second = (
        _manufacturing(table, elastic) for table, elastic in zip(gear_tables(config), job.materials, strict=True)
    )
    service = Service(
        job.speed_rpm,
        check.application_factor,
        check.face_load_factor,
        check.dynamic_factor,
        check.life_hours,
        check.life_factor_1e10,
        check.viscosity_40,
        check.relief_suits_load,
    )
    safeties = check.min_root_safety, check.min_flank_safety, check.min_yield_safety
    return Demands(job.pair, (first, second), service, speed_range(config, job.speed_rpm), check.peak_factor, *safeties)


def missing_limits(demands: Demands) -> Iterator[str]:
    for name, manufacturing in zip(GEARS, demands.manufacturing_data, strict=True):
        for key in ("bending_limit", "contact_limit"):
            if getattr(manufacturing.strength, key) is None:
                yield f"{name}.material.{key} is missing, and a strength is never guessed. {LIMITS_REMEDY.format(name)}"
                break


def rating_values(demands: Demands, torque_nm: float) -> tuple[dict[str, Any], list[Finding]]:
    rating = load_case(demands, torque_nm).rating
    case, parallel = rating.case, demands.pair.parallel
    values: dict[str, Any] = {
        "edition": EDITION if parallel else ESTIMATE,
        "estimate": not parallel,
        "tangential_force": case.tangential_force,
        "carrying_width": case.width,
        "contact_ratio": case.contact_ratio,
        "overlap_ratio": case.overlap_ratio,
        "application_factor": case.service.application_factor,
    }
    for part in rating.flank, rating.stiffness, rating.dynamics, rating.distribution:
        values |= asdict(part)
    for index, (name, gear) in enumerate(zip(GEARS, rating.gears, strict=True)):
        values[name] = asdict(gear.form) | {
            "virtual_teeth": case.virtual_teeth(index),
            "Z_BD": gear.single_contact_factor,
            "root_stress": gear.root_stress,
            "contact_stress": gear.contact_stress,
            "load_cycles": load_cycles(case, index),
            "root_safety": gear.root_safety,
            "flank_safety": gear.flank_safety,
            "material": asdict(demands.manufacturing_data[index].strength),
        }
        if gear.root:
            values[name] |= asdict(gear.root) | {
                "permissible_root_stress": gear.root.root_stress_limit / demands.root_safety
            }
        if gear.flank:
            permissible = gear.flank.contact_stress_limit / demands.flank_safety
            values[name] |= asdict(gear.flank) | {"permissible_contact_stress": permissible}
    findings = [
        *review_rating(rating, demands.speeds_rpm),
        *(Finding("no_limits", "note", text) for text in missing_limits(demands)),
    ]
    for name, manufacturing in zip(GEARS, demands.manufacturing_data, strict=True):
        if manufacturing.strength.treatment is None and manufacturing.strength.bending_limit is not None:
            text = f"{name}.material.treatment is missing, so the factors are those of the least favourable steel."
            findings.append(Finding("no_treatment", "note", text))
    return values, findings
