"""`cortado.operator` beside the assembled matrix. It runs on any number of ranks."""

from mpi4py import MPI  # isort: skip  # DOLFINx needs it first.

import basix.ufl
import numpy as np
import pytest
import ufl
from dolfinx import fem, mesh
from dolfinx.fem import petsc

import cortado

square = mesh.create_unit_square(MPI.COMM_WORLD, 5, 4, ghost_mode=mesh.GhostMode.shared_facet)
cube = mesh.create_unit_cube(MPI.COMM_WORLD, 2, 2, 3)


def on_the_left(space):
    side = space.mesh.topology.dim - 1
    facets = mesh.locate_entities_boundary(space.mesh, side, lambda x: np.isclose(x[0], 0))
    return [fem.dirichletbc(fem.Function(space), fem.locate_dofs_topological(space, side, facets))]


def assert_agree(operator, assembled, has_diagonal=True):
    for product, (x, y) in [("mult", assembled.createVecs()), ("multTranspose", assembled.createVecs()[::-1])]:
        x.setRandom()
        expected = y.duplicate()
        getattr(assembled, product)(x, expected)
        getattr(operator, product)(x, y)
        assert (y - expected).norm() <= 1e-13 * expected.norm(), product
    if has_diagonal:
        expected = assembled.getDiagonal()
        assert (operator.getDiagonal() - expected).norm() <= 1e-13 * expected.norm()


def assembled(form, conditions):
    matrix = petsc.assemble_matrix(fem.form(form), conditions)
    matrix.assemble()
    return matrix


def check(test_space, trial_space, build):
    domain = test_space.mesh
    field = fem.Function(fem.functionspace(domain, ("P", 1)))
    field.interpolate(lambda x: 1 + x[0] * x[1])
    constant = fem.Constant(domain, 0.3)
    form = build(ufl.TrialFunction(trial_space), ufl.TestFunction(test_space), field, constant)
    conditions = on_the_left(test_space)
    operator, first = cortado.operator(form, bcs=conditions), assembled(form, conditions)

    # It keeps its state, also for the products that it compiles later.
    field.x.array[:] *= 1.5
    constant.value = 0.7
    domain.geometry.x[:, 1] *= 1.1
    assert_agree(operator, first, test_space is trial_space)
    operator.update()
    assert_agree(operator, assembled(form, conditions), test_space is trial_space)
    return form


vectors = fem.functionspace(square, ("P", 2, (2,)))
scalars = fem.functionspace(square, ("P", 1))
edges = fem.functionspace(cube, ("N1curl", 2))
mixed = fem.functionspace(square, basix.ufl.mixed_element([vectors.ufl_element(), scalars.ufl_element()]))

check(vectors, vectors, lambda u, v, f, c: f * ufl.inner(u.dx(0), v) * ufl.dx + c * ufl.inner(u, v) * ufl.ds)
check(scalars, scalars, lambda u, v, f, c: c * u("+").dx(0) * v("-") * ufl.dS + f * u * v * ufl.dx)
check(edges, edges, lambda u, v, f, c: (c * ufl.inner(ufl.curl(u), ufl.curl(v)) + f * u[0] * v[1]) * ufl.dx)
check(mixed, mixed, lambda u, v, f, c: (f * ufl.inner(u, v) + c * u[2] * v[0].dx(0)) * ufl.dx)
coupling = check(vectors, scalars, lambda u, v, f, c: c * f * u * ufl.div(v) * ufl.dx)

with pytest.raises(ValueError, match=r"needs [\d,]+ bytes on one rank .* memory_limit is 100"):
    cortado.operator(coupling, memory_limit=100)
with pytest.raises(TypeError, match="bilinear UFL form"):
    cortado.operator(ufl.TestFunction(scalars) * ufl.dx)
with pytest.raises(ValueError, match="because the form has a vertex integral"):
    cortado.operator(ufl.TrialFunction(scalars) * ufl.TestFunction(scalars) * ufl.dP)

# Newton's method converges at its own rate, although the assembled matrix lacks a term.
u, v, du = fem.Function(scalars), ufl.TestFunction(scalars), ufl.TrialFunction(scalars)
residual = ((1 + u * u) * ufl.inner(ufl.grad(u), ufl.grad(v)) - 10 * v) * ufl.dx
cheaper = (1 + u * u) * ufl.inner(ufl.grad(du), ufl.grad(v)) * ufl.dx
options = {"ksp_rtol": 1e-10, "snes_rtol": 1e-11, "snes_error_if_not_converged": True, "snes_max_it": 10}
walls = on_the_left(scalars)
problem = petsc.NonlinearProblem(residual, u, bcs=walls, J=cheaper, petsc_options=options, petsc_options_prefix="a_")
cortado.operator(ufl.derivative(residual, u), bcs=walls).use_as_jacobian(problem)
problem.solve()
assert MPI.COMM_WORLD.allreduce(u.x.array.max(), MPI.MAX) > 1
