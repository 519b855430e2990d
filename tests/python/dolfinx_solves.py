"""A user's DOLFINx script, which knows nothing of cortado. It prints the results of its solves."""

import json

from mpi4py import MPI  # isort: skip  # DOLFINx needs it first.

import dolfinx
import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import LinearProblem, NonlinearProblem
from dolfinx.nls.petsc import NewtonSolver

from problems import neo_hookean_energy

IS_0_9 = dolfinx.__version__.startswith("0.9.")
LINEAR_SOLVER = {"ksp_type": "cg", "pc_type": "jacobi", "ksp_rtol": 1e-13}


def norm(expression, measure=ufl.dx):
    square = fem.form(ufl.inner(expression, expression) * measure)
    return float(np.sqrt(MPI.COMM_WORLD.allreduce(fem.assemble_scalar(square))))


def poisson_error(cells):
    domain = mesh.create_unit_square(MPI.COMM_WORLD, cells, cells)
    V, x = fem.functionspace(domain, ("P", 2)), ufl.SpatialCoordinate(domain)
    u, v = ufl.TrialFunction(V), ufl.TestFunction(V)
    exact = ufl.sin(np.pi * x[0]) * ufl.sin(np.pi * x[1])
    stiffness = ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx
    load = 2 * np.pi**2 * exact * v * ufl.dx
    boundary = fem.locate_dofs_geometrical(V, lambda p: np.isclose(p[:2] * (1 - p[:2]), 0).any(0))
    prefix = {} if IS_0_9 else {"petsc_options_prefix": "poisson_"}
    bcs = [fem.dirichletbc(0.0, boundary, V)]
    return norm(LinearProblem(stiffness, load, bcs=bcs, petsc_options=LINEAR_SOLVER, **prefix).solve() - exact)


def hanging_cube():
    V = fem.functionspace(mesh.create_unit_cube(MPI.COMM_WORLD, 3, 3, 3), ("P", 2, (3,)))
    u = fem.Function(V)
    residual = ufl.derivative(neo_hookean_energy(u, 2), u)
    bcs = [fem.dirichletbc(np.zeros(3), fem.locate_dofs_geometrical(V, lambda p: np.isclose(p[2], 1)), V)]
    if IS_0_9:
        NewtonSolver(MPI.COMM_WORLD, NonlinearProblem(residual, u, bcs)).solve(u)
    else:
        solver = LINEAR_SOLVER | {"snes_rtol": 1e-11, "snes_error_if_not_converged": True}
        NonlinearProblem(residual, u, bcs=bcs, petsc_options=solver, petsc_options_prefix="cube_").solve()
    u.x.scatter_forward()
    return u


def dilation(u):
    Q = fem.functionspace(u.function_space.mesh, ("DG", 1))
    points = Q.element.interpolation_points() if IS_0_9 else Q.element.interpolation_points
    result = fem.Function(Q)
    result.interpolate(fem.Expression(ufl.div(u), points))
    return result


errors = [poisson_error(cells) for cells in (4, 8, 16)]
displacement = hanging_cube()
results = {"errors": errors, "cube": [norm(displacement, ufl.ds), norm(dilation(displacement))]}
if MPI.COMM_WORLD.rank == 0:
    print(json.dumps(results))
