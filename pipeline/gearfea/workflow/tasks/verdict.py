"""The stages of the release check that need no mesh."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from gearfea.contact.flanks import Mounting
from gearfea.contact.forces import normal_force
from gearfea.rating.criteria import Demands
from gearfea.rating.verdict import Stresses
from gearfea.workflow.cache import Entry
from gearfea.workflow.rate import rating_values


def rating(folder: Path, demands: Demands, torque_nm: float) -> dict[str, Any]:
    values, findings = rating_values(demands, torque_nm)
    return {"rating": values, "findings": [asdict(finding) for finding in findings]}


def criteria(folder: Path, demands: Demands, torque_nm: float, stresses: Stresses, errors: Stresses) -> dict[str, Any]:
    return {"criteria": [asdict(criterion) for criterion in demands.criteria(torque_nm, stresses, errors)]}


def limit(
    folder: Path,
    demands: Demands,
    mounting: Mounting,
    compliances: list[Entry],
    modulus: float,
    count: int,
    density: float,
) -> dict[str, Any]:
    """It does not depend on the job's own torque."""
    from gearfea.contact.cycle import loaded_cycle
    from gearfea.rating.largest_torque import largest_torque
    from gearfea.workflow.tasks.stored import load_elastic

    elastic = load_elastic(mounting, compliances, modulus)

    def stresses_at(torque_nm: float) -> Stresses:
        cycle = loaded_cycle(elastic, normal_force(mounting.pair.gears[0], torque_nm), count, density)
        first, second = (cycle.worst_state(index).principal[index].stress.value for index in range(2))
        return Stresses((first, second), max(state.peak_pressure() for state in cycle.states) or None)

    return {"torque_nm": largest_torque(demands, stresses_at)}
