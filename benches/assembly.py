"""Whole assembly in DOLFINx, with its default flags, on a 9×9×9 cube: FFCx's kernels beside cortado's."""

import os
import tempfile
import timeit
from typing import Any

from mpi4py import MPI  # isort: skip  # DOLFINx needs it first.

import ufl
from dolfinx import fem, mesh

import harness
from problems import helmholtz, neo_hookean_energy


def forms(domain: Any, degree: int) -> dict[str, Any]:
    V = fem.functionspace(domain, ("P", degree))
    coefficient = fem.Function(V)
    coefficient.interpolate(lambda x: 1 + x[0] * x[1])
    displacement = fem.Function(fem.functionspace(domain, ("P", degree, (3,))))
    residual = ufl.derivative(neo_hookean_energy(displacement, degree), displacement)
    return {
        "Helmholtz": helmholtz(coefficient, ufl.TrialFunction(V), ufl.TestFunction(V)),
        "residual": residual,
        "tangent": ufl.derivative(residual, displacement),
    }


def seconds(form: Any, language: str, cache: str) -> float:
    compiled = fem.form(form, form_compiler_options={"language": language}, jit_options={"cache_dir": cache})
    if compiled.rank == 1:
        vector = fem.assemble_vector(compiled)
        return min(timeit.repeat(lambda: fem.assemble_vector(vector.array, compiled), number=1, repeat=9))
    matrix = fem.assemble_matrix(compiled)
    return min(timeit.repeat(lambda: fem.assemble_matrix(matrix, compiled), number=1, repeat=3))


def main() -> None:
    domain, ratios = mesh.create_unit_cube(MPI.COMM_WORLD, 9, 9, 9), []
    with tempfile.TemporaryDirectory() as cache:
        os.environ["CORTADO_CACHE"] = cache
        for degree in (2, 3):
            for name, form in forms(domain, degree).items():
                stock, ours = (seconds(form, language, cache) for language in ("C", "cortado"))
                ratios.append(stock / ours)
                print(
                    f"{name:10} degree {degree}: {1e3 * stock:8.1f} ms to {1e3 * ours:7.1f} ms, {stock / ours:.1f}x",
                    flush=True,
                )
    print(f"geometric mean {harness.geometric_mean(ratios):.2f}x")


if __name__ == "__main__":
    main()
