"""Problems in DOLFINx, for its benchmark and its tests. Run alone, it prints the results of two solves."""

import json
import sys
from typing import Any

from mpi4py import MPI  # isort: skip  # DOLFINx needs it first.

import numpy as np
import ufl
from dolfinx import fem, la, mesh


def helmholtz(domain: Any, degree: int) -> Any:
    V = fem.functionspace(domain, ("P", degree))
    u, v, f = ufl.TrialFunction(V), ufl.TestFunction(V), fem.Function(V)
    f.interpolate(lambda x: 1 + x[0] * x[1])
    return f * (ufl.inner(ufl.grad(u), ufl.grad(v)) + u * v) * ufl.dx


def neo_hookean(domain: Any, degree: int) -> tuple[Any, Any, Any]:
    """Return the displacement, the residual and the tangent."""
    u = fem.Function(fem.functionspace(domain, ("P", degree, (3,))))
    F = ufl.Identity(3) + ufl.grad(u)
    J = ufl.det(F)
    energy = ufl.inner(F, F) / 2 - ufl.ln(J) + 2 * ufl.ln(J) ** 2 + 0.3 * u[2]
    residual = ufl.derivative(energy * ufl.dx(degree=2 * degree), u)
    return u, residual, ufl.derivative(residual, u)


def solve(matrix_form: Any, vector_form: Any, fixed: np.ndarray) -> np.ndarray:
    """Solve by conjugate gradients, with zero at the `fixed` unknowns. The solution comes with its ghosts."""
    matrix, load = fem.assemble_matrix(matrix_form), fem.assemble_vector(vector_form)
    matrix.scatter_reverse()
    load.scatter_reverse(la.InsertMode.add)
    owned = load.index_map.size_local * load.block_size
    direction, image = (la.vector(matrix.index_map(side), load.block_size) for side in (1, 0))
    free = ~np.isin(np.arange(owned), fixed)
    residual, solution = load.array[:owned] * free, np.zeros(owned)

    def dot(a: np.ndarray, b: np.ndarray) -> float:
        return float(MPI.COMM_WORLD.allreduce(a[:owned] @ b[:owned]))

    direction.array[:owned], size = residual, dot(residual, residual)
    goal = 1e-26 * size
    while size > goal:
        image.array[:] = 0
        matrix.mult(direction, image)
        step = size / dot(direction.array, image.array)
        solution += step * direction.array[:owned]
        residual -= step * image.array[:owned] * free
        size, last = dot(residual, residual), size
        direction.array[:owned] = residual + size / last * direction.array[:owned]
    load.array[:owned] = solution
    load.scatter_forward()
    return np.array(load.array)


def norm(expression: Any, options: dict[str, str]) -> float:
    form = fem.form(ufl.inner(expression, expression) * ufl.dx, form_compiler_options=options)
    return float(np.sqrt(MPI.COMM_WORLD.allreduce(fem.assemble_scalar(form))))


def poisson_error(cells: int, options: dict[str, str]) -> float:
    domain = mesh.create_unit_square(MPI.COMM_WORLD, cells, cells)
    V, x = fem.functionspace(domain, ("P", 2)), ufl.SpatialCoordinate(domain)
    u, v, exact = ufl.TrialFunction(V), ufl.TestFunction(V), ufl.sin(np.pi * x[0]) * ufl.sin(np.pi * x[1])
    forms = [ufl.inner(ufl.grad(u), ufl.grad(v)) * ufl.dx, 2 * np.pi**2 * exact * v * ufl.dx]
    matrix, load = fem.form(forms, form_compiler_options=options)
    solution = fem.Function(V)
    solution.x.array[:] = solve(
        matrix, load, fem.locate_dofs_geometrical(V, lambda p: np.isclose(p[:2] * (1 - p[:2]), 0).any(0))
    )
    return norm(solution - exact, options)


def sagging_cube(options: dict[str, str]) -> float:
    u, *forms = neo_hookean(mesh.create_unit_cube(MPI.COMM_WORLD, 3, 3, 3), 2)
    residual, tangent = fem.form(forms, form_compiler_options=options)
    clamped = fem.locate_dofs_geometrical(u.function_space, lambda p: np.isclose(p[2], 1))
    for _ in range(6):
        u.x.array[:] -= solve(tangent, residual, (3 * clamped[:, None] + np.arange(3)).ravel())
    return norm(u, options)


if __name__ == "__main__":
    language = {"language": sys.argv[1]}
    results = {"errors": [poisson_error(cells, language) for cells in (4, 8, 16)], "sag": sagging_cube(language)}
    if MPI.COMM_WORLD.rank == 0:
        print(json.dumps(results))
