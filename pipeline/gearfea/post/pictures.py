"""The pictures of a run. Colours end at the root stress, since the far higher stress under the patch would hide it."""

from dataclasses import dataclass
from math import ceil
from pathlib import Path

import numpy as np
import pyvista as pv
from PIL import Image

from gearfea.arrays import Floats
from gearfea.geometry.gear import Gear
from gearfea.post.lettering import label, save_sheet, scale_bar, write
from gearfea.post.scene import Solid, framing, render, sharp_edges

AXIS = np.array([0.0, 0.0, 1.0])
SIZE, TILE = (1200, 760), (400, 360)
MOST_MODES = 12
VON_MISES, PRINCIPAL = "von Mises stress (MPa)", "largest principal stress (MPa)"


@dataclass(frozen=True)
class ToothView:
    """Directions at the peak of the root stress, in the gear's own frame."""

    gear: Gear
    side: int
    """+1 if the counter-clockwise flank is loaded."""
    root: Floats

    @property
    def outwards(self) -> Floats:
        angle = self.gear.twist * self.root[2]
        return np.array([np.cos(angle), np.sin(angle), 0.0])

    @property
    def along(self) -> Floats:
        helix = np.arctan(self.gear.twist * self.gear.root_radius)
        return np.cos(helix) * AXIS + np.sin(helix) * np.cross(AXIS, self.outwards)

    @property
    def across(self) -> Floats:
        """Towards the loaded side."""
        return self.side * np.cross(self.along, self.outwards)

    @property
    def middle(self) -> Floats:
        """On the tooth's centre line, in the normal section through the peak."""
        base = self.outwards * (self.gear.root_radius + 0.3 * self.gear.tooth_depth) + AXIS * self.root[2]
        return base + self.along * np.dot(self.root - base, self.along)

    def box(self, along: float, across: float, up: float) -> Floats:
        """The corners of a box round the tooth, with half sizes in modules."""
        corners = np.array(np.meshgrid([-along, along], [-across, across], [-up, up])).reshape(3, -1).T
        return self.middle + self.gear.normal_module * corners @ np.array([self.along, self.across, self.outwards])


def _stress(value: float) -> str:
    return f"{value:.0f} MPa" if value >= 100 else f"{value:.3g} MPa"


def stresses(solid: Solid, view: ToothView, principal: float, von_mises: float, folder: Path) -> None:
    """`principal` and `von_mises` are the root stresses."""
    surface, edges = solid.skin, solid.edges

    camera = framing(surface.points, view.outwards + 0.45 * view.across + 0.55 * AXIS, AXIS, SIZE)
    image = render(surface, surface["von_mises"] / von_mises, camera, edges)
    scale_bar(image, camera.scale)
    caption = f"The gear, held at its bore. Von Mises stress in the root: {_stress(von_mises)}"
    save_sheet(image, caption, VON_MISES, von_mises, folder / "stress.png")

    length = min(5.0, 0.6 * view.gear.face_width / view.gear.normal_module / view.along[2])
    towards = view.outwards + 0.65 * view.across + 0.3 * view.along
    camera = framing(view.box(length, 1.5, 1.5), towards, view.outwards, SIZE)
    image = render(surface, surface["max_principal"] / principal, camera, edges)
    label(image, camera.pixel(view.root), _stress(principal), (60, 110))
    scale_bar(image, camera.scale)
    save_sheet(image, "The loaded flank and its fillet", PRINCIPAL, principal, folder / "tooth.png")

    cut = _section(solid.grid, view)
    camera = framing(view.box(0.1, 2.8, 1.9), -view.side * view.along, view.outwards, SIZE)
    image = render(cut, cut["max_principal"] / principal, camera, sharp_edges(cut), closed=False)
    label(image, camera.pixel(view.root), _stress(principal), (90, -130))
    scale_bar(image, camera.scale)
    caption = "The normal section through the peak of the root stress"
    save_sheet(image, caption, PRINCIPAL, principal, folder / "section.png")


def _section(grid: pv.DataSet, view: ToothView) -> pv.PolyData:
    module, cells = view.gear.normal_module, grid.cell_connectivity.reshape(-1, 10)
    # Just inside the face, in case the peak lies on its very end.
    origin = view.root - AXIS * np.sign(view.root[2]) * 1e-3 * module
    offsets = np.asarray(grid.points) - origin
    crossed = np.ptp(np.sign(offsets @ view.along)[cells], axis=1) > 0
    near = np.linalg.norm(offsets, axis=1)[cells].min(axis=1) < 9 * module
    cut = grid.extract_cells(crossed & near).tessellate(max_n_subdivide=1).slice(normal=view.along, origin=origin)
    return cut.clean(tolerance=1e-4 * module)


def modes(surface: pv.PolyData, frequencies: list[float], path: Path) -> None:
    count = min(len(frequencies), MOST_MODES)
    columns = 2 if count in (1, 2, 4) else 3
    image = Image.new("RGB", (columns * TILE[0], ceil(count / columns) * (TILE[1] + 30)), "white")
    camera = framing(surface.points, np.array([1.0, 0.3, 1.1]), AXIS, TILE, fill=0.86)
    for index in range(count):
        shape, moved = surface[f"mode_{index + 1}"], surface.copy()
        moved.points += 0.035 * surface.length * shape
        left, top = index % columns * TILE[0], index // columns * (TILE[1] + 30)
        image.paste(render(moved, np.linalg.norm(shape, axis=1), camera), (left, top + 30))
        write(image, (left + TILE[0] / 2, top + 16), f"Mode {index + 1}: {frequencies[index]:.0f} Hz")
    save_sheet(image, "Modes with the bore held, exaggerated", "relative displacement (mm/mm)", 1.0, path, capped=False)


def pair(solids: list[Solid], placements: list[Floats], limit: float, text: str, path: Path) -> None:
    surfaces, lines, ends = [], [], []
    for solid, placement in zip(solids, placements, strict=True):
        surfaces.append(surface := solid.skin.transform(placement, inplace=False))
        lines.append(solid.edges.transform(placement, inplace=False))
        axis, centre = placement[:3, 2], placement[:3, 3]
        reach = 0.25 * surface.length + 0.5 * np.ptp(surface.points @ axis)
        lines.append(pv.Line(centre - reach * axis, centre + reach * axis))
        ends.append(centre + reach * axis)
    both = surfaces[0].append_polydata(surfaces[1])
    # From between two end faces, where one sees into the mesh.
    first, second = (placement[:3, 2] for placement in placements)
    towards = first + np.copysign(1, first @ second + 1e-9) * second + [0.15, -0.5 * abs(first @ second), 0.0]
    camera = framing(np.vstack([both.points, ends]), towards, np.cross(towards, [1.0, 0.0, 0.0]), SIZE, fill=0.9)
    image = render(both, both["von_mises"] / limit, camera, lines[0].append_polydata(*lines[1:]))
    for number, end in enumerate(ends, 1):
        label(image, camera.pixel(end), f"gear {number}, +z", (220 * number - 330, -30))
    scale_bar(image, camera.scale)
    save_sheet(image, f"As mounted: {text}", VON_MISES, limit, path)
