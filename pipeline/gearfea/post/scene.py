"""Renders coloured surfaces with no display. One window serves every picture, since opening one is the slow part."""

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import pyvista as pv
import vtkmodules.vtkRenderingOpenGL2  # noqa: F401 (it provides the window)
from PIL import Image, ImageColor
from vtkmodules.vtkCommonCore import vtkLookupTable
from vtkmodules.vtkRenderingCore import vtkActor, vtkCamera, vtkLight, vtkPolyDataMapper, vtkRenderer, vtkRenderWindow

from gearfea.arrays import Floats
from gearfea.post.fields import Fields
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


@dataclass(frozen=True)
class Solid:
    grid: pv.UnstructuredGrid
    skin: pv.PolyData
    """The curved boundary as small flat triangles, shaded smoothly but for its sharp edges."""

    @cached_property
    def edges(self) -> pv.PolyData:
        return sharp_edges(self.skin)


def solid_of(fields: Fields, names: list[str], level: int) -> Solid:
    """With the named arrays. Each face of the skin is halved `level` times."""
    grid = pv.UnstructuredGrid({pv.CellType.QUADRATIC_TETRA: fields.mesh.cells}, fields.mesh.points)
    for name in names:
        grid.point_data[name] = fields.arrays[name]
    surface = grid.extract_surface(
        nonlinear_subdivision=level, pass_pointid=False, pass_cellid=False, algorithm="dataset_surface"
    )
    shading = {"cell_normals": False, "split_vertices": True, "feature_angle": 40, "consistent_normals": False}
    return Solid(grid, surface.compute_normals(**shading))


def sharp_edges(surface: pv.PolyData) -> pv.PolyData:
    """Of a skin, which is split along them."""
    others = {"feature_edges": False, "manifold_edges": False, "non_manifold_edges": False}
    return surface.extract_feature_edges(clear_data=True, **others)


def _actor(renderer: vtkRenderer) -> vtkActor:
    actor = vtkActor()
    actor.SetMapper(vtkPolyDataMapper())
    renderer.AddActor(actor)
    return actor


@cache
def _stage() -> tuple[vtkRenderWindow, vtkCamera, vtkActor, vtkActor]:
    """From VTK's own classes: pyvista's plotter takes as long to load as three pictures take to draw."""
    window, renderer, light, colours = vtkRenderWindow(), vtkRenderer(), vtkLight(), vtkLookupTable()
    window.SetOffScreenRendering(True)
    window.SetMultiSamples(0)
    window.AddRenderer(renderer)
    renderer.SetBackground(1.0, 1.0, 1.0)
    renderer.GetActiveCamera().ParallelProjectionOn()
    light.SetLightTypeToCameraLight()
    light.SetPosition(-0.35, 0.5, 1.0)
    renderer.AddLight(light)
    colours.SetTable(pv.convert_array(np.insert(PALETTE, 3, 255, axis=1).astype(np.uint8), deep=True))
    surface, lines = _actor(renderer), _actor(renderer)
    surface.GetMapper().SetLookupTable(colours)
    surface.GetMapper().InterpolateScalarsBeforeMappingOn()
    surface.GetMapper().SetResolveCoincidentTopologyToPolygonOffset()
    lines.GetMapper().ScalarVisibilityOff()
    lines.GetProperty().SetColor(*(channel / 255 for channel in ImageColor.getrgb(INK)))
    lines.GetProperty().SetLineWidth(1.5)
    lines.GetProperty().LightingOff()
    return window, renderer.GetActiveCamera(), surface, lines


def render(
    surface: pv.PolyData, shares: Floats, camera: Camera, lines: pv.PolyData | None = None, closed: bool = True
) -> Image.Image:
    """`shares` place each point on the colour bar, from 0 to 1. A closed surface is lit, and has no inside to draw."""
    window, eye, surface_actor, line_actor = _stage()
    coloured = surface.copy(deep=False)
    coloured.point_data["value"] = np.clip(shares, 0.0, 1.0).astype(np.float32)
    coloured.set_active_scalars("value")
    surface_actor.GetMapper().SetInputDataObject(coloured)
    paint = surface_actor.GetProperty()
    paint.SetAmbient(0.56 if closed else 1.0)
    paint.SetDiffuse(0.48 if closed else 0.0)
    paint.SetBackfaceCulling(closed)
    line_actor.SetVisibility(lines is not None)
    line_actor.GetMapper().SetInputDataObject(lines)
    reach = 2 * (surface.length + np.linalg.norm(camera.focus - surface.center))
    eye.SetPosition(*(camera.focus + reach * camera.axes[2]))
    eye.SetFocalPoint(*camera.focus)
    eye.SetViewUp(*camera.axes[1])
    eye.SetParallelScale(camera.size[1] / camera.scale / 2)
    eye.SetClippingRange(0.1 * reach, 2 * reach)
    width, height = (round(OVERSAMPLING * side) for side in camera.size)
    window.SetSize(width, height)
    window.Render()
    pixels = pv.convert_array(np.empty(0, dtype=np.uint8))
    window.GetPixelData(0, 0, width - 1, height - 1, 0, pixels, 0)
    image = Image.frombuffer("RGB", (width, height), pv.convert_array(pixels), "raw", "RGB", 0, -1)
    return image.resize(camera.size, Image.Resampling.HAMMING)
