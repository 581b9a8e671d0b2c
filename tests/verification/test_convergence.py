"""The three qualities, each 1.5 times finer than the last. Prints the table of docs/verification.md."""

import pytest
from pytest import approx

from gearfea.fem.modal import lowest_modes
from gearfea.meshing.plan import COARSENESS
from support import shipped, solved


@pytest.mark.parametrize("name", ["crossed-95", "crossed-85", "fzg-c", "helical"])
def test_root_stress_and_first_mode_converge(name):
    stresses, frequencies = [], []
    print()
    for quality, coarseness in COARSENESS.items():
        mesh, body, static = solved(shipped(name), coarseness)
        stresses.append(static.root_principal.value)
        frequencies.append(lowest_modes(body, 7850, 1).frequencies_hz[0])
        print(f"| `{name}` | {quality} | {mesh.points.size:,} | {stresses[-1]:.1f} | {frequencies[-1]:.0f} |")
    assert stresses[0] == approx(stresses[2], rel=0.04)
    assert stresses[1] == approx(stresses[2], rel=0.01)
    assert frequencies[1] == approx(frequencies[2], rel=0.003)
