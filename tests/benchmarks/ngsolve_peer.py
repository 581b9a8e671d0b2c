"""NGSolve on an exported mesh: four modes, one static case and its stresses. Prints the seconds and the first mode."""

import sys
import time

import ngsolve as ng
import numpy as np
from netgen.read_gmsh import ReadGmsh
from scipy.sparse.linalg import LinearOperator, eigsh

mesh = ng.Mesh(ReadGmsh(sys.argv[1]))
start = time.perf_counter()
with ng.TaskManager():
    space = ng.VectorH1(mesh, order=2, dirichlet="bore")
    trial, test = space.TnT()

    def stress(u):
        return 2 * 79230.77 * ng.Sym(ng.Grad(u)) + 118846.15 * ng.div(u) * ng.Id(3)

    stiffness = ng.BilinearForm(
        ng.InnerProduct(stress(trial), ng.Sym(ng.Grad(test))) * ng.dx, symmetric=True
    ).Assemble()
    mass = ng.BilinearForm(7.85e-9 * trial * test * ng.dx, symmetric=True).Assemble()
    load = ng.LinearForm(-ng.specialcf.normal(3) * test * ng.ds("loaded_flank")).Assemble()
    inverse = stiffness.mat.Inverse(space.FreeDofs(), inverse="sparsecholesky")
    displacement = ng.GridFunction(space)
    displacement.vec.data = inverse * load.vec
    ng.GridFunction(ng.MatrixValued(ng.H1(mesh, order=2), symmetric=True)).Set(stress(displacement))
    given, found = load.vec.CreateVector(), load.vec.CreateVector()

    def operator(matrix):
        def apply(vector):
            given.FV().NumPy()[:] = vector
            found.data = matrix * given
            return found.FV().NumPy().copy()

        return LinearOperator((space.ndof, space.ndof), apply, dtype=float)

    values = eigsh(operator(stiffness.mat), 4, operator(mass.mat), sigma=0, OPinv=operator(inverse), tol=1e-7)[0]
print(time.perf_counter() - start, np.sqrt(values.min()) / (2 * np.pi))
