"""Writes VTK's XML files. It loads only VTK's data modules, and none of its rendering."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, numpy_to_vtkIdTypeArray
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import vtkCellArray, vtkUnstructuredGrid
from vtkmodules.vtkIOXML import vtkXMLUnstructuredGridWriter

from gearfea.arrays import Floats, Ints

CELL_TYPES = {1: 1, 2: 3, 3: 5, 4: 9}
"""By their number of nodes: vertex, line, triangle, quadrilateral."""


def as_vtu(grid: Any) -> bytes:
    """With inline binary data, which old ParaView versions read too.

    The caller writes the file, since VTK leaves half of one on a full disk and does not raise.
    """
    writer = vtkXMLUnstructuredGridWriter()
    writer.SetInputData(grid)
    writer.SetDataModeToBinary()
    writer.SetCompressionLevel(1)
    writer.WriteToOutputStringOn()
    writer.Write()
    return writer.GetOutputString().encode("ascii")


def surface_vtu(points: Floats, cells: Ints, arrays: Mapping[str, np.ndarray]) -> bytes:
    """Points, lines or flat faces, all of one kind, with point arrays. The first array is the one shown."""
    grid, places, connections = vtkUnstructuredGrid(), vtkPoints(), vtkCellArray()
    places.SetData(numpy_to_vtk(np.ascontiguousarray(points, dtype=np.float32), deep=True))
    connections.SetData(cells.shape[1], numpy_to_vtkIdTypeArray(cells.astype(np.int64).ravel(), deep=True))
    grid.SetPoints(places)
    grid.SetCells(CELL_TYPES[cells.shape[1]], connections)
    for name, values in arrays.items():
        array = numpy_to_vtk(np.ascontiguousarray(values, dtype=np.float32), deep=True)
        array.SetName(name)
        grid.GetPointData().AddArray(array)
    grid.GetPointData().SetActiveScalars(next(iter(arrays)))
    return as_vtu(grid)
