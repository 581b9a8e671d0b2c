"""From a config to what the rating and the release check demand of the pair."""

from collections.abc import Iterator
from dataclasses import fields, replace

from gearfea.errors import InputError
from gearfea.geometry.drawing import GEARS
from gearfea.inputs.config import Config, GearTable, MaterialTable
from gearfea.inputs.job import Job, gear_tables, require_load, speed_range
from gearfea.inputs.study import Study
from gearfea.material import Elastic
from gearfea.rating.case import Manufacturing, Service
from gearfea.rating.criteria import Demands, load_case
from gearfea.rating.helix_error import allowed_helix_error
from gearfea.rating.materials import Strength, named_steel
from gearfea.rating.release import ReleaseTerms

LIMITS_REMEDY = (
    'Add bending_limit and contact_limit under [{}.material], or name a steel there: name = "case-carburized".'
)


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
    service = Service(job.speed_rpm, **check.model_dump(include={field.name for field in fields(Service)}))
    safeties = check.min_root_safety, check.min_flank_safety, check.min_yield_safety
    return Demands(job.pair, (first, second), service, speed_range(config, job.speed_rpm), check.peak_factor, *safeties)


def missing_limits(demands: Demands) -> Iterator[str]:
    for name, manufacturing in zip(GEARS, demands.manufacturing_data, strict=True):
        for key in ("bending_limit", "contact_limit"):
            if getattr(manufacturing.strength, key) is None:
                yield f"{name}.material.{key} is missing, and a strength is never guessed. {LIMITS_REMEDY.format(name)}"
                break


def release_terms(config: Config, study: Study) -> ReleaseTerms:
    """Raises InputError without a load, a speed, or both fatigue limits of both gears."""
    demands, job, error = demands_of(config, study.job), study.job, config.check.helix_error_um
    if text := next(missing_limits(demands), None):
        raise InputError(text)
    assert job.torque_nm and study.excitation
    case = load_case(demands, job.torque_nm)
    error = allowed_helix_error(job.pair, case.rating.case) if error is None else error
    return ReleaseTerms(case, study.mounting, study.excitation, error, study.quality)
