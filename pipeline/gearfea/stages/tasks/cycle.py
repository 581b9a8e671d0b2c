"""The stage of the loaded mesh cycle. It needs the two compliances, and no mesh."""

from dataclasses import asdict
from math import cos
from pathlib import Path
from typing import Any

import numpy as np

from gearfea.contact.cycle import Cycle, RootPeak, loaded_cycle
from gearfea.contact.cycle_record import cycle_record
from gearfea.contact.flanks import Mounting
from gearfea.contact.hot_spots import review_hot_spots
from gearfea.contact.touch import model_signs
from gearfea.contact.unloaded import transmission_error
from gearfea.engine.cache import Entry
from gearfea.inputs.job import GEARS
from gearfea.stages.solved import place
from gearfea.stages.tasks.stored import load_elastic, save

HARMONICS = 4


def cycle(
    folder: Path, mounting: Mounting, compliances: list[Entry], modulus: float, force: float, count: int, density: float
) -> dict[str, Any]:
    solved = loaded_cycle(load_elastic(mounting, compliances, modulus), force, count, density)
    save(folder, **vars(cycle_record(solved)))
    values = _pair_values(solved, force) | {name: _gear_values(solved, i) for i, name in enumerate(GEARS)}
    return {"contact": values, "findings": [asdict(finding) for finding in review_hot_spots(solved)]}


def _pair_values(solved: Cycle, force: float) -> dict[str, Any]:
    pair = solved.elastic.mounting.pair
    states, even = solved.states, [state.instant for state in solved.even]
    errors = transmission_error(pair, np.array([instant.approach for instant in even]))
    stiffness = None
    if pair.parallel:
        # Transverse force over transverse give, as in ISO 6336.
        give = transmission_error(pair, np.array([each.approach - each.unloaded_gap for each in even]))
        stiffness = force * cos(pair.gears[0].base_helix_angle) / pair.common_face.length / give
    shares = [{k: float(tooth.forces.sum()) / force for k, tooth in each.teeth.items()} for each in even]
    return {
        "te_mean_um": float(errors.mean()),
        "te_peak_to_peak_um": float(np.ptp(transmission_error(pair, np.array([s.instant.approach for s in states])))),
        "te_harmonics_um": (2 * np.abs(np.fft.rfft(errors))[1 : HARMONICS + 1] / len(errors)).tolist(),
        "tooth_give_um": 1000 * solved.tooth_deflection,
        "mesh_stiffness": None if stiffness is None else float(stiffness.mean()),
        "pitch_pressure": solved.pitch_pressure(),
        "rated_pressure": solved.rated_pressure,
        "peak_pressure": solved.peak_pressure(),
        "edge_pressure": solved.peak_pressure(at_edges=True),
        "max_tooth_share": solved.max_tooth_share,
        "loaded_contact_ratio": float(np.mean([len(each) for each in shares])),
        "curves": {
            "angle": [pair.turn_degrees(each.phase) for each in even],
            "te_um": errors.tolist(),
            "mesh_stiffness": None if stiffness is None else stiffness.tolist(),
            "tooth_shares": [[each[k] for k in sorted(each)] for each in shares],
            "peak_pressure": [state.peak_pressure() or None for state in solved.even],
            "rated_pressure": [state.rated_pressure for state in solved.even],
        }
        | {
            f"{name}_root_principal": [s.principal[i].stress.value for s in solved.even] for i, name in enumerate(GEARS)
        },
    }


def _gear_values(solved: Cycle, index: int) -> dict[str, Any]:
    pair, profile = solved.elastic.mounting.pair, solved.elastic.profiles[index]

    def described(name: str, peak: RootPeak) -> dict[str, Any]:
        gear = profile.gear
        point = profile.surface(np.array(peak.stress.arc), np.array(gear.hand * peak.stress.height))
        return {
            name: peak.stress.value,
            f"{name}_at": place((point * [1, 1, gear.hand]).tolist(), model_signs(pair, index)),
            f"{name}_angle": pair.turn_degrees(peak.position),
        }

    worst = solved.worst_state(index).principal[index]
    return (
        described("root_principal", worst)
        | described("root_von_mises", solved.root_von_mises(index))
        | {"root_least": float(solved.histories[index][:, 1].min())}
        | {"fillet_edge_stress": solved.fillet_edge_stress(index)}
    )
