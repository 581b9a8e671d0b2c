"""The pictures of a run. Colours end at the root stress, since the far higher stress under the patch would hide it."""

from dataclasses import dataclass
from math import ceil
from pathlib import Path

import numpy as np
import pyvista as pv

from gearfea.arrays import Floats
from gearfea.geometry.gear import Gear
from gearfea.post.canvas import INK, canvas, caption, colour_bar, frame, outline, paint, skin

AXIS = np.array([0.0, 0.0, 1.0])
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


def _mark(plotter: pv.Plotter, point: Floats, text: str) -> None:
    plotter.add_point_labels(
        [point],
        [f" {text} "],
        font_size=20,
        text_color=INK,
        point_color="white",
        point_size=11,
        render_points_as_spheres=True,
        shape_color="white",
        shape_opacity=0.85,
        always_visible=True,
        justification_vertical="top",
    )


def whole_gear(grid: pv.DataSet, view: ToothView, root_von_mises: float, path: Path) -> None:
    surface = skin(grid)
    with canvas(path) as plotter:
        colour_bar(plotter, paint(plotter, surface, "von_mises", (0.0, root_von_mises)), VON_MISES)
        outline(plotter, surface)
        caption(plotter, f"Bore held. The colours end at the root's von Mises stress, {_stress(root_von_mises)}")
        frame(plotter, surface.points, view.outwards + 0.45 * view.across + 0.55 * AXIS, AXIS)


def tooth(grid: pv.DataSet, view: ToothView, root_principal: float, path: Path) -> None:
    surface = skin(grid)
    with canvas(path) as plotter:
        colour_bar(plotter, paint(plotter, surface, "max_principal", (0.0, root_principal)), PRINCIPAL)
        outline(plotter, surface)
        _mark(plotter, view.root, _stress(root_principal))
        caption(plotter, "The loaded flank and its fillet")
        length = min(5.0, 0.6 * view.gear.face_width / view.gear.normal_module / view.along[2])
        towards = view.outwards + 0.75 * view.across + 0.3 * view.along
        frame(plotter, view.box(length, 1.5, 1.5), towards, view.outwards, fill=0.9)
        _margins(plotter)


def section(grid: pv.DataSet, view: ToothView, root_principal: float, path: Path) -> None:
    distance = np.linalg.norm(grid.points - view.middle, axis=1)
    near = grid.extract_points(distance < 7 * view.gear.normal_module)
    # Just inside the face, where the peak lies on its very end.
    origin = view.root - AXIS * np.sign(view.root[2]) * 1e-3 * view.gear.normal_module
    crossed = np.ptp(np.sign((near.points - origin) @ view.along)[near.cell_connectivity.reshape(-1, 10)], axis=1) > 0
    cut = near.extract_cells(crossed).tessellate(max_n_subdivide=2).slice(view.along, origin).clean()
    with canvas(path) as plotter:
        actor = paint(plotter, cut, "max_principal", (0.0, root_principal), lighting=False)
        colour_bar(plotter, actor, PRINCIPAL)
        _mark(plotter, view.root, _stress(root_principal))
        caption(plotter, "The normal section through the peak of the root stress")
        frame(plotter, view.box(0.1, 2.8, 1.9), -view.side * view.along, view.outwards)
        _margins(plotter)


def _margins(plotter: pv.Plotter) -> None:
    """White bands behind the caption and the colour bar of a close-up."""
    from vtkmodules.vtkRenderingCore import vtkActor2D, vtkCoordinate, vtkPolyDataMapper2D

    bands = [[x, y, 0.0] for low, high in ((0, 0.115), (0.945, 1)) for x, y in ((0, low), (1, low), (1, high), (0, high))]
    coordinate, mapper, actor = vtkCoordinate(), vtkPolyDataMapper2D(), vtkActor2D()
    coordinate.SetCoordinateSystemToNormalizedViewport()
    mapper.SetInputData(pv.PolyData(np.array(bands), [4, 0, 1, 2, 3, 4, 4, 5, 6, 7]))
    mapper.SetTransformCoordinate(coordinate)
    actor.SetMapper(mapper)
    others = [prop for prop in plotter.renderer.GetViewProps() if prop.IsA("vtkActor2D")]
    for prop in others:
        plotter.renderer.RemoveViewProp(prop)
    for prop in (actor, *others):
        plotter.renderer.AddViewProp(prop)


def modes(grid: pv.DataSet, frequencies: list[float], path: Path) -> None:
    surface, count = skin(grid, 1), min(len(frequencies), MOST_MODES)
    columns = min(count, 2 if count == 4 else 3)
    rows = ceil(count / columns)
    with canvas(path, (rows + 1, columns), (max(900, 440 * columns), 400 * rows + 90)) as plotter:
        band = 90 / (400 * rows + 90)
        for index, renderer in enumerate(plotter.renderers):
            row, column = divmod(index, columns)
            top = 1 - row * (1 - band) / rows
            place = column / columns, top - (1 - band) / rows, (column + 1) / columns, top
            renderer.SetViewport(*(place if row < rows else (0, 0, 1, band)))
        for index in range(count):
            plotter.subplot(*divmod(index, columns))
            shape = surface.point_data[f"mode_{index + 1}"]
            moved = pv.PolyData(surface.points + 0.035 * surface.length * shape, surface.faces)
            moved.point_data["amplitude"] = np.linalg.norm(shape, axis=1)
            actor = paint(plotter, moved, "amplitude", (0.0, 1.0))
            caption(plotter, f"Mode {index + 1}: {frequencies[index]:.0f} Hz", 10)
            frame(plotter, surface.points, np.array([1.0, 0.3, 1.1]), AXIS, fill=0.72)
        plotter.subplot(rows, columns - 1)
        colour_bar(plotter, actor, "displacement over its largest value (mm/mm)")
        plotter.scalar_bar.SetPosition(0.2, 0.1)
        plotter.scalar_bar.SetHeight(0.8)


def pair(grids: list[pv.DataSet], placements: list[Floats], limit: float, text: str, path: Path) -> None:
    surfaces = [skin(grid) for grid in grids]
    with canvas(path) as plotter:
        for number, (surface, placement) in enumerate(zip(surfaces, placements, strict=True), 1):
            actor = paint(plotter, surface, "von_mises", (0.0, limit))
            outline(plotter, surface)
            axis, centre = placement[:3, 2], placement[:3, 3]
            reach = 0.3 * surface.length + 0.5 * np.ptp(surface.points @ axis)
            plotter.add_mesh(pv.Line(centre - reach * axis, centre + reach * axis), color=INK, line_width=2)
            _mark(plotter, centre + reach * axis, f"gear {number}, +z")
        colour_bar(plotter, actor, VON_MISES)
        caption(plotter, f"As mounted: {text}")
        # From between the two end faces, where one sees into the mesh.
        first, second = (placement[:3, 2] for placement in placements)
        towards = first + np.copysign(1, first @ second + 1e-9) * second + [0.15, -0.5 * abs(first @ second), 0.0]
        points = np.vstack([surface.points for surface in surfaces])
        frame(plotter, points, towards, np.cross(towards, [1.0, 0.0, 0.0]), fill=0.7)
