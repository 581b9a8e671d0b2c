"""Both gears in one CalculiX model, with surface contact. Prints the table of docs/verification.md.

Gear 1's bore is held and gear 2's is turned by our approach. CalculiX's torque then scales its approach and stresses.
"""

from dataclasses import dataclass

import gmsh
import numpy as np
import pytest
from pytest import approx

from calculix import last_field, solve
from gearfea.contact.cycle import State
from gearfea.contact.loaded import loaded_instants
from gearfea.fem.mesh import face_codes
from gearfea.fem.stress import max_principal
from gearfea.geometry.profile import Profile
from gearfea.meshing.build import build_mesh
from gearfea.meshing.plan import plan_mesh
from gearfea.tooth.surfaces import flank, loaded_fillet
from support import changed, elastic_pair, shipped


@dataclass
class Part:
    kind: str
    points: np.ndarray
    cells: np.ndarray
    bore: np.ndarray
    faces: list
    fillets: np.ndarray


def wedges(gear, loaded):
    """Half a spur gear, meshed apart from the product's mesher. `loaded` maps teeth to their contact's roll length."""
    profile, levels = Profile(gear), np.array([0, 0.5, 0.85, 1]) * gear.face_width / 2
    period = 2 * profile.half_pitch
    fine = [(tooth * period + profile.arc_at_roll(min(roll, gear.tip_roll)), 0.13) for tooth, roll in loaded.items()]
    fine += [(tooth * period + profile.form_point + s, 0.5) for tooth in loaded for s in (0.5, 1.3, 2.1)]
    sources = [(profile.section(np.array(arc)), size) for arc, size in fine]

    def size(points):
        return np.minimum(
            4.5,
            np.min([s + 0.5 * np.maximum(0, np.linalg.norm(points - p, axis=-1) - 2 * s) for p, s in sources], axis=0),
        )

    marks = np.array(
        [-profile.half_pitch, -profile.form_point, -profile.tip_corner, profile.tip_corner, profile.form_point]
    )
    marks = np.append(
        (marks + period * np.arange(-3, gear.teeth - 3)[:, None]).ravel(), marks[0] + period * (gear.teeth - 3)
    )
    arcs = []
    for start, end in zip(marks, marks[1:], strict=False):
        samples = np.linspace(start, end, 400)
        count = np.cumsum((samples[1] - start) / np.minimum(size(profile.section(samples)), 0.6 * (end - start) + 0.5))
        arcs += list(np.interp(np.linspace(count[0], count[-1], int(np.ceil(count[-1])) + 1), count, samples)[:-1])
    arcs, angles = np.array(arcs), np.linspace(0, 2 * np.pi, 24, endpoint=False)
    rings = profile.section(arcs), gear.bore_diameter / 2 * np.column_stack([np.cos(angles), np.sin(angles)])
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    gmsh.option.setNumber("General.Terminal", 0)
    geo, loops = gmsh.model.geo, []
    for ring in rings:
        corners = [geo.addPoint(x, y, 0) for x, y in ring]
        lines = [geo.addLine(a, b) for a, b in zip(corners, corners[1:] + corners[:1], strict=True)]
        for line in lines:
            geo.mesh.setTransfiniteCurve(line, 2)
        loops.append(geo.addCurveLoop(lines))
    geo.addPlaneSurface(loops)
    geo.synchronize()
    gmsh.option.setNumber("Mesh.MeshSizeExtendFromBoundary", 0)
    gmsh.model.mesh.setSizeCallback(lambda _, __, x, y, z, lc: float(size(np.array([x, y]))))
    gmsh.model.mesh.generate(2)
    gmsh.model.mesh.setOrder(2)
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    triangles = gmsh.model.mesh.getElementsByType(9)[1].reshape(-1, 6).astype(int) - 1
    gmsh.finalize()
    plane = coordinates.reshape(-1, 3)[np.argsort(tags), :2]

    outer, count = len(arcs), len(arcs) + len(angles)
    bore, fillets, sides = list(range(outer, count)), [], []
    for number, triangle in enumerate(triangles):
        for side in range(3):
            a, b, middle = triangle[side], triangle[(side + 1) % 3], triangle[3 + side]
            if outer <= a < count and outer <= b < count:
                plane[middle] *= gear.bore_diameter / 2 / np.linalg.norm(plane[middle])
                bore.append(middle)
            elif max(a, b) < outer and abs(a - b) == 1:
                arc = (arcs[a] + arcs[b]) / 2
                plane[middle], tooth = profile.section(np.array(arc)), round(arc / period)
                if tooth in loaded and profile.tip_corner < arc - tooth * period < profile.form_point:
                    sides.append((number, side))
                if tooth in loaded and profile.form_point + 0.5 < arc - tooth * period:
                    fillets += [a, b, middle]
    heights = np.interp(np.arange(2 * len(levels) - 1) / 2, np.arange(len(levels)), levels)
    points, n = np.array([[*point, z] for z in heights for point in plane]), len(plane)
    corners, middles = triangles[:, :3], triangles[:, 3:]
    layer = np.hstack([corners, corners + 2 * n, middles, middles + 2 * n, corners + n])
    cells = np.vstack([layer + 2 * n * k for k in range(len(levels) - 1)])
    faces = [(number + k * len(triangles), side + 3) for number, side in sides for k in range(len(levels) - 1)]
    bore, fillets = (
        np.intersect1d(np.add.outer(nodes, n * np.arange(len(heights))), cells) for nodes in (bore, fillets)
    )
    return Part("C3D15", points, cells, bore, faces, fillets)


def tetrahedra(pair, index):
    """The product's own mesh, of which only tooth 0 can touch."""
    plan = plan_mesh(pair, index, "pitch", 1.2)
    mesh, profile = build_mesh(plan), Profile(plan.gear)
    sides = face_codes(mesh.cells[:, [[0, 1, 2], [0, 3, 1], [1, 3, 2], [2, 3, 0]]], len(mesh.points))
    surface = flank(mesh, profile, 0)
    near = surface.faces[np.abs(surface.chart[..., 1]).min(axis=1) < 2.5, :3]
    faces = [(cell, side + 1) for cell, side in np.argwhere(np.isin(sides, face_codes(near, len(mesh.points))))]
    return Part("C3D10", mesh.points, mesh.cells, mesh.bore_nodes, faces, np.unique(loaded_fillet(mesh, profile).faces))


def in_calculix(folder, pair, parts, phase, approach):
    """The torque on gear 2, and each gear's root stress."""
    lines, boundary, first_node, first_cell, placed = (
        [],
        [],
        [1, 1 + len(parts[0].points)],
        [1, 1 + len(parts[0].cells)],
        [],
    )
    for index, part in enumerate(parts):
        matrix, n0, c0 = pair.placement(index, phase), first_node[index], first_cell[index]
        points = part.points @ matrix[:3, :3].T + matrix[:3, 3]
        used = np.unique(part.cells)
        lines += ["*NODE, NSET=NALL", *(f"{n + n0}," + ",".join(f"{x:.12g}" for x in points[n]) for n in used)]
        lines += [
            f"*ELEMENT, TYPE={part.kind}, ELSET=EALL",
            *(f"{c + c0}," + ",".join(map(str, nodes + n0)) for c, nodes in enumerate(part.cells)),
        ]
        lines += [f"*SURFACE, NAME=S{index}", *(f"{cell + c0},S{side}" for cell, side in part.faces)]
        placed.append(np.cross(matrix[:3, 2], points[part.bore] - matrix[:3, 3]))
        for node, motion in zip(part.bore, index * approach / pair.gears[1].lever * placed[index], strict=True):
            boundary += [f"{node + n0},{i + 1},{i + 1},{value:.10e}" for i, value in enumerate(motion)]
        if part.kind == "C3D15":
            boundary += [f"{n + n0},3,3,0" for n in np.setdiff1d(used[part.points[used, 2] == 0], part.bore)]
    lines += ["*MATERIAL, NAME=STEEL", "*ELASTIC", "206000,0.3", "*SOLID SECTION, ELSET=EALL, MATERIAL=STEEL"]
    lines += ["*SURFACE INTERACTION, NAME=TEETH", "*SURFACE BEHAVIOR, PRESSURE-OVERCLOSURE=LINEAR", "1e7"]
    lines += ["*CONTACT PAIR, INTERACTION=TEETH, TYPE=SURFACE TO SURFACE", "S0,S1"]
    lines += ["*STEP", "*STATIC", "1,1", "*BOUNDARY", *boundary, "*NODE FILE", "RF", "*EL FILE", "S", "*END STEP", ""]
    (folder / "job.inp").write_text("\n".join(lines))
    solve(folder)
    forces, stress = (last_field(folder / "job.frd", name) for name in ("FORC", "STRESS"))
    torque = np.sum(placed[1] * [forces[node + first_node[1]] for node in parts[1].bore])
    roots = [
        max_principal(np.array([stress[n + n0] for n in part.fillets])).max()
        for part, n0 in zip(parts, first_node, strict=True)
    ]
    return torque * (2 if parts[0].kind == "C3D15" else 1), np.array(roots)


# Short teeth keep one pair carrying under a load whose patch is wide enough for CalculiX's elements.
CROSSED = changed(shipped("crossed-95"), {"load.power_kw": 4, "gears.face_width": 12, "gears.addendum": 0.7})


@pytest.mark.parametrize(
    ("title", "config", "phase", "carrying"),
    [
        ("FZG, single contact", shipped("fzg-c"), 0.0, 1),
        ("FZG, double contact", shipped("fzg-c"), 0.5, 2),
        ("crossed, single contact", CROSSED, 0.0, 1),
    ],
)
def test_approach_and_root_stress(tmp_path, title, config, phase, carrying):
    duty, elastic = elastic_pair(config)
    pair = duty.pair
    (instant,) = loaded_instants(elastic, duty.normal_force, np.array([phase * pair.line.pitch]))
    assert len(instant.teeth) == carrying
    ours = np.array([1000 * instant.approach, *(peak.stress.value for peak in State(elastic, instant).principal)])
    if pair.parallel:
        rolls = [
            {(1 - 2 * i) * k: pair.line.rolls[i](tooth.position) for k, tooth in instant.teeth.items()}
            for i in range(2)
        ]
        parts = [wedges(gear, loaded) for gear, loaded in zip(pair.gears, rolls, strict=True)]
    else:
        parts = [tetrahedra(pair, index) for index in range(2)]
    torque, roots = in_calculix(tmp_path, pair, parts, instant.phase, instant.approach)
    theirs = np.array([ours[0], *roots]) * duty.normal_force * pair.gears[1].lever / torque
    print(f"\n| {title} | " + " | ".join(f"{a:.1f} / {b:.1f}" for a, b in zip(ours, theirs, strict=True)) + " |")
    assert ours == approx(theirs, rel=0.05)
