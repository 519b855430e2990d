"""A user's Firedrake script, which knows nothing of cortado. It prints the results of the solve that is named."""

import json
import sys

import firedrake as fd
from firedrake import div, dot, dx, grad, inner, pi

from problems import neo_hookean_energy

ITERATIVE = {"ksp_type": "cg", "pc_type": "jacobi", "ksp_rtol": 1e-13}


def poisson_error(mesh, solver=ITERATIVE, walls=("on_boundary",)):
    V = fd.FunctionSpace(mesh, "CG", 2)
    u, v = fd.TrialFunction(V), fd.TestFunction(V)
    x = fd.SpatialCoordinate(mesh)
    exact = fd.sin(pi * x[0]) * fd.sin(pi * x[1])
    solution = fd.Function(V)
    bcs = [fd.DirichletBC(V, exact, wall) for wall in walls]
    fd.solve(inner(grad(u), grad(v)) * dx == 2 * pi**2 * exact * v * dx, solution, bcs, solver_parameters=solver)
    return fd.errornorm(exact, solution)


def mixed_poisson(solver):
    mesh = fd.UnitSquareMesh(4, 4)
    W = fd.FunctionSpace(mesh, "RT", 2) * fd.FunctionSpace(mesh, "DG", 1)
    (sigma, u), (tau, v) = fd.TrialFunctions(W), fd.TestFunctions(W)
    solution = fd.Function(W)
    a = (dot(sigma, tau) + div(tau) * u + div(sigma) * v) * dx
    fd.solve(a == -fd.SpatialCoordinate(mesh)[0] * v * dx, solution, solver_parameters=solver)
    return [fd.norm(part) for part in solution.subfunctions]


def convergence():
    return [poisson_error(fd.UnitSquareMesh(cells, cells)) for cells in (4, 8, 16)]


def nonlinear():
    V = fd.VectorFunctionSpace(fd.UnitCubeMesh(3, 3, 3), "CG", 2)
    u = fd.Function(V)
    residual = fd.derivative(neo_hookean_energy(u, 2), u)
    fd.solve(residual == 0, u, fd.DirichletBC(V, 0, 6), solver_parameters=ITERATIVE | {"snes_rtol": 1e-11})
    return [fd.norm(u)]


def facets():
    """Interior penalty, with a source on one side."""
    mesh = fd.UnitSquareMesh(4, 4)
    V, n = fd.FunctionSpace(mesh, "DG", 2), fd.FacetNormal(mesh)
    u, v = fd.TrialFunction(V), fd.TestFunction(V)
    fluxes = dot(fd.avg(grad(u)), fd.jump(v, n)) + dot(fd.jump(u, n), fd.avg(grad(v)))
    penalty = fd.Constant(200) * fd.jump(u) * fd.jump(v)
    a = inner(grad(u), grad(v)) * dx + (penalty - fluxes) * fd.dS + u * v * fd.ds
    solution = fd.Function(V)
    fd.solve(a == v * fd.ds(2), solution, solver_parameters=ITERATIVE)
    return [fd.norm(solution)]


def mixed():
    return mixed_poisson({"ksp_type": "gmres", "pc_type": "none", "ksp_gmres_restart": 300, "ksp_rtol": 1e-13})


def extruded():
    mesh = fd.ExtrudedMesh(fd.UnitSquareMesh(3, 3), 3)
    x = fd.SpatialCoordinate(mesh)
    f = fd.Function(fd.FunctionSpace(mesh, "DG", 1)).interpolate(1 + x[0] * x[2])
    sides = f * fd.ds_t + 2 * f * fd.ds_b + 3 * f * fd.ds_v + 4 * fd.avg(f) * fd.dS_h + 5 * fd.avg(f) * fd.dS_v
    return [poisson_error(mesh, walls=("on_boundary", "top", "bottom")), fd.assemble(sides)]


def matrix_free():
    return [poisson_error(fd.UnitSquareMesh(4, 4, quadrilateral=True), ITERATIVE | {"mat_type": "matfree"})]


def slate():
    hybridization = {"pc_type": "python", "pc_python_type": "firedrake.HybridizationPC", "hybridization": ITERATIVE}
    return mixed_poisson({"mat_type": "matfree", "ksp_type": "preonly"} | hybridization)


def patch():
    stars = {"pc_patch_construct_type": "star", "pc_patch_construct_dim": 0, "sub_pc_type": "lu"}
    solver = {"mat_type": "matfree", "pc_type": "python", "pc_python_type": "firedrake.PatchPC", "patch": stars}
    overlap = {"overlap_type": (fd.DistributedMeshOverlapType.VERTEX, 1)}
    return [poisson_error(fd.UnitSquareMesh(4, 4, distribution_parameters=overlap), ITERATIVE | solver)]


# PETSc hangs at exit if only some ranks still have an object on the communicator, so all keep one.
fd.PETSc.Vec().create(fd.COMM_WORLD).incRef()
results = globals()[sys.argv[1]]()
if fd.COMM_WORLD.rank == 0:
    # In one write, because Open MPI can move an unfinished line to standard error.
    sys.stdout.write(json.dumps([float(result) for result in results]) + "\n")
