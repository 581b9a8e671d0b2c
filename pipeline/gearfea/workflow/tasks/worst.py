"""The stages of the release check that need only the worst stresses of a cycle."""

from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

from gearfea.contact.cycle import loaded_cycle
from gearfea.contact.flanks import Mounting
from gearfea.contact.forces import normal_force
from gearfea.contact.sharing import ElasticPair
from gearfea.rating.verdict import Stresses
from gearfea.workflow.cache import Entry
from gearfea.workflow.tasks.stored import load_elastic

if TYPE_CHECKING:
    from gearfea.rating.criteria import Demands


def _worst(elastic: ElasticPair, force: float, count: int, density: float) -> Stresses:
    cycle = loaded_cycle(elastic, force, count, density)
    first, second = (cycle.worst_state(index).principal[index].stress.value for index in range(2))
    return Stresses((first, second), cycle.peak_pressure())


def stresses(
    folder: Path, mounting: Mounting, compliances: list[Entry], modulus: float, force: float, count: int, density: float
) -> dict[str, Any]:
    return asdict(_worst(load_elastic(mounting, compliances, modulus), force, count, density))


def limit(
    folder: Path,
    demands: "Demands",
    mounting: Mounting,
    compliances: list[Entry],
    modulus: float,
    count: int,
    density: float,
) -> dict[str, Any]:
    """The largest torque. It does not depend on the job's own."""
    from gearfea.rating.largest_torque import largest_torque

    elastic, driver = load_elastic(mounting, compliances, modulus), mounting.pair.gears[0]
    return {"torque_nm": largest_torque(demands, lambda nm: _worst(elastic, normal_force(driver, nm), count, density))}
