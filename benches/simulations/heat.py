"""Nonlinear heat conduction on linear tetrahedra: implicit steps, each by Newton's method and BiCGStab."""

from mpi4py import MPI  # isort: skip  # DOLFINx needs it first.

import numpy as np
import ufl
from dolfinx import fem, mesh
from dolfinx.fem.petsc import NonlinearProblem

domain = mesh.create_unit_cube(MPI.COMM_WORLD, 24, 24, 24)
V = fem.functionspace(domain, ("P", 1))
temperature, before, test = fem.Function(V), fem.Function(V), ufl.TestFunction(V)
temperature.interpolate(lambda x: np.sin(np.pi * x[0]) * (1 + x[1] * x[2]))
step = fem.Constant(domain, 1e-4)
conduction = (1 + temperature**2) * ufl.inner(ufl.grad(temperature), ufl.grad(test))
residual = ((temperature - before) / step * test + conduction) * ufl.dx + temperature * test * ufl.ds
cold = fem.dirichletbc(0.0, fem.locate_dofs_geometrical(V, lambda x: np.isclose(x[0], 0)), V)
solver = {"ksp_type": "bcgs", "pc_type": "jacobi", "ksp_rtol": 1e-6, "snes_error_if_not_converged": True}
problem = NonlinearProblem(residual, temperature, bcs=[cold], petsc_options=solver, petsc_options_prefix="heat_")
for _ in range(40):
    before.x.array[:] = temperature.x.array
    problem.solve()
heat = domain.comm.allreduce(fem.assemble_scalar(fem.form(temperature * ufl.dx)))
if domain.comm.rank == 0:
    print(f"{heat:.15e}")
