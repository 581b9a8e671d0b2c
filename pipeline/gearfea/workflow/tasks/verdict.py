"""The stages of the release check that apply the formulas of the rating."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from gearfea.rating.criteria import Demands
from gearfea.rating.verdict import Stresses
from gearfea.workflow.rate import rating_values


def rating(folder: Path, demands: Demands, torque_nm: float) -> dict[str, Any]:
    values, findings = rating_values(demands, torque_nm)
    return {"rating": values, "findings": [asdict(finding) for finding in findings]}


def criteria(folder: Path, demands: Demands, torque_nm: float, stresses: Stresses, errors: Stresses) -> dict[str, Any]:
    return {"criteria": [asdict(criterion) for criterion in demands.criteria(torque_nm, stresses, errors)]}
