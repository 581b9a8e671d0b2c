"""What all 3D pictures share: the window, the lights, the colour bar and the skin of a gear."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyvista as pv
from PIL import Image

from gearfea.arrays import Floats

SIZE = (1280, 960)
INK = "#1c2733"


@contextmanager
def canvas(path: Path, shape: tuple[int, int] = (1, 1), size: tuple[int, int] = SIZE) -> Iterator[pv.Plotter]:
    theme = pv.themes.DocumentTheme()
    theme.font.color, theme.anti_aliasing, theme.multi_samples = INK, None, 0
    plotter = pv.Plotter(off_screen=True, shape=shape, window_size=list(size), border=False, theme=theme)
    try:
        plotter.enable_anti_aliasing("fxaa")
        yield plotter
        Image.fromarray(plotter.screenshot(return_img=True)).save(path, compress_level=3)
    finally:
        plotter.close()


def skin(grid: pv.DataSet, level: int = 2) -> pv.PolyData:
    """The curved boundary as small flat triangles."""
    return grid.extract_surface(
        nonlinear_subdivision=level, pass_pointid=False, pass_cellid=False, algorithm="dataset_surface"
    )


def paint(plotter: pv.Plotter, surface: Any, scalars: str, limits: tuple[float, float], **style: Any) -> Any:
    style = {"cmap": "turbo", "n_colors": 20, "ambient": 0.3, "diffuse": 0.75} | style
    smooth = surface.compute_normals(cell_normals=False, split_vertices=True, feature_angle=35)
    actor = plotter.add_mesh(smooth, scalars=scalars, clim=limits, show_scalar_bar=False, **style)
    actor.prop.interpolation = "gouraud"
    return actor


def outline(plotter: pv.Plotter, surface: pv.PolyData) -> None:
    edges = surface.extract_feature_edges(35, non_manifold_edges=False, manifold_edges=False, clear_data=True)
    plotter.add_mesh(edges, color=INK, line_width=1, lighting=False)


def colour_bar(plotter: pv.Plotter, actor: Any, title: str) -> None:
    largest = max(abs(limit) for limit in actor.mapper.scalar_range)
    decimals = int(np.clip(2 - np.floor(np.log10(max(largest, 1e-9))), 0, 6))
    plotter.add_scalar_bar(
        title,
        mapper=actor.mapper,
        n_labels=5,
        fmt=f"%.{decimals}f",
        title_font_size=22,
        label_font_size=20,
        position_x=0.2,
        position_y=0.025,
        width=0.6,
        height=0.075,
        unconstrained_font_size=True,
    )


def caption(plotter: pv.Plotter, text: str, size: int = 12) -> None:
    plotter.add_text(text, position="upper_left", font_size=size)


def frame(plotter: pv.Plotter, points: Floats, towards: Floats, up: Floats, fill: float = 0.76) -> None:
    """Look from the side `towards` so that the points fill this share of the picture."""
    towards = towards / np.linalg.norm(towards)
    right = np.cross(up, towards)
    right /= np.linalg.norm(right)
    axes = np.array([right, np.cross(towards, right), towards])
    seen = np.asarray(points) @ axes.T
    extent, middle = np.ptp(seen, axis=0), (seen.min(axis=0) + seen.max(axis=0)) / 2
    left, bottom, far_right, top = plotter.renderer.GetViewport()
    aspect = plotter.window_size[0] * (far_right - left) / (plotter.window_size[1] * (top - bottom))
    scale = max(extent[1] / fill, extent[0] / aspect / 0.92) / 2
    focus = (middle - [0, 0.04 * scale, 0]) @ axes
    plotter.camera_position = [focus + 3 * plotter.length * towards, focus, axes[1]]
    plotter.camera.parallel_projection = True
    plotter.camera.parallel_scale = scale
    plotter.reset_camera_clipping_range()
