"""Writes VTK's XML files, with inline binary data, which old ParaView versions read too.

VTK's own writer compresses every array anew for every file, and leaves half a file on a full disk without an error.
Here the cells are packed once for all their files, and floats that would hardly shrink are not compressed.
"""

import zlib
from base64 import b64encode
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from gearfea.arrays import Floats, Ints

CELL_TYPES = {1: 1, 4: 9, 10: 24}
"""By their number of nodes: vertex, quadrilateral, quadratic tetrahedron."""

TYPES = {"<f4": "Float32", "<f8": "Float64", "<i4": "Int32", "|u1": "UInt8"}
HEAD = '<?xml version="1.0"?>\n<VTKFile type="{}" version="{}" byte_order="LittleEndian"{}>\n'


def _array(name: str, values: np.ndarray, kind: str) -> bytes:
    raw = np.ascontiguousarray(values, dtype=kind).tobytes()
    packed = zlib.compress(raw, int("f" not in kind or np.count_nonzero(values) < values.size / 2))
    sizes = np.array([1, len(raw), 0, len(packed)], dtype="<u8").tobytes()
    shape = f'NumberOfTuples="{len(values)}"' + (f' NumberOfComponents="{values.shape[1]}"' if values.ndim > 1 else "")
    start = f'<DataArray type="{TYPES[kind]}" Name="{name}" {shape} format="binary">'
    return b"".join([start.encode(), b64encode(sizes), b64encode(packed), b"</DataArray>\n"])


@dataclass(frozen=True)
class Topology:
    """Cells that are all of one kind."""

    cells: Ints

    @cached_property
    def _packed(self) -> bytes:
        count, nodes = self.cells.shape
        return (
            _array("connectivity", self.cells.ravel(), "<i4")
            + _array("offsets", nodes * np.arange(1, count + 1), "<i4")
            + _array("types", np.full(count, CELL_TYPES[nodes]), "|u1")
        )

    def vtu(
        self, points: Floats, arrays: Mapping[str, np.ndarray], fields: Mapping[str, list[float]] | None = None
    ) -> bytes:
        """The first of the point arrays is the one shown. Only a solid's points keep all their digits."""
        packing = ' header_type="UInt64" compressor="vtkZLibDataCompressor"'
        return b"".join(
            [
                HEAD.format("UnstructuredGrid", "1.0", packing).encode(),
                b"<UnstructuredGrid>\n<FieldData>\n" if fields else b"<UnstructuredGrid>\n",
                *(_array(name, np.array(values), "<f8") for name, values in (fields or {}).items()),
                b"</FieldData>\n" if fields else b"",
                f'<Piece NumberOfPoints="{len(points)}" NumberOfCells="{len(self.cells)}">\n'.encode(),
                f'<PointData Scalars="{next(iter(arrays))}">\n'.encode(),
                *(_array(name, values, "<f4") for name, values in arrays.items()),
                b"</PointData>\n<Points>\n",
                _array("Points", points, "<f8" if self.cells.shape[1] == 10 else "<f4"),
                b"</Points>\n<Cells>\n",
                self._packed,
                b"</Cells>\n</Piece>\n</UnstructuredGrid>\n</VTKFile>\n",
            ]
        )


def points_vtu(points: Floats, arrays: Mapping[str, np.ndarray]) -> bytes:
    return Topology(np.arange(len(points))[:, None]).vtu(points, arrays)


def index_file(kind: str, version: str, parts: Iterable[Mapping[str, object]]) -> bytes:
    """A file that lists others: a time series, or blocks. The attributes are never a user's text."""
    rows = (" ".join(f'{key}="{value}"' for key, value in part.items()) for part in parts)
    listed = "".join(f"    <DataSet {row}/>\n" for row in rows)
    return f"{HEAD.format(kind, version, '')}  <{kind}>\n{listed}  </{kind}>\n</VTKFile>\n".encode()
