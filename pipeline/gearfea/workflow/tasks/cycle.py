"""The stage of the loaded mesh cycle. It needs the two compliances, and no mesh."""

from collections.abc import Iterator
from dataclasses import asdict
from math import cos
from pathlib import Path
from typing import Any

import numpy as np

from gearfea.contact.cycle import KEEP_OFF, Cycle, RootPeak, loaded_cycle
from gearfea.contact.flanks import Mounting
from gearfea.contact.record import cycle_record
from gearfea.contact.sharing import ElasticPair
from gearfea.contact.touch import model_signs
from gearfea.contact.unloaded import transmission_error
from gearfea.findings import Finding
from gearfea.workflow.cache import Entry
from gearfea.workflow.job import GEARS
from gearfea.workflow.solved import place
from gearfea.workflow.tasks.stored import load_elastic, save

HARMONICS = 4


def cycle(
    folder: Path, mounting: Mounting, compliances: list[Entry], modulus: float, force: float, count: int, density: float
) -> dict[str, Any]:
    elastic = load_elastic(mounting, compliances, modulus)
    solved = loaded_cycle(elastic, force, count, density)
    save(folder, **vars(cycle_record(solved)))
    values = _pair_values(solved, force) | {name: _gear_values(solved, i) for i, name in enumerate(GEARS)}
    return {"contact": values, "findings": [asdict(finding) for finding in _findings(elastic, values)]}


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
        "tooth_give_um": 1000 * max(state.tooth_give() for state in states),
        "mesh_stiffness": None if stiffness is None else float(stiffness.mean()),
        "pitch_pressure": solved.pitch_pressure(),
        "peak_pressure": solved.peak_pressure(),
        "edge_pressure": solved.peak_pressure(at_edges=True),
        "max_tooth_share": max(float(t.forces.sum()) for s in states for t in s.instant.teeth.values()) / force,
        "loaded_contact_ratio": float(np.mean([len(each) for each in shares])),
        "curves": {
            "angle": [pair.turn_degrees(each.phase) for each in even],
            "te_um": errors.tolist(),
            "mesh_stiffness": None if stiffness is None else stiffness.tolist(),
            "tooth_shares": [[each[k] for k in sorted(each)] for each in shares],
            "peak_pressure": [state.peak_pressure() or None for state in solved.even],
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
    beside = max(state.beside_contact(index) for state in solved.states)
    return (
        described("root_principal", worst)
        | described("root_von_mises", solved.root_von_mises(index))
        | {"root_least": float(solved.histories[index][:, 1].min())}
        | {"fillet_edge_stress": beside if beside > worst.stress.value else None}
    )


def _findings(elastic: ElasticPair, values: dict[str, Any]) -> Iterator[Finding]:
    if (edge := values["edge_pressure"]) and edge > 1.1 * (values["peak_pressure"] or 0):
        yield Finding(
            "edge_pressure",
            "warning",
            f"Sharp edges carry load. Their pressure is singular: the {edge:.0f} MPa found grow with every refinement, "
            "and are not in peak_pressure. Real edges yield or wear in. Relieve the tips (relief.tip_um) by about the "
            f"teeth's give of {values['tooth_give_um']:.2g} µm, and the ends (relief.lead_crowning_um).",
        )
    for name, gear in zip(GEARS, elastic.mounting.pair.gears, strict=True):
        if stress := values[name]["fillet_edge_stress"]:
            yield Finding(
                "contact_at_fillet",
                "warning",
                f"The mate presses within {KEEP_OFF * gear.normal_module:.2f} mm of {name}'s fillet, and pulls on the "
                f"surface there with about {stress:.0f} MPa. That local stress does not converge, is not in the root "
                "stress, and can chip the edge. Relieve the mate's tips and ends.",
            )
