"""Whole assembly in DOLFINx on a 9×9×9 cube: cortado beside FFCx, at DOLFINx's flags and tuned, and an empty kernel."""

import ctypes
import os
import tempfile
import timeit
from collections.abc import Callable
from typing import Any

from mpi4py import MPI  # isort: skip  # DOLFINx needs it first.

import cffi
import ufl
from dolfinx import fem, mesh

import harness
from problems import helmholtz, neo_hookean_energy

TUNED = ["-O3", "-march=native", "-ffast-math"]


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


def compiled(form: Any, cache: str, language: str = "C", **jit_options: Any) -> Any:
    options = {"cache_dir": cache, **jit_options}
    return fem.form(form, form_compiler_options={"language": language}, jit_options=options)


def without_kernel(form: Any, cache: str) -> Any:
    """The form with a kernel that does nothing. What is left is DOLFINx's own work."""
    flags: dict[str, Any] = {"cffi_extra_compile_args": ["-O0"]}
    ufcx = compiled(form, cache, **flags).ufcx_form
    empty = ctypes.cast(harness.build("void empty(void) {}", "-O2").empty, ctypes.c_void_p).value
    # DOLFINx loads the same module again, and so finds the new pointer.
    ufcx.form_integrals[0].tabulate_tensor_float64 = cffi.FFI().cast("void *", empty)
    return compiled(form, cache, **flags)


def assembler(form: Any) -> tuple[Callable[[], Any], Any]:
    """A function that assembles `form` again, and the entries of its first assembly."""
    if form.rank == 1:
        vector = fem.assemble_vector(form)
        return lambda: fem.assemble_vector(vector.array, form), vector.array.copy()
    matrix = fem.assemble_matrix(form)
    return lambda: fem.assemble_matrix(matrix, form), matrix.data.copy()


def seconds(form: Any, cache: str) -> list[float]:
    """FFCx as it comes, FFCx tuned, cortado and the empty kernel: the best of five interleaved rounds."""
    stock, tuned = compiled(form, cache), compiled(form, cache, cffi_extra_compile_args=TUNED)
    variants = [stock, tuned, compiled(form, cache, "cortado"), without_kernel(form, cache)]
    assemblers, (expected, _, ours, nothing) = zip(*map(assembler, variants), strict=True)
    if nothing.any() or not harness.difference(ours, expected) <= 1e-11:
        raise SystemExit("a variant did not assemble what it should")
    rounds = [[timeit.timeit(assemble, number=1) for assemble in assemblers] for _ in range(5)]
    return [min(times) for times in zip(*rounds, strict=True)]


def main() -> None:
    domain, rows = mesh.create_unit_cube(MPI.COMM_WORLD, 9, 9, 9), []
    print(f"{'':20} over FFCx  over tuned  of the ceiling")
    with tempfile.TemporaryDirectory() as cache:
        os.environ["CORTADO_CACHE"] = cache
        for degree in (2, 3):
            for name, form in forms(domain, degree).items():
                *peers, ours, empty = seconds(form, cache)
                rows.append([time / ours for time in (*peers, empty)])
                stock, tuned, ceiling = rows[-1]
                print(f"{name:10} degree {degree}: {stock:8.1f}x {tuned:10.1f}x {ceiling:15.0%}", flush=True)
    stock, tuned, ceiling = map(harness.geometric_mean, zip(*rows, strict=True))
    print(f"{'geometric mean':20} {stock:8.1f}x {tuned:10.1f}x {ceiling:15.0%}")


if __name__ == "__main__":
    main()
