"""Renders coloured surfaces with no display. One window serves every picture, since opening one is the slow part."""

from dataclasses import dataclass
from functools import cache
from typing import Any

import numpy as np
import pyvista as pv
from PIL import Image

from gearfea.arrays import Floats
from gearfea.post.lettering import INK, PALETTE

OVERSAMPLING = 1.5


@dataclass(frozen=True)
class Camera:
    """A parallel view. `axes` are right, up and towards the eye; `scale` is pixels per mm."""

    focus: Floats
    axes: Floats
    scale: float
    size: tuple[int, int]

    def pixel(self, point: Floats) -> tuple[float, float]:
        right, up, _ = self.axes @ (point - self.focus) * self.scale
        return self.size[0] / 2 + right, self.size[1] / 2 - up


def framing(points: Floats, towards: Floats, up: Floats, size: tuple[int, int], fill: float = 0.94) -> Camera:
    """Look from the side `towards`, so that the points fill this share of the picture."""
    towards = towards / np.linalg.norm(towards)
    right = np.cross(up, towards)
    right /= np.linalg.norm(right)
    axes = np.array([right, np.cross(towards, right), towards])
    seen = np.asarray(points) @ axes.T
    scale = fill * float(np.min(size / np.ptp(seen, axis=0)[:2]))
    return Camera((seen.min(axis=0) + seen.max(axis=0)) / 2 @ axes, axes, scale, size)


def skin(grid: pv.DataSet, level: int = 2) -> pv.PolyData:
    """The curved boundary as small flat triangles, shaded smoothly but for its sharp edges."""
    surface = grid.extract_surface(
        nonlinear_subdivision=level, pass_pointid=False, pass_cellid=False, algorithm="dataset_surface"
    )
    return surface.compute_normals(cell_normals=False, split_vertices=True, feature_angle=40, consistent_normals=False)


def sharp_edges(surface: pv.PolyData) -> pv.PolyData:
    """Of a skin, which is split along them."""
    others = {"feature_edges": False, "manifold_edges": False, "non_manifold_edges": False}
    return surface.extract_feature_edges(clear_data=True, **others)


@cache
def _stage() -> tuple[pv.Plotter, Any, Any]:
    plotter = pv.Plotter(off_screen=True, lighting="none")
    plotter.disable_anti_aliasing()
    plotter.render_window.SetMultiSamples(0)
    plotter.set_background("white")
    plotter.add_light(pv.Light(position=(-0.35, 0.5, 1), light_type="camera light"))
    plotter.camera.parallel_projection = True
    colours = pv.LookupTable(values=np.column_stack([PALETTE, np.full(len(PALETTE), 255)]).astype(np.uint8))
    blank = pv.Triangle()
    blank.point_data["value"] = np.zeros(3)
    surface = plotter.add_mesh(blank, cmap=colours, show_scalar_bar=False, interpolate_before_map=True)
    surface.prop.interpolation = "gouraud"
    surface.mapper.SetResolveCoincidentTopologyToPolygonOffset()
    lines = plotter.add_mesh(pv.Line(), color=INK, line_width=1.5, lighting=False)
    return plotter, surface, lines


def render(
    surface: pv.PolyData, shares: Floats, camera: Camera, lines: pv.PolyData | None = None, lit: bool = True
) -> Image.Image:
    """`shares` place each point of the surface on the colour bar, from 0 to 1."""
    plotter, surface_actor, line_actor = _stage()
    coloured = surface.copy(deep=False)
    coloured.point_data["value"] = np.clip(shares, 0.0, 1.0).astype(np.float32)
    coloured.set_active_scalars("value")
    surface_actor.mapper.SetInputData(coloured)
    surface_actor.mapper.scalar_range = 0.0, 1.0
    surface_actor.prop.ambient, surface_actor.prop.diffuse = (0.56, 0.48) if lit else (1.0, 0.0)
    line_actor.visibility = lines is not None
    if lines is not None:
        line_actor.mapper.SetInputData(lines)
    plotter.window_size = [round(OVERSAMPLING * side) for side in camera.size]
    reach = 2 * (surface.length + np.linalg.norm(camera.focus - surface.center))
    plotter.camera.position, plotter.camera.focal_point = camera.focus + reach * camera.axes[2], camera.focus
    plotter.camera.up, plotter.camera.parallel_scale = camera.axes[1], camera.size[1] / camera.scale / 2
    plotter.camera.clipping_range = 0.1 * reach, 2 * reach
    width, height = plotter.window_size
    window, pixels = plotter.render_window, pv.convert_array(np.empty(0, dtype=np.uint8))
    window.Render()
    window.GetPixelData(0, 0, width - 1, height - 1, 0, pixels, 0)
    image = Image.fromarray(pv.convert_array(pixels).reshape(height, width, 3)[::-1])
    return image.resize(camera.size, Image.Resampling.HAMMING)
