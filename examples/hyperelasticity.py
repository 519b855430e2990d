"""A soft cube that hangs under its own weight, on hexahedra of degree 2 or 3, with no assembled Jacobian.

    python examples/hyperelasticity.py --degree 3 --cells 8
    mpiexec -n 2 python examples/hyperelasticity.py --assembled

The preconditioner smooths with Chebyshev's method on `cortado.operator`, over an assembled level of degree 1.
`--assembled` solves the same problem with the assembled Jacobian and GAMG, to the same tolerance.
"""

import argparse
import resource
import time
from typing import Any

from mpi4py import MPI  # isort: skip  # DOLFINx needs it first.

import numpy as np
import ufl
from dolfinx import fem, la, mesh
from dolfinx.fem import petsc
from petsc4py import PETSc

import cortado

TOLERANCES = {"snes_rtol": 1e-8, "ksp_type": "cg", "ksp_rtol": 1e-5, "snes_error_if_not_converged": True}
TWO_LEVELS = {"mg_levels_ksp_type": "chebyshev", "mg_levels_pc_type": "jacobi", "mg_coarse_pc_type": "gamg"}


class Solid:
    def __init__(self, domain: Any, degree: int) -> None:
        self.space = fem.functionspace(domain, ("P", degree, (3,)))
        self.displacement = fem.Function(self.space)
        F = ufl.Identity(3) + ufl.grad(self.displacement)
        log_J = ufl.ln(ufl.det(F))
        density = ufl.inner(F, F) / 2 - log_J + 2 * log_J**2 + 0.5 * self.displacement[2]
        self.residual = ufl.derivative(density * ufl.dx(degree=2 * degree), self.displacement)
        self.jacobian = ufl.derivative(self.residual, self.displacement)
        top = fem.locate_dofs_geometrical(self.space, lambda x: np.isclose(x[2], 1))
        self.conditions = [fem.dirichletbc(np.zeros(3), top, self.space)]

    def rigid_motions(self) -> Any:
        """Algebraic multigrid needs them."""
        x, y, z = self.space.tabulate_dof_coordinates().T
        one, zero = np.ones_like(x), np.zeros_like(x)
        motions = [(one, zero, zero), (zero, one, zero), (zero, zero, one), (-y, x, zero), (z, zero, -x), (zero, -z, y)]
        vectors = [fem.create_vector(self.space) for _ in motions]
        for vector, motion in zip(vectors, motions, strict=True):
            vector.array[:] = np.column_stack(motion).ravel()
        la.orthonormalize(vectors)
        return PETSc.NullSpace().create(vectors=[vector.petsc_vec.copy() for vector in vectors])


def solve_assembled(solid: Solid) -> None:
    options = TOLERANCES | {"pc_type": "gamg"}
    problem = petsc.NonlinearProblem(
        solid.residual, solid.displacement, bcs=solid.conditions, petsc_options=options, petsc_options_prefix="cube_"
    )
    problem.A.setNearNullSpace(solid.rigid_motions())
    problem.solve()


def prolongation(coarse: Solid, fine: Solid) -> Any:
    """A correction from the coarse level leaves the fixed unknowns alone."""
    matrix = petsc.interpolation_matrix(coarse.space, fine.space)
    matrix.assemble()
    free_columns, free_rows = matrix.createVecs()
    for free, solid in ((free_columns, coarse), (free_rows, fine)):
        free.set(1)
        petsc.set_bc(free, solid.conditions)
    matrix.diagonalScale(free_rows, free_columns)
    return matrix


def solve_free_of_matrices(solid: Solid) -> None:
    coarse = Solid(solid.space.mesh, degree=1)
    residual, coarse_jacobian = fem.form([solid.residual, coarse.jacobian])
    operator = cortado.operator(solid.jacobian, bcs=solid.conditions)
    coarse_matrix = petsc.create_matrix(coarse_jacobian)
    coarse_matrix.setNearNullSpace(coarse.rigid_motions())

    def take(x: Any) -> None:
        x.ghostUpdate()
        petsc.assign(x, solid.displacement)

    def function(_: Any, x: Any, b: Any) -> None:
        take(x)
        with b.localForm() as local:
            local.set(0)
        petsc.assemble_vector(b, residual).ghostUpdate(PETSc.InsertMode.ADD, PETSc.ScatterMode.REVERSE)
        petsc.set_bc(b, solid.conditions, x, -1)

    def jacobian(_: Any, x: Any, *matrices: Any) -> None:
        take(x)
        operator.update()
        coarse.displacement.interpolate(solid.displacement)
        coarse_matrix.zeroEntries()
        petsc.assemble_matrix(coarse_matrix, coarse_jacobian, coarse.conditions).assemble()

    solver = PETSc.SNES().create(solid.space.mesh.comm)
    solver.setFunction(function, petsc.create_vector(solid.space))
    solver.setJacobian(jacobian, operator)
    multigrid = solver.ksp.pc
    multigrid.setType("mg")
    multigrid.setMGLevels(2)
    multigrid.setMGInterpolation(1, prolongation(coarse, solid))
    multigrid.getMGCoarseSolve().setOperators(coarse_matrix)
    for name, value in (TOLERANCES | TWO_LEVELS).items():
        PETSc.Options().setValue(name, str(value))
    solver.setFromOptions()
    solution = petsc.create_vector(solid.space)
    solver.solve(None, solution)
    take(solution)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--degree", type=int, choices=(2, 3), default=2)
    parser.add_argument("--cells", type=int, default=12, help="along each side")
    parser.add_argument("--assembled", action="store_true")
    options = parser.parse_args()
    comm = MPI.COMM_WORLD
    cortado.enable()

    start = time.perf_counter()
    solid = Solid(mesh.create_unit_cube(comm, *[options.cells] * 3, mesh.CellType.hexahedron), options.degree)
    (solve_assembled if options.assembled else solve_free_of_matrices)(solid)
    seconds = time.perf_counter() - start
    sag = comm.allreduce(-solid.displacement.x.array[2::3].min(), MPI.MAX)
    mebibytes = comm.allreduce(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss) / 1024
    if comm.rank == 0:
        print(f"sag {sag:.7f}, in {seconds:.1f} s and {mebibytes:.0f} MiB")


if __name__ == "__main__":
    main()
