"""Many right-hand sides at once.

cvxopt hands CHOLMOD one column at a time, and each reads the whole factor from memory. CHOLMOD's own C function takes a
block, which is several times faster. Where that function cannot be reached, cvxopt's loop gives the same answer.
"""

import ctypes
from functools import cache
from typing import Any

import numpy as np
from cvxopt import cholmod, matrix

from gearfea.arrays import Floats

REAL, SYSTEM_A = 1, 0
COMMON_BYTES = 1 << 16
"""Far more than CHOLMOD's settings need; `cholmod_l_start` fills them in."""


class _Dense(ctypes.Structure):
    _fields_ = [
        *((name, ctypes.c_size_t) for name in ("nrow", "ncol", "nzmax", "d")),
        *((name, ctypes.c_void_p) for name in ("x", "z")),
        *((name, ctypes.c_int) for name in ("xtype", "dtype")),
    ]


@cache
def _library() -> tuple[Any, Any] | None:
    try:
        library = ctypes.CDLL(cholmod.__file__)
        library.cholmod_l_solve.restype = ctypes.POINTER(_Dense)
        common = ctypes.create_string_buffer(COMMON_BYTES)
        library.cholmod_l_start(common)
    except (OSError, AttributeError):
        return None
    return library, common


def _address(capsule: Any) -> ctypes.c_void_p:
    name = ctypes.PYFUNCTYPE(ctypes.c_char_p, ctypes.py_object)(("PyCapsule_GetName", ctypes.pythonapi))(capsule)
    kind = ctypes.PYFUNCTYPE(ctypes.c_void_p, ctypes.py_object, ctypes.c_char_p)
    return ctypes.c_void_p(kind(("PyCapsule_GetPointer", ctypes.pythonapi))(capsule, name))


def solve_block(factor: Any, forces: Floats) -> Floats:
    """For a vector, or a column a case."""
    forces = np.asfortranarray(forces, dtype=np.float64)
    if (reached := _library()) is None:
        values = matrix(forces)
        cholmod.solve(factor, values)
        return np.asarray(values).reshape(forces.shape)
    (library, common), rows = reached, len(forces)
    given = _Dense(rows, forces.size // rows, forces.size, rows, forces.ctypes.data, None, REAL, 0)
    answer = library.cholmod_l_solve(SYSTEM_A, _address(factor), ctypes.byref(given), common)
    if not answer:
        raise MemoryError
    solution = np.empty_like(forces)
    ctypes.memmove(solution.ctypes.data, answer.contents.x, solution.nbytes)
    library.cholmod_l_free_dense(ctypes.byref(answer), common)
    return solution
