"""gmsh, started with none of the user's settings."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from gearfea.errors import AnalysisError


class MesherError(AnalysisError):
    """gmsh failed on this drawing; a slightly different one may work."""


@contextmanager
def gmsh_session(options: dict[str, float]) -> Iterator[Any]:
    """The gmsh module, started with these options and one thread, so that it gives the same result every time."""
    try:
        import gmsh
    except OSError as error:
        raise AnalysisError(
            f"gmsh cannot start: {error}. On Debian or Ubuntu: apt-get install libglu1-mesa libgl1 libopengl0 libx11-6 "
            "libxext6 libxrender1 libxcursor1 libxfixes3 libxft2 libxinerama1 libfontconfig1 libgomp1"
        ) from error
    gmsh.initialize(readConfigFiles=False, interruptible=False)
    try:
        for name, value in ({"General.Terminal": 0, "General.NumThreads": 1} | options).items():
            gmsh.option.setNumber(name, value)
        yield gmsh
    except (OSError, MemoryError):
        raise
    except Exception as error:  # gmsh raises nothing more specific
        raise MesherError(f"gmsh failed on this gear: {error}.") from error
    finally:
        gmsh.finalize()


def polygon_sides(geo: Any, corners: list[int]) -> list[int]:
    """Lines from corner to corner, which the mesh does not divide."""
    lines = [geo.addLine(a, b) for a, b in zip(corners, corners[1:], strict=False)]
    for line in lines:
        geo.mesh.setTransfiniteCurve(line, 2)
    return lines
